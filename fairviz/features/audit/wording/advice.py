"""What to do, what comes of it, and its price, in plain words."""

from fairviz.features.audit.assembly import Audit
from fairviz.features.audit.models import Examined
from fairviz.features.audit.search import OVERALL_ONLY, Recommendation, standing
from fairviz.features.audit.wording import affected, summary
from fairviz.features.audit.wording.cautions import verdict_cautions
from fairviz.features.audit.wording.numbers import names, whole_percent, with_span
from fairviz.features.audit.wording.summary import lowered
from fairviz.fixes.settings import AUTO
from fairviz.measure.jackknife import excludes_one
from fairviz.measure.served_wording import bands_outside
from fairviz.run.cautions import direction, load
from fairviz.run.settings import Settings

_DIRECTIONS = {
    "overshoot": "This overshoots, as it turns the gap the other way.",
    "worse": "That is further from even than before.",
}


def change_title(changed: Examined) -> str:
    """Short, for a legend or a sentence."""
    return changed.fix.fixer.title if changed.fix else "Retrained"


def describe_fix(settings: Settings) -> str:
    """With the settings that bear on it."""
    fix = settings.fixer
    if not fix.uses_transport:
        return f"{fix.title}, spread over all" if settings.spread else fix.title
    strength = (
        "automatic strength" if settings.strength == AUTO else f"strength {settings.strength:g}"
    )
    rule = "the paper's cut" if settings.published_cut else f"floor {settings.floor:g}"
    return (
        f"{fix.title} (λ = {settings.lam:g}, {strength}, "
        f"{rule}{', two-sided' if settings.two_sided else ''})"
    )


def column_title(changed: Examined) -> str:
    """Tells the advised re-ranking from the one in the settings, which a report has as well."""
    is_spread = changed.fix is not None and changed.fix.spread
    return describe_fix(changed.settings) if is_spread else change_title(changed)


def _named(settings: Settings) -> str:
    """For the first page. The repair is advised at another strength than its default."""
    is_automatic = settings.fixer.is_transport_alone and settings.strength == AUTO
    at = f" at λ = {settings.lam:g}" if settings.fixer.uses_transport and settings.lam else ""
    return f"“{settings.fixer.title}”{' at automatic strength' if is_automatic else at}"


def _with(audit: Audit, changed: Examined) -> str:
    if changed.fix is None:
        return "After retraining"
    # The same fix may be advised with other settings, and has another result there.
    measured = (one.settings for one in (audit.remedy, audit.other_change) if one)
    is_twice = [each.fixer for each in measured].count(changed.fix.fixer) > 1
    if changed is audit.other_change and audit.recommendation:
        advised = audit.recommendation.without_groups
        is_twice |= advised is not None and advised.fixer == changed.fix.fixer
    return f"With the fix “{describe_fix(changed.fix) if is_twice else change_title(changed)}”"


def _direction(changed: Examined) -> list[str]:
    if changed.baseline is None or not (now := changed.findings.parity).clear:
        return []
    was = changed.baseline.findings.parity
    # A ratio that could not be told from 1 had no gap to overshoot.
    start = was.mean if excludes_one(was.estimate) or was.is_low == now.is_low else 1.0
    return [_DIRECTIONS[caution.kind] for caution in direction(start, now.mean, changed.served)]


def before_retraining(audit: Audit) -> list[str]:
    """The verdict on the original model, where a summary opens with the retrained one's."""
    if (retrained := audit.retrained) is None or audit.model.source is None:
        return []
    findings, verdict = audit.model.findings, audit.verdict
    was, now = (with_span(one.findings.parity.estimate) for one in (audit.model, retrained))
    judged = f"The verdict is “{verdict.word}”" if verdict.is_given else "There is no verdict"
    return [
        f"{judged} for {audit.model.source.name}.",
        summary.finding(findings, retrained.findings),
        f"Retraining took the {findings.criterion.name} from {was} to {now}."
        if findings.parity.has_interval and retrained.findings.parity.has_interval
        else "",
        *_direction(retrained),
    ]


def result(audit: Audit, changed: Examined) -> list[str]:
    """The finding after a change, the verdict on it, and who is then affected."""
    findings, model = changed.findings, audit.model
    lines = [f"{_with(audit, changed)}, {lowered(summary.finding(findings, model.findings))}"]
    if changed.fix and changed.rule.name != model.rule.name:
        lines.append(f"These are lists of {changed.settings.top_k}.")
    elif changed.moved == 0 and findings.of_lists:
        lines.insert(0, "The fix changes no suggestion.")
    lines.append(summary.judged(audit.verdict_on(changed), findings))
    lines += _direction(changed)
    harms = affected.harms(changed, audit.request.tolerance, asked=bool(audit.request.intersect))
    first, *rest = harms or ["No group's gap is clear."]
    bands = bands_outside(changed.served, audit.request.tolerance)
    piled = load(changed.baseline.served, changed.served) if changed.baseline else []
    rest += filter(None, [bands, *(caution.text for caution in piled)])
    return [*lines, f"Afterwards, {lowered(first)}", *rest]


def recalls(model: Examined) -> dict[str, float]:
    """Of each group that may be shown and has one."""
    parts = model.findings.partition
    means = {
        parts.names[at]: model.tests.compared("recalls", parts, at).own.mean for at in parts.shown
    }
    return {name: mean for name, mean in means.items() if mean is not None}


def _by_group(before: Examined, changed: Examined) -> str | None:
    was, now = recalls(before), recalls(changed)
    falls = sorted((now[name] - was[name], name) for name in was.keys() & now.keys())
    if len(falls) < 2 or falls[0][0] > -0.005:
        return None
    name = falls[0][1]
    return f"The largest fall is for {names([name])}, from {was[name]:.0%} to {now[name]:.0%}."


def _both(changed: Examined, metric: str) -> tuple[float, float] | None:
    was = changed.baseline.tests.mean(metric) if changed.baseline else None
    now = changed.tests.mean(metric)
    return None if was is None or now is None else (was, now)


def price(audit: Audit, changed: Examined) -> list[str]:
    member, source, lines = affected.member(audit.graph.kind), changed.source, list[str | None]()
    if changed.baseline and (recall := _both(changed, "recall_at_k")):
        test = (
            "labelled as real"
            if source and source.span
            else "that were hidden from the model as a test"
        )
        lines.append(
            f"On average a {member}'s list finds {whole_percent(recall[0])} of their links "
            f"{test}, and {whole_percent(recall[1])} after the change."
        )
        lines.append(_by_group(changed.baseline, changed))
        if source and source.kind == "embeddings":
            lines.append("Both may be too high, as the embedding may have seen those links.")
    elif changed.fix is None and (auc := _both(changed, "auc")):
        lines.append(
            f"A real link outscores an absent one {auc[0]:.0%} of the time now, and "
            f"{auc[1]:.0%} afterwards."
        )
    else:
        lines.append(
            "The cost in accuracy is not known, since the file does not say which of the pairs "
            "not yet linked are real."
        )
    both = (changed.baseline or audit.model, changed)
    was, now = (one.served.estimates["agreement"].mean for one in both)
    if was is not None and now is not None:
        lines.append(
            f"Those with like links share {was:.0%} of their suggestions, and {now:.0%} afterwards."
        )
    if changed.moved is not None:
        lines.append(f"The fix replaces {whole_percent(changed.moved)} of the suggestions.")
    if changed.settings.fixer.needs_groups:
        items = " and each item's group" if audit.graph.items else ""
        lines.append(
            f"The system must know and use each {member}'s {audit.graph.group_by}{items} whenever "
            "it makes suggestions."
        )
        if other := audit.recommendation and audit.recommendation.without_groups:
            lines.append(f"If that is not allowed, try retraining with the fix {_named(other)}.")
    return list(filter(None, lines))


def _action(audit: Audit, chosen: Recommendation, changed: Examined) -> str:
    if not chosen.is_reached:
        if audit.verdict_on(changed).reached:
            return "A fix reaches the goal, but is still outside the tolerance."
        if changed.unfilled:
            return "Re-ranking this file cannot reach the goal. Score more candidates first."
        return "No fix that was tried reaches the goal."
    if (recall := _both(changed, "recall_at_k")) and recall[1] < recall[0] / 2:
        return "A fix reaches the goal, but costs over half of the accuracy. Weigh that first."
    action = f"Retrain the model with the fix {_named(changed.settings)}"
    if changed.settings.fixer.needs_groups:
        action = "Re-rank the suggestions, which needs no retraining"
    action += ", and check the result." if chosen.status == "likely" else "."
    return f"Optional: {lowered(action)}" if audit.outcome == "within" else action


def _more_candidates(chosen: Recommendation) -> list[str]:
    lines = [
        "Score more candidates, and audit again.",
        "Re-ranking needs no retraining, but this file has no spare candidates to put in a "
        "member's list. Ask for the model's scores of several times as many as are shown, from "
        "every group. Until then, what a fix would gain and cost is not known.",
    ]
    if other := chosen.without_groups:
        lines.append(
            f"The other way is to retrain the model, for which try the fix {_named(other)}."
        )
    return lines


def _retrain(chosen: Recommendation) -> list[str]:
    """For a supplied model whose lists no re-ranking applies to."""
    why = "Re-ranking evens out groups of items, and these items have none."
    if (other := chosen.without_groups) is None:
        return ["No fix that was tried reaches the goal.", why]
    return [
        f"Retrain the model with the fix {_named(other)}, and audit again.",
        f"{why} That fix reached the goal on fairviz's own model. What it gains and costs with "
        "yours is not known until you retrain.",
    ]


def advice(audit: Audit) -> list[str]:
    """What to do, in one sentence; then what comes of it."""
    if (retrained := audit.retrained) is None:
        return _advice(audit)
    outcome = audit.verdict_on(retrained).outcome
    if outcome == "within":
        return ["Use the retrained model, if its price is acceptable."]
    title = "The retrained model is not shown to be within the tolerance."
    title = "Do not use the retrained model as it is." if outcome == "outside" else title
    if audit.remedy is retrained:
        return [title]
    first, *rest = _advice(audit)
    return [title, f"For the model before retraining: {lowered(first)}", *rest]


def _advice(audit: Audit) -> list[str]:
    chosen, remedy = audit.recommendation, audit.remedy
    if audit.model.findings.missing:
        what = (
            "scores for its members and of them" if audit.model.source else "links for its members"
        )
        return [
            "Bring the missing group in, and audit again.",
            f"No fix can do that: it takes {what}.",
        ]
    if audit.is_beyond_fixing:
        return ["Gather more data, and audit again.", "Until then, no fix can be judged either."]
    if chosen is None:
        why = [audit.no_recommendation] if audit.no_recommendation else []
        return ["No fix was searched for.", *why, *(result(audit, remedy) if remedy else [])]
    if chosen.is_idle:
        return _more_candidates(chosen)
    if chosen.after is None and chosen.status != "unneeded":
        return _retrain(chosen)
    if remedy is None:
        if verdict_cautions(audit) or not audit.verdict.is_given:
            doubt = "The figures reach the goal, but may not describe the system; see above."
            return ["Do not rely on this result yet.", doubt]
        if audit.model.broken_limits and audit.model.findings.of_lists:
            reason = "They reach the goal as they are, so the limits are the only reason."
            return ["Re-rank the suggestions to keep to the limits.", reason]
        if audit.outcome == "within":
            return ["No fix is needed.", "Audit again when the model or the network changes."]
        return ["No fix is called for so far.", "The figures reach the goal, but are not certain."]
    lines = [_action(audit, chosen, remedy), remedy.settings.fixer.describe(audit.graph.kind)]
    if not chosen.is_reached:
        lines[1] = f"The fix “{change_title(remedy)}” came closest."
        if standing(remedy, audit.request) == OVERALL_ONLY:
            lines.append("It meets the goal in total, but not in the lists of every group.")
    if not chosen.is_reached and audit.graph.items and remedy.source:
        lines.append("Re-ranking evens out the groups of items, and not which items are shown.")
        if other := chosen.without_groups:
            lines.append(f"For that, try retraining with {_named(other)}.")
    if remedy.unfilled:
        lines.append(
            f"For {whole_percent(remedy.unfilled)} of the places the file has no candidate of the "
            "group that was due, and none was invented."
        )
    if not audit.verdict.is_given:
        lines.insert(1, "The finding itself rests on too little data: gather more before acting.")
    return [*lines, *result(audit, remedy)]
