"""Searching all fixes for the cheapest that reaches a goal. The judge says which do."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import Any

import numpy as np

from fairviz.criteria.tally import is_even, unevenness
from fairviz.errors import FairvizError
from fairviz.features.audit.models import Examined, Examiner, Scope
from fairviz.features.audit.request import Request
from fairviz.fixes.fix import Fix
from fairviz.fixes.registry import FIXES, REPAIR
from fairviz.fixes.settings import AUTO
from fairviz.graph import Graph
from fairviz.graph.views import linked_nodes
from fairviz.measure.intervals import change
from fairviz.models.rule import Rule
from fairviz.run.checks import check_repairable
from fairviz.run.execution.job import Run
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline
from fairviz.transport.options import EXACT_NODE_LIMIT

SEARCHED = ("fix", "lam", "strength", "floor", "two_sided", "published_cut", "spread")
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
# A λ at which calibration still evens the groups, and like people keep most of their agreement.
_FOR_LIKE_PEOPLE = 0.1
_PRICES = {
    "recall": "recall_at_k",
    "auc": "auc",
    "consistency": "consistency",
    "links": "edges_added",
}
# A smaller difference in a price is noise.
_AS_GOOD = 0.002
_SURELY_SPLIT = 5_000
# How a fix stands, the best first: it reaches the goal and is within the tolerance; it reaches the
# goal and is inconclusive; only its overall ratio meets the goal; or not even that.
MEETS, UNSURE, OVERALL_ONLY, MISSES = range(4)
_STATUS = ("confirmed", "likely", "unreachable", "unreachable")


def standing(one: Examined, request: Request) -> int:
    verdict = one.verdict(request)
    if verdict.outcome == "outside" or not is_even(one.findings.parity.mean, request.goal.di):
        return MISSES
    if not verdict.reached:
        return OVERALL_ONLY
    return MEETS if verdict.outcome == "within" else UNSURE


def _finds_clearly_fewer(one: Examined, best: Examined) -> bool:
    """Owner by owner, since both were tested on the same links."""
    both = [test.accuracy for each in (one, best) for test in each.tests.each[:1]]
    if len(known := [accuracy.recalls for accuracy in both if accuracy]) < 2:
        return False
    is_tested = ~np.isnan(known).any(axis=0)
    loss = change(*(recalls[is_tested].tolist() for recalls in known)) if is_tested.any() else None
    return loss is not None and (loss.low or 0) > 0 and (loss.mean or 0) > _AS_GOOD


def ranked(tried: Sequence[Examined], request: Request) -> list[Examined]:
    """By their standing and then by price; those that miss the goal by nearness.

    Of those whose price cannot be told from the lowest, the one with the most agreement leads.
    """

    def price(one: Examined) -> float:
        value = one.tests.mean(_PRICES[request.goal.spare]) or 0
        return value if request.goal.spare == "links" else -value

    def distance(one: Examined) -> float:
        overall, cell = one.findings.parity.mean, one.findings.tally.worst_cell
        return (
            inf if overall is None else unevenness(overall) * unevenness(cell.ratio if cell else 1)
        )

    order, standings = [], {one: standing(one, request) for one in tried}
    for rank in (MEETS, UNSURE):
        tier = [one for one in tried if standings[one] == rank]
        good = min(map(price, tier), default=0) + _AS_GOOD
        tier.sort(key=lambda one: (max(price(one), good), -(one.tests.mean("recall_at_k") or 0)))
        is_recall = request.goal.spare == "recall"
        level = [one for one in tier if is_recall or price(one) <= good]
        level = [one for one in level if not _finds_clearly_fewer(one, tier[0])]
        order += sorted(level, key=lambda one: -(one.served.estimates["agreement"].mean or 0))
        order += [one for one in tier if one not in level]
    rest = (one for one in tried if standings[one] > UNSURE)
    return order + sorted(rest, key=lambda one: (standings[one], distance(one)))


@dataclass(frozen=True, kw_only=True)
class Recommendation:
    """`after` is the audited model with the chosen fix, measured as the audit measures it.

    `status` is "confirmed" if that reaches the goal and is within the tolerance, and "likely" if it
    reaches the goal and is inconclusive; "unreachable" if no fix does either, and this came
    closest; or "unneeded" if the model does as it is, and `after` is None. For a model's file,
    `retraining` has the fixes to the graph, which only fairviz's own model can try; where no
    re-ranking applies, `after` is None too.
    """

    request: Request
    status: str
    after: Examined | None = None
    tried: tuple[Examined, ...] = ()
    retraining: tuple[Examined, ...] = ()
    left_out: tuple[str, ...] = ()

    @property
    def settings(self) -> Settings | None:
        return self.after.fix if self.after else None

    @property
    def is_reached(self) -> bool:
        return self.status in _STATUS[:OVERALL_ONLY]

    @property
    def is_idle(self) -> bool:
        """Whether even the best re-ranking changes nothing, for want of spare candidates."""
        after = self.after
        return bool(after and after.unfilled and not after.moved and not self.is_reached)

    @property
    def changes(self) -> dict[str, Any]:
        return {name: getattr(self.settings, name) for name in SEARCHED if self.settings}

    @property
    def without_groups(self) -> Settings | None:
        """The best that reached the goal in the search and needs no groups when serving."""
        usable = [t for t in (*self.tried, *self.retraining) if not t.settings.fixer.needs_groups]
        best = (t for t in ranked(usable, self.request) if standing(t, self.request) <= UNSURE)
        return next((one.settings for one in best), None)


def _with_fix(settings: Settings, fix: Fix, **changes: Any) -> Settings:
    usual: dict[str, Any] = {name: getattr(Settings, name) for name in SEARCHED[1:]}
    usual |= {**fix.defaults, "spread": fix.takes_limits, **changes}
    return settings.under(fix.name, **usual, keep_even=False)


def _honours(fix: Fix, settings: Settings) -> bool:
    return not fix.refused_limits(replace(settings, spread=False))


def _fixes_to_try(graph: Graph, settings: Settings, rule: Rule) -> tuple[list[Settings], list[str]]:
    """With the titles of the fixes that would take too long on this graph."""
    is_threshold = rule.chosen == "threshold"
    is_large = len(linked_nodes(graph.adjacency)) > EXACT_NODE_LIMIT
    wanted, with_lambda, slow = [], [], []
    for fix in FIXES.values():
        is_control = fix.changes_nothing or (fix.is_rival and fix.uses_transport)
        if is_control or fix.refusal(graph) or (is_threshold and fix.needs_groups):
            continue
        if not _honours(fix, settings):
            continue
        variants = _FOR_A_THRESHOLD if is_threshold else ({"strength": AUTO},)
        # A search trains the model about ten times, so a slow model gets only the most thorough.
        is_search = fix.fix_graph and (
            fix.aims_at_goal or (fix.is_transport_alone and not is_threshold)
        )
        is_thorough = fix.aims_at_goal and fix.uses_transport and not is_threshold
        if is_search and not is_thorough and (is_large or not settings.model.is_quick):
            slow.append(fix.title)
            continue
        for changes in variants if fix.is_transport_alone else ({},):
            if changes.get("two_sided") and not graph.kind.is_symmetric:
                continue
            if not (is_large and (changes.get("two_sided") or changes.get("floor") == 0)):
                wanted.append(_with_fix(settings, fix, **changes))
        if is_thorough:
            with_lambda.append(_with_fix(settings, fix, lam=_FOR_LIKE_PEOPLE))
    return wanted + with_lambda, slow


def reranking_fixes(graph: Graph, settings: Settings) -> list[Fix]:
    """Those that suit the graph and honour the limits."""
    usable = (fix for fix in FIXES.values() if fix.needs_groups and not fix.refusal(graph))
    return [fix for fix in usable if _honours(fix, settings)]


def _try(examiner: Examiner, wanted: Sequence[Settings]) -> tuple[Examined, ...]:
    """Fairness is that of the served lists. One split is enough to rank the prices."""
    brief = replace(examiner, scope=examiner.scope.brief)
    return tuple(brief.each(wanted, "Trying each fix", splits=1))


def _best_of(
    examiner: Examiner, tried: tuple[Examined, ...], request: Request, what: str = "fix"
) -> Recommendation:
    if not tried:
        return Recommendation(request=request, status=_STATUS[MISSES])
    (after,) = examiner.with_fixes([ranked(tried, request)[0].settings], f"Pricing the best {what}")
    status = _STATUS[standing(after, request)]
    return Recommendation(request=request, status=status, after=after, tried=tried)


def _can_train(graph: Graph, settings: Settings) -> bool:
    try:
        check_repairable(graph, _with_fix(settings, REPAIR))
        if graph.edge_count < _SURELY_SPLIT:
            Pipeline(graph).split(settings.seed, 0, settings.split)
    except FairvizError:
        return False
    return True


def _own_examiner(graph: Graph, request: Request, run: Run) -> Examiner:
    """Of the settings' model, which stands in for a file's where a fix needs retraining."""
    rule = request.rule if request.model is None else Rule()
    return Examiner(graph, None, rule, Scope.of(graph, request), run)


def recommend(
    graph: Graph, settings: Settings, request: Request, model: Examined, run: Run
) -> Recommendation:
    """The result does not depend on the `SEARCHED` settings, so applying it leaves it as it is."""
    if standing(model, request) <= UNSURE:
        return Recommendation(request=request, status="unneeded")
    own = _own_examiner(graph, request, run)
    wanted, left_out = _fixes_to_try(graph, settings, own.rule)
    if request.model is None:
        return replace(_best_of(own, _try(own, wanted), request), left_out=tuple(left_out))
    of_file = replace(own, file=request.model, rule=request.rule.for_lists)
    usable = reranking_fixes(graph, settings)
    reranked = _try(of_file, [_with_fix(settings, fix) for fix in usable])
    # A graph that is too small to train on can still have its lists re-ranked.
    wanted = (
        [one for one in wanted if not one.fixer.needs_groups] if _can_train(graph, settings) else []
    )
    advice = _best_of(of_file, reranked, request)
    return replace(advice, retraining=_try(own, wanted), left_out=tuple(left_out))


def best_repair(
    graph: Graph, settings: Settings, advice: Recommendation, run: Run
) -> Recommendation | None:
    """The paper's repair alone, at a strength that is a number, on the model of the settings.

    Programs pass its settings to `fairviz.repair`. None if the graph is too small to train on.
    """
    request = advice.request
    if advice.status == "unneeded":
        return advice
    if not (searched := advice.tried if request.model is None else advice.retraining):
        return None
    own = _own_examiner(graph, request, run)
    own = replace(own, scope=own.scope.brief)
    tried = tuple(
        replace(one, settings=replace(one.settings, strength=one.served.strength or 0.0))
        for one in searched
        if one.settings.fixer.is_transport_alone
    )
    fixed = [_with_fix(settings, REPAIR, strength=each) for each in _STRENGTHS]
    return _best_of(own, tried or _try(own, fixed), request, "repair")
