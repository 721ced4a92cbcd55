"""An audit's overall figures as rows, which the page and the report each draw in their own way."""

from collections.abc import Callable, Sequence

from fairviz.criteria.tally import is_even
from fairviz.features.audit.assembly import Audit
from fairviz.features.audit.given import WITHHELD_FIGURE
from fairviz.features.audit.models import Examined
from fairviz.features.audit.search import ranked
from fairviz.features.audit.wording.advice import change_title, column_title, describe_fix, recalls
from fairviz.features.audit.wording.details import show_ratio
from fairviz.features.audit.wording.numbers import (
    OUTCOMES,
    percent,
    points,
    ratio,
    signed,
    with_span,
)
from fairviz.measure.bands import worst_band
from fairviz.measure.findings import Contrast, Findings, Rate
from fairviz.measure.intervals import show_estimate
from fairviz.measure.overlap import Overlap
from fairviz.measure.served_wording import band_cell

# The first row is the header.
Rows = list[list[str]]
_MOST_PRICED = 24


def sides(audit: Audit, changed: Examined | None) -> dict[str, Examined]:
    """The model as it is and after a change, by their titles."""
    return {"As it is": audit.model} | ({column_title(changed): changed} if changed else {})


def findings_by_side(audit: Audit, changed: Examined | None) -> dict[str, Findings]:
    """For the picture of the verdict."""
    first = audit.deciding_basis.removeprefix("in ").capitalize() or "As it is"
    return {first: audit.deciding} | ({change_title(changed): changed.findings} if changed else {})


def weighings(model: Examined) -> dict[str, Findings]:
    """The other ways to count a log, by their titles."""
    every = {"By impression": model.findings.by_impression, "By position": model.by_position}
    return {title: one for title, one in every.items() if one}


def figure_title(findings: Findings) -> str:
    return "Overlap" if findings.criterion.compares_items else "DI"


def counts(rate: Rate) -> str:
    return f"{rate.links:,} of {rate.pairs:,}"


def _rates(contrast: Contrast | None, rate: str, counted: str) -> dict[str, str]:
    if contrast is None or not contrast.across.pairs + contrast.within.pairs:
        return {}
    return {
        f"{rate} between groups": with_span(contrast.across.rate, percent),
        f"{rate} within a group": with_span(contrast.within.rate, percent),
        f"Gap in {rate.lower()}, in points": with_span(contrast.difference, points),
        f"{counted} between groups": counts(contrast.across),
        f"{counted} within a group": counts(contrast.within),
    }


def _worst_band(audit: Audit, one: Examined) -> str:
    tolerance = audit.request.tolerance
    return band_cell(worst_band(one.served.bands, tolerance), tolerance)


def _agreement(one: Examined) -> str:
    return show_estimate("agreement", one.served.estimates["agreement"])


def overview(audit: Audit, changed: Examined | None) -> Rows:
    def column(one: Examined) -> dict[str, str]:
        findings, verdict, gap = one.findings, audit.verdict_on(one), one.findings.parity
        values = {
            figure_title(findings): with_span(gap.estimate, show_ratio(audit)),
            "Verdict": OUTCOMES[verdict.word],
            "Reaches the goal": "yes" if verdict.reached else "no",
        }
        for title, weighed in weighings(one).items():
            name = f"{figure_title(findings)} {title.lower()}"
            values[name] = with_span(weighed.parity.estimate, show_ratio(audit))
        if not findings.of_lists:
            values[f"DI of each top {one.settings.top_k}"] = with_span(one.served.parity)
        if not isinstance(gap, Overlap):
            values |= _rates(findings.contrast, "Suggestion rate", "Pairs suggested")
            values |= _rates(one.tests.real, "True-positive rate", "Real links found")
        elif gap.distance is not None:
            values["Distance between the groups"] = f"{gap.distance.observed:.3f}"
            values["Distance between random groups"] = f"{gap.distance.chance:.3f}"
            values["Distance above chance"] = with_span(gap.above_chance, signed)
        values["Agreement of like people's lists"] = _agreement(one)
        values["Worst activity band"] = _worst_band(audit, one)
        values["Most lists that hold one"] = f"{one.served.most_load:,}"
        for title, metric, show in (
            ("Recall", "recall_at_k", percent),
            ("NDCG", "ndcg_at_k", ratio),
            ("AUC", "auc", ratio),
        ):
            if (found := one.tests.estimate(metric)).mean is not None:
                values[title] = show(found.mean) if found.reason else with_span(found, show)
        return values

    columns = {title: column(one) for title, one in sides(audit, changed).items()}
    names = dict.fromkeys(name for values in columns.values() for name in values)
    rows = [
        [name, *(each.get(name, "not measured") for each in columns.values())] for name in names
    ]
    return [["Measure", *columns], *rows]


def given(audit: Audit, changed: Examined | None) -> Rows:
    header = ["DI, standardised", "DI, both ends the same", "Compared"]
    header = ["Overlap", "Distance above chance"] if audit.graph.items else header
    rows = [["Alike in", "Model", *header]]
    for title, model in sides(audit, changed).items():
        for one in model.given:
            gap, rest = one.parity, [with_span(one.same_value), f"{one.compared:.0%}"]
            rest = [with_span(gap.above_chance, signed)] if isinstance(gap, Overlap) else rest
            rest = ["", ""][: len(rest)] if gap.estimate == WITHHELD_FIGURE else rest
            rows.append([one.column, title, with_span(gap.estimate), *rest])
    return rows


def price(changed: Examined) -> Rows:
    """Overall and by group. The intervals of changes are over splits."""
    before = changed.baseline or changed

    def row(
        title: str, metric: str, show: Callable[[float], str], show_change: Callable[[float], str]
    ) -> Rows:
        was, now = before.tests.mean(metric), changed.tests.mean(metric)
        change = changed.tests.change_since(before.tests, metric)
        if was is None or now is None or change.mean is None:
            return []
        is_exact = change.low == change.high
        text = show_change(change.mean) if is_exact else with_span(change, show_change)
        return [[title, show(was), show(now), text]]

    both = (before.findings, changed.findings)
    last = "Change (interval over splits)" if changed.tests.each[1:] else "Change"
    rows = [
        ["Measure", "Without the change", column_title(changed), last],
        [figure_title(both[0]), *(with_span(one.parity.estimate) for one in both), ""],
        *row("Recall; the change is in points", "recall_at_k", percent, points),
    ]
    was, now = recalls(before), recalls(changed)
    for name in [name for name in was if name in now][:_MOST_PRICED]:
        gain = points(now[name] - was[name])
        rows.append([f"Recall of “{name}”", percent(was[name]), percent(now[name]), gain])
    for at in [at for at in both[0].shown_targets if at in both[1].shown_targets][:_MOST_PRICED]:
        exposures = (with_span(one.exposures[at].gap.estimate) for one in both)
        rows.append([f"Exposure of “{both[0].exposures[at].name}”", *exposures, ""])
    if changed.settings.fixer.fix_graph is not None:
        rows += row("AUC", "auc", "{:.3f}".format, signed)
        rows += row("Consistency", "consistency", "{:.3f}".format, signed)
        rows.append(
            ["Links added on a split", "0", f"{changed.tests.mean('edges_added') or 0:,.0f}", ""]
        )
    return rows if any(cells[-1] for cells in rows[1:]) else [cells[:-1] for cells in rows]


def tried(audit: Audit, among: Sequence[Examined]) -> Rows:
    def row(one: Examined) -> list[str]:
        figure, recall = one.findings.parity.mean, one.tests.mean("recall_at_k")
        verdict = audit.verdict_on(one)
        missed = "not for every group" if is_even(figure, audit.request.goal.di) else "no"
        return [
            describe_fix(one.settings),
            "undefined" if figure is None else ratio(figure),
            "yes" if verdict.reached else missed,
            OUTCOMES[verdict.word],
            "not known" if recall is None else percent(recall),
            _agreement(one),
            _worst_band(audit, one),
            f"{one.tests.mean('edges_added') or 0:,.0f}",
            "yes" if one.settings.fixer.needs_groups else "no",
        ]

    header = [
        "Fix",
        figure_title(audit.model.findings),
        "Reaches the goal",
        "Verdict",
        "Recall, one test",
        "Agreement",
        "Worst band",
        "Links added",
        "Uses groups when serving",
    ]
    return [header, *map(row, ranked(among, audit.request))]


def people(audit: Audit) -> Rows:
    header = ["Node", "Group", "Changed", "Links", "Added", "To other groups, before", "After"]
    return [header] + [
        [
            row["id"] if row["name"] == row["id"] else f"{row['name']} ({row['id']})",
            row["group"],
            f"{row['change']:.0%}",
            f"{row['links']:,}",
            f"{row['added']:,}",
            *(
                "" if row.get(at) is None else f"{row[at]:.0%}"
                for at in ("across_before", "across_after")
            ),
        ]
        for row in audit.people
    ]
