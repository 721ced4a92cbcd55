"""Searching all fixes for the cheapest that meets a goal, and judging it as the verdict would."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import Any

from fairviz.auditing.decision import Decision
from fairviz.auditing.models import (
    AnyFindings,
    Examined,
    Scope,
    file_job,
    findings_in,
    measure,
    own_model,
)
from fairviz.auditing.request import Goal, Request, Tolerance
from fairviz.auditing.verdict import judge
from fairviz.criteria.values import Undefined
from fairviz.errors import FairvizError
from fairviz.evaluation.intervals import Estimate, estimate
from fairviz.evaluation.parity import distance
from fairviz.execution.job import Job, Run
from fairviz.graph import Graph
from fairviz.graph.views import linked_nodes
from fairviz.mitigation.registry import FIXES
from fairviz.mitigation.settings import AUTO
from fairviz.pipeline.settings import MAX_SPLITS, Settings
from fairviz.pipeline.steps import Pipeline, Trial, check_repairable
from fairviz.pipeline.sweep import by_group
from fairviz.prediction.registry import PREDICTORS
from fairviz.transport.options import EXACT_NODE_LIMIT

# The search has the last split. The chosen fix is judged on the first, as the audit itself is.
SEARCH_SPLIT = MAX_SPLITS - 1
SEARCHED = ("fix", "lam", "strength", "floor", "two_sided", "published_cut")
# A threshold passes far more pairs than lists hold, and evening those takes a fuller repair.
_FOR_A_THRESHOLD: tuple[dict[str, Any], ...] = (
    {},
    {"strength": 0.5},
    {"floor": 0.0},
    {"floor": 0.0, "strength": 0.5},
    {"floor": 0.0, "two_sided": True},
    {"floor": 0.5, "two_sided": True},
)
# For a repair whose automatic strength would take too long to find.
_STRENGTHS = (0.25, 0.5, 1.0)
# A smaller difference in a price is noise.
_AS_GOOD = 0.002
_SURELY_SPLIT = 5_000
# How a fix stands, the best first: DI and every cell meet the goal and the verdict is within; they
# do but the verdict is inconclusive; DI alone does; or it does not.
MEETS, UNSURE, OVERALL_ONLY, MISSES = range(4)


@dataclass(frozen=True, kw_only=True)
class Tried:
    """A fix's figures on `splits` splits. `worst_cell` may be a small group's, and is not shown."""

    settings: Settings
    findings: AnyFindings
    splits: int = 1
    worst_cell: float | None = None
    consistency: float | None = None
    links: float | None = None
    strength: float | None = None  # as it was found, if automatic
    standing: int = MISSES

    def rated(self, request: Request) -> "Tried":
        if status_of(self.findings, request.goal, request.tolerance) is None:
            return self
        if self.worst_cell is not None and not request.goal.is_met(self.worst_cell):
            return replace(self, standing=OVERALL_ONLY)
        is_within = judge(self.findings, request.tolerance).outcome == "within"
        return replace(self, standing=MEETS if is_within else UNSURE)


@dataclass(frozen=True, kw_only=True)
class Recommendation:
    """`after` is the audited model with the chosen fix, measured as the audit measures it.

    `status` is "confirmed" if the verdict on that is within both the goal and the tolerance, and
    "likely" if its DI meets the goal and nothing is clearly outside; "unconfirmed" if only the
    search's split met it; "unreachable" if neither did, and the fix then came closest; "unneeded"
    if the model meets it as it is, and `after` is None. For a supplied model, `retraining` has
    the fixes to the graph, which only fairviz's own model can try; where no re-ranking applies,
    `after` is None too.
    """

    goal: Goal
    status: str
    after: Examined | None = None
    tried: tuple[Tried, ...] = ()
    retraining: tuple[Tried, ...] = ()
    left_out: tuple[str, ...] = ()

    @property
    def settings(self) -> Settings | None:
        return self.after.fix if self.after else None

    @property
    def is_reached(self) -> bool:
        return self.status in ("confirmed", "likely")

    @property
    def is_idle(self) -> bool:
        """Whether even the best re-ranking changes nothing, for want of spare candidates."""
        after = self.after
        return bool(after and after.unfilled and not after.moved and not self.is_reached)

    @property
    def changes(self) -> dict[str, Any]:
        return {name: getattr(self.settings, name) for name in SEARCHED if self.settings}

    @property
    def without_groups(self) -> Tried | None:
        """The best that met the goal in the search and needs no groups when serving."""
        tried = (*self.tried, *self.retraining)
        usable = [one for one in tried if not FIXES[one.settings.fix].needs_groups]
        return next((t for t in ranked(usable, self.goal) if t.standing != MISSES), None)


def ranked(tried: Sequence[Tried], goal: Goal) -> list[Tried]:
    """By their standing and then by price; those that miss the goal by nearness."""

    def price(one: Tried) -> float:
        found = one.findings
        kept = {"recall": found.recall, "auc": found.auc, "consistency": one.consistency}
        return (one.links or 0) if goal.spare == "links" else -(kept[goal.spare] or 0)

    def nearness(one: Tried) -> float:
        di = one.findings.parity.mean
        return inf if di is None else distance(di) * distance(one.worst_cell or 1)

    order = []
    for standing in (MEETS, UNSURE, OVERALL_ONLY):
        tier = [one for one in tried if one.standing == standing]
        good = min(map(price, tier), default=0) + _AS_GOOD
        order += sorted(tier, key=lambda one: (max(price(one), good), -(one.findings.recall or 0)))
    return order + sorted((one for one in tried if one.standing == MISSES), key=nearness)


def status_of(found: AnyFindings, goal: Goal, tolerance: Tolerance) -> str | None:
    """ "confirmed" or "likely", or None if the findings miss the goal."""
    outcomes = {judge(found, each).outcome for each in (goal.tolerance, tolerance)}
    if "outside" in outcomes or not goal.is_met(found.parity.mean):
        return None
    return "confirmed" if outcomes == {"within"} else "likely"


def _with_fix(settings: Settings, fix: str, **changes: Any) -> Settings:
    usual: dict[str, Any] = {name: getattr(Settings, name) for name in SEARCHED}
    usual.update({**FIXES[fix].defaults, **changes}, fix=fix)
    return replace(settings, **usual)


def _candidates(graph: Graph, settings: Settings, rule: str) -> tuple[list[Settings], list[str]]:
    """The settings to try, and the fixes that would take too long on this graph."""
    names = [name for name in FIXES if name not in ("none", "random")]
    names = [name for name in names if FIXES[name].refusal(graph) is None]
    repairs = _FOR_A_THRESHOLD if rule == "threshold" else ({"strength": AUTO},)
    # Each of these trains the model about ten times, so a slow model gets only the best of them.
    is_large = len(linked_nodes(graph.adjacency)) > EXACT_NODE_LIMIT
    slow = []
    if is_large or not PREDICTORS[settings.predictor].is_quick:
        slow = ["reweight", "calibrated" if rule == "threshold" else "repair"]
    found = []
    for name in names:
        if name in slow or (rule == "threshold" and FIXES[name].needs_groups):
            continue
        for changes in repairs if name == "repair" else ({},):
            if changes.get("two_sided") and not graph.kind.is_symmetric:
                continue
            if not (is_large and (changes.get("two_sided") or changes.get("floor") == 0)):
                found.append(_with_fix(settings, name, **changes))
    return found, slow


def _try(pipeline: Pipeline, trial: Trial, decision: Decision) -> Tried:
    scores, run = measure(pipeline, trial, decision)
    # An item group may be shown less to everybody alike, which the verdict weighs by itself.
    has_cells = decision.rule != "threshold" and not pipeline.graph.kind.has_items
    worst = by_group(pipeline.graph, [scores]).worst_cell if has_cells else None
    consistency, links, strength = (
        None if isinstance(value := scores.values.get(name), Undefined) else value
        for name in ("consistency", "edges_added", "strength")
    )
    return Tried(
        settings=trial.settings,
        findings=findings_in(pipeline, [run], decision.rule, Scope()),
        worst_cell=worst and worst[1],
        consistency=consistency,
        links=links,
        strength=strength,
    )


def _try_all(graph: Graph, wanted: Sequence[Settings], decision: Decision, run: Run) -> list[Tried]:
    tried = [Trial(each, SEARCH_SPLIT) for each in wanted]
    jobs = [Job(_try, graph, (t, decision), (t.key, decision), t.affinity) for t in tried]
    # A job's key leaves out the settings that it does not depend on.
    found = zip(run(jobs, "Trying each fix"), wanted, strict=True)
    return [replace(one, settings=settings) for one, settings in found]


def reranking_fixes(graph: Graph) -> list[str]:
    return [name for name, fix in FIXES.items() if fix.needs_groups and not fix.refusal(graph)]


def _for_supplied(
    graph: Graph, settings: Settings, request: Request, model: Examined, run: Run
) -> Recommendation:
    assert request.model is not None
    goal, scope = request.goal, Scope.of(graph, request)
    wanted = [_with_fix(settings, name) for name in reranking_fixes(graph)]
    jobs = [file_job(graph, request.model, model.decision, each, scope) for each in wanted]
    found = dict(zip(wanted, run(jobs, "Re-ranking your model's lists"), strict=True))
    tried = [
        Tried(settings=each, findings=one.findings, splits=one.findings.trainings, links=0.0)
        for each, one in found.items()
    ]
    tried = [one.rated(request) for one in tried]
    others, left_out = _candidates(graph, settings, "top-k")
    try:
        check_repairable(graph, _with_fix(settings, "repair"))
        if graph.edge_count < _SURELY_SPLIT:
            Pipeline(graph).split(settings.seed, SEARCH_SPLIT)
    except FairvizError:
        others = []  # a graph that is too small to train on can still have its lists re-ranked
    others = [each for each in others if not FIXES[each.fix].needs_groups]
    retraining = _try_all(graph, others, Decision(rule="top-k", top_k=settings.top_k), run)
    after = next((replace(found[t.settings], fix=t.settings) for t in ranked(tried, goal)), None)
    return Recommendation(
        goal=goal,
        status=(status_of(after.findings, goal, request.tolerance) if after else None)
        or "unreachable",
        after=after,
        tried=tuple(tried),
        retraining=tuple(one.rated(request) for one in retraining),
        left_out=tuple(left_out),
    )


def recommend(
    graph: Graph, settings: Settings, request: Request, model: Examined, run: Run
) -> Recommendation:
    """The result does not depend on the `SEARCHED` settings, so applying it leaves it as it is."""
    goal = request.goal
    if status_of(model.findings, goal, request.tolerance):
        return Recommendation(goal=goal, status="unneeded")
    if request.model is not None:
        return _for_supplied(graph, settings, request, model, run)
    wanted, left_out = _candidates(graph, settings, model.decision.rule)
    tried = [one.rated(request) for one in _try_all(graph, wanted, model.decision, run)]
    scope = Scope.of(graph, request)
    found = _checked(graph, tried, request, model.decision, scope, run)
    return replace(found, left_out=tuple(left_out))


def _checked(
    graph: Graph, tried: list[Tried], request: Request, decision: Decision, scope: Scope, run: Run
) -> Recommendation:
    """The best of those tried, on the audit's own splits."""
    goal, best = request.goal, ranked(tried, request.goal)[0]
    _, after = own_model(graph, best.settings, decision, scope, run, "Checking the best fix")
    missed = "unconfirmed" if best.standing != MISSES else "unreachable"
    return Recommendation(
        goal=goal,
        status=status_of(after.findings, goal, request.tolerance) or missed,
        after=after,
        tried=tuple(tried),
    )


def best_repair(
    graph: Graph, settings: Settings, request: Request, advice: Recommendation, run: Run
) -> Recommendation | None:
    """The paper's repair alone, at a strength that is a number, on fairviz's own model.

    Programs pass its settings to `fairviz.repair`. None if the graph is too small to train on.
    """
    if advice.status == "unneeded":
        return advice
    is_own = request.model is None
    if not (searched := advice.tried if is_own else advice.retraining):
        return None
    decision = Decision(rule="top-k", top_k=settings.top_k)
    if is_own and advice.after:
        decision = advice.after.decision
    tried = [
        replace(one, settings=replace(one.settings, strength=one.strength or 0.0))
        if one.settings.strength == AUTO
        else one
        for one in searched
        if one.settings.fix == "repair"
    ]
    if not tried:
        wanted = [_with_fix(settings, "repair", strength=each) for each in _STRENGTHS]
        tried = [one.rated(request) for one in _try_all(graph, wanted, decision, run)]
    scope = Scope.of(graph, replace(request, intersect=(), given=()))
    return _checked(graph, tried, request, decision, scope, run)


def recall_change(after: Examined) -> Estimate | None:
    """Paired by split; its interval is over the splits."""
    before = after.baseline.recalls if after.baseline else ()
    if not before or len(before) != len(after.findings.recalls):
        return None
    return estimate([b - a for a, b in zip(before, after.findings.recalls, strict=True)])
