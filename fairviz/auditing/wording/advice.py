"""What to do, what comes of it, and its price, in plain words."""

from fairviz.auditing.assembly import Audit
from fairviz.auditing.models import Examined
from fairviz.auditing.resampling import TOO_FEW
from fairviz.auditing.search import Recommendation
from fairviz.auditing.wording.cautions import verdict_cautions
from fairviz.auditing.wording.kinds import first_page
from fairviz.auditing.wording.numbers import names, whole_percent
from fairviz.evaluation.parity import distance, is_even
from fairviz.evaluation.wording import about_owners
from fairviz.mitigation.registry import FIXES
from fairviz.mitigation.settings import AUTO
from fairviz.pipeline.settings import Settings


def change_title(changed: Examined) -> str:
    """Short, for a column or a legend."""
    return FIXES[changed.fix.fix].title if changed.fix else "Retrained"


def describe_fix(settings: Settings) -> str:
    """With the settings that bear on it."""
    fix = FIXES[settings.fix]
    if not fix.uses_transport:
        return fix.title
    strength = (
        "automatic strength" if settings.strength == AUTO else f"strength {settings.strength:g}"
    )
    rule = "the paper's cut" if settings.published_cut else f"floor {settings.floor:g}"
    sides = ", two-sided" * settings.two_sided
    return f"{fix.title} (λ = {settings.lam:g}, {strength}, {rule}{sides})"


def _with(audit: Audit, changed: Examined) -> str:
    if changed.fix is None:
        return "After retraining"
    # The same fix may be advised with other settings, and has another result there.
    both = (audit.remedy, audit.other_change)
    is_twice = all(one and one.fix and one.fix.fix == changed.fix.fix for one in both)
    return f"With the fix “{describe_fix(changed.fix) if is_twice else change_title(changed)}”"


def _lowered(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]


def _direction(changed: Examined) -> str | None:
    was, now = changed.baseline.parity.mean if changed.baseline else None, changed.findings.parity
    if was is None or now.low is None or (now.mean is not None and is_even(now.mean)):
        return None
    is_over, is_under = now.low > 1, now.high is not None and now.high < 1
    is_worse = now.mean is None or distance(now.mean) > 1.05 * distance(was)
    if (was < 1 and is_over) or (was > 1 and is_under):
        favoured = "other groups" if is_over else "a member's own group"
        further = ", and are further from even than before" * is_worse
        return f"This overshoots: suggestions then favour {favoured}{further}."
    return "That is further from even than before." if is_worse and (is_over or is_under) else None


def result(audit: Audit, changed: Examined) -> list[str]:
    """The finding after a change, the verdict on it, and who is then affected."""
    found, verdict = changed.findings, audit.verdict_on(changed)
    page = first_page(audit)
    text = f"{_with(audit, changed)}, {_lowered(page.finding(found, audit.model.findings))}"
    if changed.fix and found.of_lists != audit.model.findings.of_lists:
        k = changed.decision.top_k
        text += f" That is for lists of {k}, set against everyone who could be suggested."
    elif changed.fix and changed.moved == 0 and found.rule != "threshold":
        text = f"The fix changes no suggestion. {text}"
    if verdict.cause == "no rule":
        return [text]
    judged = {
        "within": "That is within the tolerance.",
        "outside": "That is outside the tolerance"
        + " for some group" * (verdict.cause == "group")
        + ".",
        "inconclusive": "The data cannot settle whether that is within the tolerance.",
    }[verdict.outcome]
    if verdict.cause == "lot":
        judged = "That looks even, but rests on ties that were drawn by lot."
    if (verdict.outcome, verdict.cause) == ("inconclusive", "group"):
        judged = "That total is within the tolerance, but another gap may not be."
    said = page.harms(found, audit.request.tolerance, changed.baseline)
    said[0] = f"Afterwards, {_lowered(said[0])}"
    return list(filter(None, [text, judged, _direction(changed), *said]))


def _by_group(changed: Examined) -> str | None:
    earlier = (
        {m.name: m.recall for m in changed.baseline.groups.members} if changed.baseline else {}
    )
    both = [
        (member.recall - was, member.name, was, member.recall)
        for member in changed.findings.groups.members
        if member.recall is not None and (was := earlier.get(member.name)) is not None
    ]
    if len(both) < 2 or (worst := min(both))[0] > -0.005:
        return None
    _, name, was, now = worst
    return f"The largest fall is for {names([name])}, from {was:.0%} to {now:.0%}."


def price(audit: Audit, changed: Examined) -> list[str]:
    member = "person" if audit.graph.kind.has_items else "member"
    before, after, lines = changed.baseline, changed.findings, list[str | None]()
    if before and before.recall is not None and after.recall is not None:
        is_labelled = changed.source and changed.source.kind == "scores"
        test = "labelled as real" if is_labelled else "that were hidden from the model as a test"
        lines.append(
            f"On average a {member}'s list finds {whole_percent(before.recall)} of their links "
            f"{test}, and {whole_percent(after.recall)} after the change."
        )
        lines.append(_by_group(changed))
        if changed.source and changed.source.kind == "embeddings":
            lines.append("Both may be too high, as the embedding may have seen those links.")
    elif before and before.auc is not None and after.auc is not None:
        lines.append(
            f"A real link outscores an absent one {before.auc:.0%} of the time now, and "
            f"{after.auc:.0%} afterwards."
        )
    else:
        lines.append(
            "The cost in accuracy is not known, since the file does not say which of the pairs "
            "not yet linked are real."
        )
    if changed.moved is not None:
        lines.append(f"The fix replaces {whole_percent(changed.moved)} of the suggestions.")
    if changed.fix and FIXES[changed.fix.fix].needs_groups:
        what = f"each {member}'s {audit.graph.group_by}"
        what += " and each item's group" * audit.graph.kind.has_items
        lines.append(f"The system must know and use {what} whenever it makes suggestions.")
        if other := audit.recommendation and audit.recommendation.without_groups:
            title = FIXES[other.settings.fix].title
            lines.append(f"If that is not allowed, try retraining with the fix “{title}”.")
    return list(filter(None, lines))


def _action(audit: Audit, found: Recommendation, changed: Examined) -> str:
    assert changed.fix is not None
    if not found.is_reached:
        if changed.unfilled:
            return "Re-ranking this file cannot reach the goal. Score more candidates first."
        verb = "could be confirmed to reach" if found.status == "unconfirmed" else "reaches"
        return f"No fix that was tried {verb} the goal."
    was, now = changed.baseline and changed.baseline.recall, changed.findings.recall
    if was and now is not None and now < was / 2:
        return "A fix reaches the goal, but costs over half of the accuracy. Weigh that first."
    action = f"Retrain the model with the fix “{change_title(changed)}”"
    if FIXES[changed.fix.fix].needs_groups:
        action = "Re-rank the suggestions, which needs no retraining"
    action += ", and check the result." if found.status == "likely" else "."
    return f"Optional: {_lowered(action)}" if audit.outcome == "within" else action


def _more_candidates(found: Recommendation) -> list[str]:
    lines = [
        "Score more candidates, and audit again.",
        "Re-ranking needs no retraining, but this file has no spare candidates to put in a "
        "member's list. Ask for the model's scores of several times as many as are shown, from "
        "every group. Until then, what a fix would gain and cost is not known.",
    ]
    if other := found.without_groups:
        title = FIXES[other.settings.fix].title
        lines.append(f"The other way is to retrain the model, for which try the fix “{title}”.")
    return lines


def _retrain(found: Recommendation) -> list[str]:
    """For a supplied model whose lists no re-ranking applies to."""
    why = "Re-ranking evens out groups of items, and these items have none."
    if (other := found.without_groups) is None:
        return ["No fix that was tried reaches the goal.", why]
    return [
        f"Retrain the model with the fix “{FIXES[other.settings.fix].title}”, and audit again.",
        f"{why} That fix met the goal on fairviz's own model. What it gains and costs with yours "
        "is not known until you retrain.",
    ]


def advice(audit: Audit) -> list[str]:
    """What to do, in one sentence; then what comes of it."""
    found, remedy = audit.recommendation, audit.remedy
    if not audit.model.has_rule:
        return [
            "Say which pairs the system suggests, and audit again.",
            "The auditor can give the threshold that it uses, take each member's best matches "
            "(the rule “top-k”), or declare the file a log of what was shown (the rule “listed”).",
        ]
    if remedy is not None and remedy is audit.retrained:
        is_within = audit.verdict_on(remedy).outcome == "within"
        title = "The retrained model is not shown to be within the tolerance."
        title = "Use the retrained model, if its price is acceptable." if is_within else title
        return [title, *result(audit, remedy)]
    if found is None:
        why = [audit.no_recommendation] if audit.no_recommendation else []
        return ["No fix was searched for.", *why, *(result(audit, remedy) if remedy else [])]
    if found.is_idle:
        return _more_candidates(found)
    if found.after is None and found.status != "unneeded":
        return _retrain(found)
    if remedy is None or remedy.fix is None:
        if verdict_cautions(audit) or audit.model.findings.parity.low is None:
            doubt = "The figure meets the goal, but may not describe the system; see above."
            return ["Do not rely on this result yet.", doubt]
        if audit.outcome == "within":
            return ["No fix is needed.", "Audit again when the model or the network changes."]
        return ["No fix is called for so far.", "The figure meets the goal, but is not certain."]
    how = about_owners(FIXES[remedy.fix.fix].describe(audit.graph.kind), audit.graph.kind)
    lines = [_action(audit, found, remedy), how]
    if not found.is_reached:
        lines[1] = f"The fix “{change_title(remedy)}” came closest."
    if not found.is_reached and audit.graph.kind.has_items and remedy.source:
        lines.append("Re-ranking evens out the groups of items, and not which items are shown.")
        if other := found.without_groups:
            lines.append(f"For that, try retraining with “{FIXES[other.settings.fix].title}”.")
    if remedy.unfilled:
        lines.append(
            f"For {whole_percent(remedy.unfilled)} of the places the file has no candidate of the "
            "group that was due, and none was invented."
        )
    if audit.model.findings.parity.reason == TOO_FEW:
        lines.insert(1, "The finding itself rests on too little data: gather more before acting.")
    return [*lines, *result(audit, remedy)]
