"""Every setting that a figure depends on, gathered in one flat record."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from fairviz.errors import FairvizError
from fairviz.fixes.fix import Fix
from fairviz.fixes.limits import Limits
from fairviz.fixes.registry import FIXES, WITH_LIMITS
from fairviz.fixes.settings import AUTO, RepairSettings
from fairviz.models.embedding import EmbedOptions
from fairviz.models.lists import MOST_TOP_K
from fairviz.models.model import Model
from fairviz.models.registry import PREDICTORS
from fairviz.notes import Note, Option
from fairviz.setting import about_owners, declared, setting

# The slider's stops, and a sweep's unless it is given others.
STOPS = (0.0, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0)
MAX_SPLITS = 100
# The settings that only a test of accuracy reads.
OF_SPLITS = ("splits", "split")
RANDOM, BY_TIME, GIVEN = "random", "time", "test"


@dataclass(frozen=True, kw_only=True)
class Settings(Limits, EmbedOptions, RepairSettings):
    """Checked when made. The names are those of the Python keywords and the command options.

    `predictor` and `fix` are stored as names, unless the user has brought their own. All other
    code asks `model` and `fixer`, which are objects either way.
    """

    fix: str | Fix = setting(
        "repair", "Fix", "What is done to make the suggestions fair.", choices=FIXES
    )
    predictor: str | Model = setting(
        "spectral",
        "Model that predicts links",
        "The model that learns from the graph.",
        choices=PREDICTORS,
        former_name="embedder",
    )
    top_k: int = setting(
        10,
        "Length of each list",
        about_owners("How many suggestions each {owner} gets."),
        within=(1, MOST_TOP_K),
    )
    eligible: tuple[str, ...] = setting(
        (),
        "Who may be suggested",
        'A rule that every suggestion must meet, such as "target.level > source.level". The '
        "source is shown the list, and the target stands in it.",
        kind=str,
        is_repeatable=True,
    )
    split: str = setting(
        RANDOM,
        "Test on",
        "Which links test a model's accuracy: a random fifth, the latest fifth, or your own.",
        choices={RANDOM: "Random links", BY_TIME: "The latest links", GIVEN: "My own test links"},
    )
    splits: int = setting(
        5,
        "Test splits",
        "How many times links are held out. More give narrower intervals.",
        within=(1, MAX_SPLITS),
    )
    seed: int = setting(
        0, "Seed", "Seeds the splits, the models, ties and the pictures.", within=(0, 2**31 - 1)
    )

    @classmethod
    def from_keywords(cls, **given: Any) -> "Settings":
        """As the constructor, but with former names, and with the fix's own defaults."""
        for name, declaration in SETTINGS.items():
            if (former := declaration.former_name) in given:
                value = given.pop(str(former))
                if given.setdefault(name, value) != value:
                    raise FairvizError(f"{former} is another name for {name}; give only one.")
        if given.get("keep_even") and given.get("strength", AUTO) != AUTO:
            text = "{keep} finds the strength at each λ by itself. Leave out that or {strength}."
            raise FairvizError(
                Note(text, keep=Option("keep_even", True), strength=Option("strength"))
            )
        given.setdefault("fix", fix_for(given, cls.fix))
        return cls(**{**cls(fix=given["fix"]).fixer.defaults, **given})

    @property
    def model(self) -> Model:
        return PREDICTORS[self.predictor] if isinstance(self.predictor, str) else self.predictor

    @property
    def fixer(self) -> Fix:
        return FIXES[self.fix] if isinstance(self.fix, str) else self.fix

    @property
    def features_read(self) -> tuple[str, ...]:
        return self.features if "features" in self.model.options else ()

    @property
    def runs_in_caller(self) -> bool:
        return self.model.runs_in_caller or self.fixer.runs_in_caller

    @cached_property
    def repair(self) -> Hashable:
        """All that a repaired graph depends on. An automatic strength is fitted to the lists."""
        return (self.only(RepairSettings), self.lists if self.strength == AUTO else None)

    @property
    def lists(self) -> Hashable:
        """Cache key of the lists without a fix; the graph is keyed separately."""
        return (self.model_key, self.top_k, self.eligible)

    @cached_property
    def model_key(self) -> Hashable:
        """All that a model depends on, apart from the graph that it learns from."""
        rules = self.eligible if self.model.uses_rules else ()
        return (self.model.key, self.only(EmbedOptions), self.seed, rules)

    @property
    def unfixed(self) -> "Settings":
        """The columns that are protected stay, since the verdict covers them."""
        return self.under("none")

    def under(self, fix: str | Fix, **changes: Any) -> "Settings":
        """With another fix, and without the limits that it cannot honour."""
        refused = (FIXES[fix] if isinstance(fix, str) else fix).refused_limits(self)
        return replace(self, fix=fix, **{name: getattr(Limits, name) for name in refused} | changes)

    def to_dict(self, *, without: tuple[str, ...] = ()) -> dict[str, Any]:
        """For JSON that is handed out, in which a former name keeps its place."""
        values = vars(self) | {"predictor": self.model.name, "fix": self.fixer.name}
        values |= {name: list(values[name]) for name, one in SETTINGS.items() if one.is_repeatable}
        return {
            key: values[name]
            for name, declaration in SETTINGS.items()
            if name not in without
            for key in declaration.names
        }

    def command_words(self) -> list[str]:
        """The command options that give these settings."""
        words, own = [], self.fixer.defaults
        own = {**own, "strength": AUTO} if self.keep_even else own
        if self.split == GIVEN:  # The option that gives the links implies both.
            own = {**own, **{name: getattr(self, name) for name in OF_SPLITS}}
        for name, declaration in SETTINGS.items():
            if (value := getattr(self, name)) != own.get(name, declaration.default):
                for one in value if declaration.is_repeatable else [value]:
                    words += [declaration.options[0], *([] if one is True else [str(one)])]
        return words


def fix_for(given: Mapping[str, Any], usual: Any, *, is_audit: bool = False) -> Any:
    """The default fix: the `usual` one, unless the `given` settings have a limit.

    To an audit, a protected column alone is something to judge, and asks for no fix.
    """
    limits = Limits(**{name: given[name] for name in declared(Limits) if name in given})
    if is_audit and limits.limits_set == ["protect"]:
        return "none"
    return WITH_LIMITS.name if limits.limits_set else usual


SETTINGS = declared(Settings)
