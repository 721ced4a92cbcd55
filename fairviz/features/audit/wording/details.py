"""The sentences behind the first page, for a reader who wants the terms and the method."""

import shlex
from dataclasses import replace
from functools import partial

from fairviz.features.audit.assembly import Audit
from fairviz.features.audit.disclosure import FEWEST_SHOWN, is_few
from fairviz.features.audit.models import Examined
from fairviz.features.audit.partitions import MOST_NAMED
from fairviz.features.audit.request import SPARED
from fairviz.features.audit.search import Recommendation
from fairviz.features.audit.wording import advice, affected, since, summary
from fairviz.features.audit.wording.cautions import verdict_cautions
from fairviz.features.audit.wording.numbers import percent, points, ratio, signed, span, with_span
from fairviz.io.study_names import GRAPH_ONLY
from fairviz.measure.catalogue import METRICS
from fairviz.measure.findings import Findings
from fairviz.measure.overlap import Overlap
from fairviz.measure.partition import Partition
from fairviz.notes import WITHHELD, Note, Option
from fairviz.run.holdout import tested_on
from fairviz.run.settings import Settings
from fairviz.wording import counted

_STATUS = {
    "confirmed": "It reaches the goal, and is within the tolerance.",
    "likely": "It reaches the goal, but the data cannot show it to be within the tolerance.",
    "unreachable": "It came closest, but misses the goal or is outside the tolerance.",
}


def show_ratio(audit: Audit) -> "partial[str]":
    tolerance = audit.request.tolerance
    return partial(ratio, limits=(tolerance.low, tolerance.high))


def parity(audit: Audit) -> str:
    """The figure that the tolerance is about."""
    gap, tolerance = audit.model.findings.parity, audit.request.tolerance
    figure = with_span(gap.estimate, show_ratio(audit))
    if not gap.has_interval:
        figure = f"not given ({figure})"
    if weighed := audit.model.findings.by_impression:
        other = with_span(weighed.parity.estimate, show_ratio(audit))
        figure += f" with each pair counted once, and {other} by impression"
    elif audit.deciding_basis:
        other = with_span(audit.deciding.parity.estimate, show_ratio(audit))
        figure += f" at the threshold, and {other} {audit.deciding_basis}"
    if not isinstance(gap, Overlap):
        return (
            f"Disparate impact (DI), the rate of suggestions between groups over that within a "
            f"group, is {figure}. Even is 1, and the tolerance is {tolerance}."
        )
    if (apart := gap.distance) is None or gap.mean is None:
        return f"The tolerance for all ratios is {tolerance}."
    capped = ", capped at 1" if apart.above_chance < 0 else ""
    return (
        f"The groups' lists are {apart.observed:.3f} apart and those of random groups "
        f"{apart.chance:.3f}. The difference, {signed(apart.above_chance)}, is the distance above "
        f"chance. The overlap is (1 − {apart.observed:.3f}) / (1 − {apart.chance:.3f}){capped}, "
        f"which is {figure}. The tolerance for all ratios is {tolerance}."
    )


def basis(audit: Audit) -> str:
    """What the figures are taken over."""
    model, who = audit.model, "people" if audit.graph.items else "nodes"
    source, served, contrast = model.source, model.served, model.findings.contrast
    pairs, has_rows = contrast.across.pairs + contrast.within.pairs, source and source.span
    if model.findings.of_lists:
        text = (
            f"Fairness is that of the {counted(served.places, 'suggestion')} in "
            f"{counted(served.lists, 'list')}, which were chosen from {pairs:,} possible pairs."
        )
    elif source and has_rows:
        text = (
            f"Rates are taken over the {counted(pairs, 'unlinked pair')} in {source.name}. The "
            "findings hold for pairs chosen the way these were."
        )
    else:
        text = (
            f"Rates are taken over {pairs:,} pairs drawn uniformly from those that are not linked."
        )
    if not has_rows:
        splits = tested_on(replace(audit.settings, splits=len(model.tests.each) or 1))
        text += f" They come from the whole network. Accuracy is measured apart, on {splits}."
        if 0 < len(model.tests.each) < audit.settings.splits:
            more = " The network is large; for more splits, set {} to any number but {}."
            text += Note(more, Option("splits"), Settings.splits)
    if audit.split_note and not audit.split_note.code:  # One with a code is among the cautions.
        text += " " + audit.split_note
    return text + (
        f" Brackets hold 95% intervals: how far a figure might move with other {who}, for "
        "the model as it was trained. Trained again on other links, it could move further."
    )


def worst_served(findings: Findings) -> str:
    if (cell := findings.worst) is None or not findings.cells[cell].against_rest.has_interval:
        return "Which pair of groups is served worst: too few to tell."
    figures, name = findings.cells[cell], affected.pair_name(findings, cell)
    text = f"Suggestions {name} are the rarest"
    if cell[0] in findings.partition.shown and cell[1] in findings.shown_targets:
        text += f", at {with_span(figures.ratio)} times those due"
    if figures.against_rest.clear is None:
        text += f". As the lowest of {findings.compared} that were compared, this may be chance"
    untold = sum(one.ratio.low is None for one in findings.shown_cells.values())
    return f"{text}." + (
        f" For {counted(untold, 'pair')} of groups there are too few to tell." if untold else ""
    )


def real_links(model: Examined) -> str | None:
    if (real := model.tests.real) is None or model.findings.criterion.compares_items:
        return None
    across, within, gap = real.across.rate, real.within.rate, real.difference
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
    return (
        f"The network itself has an assortativity of {metric.show(value)}, where chance gives 0. "
        f"{metric.reading(value)}"
    )


def unnamed(parts: Partition, noun: str) -> str | None:
    if not parts.unnamed:
        return None
    return (
        f"Counted in the totals, but with no figures of their own: {counted(parts.unnamed, noun)}. "
        f"Their figures would be those of under {FEWEST_SHOWN} people, or would give such figures "
        f"away by subtraction from some table, or they are not among the {MOST_NAMED} largest. "
        "Merge small groups into others to see the rest."
    )


def privacy(audit: Audit) -> str:
    if audit.request.name_people:
        return "At the auditor's request this report may name individuals and groups of any size."
    cells = (
        f"No table has figures for fewer than {FEWEST_SHOWN} nodes, and further rows are left out "
        "wherever adding and subtracting counts, within a table or between tables, would give such "
        "figures."
    )
    if any(is_few(one.sum()) for one in audit.model.populations):
        cells = (
            f"Fewer than {FEWEST_SHOWN} nodes have a list or could stand in one, so the totals "
            "themselves describe those few. Treat this report as personal data."
        )
    elif audit.model.findings.outside_largest < FEWEST_SHOWN:
        cells = (
            f"Fewer than {FEWEST_SHOWN} nodes are outside the largest group, so the totals "
            "themselves describe those few. Treat this report as personal data."
        )
    has = "names items, and has no person's" if audit.graph.items else "has no node's"
    return (
        f"This report {has} id or name; in notes they read {WITHHELD}. {cells} Names of "
        "files, columns and larger groups do appear, as does the auditor's own text. Comparing "
        "two reports may reveal more."
    )


def search(audit: Audit, chosen: Recommendation) -> str:
    """How the fix was chosen."""
    goal, after, criterion = audit.request.goal, chosen.after, audit.model.findings.criterion
    text = criterion.describe_goal(goal.di)
    if after is None or after.fix is None:
        return f"{text} The model reaches it as it is."
    if len(chosen.tried) > 1:
        text += (
            f" Of the fixes that reach it, the cheapest in {SPARED[goal.spare]} is chosen, and "
            "those within the tolerance come first."
        )
    text += (
        f" With “{advice.describe_fix(after.fix)}” the "
        f"{criterion.name} is {with_span(after.findings.parity.estimate)}. {_STATUS[chosen.status]}"
    )
    return text + (
        f" Left out as too slow here: “{'” and “'.join(chosen.left_out)}”."
        if chosen.left_out
        else ""
    )


def how_to_apply(audit: Audit, settings: Settings) -> str:
    if settings.runs_in_caller:
        return (
            f"Call fairviz.suggest with the same model and fix={settings.fixer.name!r} for lists "
            "with this fix."
        )
    words = replace(settings, splits=Settings.splits, split=Settings.split).command_words()
    rule = audit.request.rule.for_lists
    fix = Option("fix", settings.fixer.name)
    words = words if fix.flag in words else [*fix.words, *words]  # `suggest` has another default
    words += Option("directed").words if rule.directed or rule.is_log else []
    words += Option("candidates", rule.candidates).words if rule.candidates == "file" else []
    # A study file would supply its own value for every setting that is left out.
    words += [GRAPH_ONLY] if GRAPH_ONLY in audit.command.split() else []
    same = "graph and model" if audit.request.model else "graph"
    return (
        f"The command “fairviz suggest” with the same {same} and “{shlex.join(words)}” writes "
        "lists with this fix."
    )


def lead_in(title: str) -> str:
    """A heading that starts its paragraph."""
    return title if title.endswith("?") else f"{title}."


def comparisons(audit: Audit) -> list[tuple[str, list[str]]]:
    """With the baseline and with the model before retraining, each under its title."""
    change = audit.change
    told = [*since.sentences(change), *since.cautions(change)] if change else []
    both = {since.TITLE: told, "Before retraining": advice.before_retraining(audit)}
    return [(title, lines) for title, lines in both.items() if lines]


def summary_parts(audit: Audit) -> list[list[str]]:
    """The report's first page as paragraphs of sentences, with any other change too."""
    opening, remedy, other = audit.opening, audit.remedy, audit.other_change
    findings = opening.model.findings
    parts = [
        [
            f"{opening.verdict.word.upper()}.",
            summary.headline(audit),
            summary.verdict(opening),
            *verdict_cautions(opening),
        ],
        *([lead_in(title), *lines] for title, lines in comparisons(audit)),
        [summary.population(audit), summary.subject(opening), summary.what_counts(opening)],
        *([lead_in(title), *lines] for title, lines in summary.answers(opening)),
        ["How sure.", summary.certainty(opening), parity(opening), summary.NOT_LEGAL],
        *([summary.given_title(one), summary.given(findings, one)] for one in opening.model.given),
        ["What to do.", *advice.advice(audit)],
    ]
    if remedy is not None:
        parts.append(["The price.", *advice.price(audit, remedy)])
    advised = audit.recommendation
    if advised and advised.is_reached and advised.settings and advised.after is remedy:
        parts.append([how_to_apply(audit, advised.settings)])
    if other is not None and other is not audit.retrained:
        parts.append(["Also measured.", *advice.result(audit, other)])
    return parts
