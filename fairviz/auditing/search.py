"""Searching for the cheapest repair that meets a goal, and confirming it on other splits."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import inf
from statistics import fmean

from fairviz.auditing.models import predict
from fairviz.auditing.predictions import Decision
from fairviz.auditing.request import Goal
from fairviz.errors import FairvizError
from fairviz.evaluation.intervals import Estimate, estimate
from fairviz.evaluation.parity import as_value, tally
from fairviz.evaluation.values import Undefined
from fairviz.execution.job import Job, Run, score_job
from fairviz.execution.scheduler import LARGE_NODES
from fairviz.graph import Graph
from fairviz.graph.views import linked_nodes
from fairviz.pipeline.settings import MAX_SPLITS, Settings
from fairviz.pipeline.steps import Pipeline, Scores, Trial, check_repairable
from fairviz.pipeline.sweep import Evaluation, evaluation_of
from fairviz.transport.options import EXACT_NODE_LIMIT

# The search has the last splits. Confirmation has the first, which every page measures on.
SEARCH_SPLITS = (MAX_SPLITS - 1, MAX_SPLITS - 2, MAX_SPLITS - 3)
FEWEST_CONFIRMING = 3
SEARCHED = ("lam", "strength", "floor", "two_sided", "published_cut")
# A smaller difference in AUC or consistency is noise, and fewer added links then decide.
_AS_GOOD = 0.002


@dataclass(frozen=True)
class Grid:
    """All of `lams` × `shapes` (floor, two-sided) at full strength; then the best ones weaker."""

    lams: tuple[float, ...]
    shapes: tuple[tuple[float, bool], ...]
    strengths: tuple[float, ...]
    weakened: int
    finalists: int


_FULL = Grid(
    (0, 0.02, 0.1, 1), tuple(product((0, 0.25, 0.5, 1), (False, True))), (0.75, 0.5, 0.25), 3, 5
)
_SMALLER = Grid(
    (0, 0.02, 0.1), ((0.1, False), (0.5, False), (0, True), (0.5, True)), (0.75, 0.5), 2, 3
)
_SMALLEST = Grid((0, 0.1), ((0.25, False), (0.5, False)), (0.5,), 1, 2)


@dataclass(frozen=True)
class Tried:
    """A setting's means over the search splits that it got; `dis` has each split's DI."""

    settings: Settings
    dis: tuple[float | None, ...]
    auc: float
    consistency: float
    links: float

    @property
    def di(self) -> float | None:
        known = [di for di in self.dis if di is not None]
        return fmean(known) if len(known) == len(self.dis) else None


@dataclass(frozen=True, kw_only=True)
class Recommendation:
    """What the search found, as measured on `splits` splits that it did not see.

    `status` is "confirmed" if the whole interval of DI meets the goal and "likely" if its mean
    does; "unconfirmed" if only the search's splits did; "unreachable" if neither, and `settings`
    then came closest; "unneeded" if the unrepaired graph meets it, and `settings` is None.
    `price` holds the changes in "auc" and "consistency", paired by split.
    """

    goal: Goal
    status: str
    settings: Settings | None
    measured: Evaluation
    price: dict[str, Estimate]
    splits: int
    tried: tuple[Tried, ...] = ()
    two_sided_left_out: bool = False

    @property
    def is_reached(self) -> bool:
        """Whether a repair was found that meets the goal."""
        return self.status in ("confirmed", "likely")

    @property
    def changes(self) -> dict[str, float | bool]:
        return {name: getattr(self.settings, name) for name in SEARCHED if self.settings}


def _scores_under(pipeline: Pipeline, trial: Trial, decision: Decision) -> Scores:
    """The trial's scores, with DI by the auditor's rule."""
    scores, found = pipeline.scores(trial), predict(pipeline, trial, decision)
    graph = pipeline.graph
    counts = tally(graph.membership[found.pairs], found.predicted, len(graph.groups))
    return replace(scores, values=scores.values | {"di": as_value(counts.di)})


def _job(graph: Graph, trial: Trial, decision: Decision) -> Job:
    job = score_job(graph, trial)
    if decision.rule == "threshold" and decision.threshold == Decision().threshold:
        return job
    return Job(_scores_under, graph, (trial, decision), (trial.key, decision), job.affinity)


def _grid(graph: Graph, settings: Settings) -> Grid:
    nodes = len(linked_nodes(graph.adjacency))
    if nodes > EXACT_NODE_LIMIT:
        return _SMALLEST
    return _FULL if nodes <= LARGE_NODES and settings.predictor == "spectral" else _SMALLER


def _is_allowed(graph: Graph, settings: Settings) -> bool:
    try:
        check_repairable(graph, settings)
    except FairvizError:
        return False
    return True


def _tried(settings: Settings, scores: Sequence[Scores]) -> Tried:
    def values(name: str) -> list[float | None]:
        found = (each.values[name] for each in scores)
        return [None if isinstance(value, Undefined) else value for value in found]

    means = (fmean(v or 0 for v in values(name)) for name in ("auc", "consistency", "edges_added"))
    return Tried(settings, tuple(values("di")), *means)


def _unfairness(one: Tried) -> float:
    return max(one.di, 1 / one.di) if one.di else inf


def ranked(tried: Sequence[Tried], goal: Goal) -> list[Tried]:
    """Those that meet the goal on every split, then on average, by price; the rest by nearness."""

    def price(one: Tried) -> float:
        return {"auc": -one.auc, "consistency": -one.consistency, "links": one.links}[goal.spare]

    always = [one for one in tried if all(map(goal.is_met, one.dis))]
    on_average = [one for one in tried if goal.is_met(one.di) and one not in always]
    order = []
    for tier in (always, on_average):
        good = min(map(price, tier), default=0) + _AS_GOOD
        order += sorted(tier, key=lambda one: (max(price(one), good), one.links))
    return order + sorted((one for one in tried if not goal.is_met(one.di)), key=_unfairness)


class _Search:
    def __init__(self, graph: Graph, decision: Decision, run: Run) -> None:
        self._graph, self._decision, self._run = graph, decision, run
        self._scores: dict[Settings, list[Scores]] = {}

    def measure(self, wanted: Sequence[Trial], label: str) -> list[Scores]:
        return self._run([_job(self._graph, trial, self._decision) for trial in wanted], label)

    def try_out(self, candidates: Sequence[Settings], splits: Sequence[int], label: str) -> None:
        wanted = [Trial(each, split) for split in splits for each in candidates]
        for trial, scores in zip(wanted, self.measure(wanted, label), strict=True):
            self._scores.setdefault(trial.settings, []).append(scores)

    @property
    def tried(self) -> list[Tried]:
        return [_tried(settings, scores) for settings, scores in self._scores.items()]


def _status(goal: Goal, di: Estimate, best: Tried) -> str:
    if goal.is_met(di.mean):
        return "confirmed" if goal.is_met(di.low) and goal.is_met(di.high) else "likely"
    return "unconfirmed" if goal.is_met(best.di) else "unreachable"


def _price(before: Sequence[Scores], after: Sequence[Scores]) -> dict[str, Estimate]:
    def change(name: str) -> Estimate:
        pairs = ((a.values[name], b.values[name]) for a, b in zip(before, after, strict=True))
        return estimate([b - a for a, b in pairs if isinstance(a, float) and isinstance(b, float)])

    return {name: change(name) for name in ("auc", "consistency")}


def recommend(
    graph: Graph, settings: Settings, goal: Goal, decision: Decision, run: Run
) -> Recommendation:
    """The result does not depend on the `SEARCHED` settings, so applying it leaves it as it is."""
    base = replace(settings, fix="repair", **{name: getattr(Settings, name) for name in SEARCHED})
    check_repairable(graph, base)
    search, grid = _Search(graph, decision, run), _grid(graph, base)
    splits = min(max(base.splits, FEWEST_CONFIRMING), min(SEARCH_SPLITS))

    def confirm(chosen: Settings, label: str) -> list[Scores]:
        return search.measure([Trial(chosen, split) for split in range(splits)], label)

    before = confirm(base.unfixed, "Stage 1 of 5, the graph as it is")
    as_it_is = replace(evaluation_of(graph, base, before, before), approximate=False)
    if goal.is_met(as_it_is.before["di"].mean):
        return Recommendation(
            goal=goal, status="unneeded", settings=None, measured=as_it_is, price={}, splits=splits
        )

    full = [
        replace(base, lam=lam, floor=floor, two_sided=two_sided)
        for lam, (floor, two_sided) in product(grid.lams, grid.shapes)
    ]
    full = [candidate for candidate in full if _is_allowed(graph, candidate)]
    search.try_out(full, SEARCH_SPLITS[:1], "Stage 2 of 5, trying settings")
    weaker = [
        replace(one.settings, strength=strength)
        for one in ranked(search.tried, goal)[: grid.weakened]
        for strength in grid.strengths
    ]
    search.try_out(weaker, SEARCH_SPLITS[:1], "Stage 3 of 5, trying gentler repairs")
    # The cheapest only just meet the goal and may fail a second look, so the fairest joins them.
    order = ranked(search.tried, goal)
    fairest = min(order, key=_unfairness)
    finalists = list(dict.fromkeys(one.settings for one in (*order[: grid.finalists], fairest)))
    again = SEARCH_SPLITS[1:2] if grid is _SMALLEST else SEARCH_SPLITS[1:]
    search.try_out(finalists, again, "Stage 4 of 5, trying the best again")
    best = ranked([one for one in search.tried if one.settings in finalists], goal)[0]

    after = confirm(best.settings, "Stage 5 of 5, confirming on fresh splits")
    measured = evaluation_of(graph, best.settings, before, after)
    return Recommendation(
        goal=goal,
        status=_status(goal, measured.after["di"], best),
        settings=best.settings,
        measured=measured,
        price=_price(before, after),
        splits=splits,
        tried=tuple(search.tried),
        two_sided_left_out=not any(candidate.two_sided for candidate in full),
    )
