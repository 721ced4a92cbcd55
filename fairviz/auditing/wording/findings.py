"""An audit's findings in plain words. Every sentence is made from the figures, as plain text."""

from functools import partial

from fairviz.auditing.assembly import Audit
from fairviz.auditing.findings import Breakdown, Findings
from fairviz.auditing.resampling import TOO_FEW
from fairviz.auditing.wording.advice import advice, describe_repair
from fairviz.auditing.wording.numbers import as_often, percent, points, ratio, span, with_span
from fairviz.evaluation.catalogue import METRICS
from fairviz.evaluation.intervals import Estimate
from fairviz.prediction.registry import PREDICTORS
from fairviz.wording import counted

NOT_LEGAL = "The tolerance is the auditor's own choice. It is not a legal test."


def show_di(audit: Audit) -> "partial[str]":
    tolerance = audit.request.tolerance
    return partial(ratio, limits=(tolerance.low, tolerance.high))


def subject(audit: Audit) -> str:
    """Which model this is about."""
    source = audit.model.source
    if source is None:
        return (
            "The model is a standard link predictor "
            f"({PREDICTORS[audit.settings.predictor].title}) "
            "that fairviz trained on this network. It shows what the data would teach a model, "
            "and is not a system in use."
        )
    if source.kind == "scores":
        return f"The model is the one whose scores are in {source.name}."
    return (
        f"The model is the node embedding in {source.name}, with a link score that fairviz fitted "
        "to it. A system that scores these vectors in another way may differ."
    )


def after_title(audit: Audit) -> str:
    return "Retrained" if audit.model.source else "After repair"


def headline(audit: Audit) -> str:
    di = audit.model.findings.di
    if di.low is None:
        if di.reason == TOO_FEW:
            return "Too few to tell whether the model favours links within groups."
        return f"The groups cannot be compared, because {di.reason}."
    if di.mean is None:
        return "The model suggests links between groups only, and none within a group."
    if not di.mean:
        return "The model suggests links within groups only, and none between them."
    return f"The model suggests links between groups {as_often(di.mean)} as links within a group."


def rates(found: Findings) -> str:
    across, within = found.links.across, found.links.within
    if across.rate.mean is None or within.rate.mean is None:
        return f"No pair lies {'within a group' if across.pairs else 'across groups'}."
    if across.rate.low is None or within.rate.low is None:
        return (
            f"It suggests a link for {across.links:,} of {counted(across.pairs, 'pair')} from "
            f"different groups and for {within.links:,} of {within.pairs:,} from the same group."
        )
    return (
        f"It suggests a link for {percent(across.rate.mean)} of the pairs from different groups "
        f"and for {percent(within.rate.mean)} of the pairs from the same group."
    )


def certainty(audit: Audit) -> str:
    di, tolerance, show = audit.model.findings.di, audit.request.tolerance, show_di(audit)
    if di.low is None:
        if di.reason == TOO_FEW:
            return (
                "There are too few nodes, pairs or suggested links to put an interval on the "
                "ratio, so the outcome is inconclusive. More of them are needed."
            )
        return "The outcome is inconclusive. Check the threshold against the range of the scores."
    value = "has no finite value" if di.mean is None else f"is {show(di.mean)}"
    verdict = {
        "within": f"All of that range lies within the tolerance of {tolerance}.",
        "outside": f"All of that range lies outside the tolerance of {tolerance}, so chance is an "
        "unlikely explanation.",
        "inconclusive": f"That range lies partly inside and partly outside the tolerance of "
        f"{tolerance}, so the data cannot settle whether the model meets it.",
    }[audit.outcome]
    return (
        f"The ratio of the two rates, called disparate impact (DI), {value}; equal rates give 1. "
        f"With 95% confidence it is {'from ' * (di.high is not None)}{span(di, show)}. {verdict}"
    )


def decision_rule(audit: Audit) -> str:
    decision = audit.request.decision
    if decision.rule == "threshold":
        return f"A pair counts as a suggested link if it scores at least {decision.threshold:g}."
    whose = "its source" if decision.directed else "either of its nodes"
    return f"A pair counts as a suggested link if it is in the top {decision.top_k} of {whose}."


def which_pairs(audit: Audit) -> str:
    """What the rates are taken over."""
    found, source = audit.model.findings, audit.model.source
    pairs = found.links.across.pairs + found.links.within.pairs
    if source is not None and source.kind == "scores":
        possible = audit.graph.nodes * (audit.graph.nodes - 1) // 2
        return (
            f"Rates are taken over the {counted(pairs, 'usable pair')} listed in {source.name}, "
            f"among {counted(found.nodes, 'node')}; the network has {possible:,} possible pairs. "
            "A supplied list is not a uniform draw: the findings hold for pairs chosen the way "
            "these were, and may not hold for all pairs."
        )
    each, among = round(pairs / found.trainings), f"{found.nodes:,} nodes that have links"
    over = f"{each:,} pairs drawn uniformly from the {among}"
    if audit.request.decision.rule == "top-k":
        over += ", leaving out pairs that are already linked"
    elif each == found.nodes * (found.nodes - 1) // 2:
        over = f"all {each:,} pairs of the {among}"
    if found.trainings == 1:
        return f"Rates are taken over {over}. The model was fitted once, on 80% of the links."
    return (
        f"Rates are taken over {over}. The model was fitted {found.trainings} times, each time on "
        "another 80% of the links, and counts are summed over those."
    )


def pair_name(found: Breakdown, cell: tuple[int, int]) -> str:
    one, other = (found.members[at].name for at in cell)
    return f"within “{one}”" if one == other else f"between “{one}” and “{other}”"


def worst_served(found: Breakdown) -> str:
    worst = found.worst
    if worst is None or worst.ratio.mean is None or worst.ratio.high is None:
        return "Which pair of groups is served worst: too few to tell."
    cell = found.cells[worst.cell]
    text = (
        f"Pairs {pair_name(found, worst.cell)} are served worst: "
        f"{percent(cell.links / cell.pairs)} get a link, {ratio(worst.ratio.mean)} times the rate "
        "of all other pairs"
    )
    told = [each for each in found.cells.values() if each.rate.low is not None]
    if (empty := sum(not each.links for each in told)) > 1:
        text = (
            f"{empty} of the {len(told)} pairs of groups that could be compared are served worst, "
            f"with no link at all; one is that {pair_name(found, worst.cell)}."
        )
    elif worst.ratio.high >= 1:
        text += f". As the lowest of {worst.compared} that were compared, this may be chance."
    else:
        text += f" ({span(worst.ratio)})."
    if untold := len(found.cells) - worst.compared:
        text += f" For {counted(untold, 'pair')} of groups there are too few to tell."
    return text


def top_k(found: Breakdown, k: int) -> str:
    told = [member for member in found.members if member.top.ratio.high is not None]
    if not told:
        return f"Who gets into the top {k} recommendations: too few to tell."
    short = [member for member in told if (member.top.ratio.high or 0) < 1]
    least = min(short or told, key=lambda member: member.top.ratio.mean or 0)
    shares = (
        f"“{least.name}” makes up {percent(least.top.of_nodes)} of the nodes and "
        f"{percent(least.top.of_recommendations)} of all top-{k} recommendations"
    )
    if not short:
        return f"No group is clearly recommended less than its size would suggest: {shares}."
    others = f" The same holds for {counted(len(short) - 1, 'other group')}." * (len(short) > 1)
    return f"The group {shares}, clearly less than its share.{others}"


def real_links(found: Findings) -> str | None:
    if found.real is None:
        return None
    across, within, gap = found.real.across.rate, found.real.within.rate, found.real.difference
    if across.mean is None or within.mean is None or gap.low is None or gap.high is None:
        return "Whether real links between groups are missed more often: too few to tell."
    clear = "" if gap.high < 0 or gap.low > 0 else ", which may be chance"
    return (
        f"Of links known to be real, the model finds {percent(across.mean)} of those between "
        f"groups and {percent(within.mean)} of those within: a gap of {points(gap.mean or 0)} "
        f"percentage points ({span(gap, points)}){clear}."
    )


def subgroups(audit: Audit, breakdowns: tuple[Breakdown, ...], noun: str) -> str | None:
    """Whom a figure for everyone may hide."""
    members = [member for each in breakdowns for member in each.members]
    told = [member for member in members if member.di.high is not None]
    if not told:
        return None
    outcome = audit.request.tolerance.outcome
    outside = [member for member in told if outcome(member.di) == "outside"]
    furthest = max(outside or told, key=lambda member: _distance(member.di))
    count = f"{len(outside) or 'none'} of {counted(len(members), noun)}"
    if unsure := sum(outcome(member.di) == "inconclusive" for member in members):
        count += f", and inconclusive for {unsure}"
    return (
        f"By {' and by '.join(each.title for each in breakdowns)}, DI is clearly outside the "
        f"tolerance for {count}. It is furthest from 1 for “{furthest.name}”: "
        f"{with_span(furthest.di, show_di(audit))}."
    )


def _distance(di: Estimate) -> float:
    return max(di.mean, 1 / di.mean) if di.mean else float("inf")


def has_two_repairs(audit: Audit) -> bool:
    """Whether the repair behind the "after" figures is another than the recommended one."""
    chosen = audit.recommendation and audit.recommendation.settings
    return audit.model.source is None and chosen is not None and chosen != audit.settings


def after_repair(audit: Audit) -> str | None:
    if audit.after is None:
        return None
    found, before = audit.after.findings, audit.model.findings
    which = "a different repair, set for this audit" if has_two_repairs(audit) else "the repair"
    when = f"After {which} ({describe_repair(audit.settings)})"
    if audit.after.source is not None:
        when = f"After retraining ({audit.after.source.name})"
    outcome = audit.request.tolerance.outcome(found.di)
    verdict = outcome if outcome == "inconclusive" else f"{outcome} the tolerance"
    text = f"{when}, DI is {with_span(found.di, show_di(audit))}: {verdict}."
    if found.di.low is None:
        text = f"{when}, the outcome is inconclusive: {found.di.reason}."
    if before.auc is not None and found.auc is not None:
        text += f" Accuracy (AUC) goes from {before.auc:.2f} to {found.auc:.2f}."
    gap = found.real.difference if found.real else Estimate(None, None, None)
    if gap.low is not None and gap.high is not None and not gap.low <= 0 <= gap.high:
        side = "between" if gap.low > 0 else "within"
        text += f" Real links {side} groups are then found clearly more often than the others."
    return text


def network(audit: Audit) -> str | None:
    """How segregated the links themselves are, which a model may or may not pick up."""
    value, metric = audit.graph.assortativity, METRICS["assortativity"]
    if value is None or metric.reading is None:
        return None
    reading = metric.reading(value).rstrip(".").lower()
    return f"The network itself is {reading} (assortativity {metric.show(value)}; chance gives 0)."


def key_points(audit: Audit) -> list[str]:
    found = audit.model.findings
    lines = [
        worst_served(found.groups),
        subgroups(audit, (found.groups,), "group") if len(found.groups.members) > 2 else None,
        real_links(found),
        top_k(found.groups, audit.request.decision.top_k),
        subgroups(audit, found.intersections, "subgroup"),
        after_repair(audit),
        network(audit),
    ]
    return [line for line in lines if line]


def unnamed(found: Breakdown) -> str | None:
    if not found.unnamed:
        return None
    return (
        f"Not shown, but counted in the totals: the {counted(found.unnamed, 'smallest group')}. "
        "A group of one or two is never named, and at most 60 groups are."
    )


def summary_lines(audit: Audit) -> list[str]:
    """The report's first page, for a terminal."""
    return [
        f"{audit.outcome.upper()}. {headline(audit)} {rates(audit.model.findings)}",
        f"{certainty(audit)} {NOT_LEGAL}",
        f"{subject(audit)} {decision_rule(audit)} {which_pairs(audit)}",
        *key_points(audit),
        " ".join(advice(audit)),
    ]
