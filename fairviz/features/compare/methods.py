"""The methods that can be compared: a predictor with a fix, or one of the pairs with a name."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

from fairviz.errors import FairvizError
from fairviz.fixes.fix import Fix
from fairviz.fixes.registry import FIXES
from fairviz.graph import Graph
from fairviz.models.model import Model
from fairviz.models.registry import POPULARITY, PREDICTORS
from fairviz.run.settings import OF_SPLITS, Settings
from fairviz.run.trial import Trial
from fairviz.wording import quoted

USUAL_FIXES = ("repair", "calibrated", "reweight", "each-list")
Own = TypeVar("Own", Model, Fix)


@dataclass(frozen=True, kw_only=True)
class Method:
    """A row of a comparison. `predictor` and `fix` are in the form that `Settings` stores.

    Attributes:
        own: The settings in which it departs from those of the comparison.
        needs_lam: Whether its title is true only of a λ above 0.
        former_title: Keeps its place in JSON that is handed out, and is shown nowhere.
    """

    name: str
    title: str
    predictor: str | Model
    fix: str | Fix = "none"
    own: Mapping[str, Any] = field(default_factory=dict)
    needs_lam: bool = False
    former_title: str | None = None

    @cached_property
    def model(self) -> Model:
        return Settings(predictor=self.predictor).model

    @cached_property
    def fixer(self) -> Fix:
        return Settings(fix=self.fix).fixer

    @property
    def groups_needed(self) -> str:
        """The last stage that needs the nodes' groups: "serving", "training" or "never"."""
        if self.fixer.needs_groups:
            return "serving"
        return "training" if self.model.uses_groups or self.fixer.fix_graph else "never"

    def refusal(self, graph: Graph) -> str | None:
        """Why it has no meaning for this graph, if it has none."""
        return self.model.refusal(graph) or self.fixer.refusal(graph)

    def settings(self, shared: Settings) -> Settings:
        return shared.under(self.fix, predictor=self.predictor, **self.own)

    def trial(self, shared: Settings, split: int | None) -> Trial:
        """On split number `split`, or on the whole graph for None."""
        return Trial(self.settings(shared), split)


def pair(predictor: str | Model, fix: str | Fix = "none", given: Collection[str] = ()) -> Method:
    """The fix's own defaults apply, except to the settings that the user has `given`."""
    settings = Settings(predictor=predictor, fix=fix)
    model, fixer = settings.model, settings.fixer
    if fixer.changes_nothing:
        return Method(name=model.name, title=model.title, predictor=predictor)
    # A user's own fix keeps the spelling of its name.
    is_prose = isinstance(fix, str) and fixer.title[1:].islower()
    return Method(
        name=f"{model.name}+{fixer.name}",
        title=f"{model.title} + {fixer.title.lower() if is_prose else fixer.title}",
        predictor=predictor,
        fix=fix,
        own={name: value for name, value in fixer.defaults.items() if name not in given},
    )


REFERENCE = pair(POPULARITY.name)


def pairs(
    predictors: Iterable[str | Model], fixes: Collection[str | Fix], given: Collection[str] = ()
) -> list[Method]:
    """Each predictor without a fix and with each fix, and then the reference."""
    every = [pair(model, fix, given) for model in predictors for fix in ("none", *fixes)]
    return _each_once([*every, REFERENCE])


def _each_once(methods: Sequence[Method]) -> list[Method]:
    by_name: dict[str, Method] = {}
    for method in methods:
        if by_name.setdefault(method.name, method) != method:
            raise FairvizError(f"Two rows would be called {quoted(method.name)}. Rename yours.")
    return list(by_name.values())


def _named(name: str, predictor: str, treatment: str, fix: str = "repair", **own: Any) -> Method:
    title = f"{pair(predictor).title} + {treatment}"
    return Method(name=name, title=title, predictor=predictor, fix=fix, own=own)


def _repairs(predictor: str) -> tuple[Method, Method]:
    return (
        _named(f"{predictor}-emd", predictor, "EMD repair", lam=0.0),
        replace(_named(f"{predictor}-laplacian", predictor, "Laplacian repair"), needs_lam=True),
    )


# The columns of the paper's Table 3, in its order.
_PAPER = (
    pair("node2vec"),
    pair("fairwalk"),
    *_repairs("node2vec"),
    pair("cne"),
    pair("debayes"),
    *_repairs("cne"),
    _named("random", "node2vec", "random links", "random"),
)
_QUICK = (
    pair("spectral"),
    *_repairs("spectral"),
    _named("spectral-random", "spectral", "random links", "random"),
)
# It sets everything but how it is measured, so that its name always means the same.
_TWO_SIDED = Settings(lam=0.1, two_sided=True, floor=0.1, group_weights="size").to_dict(
    without=("predictor", "fix", "top_k", "seed", *OF_SPLITS)
)
_PRESET = replace(
    _named("recommended", "node2vec", "two-sided repair", **_TWO_SIDED),
    former_title="Recommended repair",
)

METHODS = {method.name: method for method in (*_PAPER, *_QUICK, _PRESET)}
PAPER_METHODS = tuple(method.name for method in _PAPER)
QUICK_METHODS = tuple(method.name for method in _QUICK)
METHOD_SETS = {"quick": QUICK_METHODS, "paper": PAPER_METHODS, "all": tuple(METHODS)}


def chosen_names(typed: str | Iterable[str], kind: str, known: Collection[str]) -> list[str]:
    """Each name once, in the order given. A text may hold several, with commas between them."""
    texts = [typed] if isinstance(typed, str) or not isinstance(typed, Iterable) else typed
    names = [part.strip().lower() for text in texts for part in str(text).split(",")]
    for name in names or [""]:
        if name not in known:
            cause = f"There is no {kind} {quoted(name)}" if name else f"A {kind}'s name is missing"
            raise FairvizError(f"{cause}. Choose from {', '.join(known)}.")
    return list(dict.fromkeys(names))


def _chosen(entries: Sequence[str | Own], kind: str, known: Collection[str]) -> list[str | Own]:
    """Built-in names, and the user's own entries, which may not take a name that is in use."""
    chosen: dict[str, str | Own] = {}
    for entry in entries or [""]:
        if isinstance(entry, str):
            chosen |= {name: name for name in chosen_names(entry, kind, known)}
        elif entry.name in known or chosen.setdefault(entry.name, entry) is not entry:
            clash = f"A built-in {kind} is" if entry.name in known else f"Another {kind} is"
            raise FairvizError(
                f"{clash} called {quoted(entry.name)} too. Give each of yours a name of its own in "
                "a dict, such as {'first': …, 'second': …}."
            )
    return list(chosen.values())


def named_methods(typed: str | Iterable[str], graph: Graph | None = None) -> list[Method]:
    """From names of methods and of sets. A set gives only those that have a meaning for `graph`."""
    names: list[str] = []
    for word in chosen_names(typed, "method", [*METHODS, *METHOD_SETS]):
        members = METHOD_SETS.get(word, (word,))
        # If none is left they all stay, to be refused with their reason.
        names += [n for n in members if graph is None or not METHODS[n].refusal(graph)] or members
    return [METHODS[name] for name in dict.fromkeys(names)]


def has_papers_methods(graph: Graph) -> bool:
    return not any(method.refusal(graph) for method in _PAPER)


def chosen_methods(
    graph: Graph,
    named: str | Iterable[str] | None,
    predictors: Sequence[str | Model] | None,
    fixes: Sequence[str | Fix] | None,
    given: Collection[str] = (),
) -> list[Method]:
    """What a caller asked for, with None for what was left out.

    Nothing at all is the paper's methods, or if the graph cannot have them the usual fixes.
    """
    methods = [] if named is None else named_methods(named, graph)
    if predictors is None and fixes is None and named is None and has_papers_methods(graph):
        return named_methods("paper")
    if predictors is not None or fixes is not None or named is None:
        usual = [name for name in USUAL_FIXES if not FIXES[name].refusal(graph)]
        asked = [Settings.predictor] if predictors is None else predictors
        methods += pairs(
            _chosen(asked, "predictor", PREDICTORS),
            _chosen(usual if fixes is None else fixes, "fix", FIXES),
            given,
        )
    for reason in filter(None, (method.refusal(graph) for method in methods)):
        raise FairvizError(reason)
    return _each_once(methods)
