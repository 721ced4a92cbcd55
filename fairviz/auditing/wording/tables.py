"""An audit's figures as rows, which the page and the report each draw in their own way."""

from dataclasses import dataclass

from fairviz.auditing.assembly import Audit
from fairviz.auditing.findings import Breakdown, Contrast, Findings, Rate
from fairviz.auditing.search import Recommendation, ranked
from fairviz.auditing.wording.advice import describe_repair
from fairviz.auditing.wording.findings import after_title, has_two_repairs, show_di
from fairviz.auditing.wording.numbers import OUTCOMES, percent, points, ratio, signed, with_span
from fairviz.evaluation.intervals import Estimate

MOST_IN_MATRIX = 24
# The first row is the header.
Rows = list[list[str]]


@dataclass(frozen=True)
class Mark:
    """One DI with its interval, on the scale that shows the tolerance."""

    label: str
    di: Estimate
    is_after: bool = False


def models(audit: Audit) -> dict[str, Findings]:
    after = {after_title(audit): audit.after.findings} if audit.after else {}
    return {"As it is": audit.model.findings, **after}


def marks(audit: Audit) -> list[Mark]:
    # Above a recommendation, another repair's figure would be taken for the recommended one's.
    titled = list(enumerate(models(audit).items()))[: 1 if has_two_repairs(audit) else 2]
    return [Mark(title, found.di, is_after=at > 0) for at, (title, found) in titled]


def scale_end(audit: Audit) -> float:
    """Where the scale of DI stops; anything beyond is drawn at its end."""
    values = [value for mark in marks(audit) for value in (mark.di.mean, mark.di.high) if value]
    return min(1.08 * max(1.3, audit.request.tolerance.high, *values), 4.0)


def counts(rate: Rate) -> str:
    return f"{rate.links:,} of {rate.pairs:,}"


def _sides(found: Contrast | None, rate: str, counted: str) -> dict[str, str]:
    if found is None:
        return {}
    return {
        f"{rate} between groups": with_span(found.across.rate, percent),
        f"{rate} within a group": with_span(found.within.rate, percent),
        f"{counted} between groups": counts(found.across),
        f"{counted} within a group": counts(found.within),
    }


def overview(audit: Audit) -> Rows:
    def column(found: Findings) -> dict[str, str]:
        values = {
            "Disparate impact (DI)": with_span(found.di, show_di(audit)),
            "Against the tolerance": OUTCOMES[audit.request.tolerance.outcome(found.di)],
            "Parity difference, in points": with_span(found.links.difference, points),
            **_sides(found.links, "Link rate", "Pairs suggested"),
        }
        if found.real is not None:
            values["Gap in true-positive rate, in points"] = with_span(
                found.real.difference, points
            )
        values |= _sides(found.real, "True-positive rate", "Real links found")
        return values | ({} if found.auc is None else {"Accuracy (AUC)": f"{found.auc:.2f}"})

    columns = {title: column(found) for title, found in models(audit).items()}
    names = dict.fromkeys(name for values in columns.values() for name in values)
    rows = [
        [name, *(values.get(name, "no labels") for values in columns.values())] for name in names
    ]
    return [["Measure", *columns], *rows]


def members(audit: Audit, found: Breakdown, after: Breakdown | None) -> Rows:
    """Each group's DI: over the pairs with a node in it."""
    outcome, show = audit.request.tolerance.outcome, show_di(audit)
    rows = [[found.title, "Nodes", "DI", "Outcome"]]
    rows[0] += [f"DI, {after_title(audit).lower()}", "Outcome then"] if after else []
    for at, member in enumerate(found.members):
        rows.append([member.name, f"{member.nodes:,}"])
        for di in (member.di, *([after.members[at].di] if after else [])):
            rows[-1] += [with_span(di, show), OUTCOMES[outcome(di)]]
    return rows


def shares(audit: Audit, found: Breakdown, after: Breakdown | None) -> Rows:
    k = audit.request.decision.top_k
    rows = [[found.title, "Of nodes", f"Of top {k}", "Times its share"]]
    rows[0] += [after_title(audit)] if after else []
    for at, member in enumerate(found.members):
        top = member.top
        rows.append(
            [member.name, percent(top.of_nodes), percent(top.of_recommendations)]
            + [with_span(each.members[at].top.ratio) for each in (found, after) if each]
        )
    return rows


def cells(found: Breakdown, after: Breakdown | None, title_after: str) -> Rows:
    """The matrix as a list, the lowest rate first."""

    def order(cell: tuple[int, int]) -> tuple[bool, float]:
        rate = found.cells[cell].rate
        return (rate.low is None, rate.mean or 0)

    rows = [["Group", "With", "Link rate", "Pairs suggested", *([title_after] if after else [])]]
    for cell in sorted(found.cells, key=order):
        rate = found.cells[cell]
        rows.append(
            [*(found.members[at].name for at in cell), with_span(rate.rate, percent), counts(rate)]
            + ([with_span(after.cells[cell].rate, percent)] if after else [])
        )
    return rows


def in_matrix(found: Breakdown) -> list[int]:
    """The positions of the largest groups, in their usual order."""
    by_size = sorted(range(len(found.members)), key=lambda at: -found.members[at].nodes)
    return sorted(by_size[:MOST_IN_MATRIX])


def highest_rate(*breakdowns: Breakdown | None) -> float:
    """The top of the colour scale that before and after share."""
    rates = [cell.rate for each in breakdowns if each for cell in each.cells.values()]
    return max((rate.mean or 0 for rate in rates if rate.low is not None), default=0) or 1.0


def price(found: Recommendation) -> Rows:
    before, after = found.measured.before, found.measured.after
    rows = [
        ["fairviz's standard model", "As it is", "With this repair", "Change"],
        ["Disparate impact (DI)", with_span(before["di"]), with_span(after["di"]), ""],
    ]
    for name, title in (("auc", "Accuracy (AUC)"), ("consistency", "Consistency")):
        sides = (with_span(side[name], "{:.3f}".format) for side in (before, after))
        rows.append([title, *sides, with_span(found.price[name], signed)])
    return [*rows, ["Links added", "0", with_span(after["edges_added"], "{:,.0f}".format), ""]]


def finalists(found: Recommendation) -> Rows:
    most = max(len(one.dis) for one in found.tried)
    return [["Setting", "DI", "AUC", "Consistency", "Links added"]] + [
        [
            describe_repair(one.settings) + " (chosen)" * (one.settings == found.settings),
            "undefined" if one.di is None else ratio(one.di),
            f"{one.auc:.3f}",
            f"{one.consistency:.3f}",
            f"{one.links:,.0f}",
        ]
        for one in ranked([one for one in found.tried if len(one.dis) == most], found.goal)
    ]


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
                "" if row[at] is None else f"{row[at]:.0%}"
                for at in ("across_before", "across_after")
            ),
        ]
        for row in audit.people
    ]
