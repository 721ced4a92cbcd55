"""The sentences behind the first page, for a reader who wants the terms and the method."""

from dataclasses import replace
from functools import partial

from fairviz.auditing.assembly import Audit
from fairviz.auditing.findings import Breakdown, Findings
from fairviz.auditing.item_findings import People
from fairviz.auditing.partitions import FEWEST_SHOWN, MOST_NAMED
from fairviz.auditing.privacy import WITHHELD
from fairviz.auditing.request import SPARED
from fairviz.auditing.search import Recommendation
from fairviz.auditing.wording import advice, summary
from fairviz.auditing.wording.cautions import verdict_cautions
from fairviz.auditing.wording.kinds import figure_name, first_page
from fairviz.auditing.wording.numbers import percent, points, ratio, signed, span, with_span
from fairviz.evaluation.catalogue import METRICS
from fairviz.pipeline.settings import Settings
from fairviz.studyfile.names import GRAPH_ONLY
from fairviz.wording import counted

_STATUS = {
    "confirmed": "The whole interval of its {} meets the goal and no group is clearly outside, so "
    "it is confirmed.",
    "likely": "Its {} meets the goal, but that is not confirmed, since the verdict on it against "
    "the goal is inconclusive.",
    "unconfirmed": "It met the goal in the search, and misses it here.",
    "unreachable": "It came closest, and misses the goal.",
}


def show_di(audit: Audit) -> "partial[str]":
    tolerance = audit.request.tolerance
    return partial(ratio, limits=(tolerance.low, tolerance.high))


def parity(audit: Audit) -> str:
    """The figure that the tolerance is about."""
    shown = with_span(audit.model.findings.parity, show_di(audit))
    if audit.graph.kind.has_items:
        found = audit.model.of_items.groups.overlap
        text = f"The tolerance for all ratios is {audit.request.tolerance}."
        if found.ratio.mean is None or found.distance is None or found.chance is None:
            return text
        capped = ", capped at 1" * (found.distance < found.chance)
        return (
            f"The groups' lists are {found.distance:.3f} apart and those of random groups "
            f"{found.chance:.3f}. The difference, "
            f"{signed(found.distance - found.chance)}, is the distance above chance. The overlap "
            f"is (1 − {found.distance:.3f}) / (1 − {found.chance:.3f}){capped}, which is {shown}. "
            f"{text}"
        )
    return (
        f"Disparate impact (DI), the rate of suggestions between groups over that within a group, "
        f"is {shown}. Equal rates give 1, and the "
        f"tolerance is {audit.request.tolerance}."
    )


def _which_lists(audit: Audit) -> str:
    found, source = audit.model.findings, audit.model.source
    text = f"The figures are about the lists of {found.nodes:,} people"
    if source is not None and source.kind == "scores":
        return f"{text}, which can hold only the items that {source.name} has for them."
    if found.trainings == 1:
        return f"{text}. The model was fitted once, on 80% of the links."
    return f"{text}, and are means over {found.trainings} fits, each on another 80% of the links."


def which_pairs(audit: Audit) -> str:
    """What the rates are taken over."""
    if audit.graph.kind.has_items:
        return _which_lists(audit)
    found, source, decision = audit.model.of_pairs, audit.model.source, audit.model.decision
    pairs = found.links.across.pairs + found.links.within.pairs
    if source is not None and found.rule == "listed":
        links = found.links.across.links + found.links.within.links
        return (
            f"The {counted(links, 'suggestion')} in {source.name} are set against all {pairs:,} "
            "ordered pairs of a node that was shown something and a node that it has no link to."
        )
    if source is not None and source.kind == "scores":
        whose = "its source" if decision.directed else "either of its nodes"
        top = f" A pair counts if it is in the top {decision.top_k} of {whose}."
        return (
            f"Rates are taken over the {counted(pairs, 'usable pair')} listed in {source.name}, "
            f"among {counted(found.nodes, 'node')}. The findings hold for pairs chosen the way "
            f"these were, and may not hold for all pairs.{top * (found.rule == 'top-k')}"
        )
    each = round(pairs / found.trainings)
    over = f"about {each:,} pairs drawn uniformly from those that the training graph does not link"
    if found.of_lists:
        over = (
            f"about {each:,} ordered pairs of a node and a candidate for its top {decision.top_k}"
        )
    if found.trainings == 1:
        return f"Rates are taken over {over}. The model was fitted once, on 80% of the links."
    mean = ", and DI is their mean, as on the Explore page" * (found.of_lists and source is None)
    return (
        f"Rates are taken over {over}. The model was fitted {found.trainings} times, each time on "
        f"another 80% of the links. Counts are summed over those splits{mean}."
    )


def intervals(audit: Audit) -> str:
    who = "people" if audit.graph.kind.has_items else "nodes"
    text = f"Brackets hold 95% intervals over {who}: how far a figure might move with other {who}."
    if audit.graph.kind.has_items:
        text = f"{text[:-1]}, if the model is not trained again."
    if audit.model.measured is None or not audit.model.findings.of_lists:
        return text
    return f"{text} Those of the other pages are over splits of these same {who}, and so differ."


def pairs_of(found: Breakdown) -> str:
    """What a group's own DI is taken over."""
    return (
        "what its followers are shown" if found.is_ordered else "the pairs that have a node in it"
    )


def worst_served(found: Breakdown) -> str:
    worst = found.worst
    if worst is None or worst.ratio.mean is None or worst.ratio.high is None:
        return "Which pair of groups is served worst: too few to tell."
    cell, name = found.cells[worst.cell], summary.pair_name(found, worst.cell)
    text = (
        f"{'Suggestions' if found.is_ordered else 'Pairs'} {name} have the lowest rate: "
        f"{percent(cell.links / cell.pairs)} are suggested, "
        f"{ratio(worst.ratio.mean)} times the rate of all other pairs ({span(worst.ratio)})."
    )
    told = [each for each in found.cells.values() if each.rate.low is not None]
    if (empty := sum(not each.links for each in told)) > 1:
        text = (
            f"{empty} of the {len(told)} pairs of groups that could be compared get no suggestion "
            f"at all; one is that {name}."
        )
    if not worst.is_sure:
        text += f" As the lowest of {worst.compared} that were compared, this may be chance."
    if untold := len(found.cells) - worst.compared:
        text += f" For {counted(untold, 'pair')} of groups there are too few to tell."
    return text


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


def network(audit: Audit) -> str | None:
    """How segregated the links themselves are, which a model may or may not pick up."""
    value, metric = audit.graph.assortativity, METRICS["assortativity"]
    if value is None or metric.reading is None:
        return None
    reading = metric.reading(value).rstrip(".").lower()
    return f"The network itself is {reading} (assortativity {metric.show(value)}; chance gives 0)."


def unnamed(found: Breakdown | People, noun: str = "group") -> str | None:
    if not found.unnamed:
        return None
    return (
        f"Counted in the totals, but with no figures of their own: {counted(found.unnamed, noun)}. "
        f"They have under {FEWEST_SHOWN} nodes, would give such a one away by subtraction, or are "
        f"not among the {MOST_NAMED} largest. Merge small groups into others to see the rest."
    )


def privacy(audit: Audit) -> str:
    if audit.request.name_people:
        return "At the auditor's request this report may name individuals and groups of any size."
    cells = (
        f"No table has figures for fewer than {FEWEST_SHOWN} nodes, and further rows are left out "
        "where subtracting from its totals would give such figures."
    )
    if audit.model.findings.outside_largest < FEWEST_SHOWN:
        cells = (
            f"Fewer than {FEWEST_SHOWN} nodes are outside the largest group, so the totals "
            "themselves describe those few. Treat this report as personal data."
        )
    has = "names items, and has no person's" if audit.graph.kind.has_items else "has no node's"
    return (
        f"This report {has} id or name; in notes they read {WITHHELD}. {cells} Names of "
        "files, columns and larger groups do appear, as does the auditor's own text. Comparing "
        "tables for different columns, or two reports, may reveal more."
    )


def search(audit: Audit, found: Recommendation) -> str:
    """How the fix was chosen and checked."""
    goal, after = found.goal, found.after
    text = f"The goal is a DI between {goal.di:g} and {ratio(1 / goal.di)}"
    figure = figure_name(audit)
    if audit.graph.kind.has_items:
        text = f"The goal is an overlap of at least {goal.di:g}"
    if after is None or after.fix is None:
        return f"{text}, which the model meets as it is."
    text += (
        f", at the least cost in {SPARED[goal.spare]}; fixes that also pass the verdict come first."
    )
    if after.source is None:
        text += " The fixes were tried on one split that the audit does not use."
    text += (
        f" Measured as the audit measures, “{advice.describe_fix(after.fix)}” has {figure} "
        f"{with_span(after.findings.parity)}. {_STATUS[found.status].format(figure)}"
    )
    if found.left_out:
        text += f" Left out as too slow here: {' and '.join(found.left_out)}."
    return text


def how_to_apply(audit: Audit, settings: Settings) -> str:
    words = replace(settings, splits=Settings.splits).command_words()
    if "--fix" not in words:  # `suggest` has another default than the settings
        words = ["--fix", settings.fix, *words]
    words += ["--directed"] * (audit.model.decision.directed and audit.graph.kind.is_symmetric)
    # A study file would supply its own value for every setting that is left out.
    words += [GRAPH_ONLY] * (GRAPH_ONLY in audit.command.split())
    same = "graph and model" if audit.request.model else "graph"
    return (
        f"The command “fairviz suggest” with the same {same} and “{' '.join(words)}” "
        "writes lists with this fix."
    )


def lead_in(title: str) -> str:
    """A heading that starts its paragraph."""
    return title if title.endswith("?") else f"{title}."


def summary_lines(audit: Audit) -> list[str]:
    """The report's first page for a terminal, with DI and any other change that was measured."""
    found, remedy, other = audit.model.findings, audit.remedy, audit.other_change
    outcome = audit.outcome.upper() if audit.model.has_rule else "NO VERDICT"
    page = first_page(audit)
    parts = [
        [f"{outcome}.", page.finding(found), page.verdict(audit), *verdict_cautions(audit)],
        [summary.population(audit), summary.subject(audit), page.what_counts(audit)],
        *([lead_in(title), *lines] for title, lines in page.answers(audit)),
        ["How sure.", page.certainty(audit), parity(audit), summary.NOT_LEGAL],
        *([summary.given_title(one), page.given(found, one)] for one in found.given),
        ["What to do.", *advice.advice(audit)],
    ]
    if remedy is not None:
        parts.append(["The price.", *advice.price(audit, remedy)])
    advised = audit.recommendation
    if advised and advised.is_reached and advised.settings and advised.after is remedy:
        parts.append([how_to_apply(audit, advised.settings)])
    if other is not None:
        parts.append(["Also measured.", *advice.result(audit, other)])
    return [" ".join(part) for part in parts]
