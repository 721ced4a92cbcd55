"""The methods that can be compared: a predictor with a fix, or one of the pairs with a name."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.mitigation.registry import FIXES
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Trial
from fairviz.prediction.registry import PREDICTORS
from fairviz.wording import quoted

USUAL_FIXES = ("repair", "calibrated", "reweight", "each-list")
# They learn from the groups, but score a pair without them.
_TRAINED_ON_GROUPS = ("fairwalk", "debayes")


@dataclass(frozen=True, kw_only=True)
class Method:
    """`own` has the settings in which it departs from those of the comparison.

    `former_title` keeps its place in JSON that is handed out, and is shown nowhere.
    """

    name: str
    title: str
    predictor: str
    fix: str = "none"
    own: Mapping[str, Any] = field(default_factory=dict)
    former_title: str | None = None

    @property
    def groups_needed(self) -> str:
        """The last stage that needs the nodes' groups: "serving", "training" or "never"."""
        if FIXES[self.fix].needs_groups:
            return "serving"
        return "training" if self.fix != "none" or self.predictor in _TRAINED_ON_GROUPS else "never"

    def refusal(self, graph: Graph) -> str | None:
        """Why it has no meaning for this graph, if it has none."""
        return PREDICTORS[self.predictor].refusal(graph) or FIXES[self.fix].refusal(graph)

    def trial(self, settings: Settings, split: int | None) -> Trial:
        """On split number `split`, or on the whole graph for None."""
        return Trial(replace(settings, predictor=self.predictor, fix=self.fix, **self.own), split)

    def trials(self, settings: Settings) -> list[Trial]:
        return [self.trial(settings, split) for split in range(settings.splits)]


def pair(predictor: str, fix: str = "none", given: Collection[str] = ()) -> Method:
    """The fix's own defaults apply, except to the settings that the user has `given`."""
    title = PREDICTORS[predictor].title
    if fix == "none":
        return Method(name=predictor, title=title, predictor=predictor)
    words = FIXES[fix].title
    return Method(
        name=f"{predictor}+{fix}",
        title=f"{title} + {words.lower() if words[1:].islower() else words}",
        predictor=predictor,
        fix=fix,
        own={name: value for name, value in FIXES[fix].defaults.items() if name not in given},
    )


REFERENCE = pair("popularity")


def pairs(
    predictors: Iterable[str], fixes: Collection[str], given: Collection[str] = ()
) -> list[Method]:
    """Each predictor without a fix and with each fix, and then the reference."""
    every = [pair(name, fix, given) for name in predictors for fix in ("none", *fixes)]
    return list({method.name: method for method in (*every, REFERENCE)}.values())


def _named(name: str, predictor: str, treatment: str, fix: str = "repair", **own: Any) -> Method:
    title = f"{PREDICTORS[predictor].title} + {treatment}"
    return Method(name=name, title=title, predictor=predictor, fix=fix, own=own)


def _repairs(predictor: str) -> tuple[Method, Method]:
    return (
        _named(f"{predictor}-emd", predictor, "EMD repair", lam=0.0),
        _named(f"{predictor}-laplacian", predictor, "Laplacian repair"),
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
    without=("predictor", "fix", "top_k", "splits", "seed")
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
    predictors: str | Iterable[str] | None,
    fixes: str | Iterable[str] | None,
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
        asked = Settings.predictor if predictors is None else predictors
        methods += pairs(
            chosen_names(asked, "predictor", PREDICTORS),
            chosen_names(usual if fixes is None else fixes, "fix", FIXES),
            given,
        )
    for reason in filter(None, (method.refusal(graph) for method in methods)):
        raise FairvizError(reason)
    return list({method.name: method for method in methods}.values())
