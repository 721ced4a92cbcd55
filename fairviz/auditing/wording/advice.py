"""An audit's recommendation in plain words."""

from fairviz.auditing.assembly import Audit
from fairviz.auditing.findings import Findings
from fairviz.auditing.request import SPARED, Goal
from fairviz.auditing.resampling import TOO_FEW
from fairviz.auditing.search import Recommendation
from fairviz.auditing.wording.numbers import ratio, signed, span, with_span
from fairviz.evaluation.splits import HELD_OUT_SHARE
from fairviz.pipeline.settings import Settings
from fairviz.prediction.registry import PREDICTORS

_NEAR_CHANCE = 0.6


def describe_repair(settings: Settings) -> str:
    rule = "the paper's cut" if settings.published_cut else f"floor {settings.floor:g}"
    sides = "two-sided" if settings.two_sided else "one-sided"
    return f"λ = {settings.lam:g}, strength {settings.strength:g}, {rule}, {sides}"


def describe_goal(goal: Goal) -> str:
    return f"a DI between {goal.di:g} and {ratio(1 / goal.di)}"


def _price(found: Recommendation, edges: int) -> str:
    before, after = found.measured.before, found.measured.after
    added = after["edges_added"].mean or 0
    text = (
        f"The price: accuracy (AUC) goes from {before['auc'].mean:.3f} to {after['auc'].mean:.3f}, "
        f"a change of {with_span(found.price['auc'], signed)}. Consistency, or how alike similar "
        f"pairs are treated, goes from {before['consistency'].mean:.3f} to "
        f"{after['consistency'].mean:.3f}. About {added:,.0f} links are added to the "
        f"{edges - round(HELD_OUT_SHARE * edges):,} that the model is trained on."
    )
    if (after["auc"].mean or 0) < _NEAR_CHANCE:
        text += " That leaves the model hardly more use than a coin, whose AUC is 0.5."
    return text


def _evidence(found: Recommendation) -> str:
    goal, after = found.goal, found.measured.after["di"]

    def show(value: float) -> str:
        return ratio(value, (goal.di, 1 / goal.di))

    before = found.measured.before["di"].mean
    start = "" if before is None else f" from {show(before)}"
    result = f"DI is {span(after)}"
    if after.mean is not None:
        result = f"DI goes{start} to {show(after.mean)} ({span(after, show)} across splits)"
    tested = f"On {found.splits} test splits that the search did not see, {result}."
    reach = f"the goal of {describe_goal(goal)}"
    settings = describe_repair(found.settings or Settings())
    count = f"{len(found.tried)} settings tried"
    chosen = (
        "A repair adds links to the model's training data, and nowhere else. "
        f"Of {count}, the one with {settings} reached {reach} at the least cost in "
        f"{SPARED[goal.spare]}. {tested}"
    )
    return {
        "confirmed": f"{chosen} That confirms it for this network.",
        "likely": f"{chosen} That meets the goal on average, but part of the interval misses it.",
        "unconfirmed": f"Of {count}, the best ({settings}) reached {reach} during the search. "
        f"{tested} That misses the goal.",
        "unreachable": f"None of {count} reached {reach}. The closest has {settings}. {tested}",
    }[found.status]


def _unneeded(audit: Audit, found: Recommendation) -> list[str]:
    di, goal = found.measured.before["di"], found.goal
    evidence = (
        f"Trained on the network as it is, fairviz's standard model has DI {with_span(di)} over "
        f"{found.splits} test splits, which meets the goal of {describe_goal(goal)}"
    )
    evidence += "." if goal.is_met(di.low) and goal.is_met(di.high) else " on average."
    if audit.model.source is not None and not goal.is_met(audit.model.findings.di.mean):
        return [
            "Look at the model before the network.",
            evidence,
            "The audited model does not meet it, so the cause may lie in its other inputs, its "
            "threshold or the choice of pairs, which a repair of the network does not change.",
        ]
    return ["No repair is needed to meet the goal.", evidence]


def advice(audit: Audit) -> list[str]:
    """What to do, in one sentence; then the evidence, the price and the reservations."""
    lines, goal, tolerance = _advice(audit), audit.request.goal, audit.request.tolerance
    if audit.recommendation and (goal.di < tolerance.low or 1 / goal.di > tolerance.high):
        lines.append(
            f"The goal is looser than the tolerance of {tolerance}, so a model can meet the one "
            "and miss the other."
        )
    if audit.recommendation and audit.model.findings.di.reason == TOO_FEW:
        lines.insert(1, "The finding itself rests on too little data: gather more before acting.")
    return lines


def _advice(audit: Audit) -> list[str]:
    found = audit.recommendation
    if found is None:
        why = audit.no_recommendation or "The auditor turned the search off."
        return ["No repair was searched for.", why]
    if found.status == "unneeded":
        return _unneeded(audit, found)
    title = {
        "confirmed": "Repair the training data, and retrain the model on it.",
        "likely": "Repair the training data, retrain the model on it, and check the result.",
        "unconfirmed": "No setting could be confirmed to reach the goal.",
        "unreachable": "No setting that was tried reaches the goal.",
    }[found.status]
    if found.is_reached and (found.measured.after["auc"].mean or 0) < _NEAR_CHANCE:
        title = "A repair reaches the goal, but at the price of nearly all accuracy."
    lines = [title, _evidence(found), _price(found, audit.graph.edges)]
    if found.two_sided_left_out:
        lines.append("Two-sided repair was left out, as the network is too large for it.")
    if audit.model.source is None:
        return lines
    stand_in = (
        "fairviz cannot retrain the audited model, so the figures that follow are for its own "
        f"standard model ({PREDICTORS[audit.settings.predictor].title}). After a repair, audit the "
        "real one again."
    )
    return [*(_for_own_model(audit, found.goal) or lines[:1]), stand_in, *lines[1:]]


def _for_own_model(audit: Audit, goal: Goal) -> list[str]:
    """What comes before any repair, if the auditor's own files already meet the goal."""

    def meets(found: Findings) -> bool:
        return goal.is_met(found.di.mean) and audit.request.tolerance.outcome(found.di) == "within"

    before = audit.model.findings
    if meets(before):
        return ["The audited model already meets the goal; a repair is optional."]
    if audit.after is None or not meets(after := audit.after.findings):
        return []
    accuracy = "Its accuracy could not be compared, for lack of labels."
    if before.auc is not None and after.auc is not None:
        accuracy = f"Its accuracy (AUC) is {after.auc:.2f}, against {before.auc:.2f} before."
    return [
        "The retrained model meets the goal. Use it if its accuracy is acceptable.",
        f"Its DI is {with_span(after.di)}. {accuracy}",
    ]
