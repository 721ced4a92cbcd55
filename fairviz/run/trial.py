"""The settings applied to one graph, and the cache key of each stage."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

from fairviz.fixes.fix import Fix
from fairviz.run.settings import GIVEN, Settings


@dataclass(frozen=True)
class Trial:
    """The settings applied to the whole graph, or to the training graph of split number `split`."""

    settings: Settings
    split: int | None = None

    @property
    def fix(self) -> Fix:
        return self.settings.fixer

    @property
    def unfixed(self) -> "Trial":
        return Trial(self.settings.unfixed, self.split)

    @property
    def is_whole(self) -> bool:
        """Whether no link is held out. The user's own test links test the served lists."""
        return self.split is None or self.settings.split == GIVEN

    @property
    def split_key(self) -> Hashable:
        return None if self.is_whole else (self.settings.seed, self.split, self.settings.split)

    @property
    def affinity(self) -> Hashable:
        """Key of the expensive stages; trials with equal keys share them."""
        return (self.split_key, self.settings.lam if self.fix.uses_transport else None)

    @property
    def _fix_key(self) -> Hashable:
        return (
            self.fix.name,
            self.fix.identity,
            *(getattr(self.settings, name) for name in self.fix.depends_on),
        )

    @cached_property
    def weights_key(self) -> Hashable:
        """All that the fixed graph depends on."""
        if self.fix.fix_graph is None:
            return (self.split_key, None)
        return (self.split_key, self._fix_key)

    @property
    def scorer_key(self) -> Hashable:
        return (self.weights_key, self.settings.model_key)

    @property
    def lists_key(self) -> Hashable:
        settings = self.settings
        return (self.scorer_key, self._fix_key, settings.top_k, settings.eligible, settings.protect)

    @property
    def key(self) -> Hashable:
        """All that the scores depend on; the original's roughness needs the transport options."""
        return (self.lists_key, self.settings.transport, self.split)


def trials(settings: Settings) -> list[Trial]:
    """One for each split."""
    return [Trial(settings, split) for split in range(settings.splits)]
