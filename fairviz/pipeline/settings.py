"""Every setting that a figure depends on, in one flat record."""

from dataclasses import dataclass, fields
from typing import Any

from fairviz.embedding import EMBEDDERS, EmbedOptions
from fairviz.errors import FairvizError
from fairviz.mitigation.settings import RepairSettings
from fairviz.transport.options import TransportOptions

# The slider's stops, and a sweep's unless it is given others.
STOPS = (0.0, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0)
MAX_SPLITS = 100


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Checked when made. The names are those of the Python keywords and the command options."""

    lam: float = 0.0
    strength: float = 1.0
    floor: float = 0.25
    published_cut: bool = False
    two_sided: bool = False
    metric: str = "sqeuclidean"
    neighbours: int = 3
    group_weights: str = "equal"
    solver: str = "auto"
    embedder: str = "spectral"
    dimensions: int | None = None
    p: float = 1.0
    q: float = 1.0
    splits: int = 5
    seed: int = 0

    def __post_init__(self) -> None:
        # Making the parts checks them. Their numbers are taken back so that 1 and 1.0 are one key.
        repair, _ = self.repair, self.embed_options
        for name in ("lam", "strength", "floor"):
            object.__setattr__(self, name, getattr(repair, name))
        if self.embedder not in EMBEDDERS:
            raise FairvizError(
                f"embedder is {self.embedder!r}; choose one of {', '.join(EMBEDDERS)}."
            )
        for name, least, most in (("splits", 1, MAX_SPLITS), ("seed", 0, 2**31 - 1)):
            value = getattr(self, name)
            if not hasattr(value, "__index__") or not least <= value <= most:
                raise FairvizError(
                    f"{name} is {value!r}; give a whole number from {least} to {most:,}."
                )
            object.__setattr__(self, name, int(value))

    @property
    def repair(self) -> RepairSettings:
        return RepairSettings(
            lam=self.lam,
            strength=self.strength,
            floor=self.floor,
            published_cut=self.published_cut,
            two_sided=self.two_sided,
            transport=TransportOptions(
                metric=self.metric,
                neighbours=self.neighbours,
                group_weights=self.group_weights,
                solver=self.solver,
            ),
        )

    @property
    def embed_options(self) -> EmbedOptions:
        return EmbedOptions(dimensions=self.dimensions, p=self.p, q=self.q)

    def changed(self) -> dict[str, Any]:
        """The settings that differ from their defaults."""
        return {
            field.name: getattr(self, field.name)
            for field in fields(self)
            if getattr(self, field.name) != field.default
        }

    def command_words(self) -> list[str]:
        """The command options that give these settings."""
        words = []
        for name, value in self.changed().items():
            words.append("--" + name.replace("_", "-"))
            if value is not True:
                words.append(str(value))
        return words
