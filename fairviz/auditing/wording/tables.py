"""An audit's figures as rows, which the page and the report each draw in their own way."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf

from fairviz.auditing.assembly import Audit
from fairviz.auditing.findings import Breakdown, Contrast, Findings, Member, Rate
from fairviz.auditing.item_findings import ItemFindings, People
from fairviz.auditing.models import Examined
from fairviz.auditing.search import Recommendation, Tried, ranked, recall_change
from fairviz.auditing.verdict import Verdict, judge, member_outcome
from fairviz.auditing.wording import ceiling
from fairviz.auditing.wording.advice import change_title, describe_fix
from fairviz.auditing.wording.findings import show_di
from fairviz.auditing.wording.numbers import OUTCOMES, percent, points, ratio, signed, with_span
from fairviz.auditing.wording.summary import share_at, shares
from fairviz.evaluation.intervals import Estimate
from fairviz.mitigation.registry import FIXES

MOST_IN_MATRIX = 24
AS_IT_IS = "As it is"
HIDDEN = "not shown"
# The first row is the header.
Rows = list[list[str]]
# The same division of the nodes for the model as it is and after a change, each with its title.
Sides = Sequence[tuple[str, Breakdown]]


@dataclass(frozen=True)
class Mark:
    """A share of suggestions across groups with its interval, in per cent."""

    label: str
    value: float
    low: float
    high: float
    is_after: bool


@dataclass(frozen=True)
class Scale:
    """`low` to `high` is what the tolerance accepts. All are per cent of the suggestions."""

    even: float
    low: float
    high: float
    marks: tuple[Mark, ...]
    title: str = "Suggestions from another group"
    short_title: str = "From another group"


def scale(audit: Audit, changed: Examined | None) -> Scale | None:
    """The change is left out if its figure is taken over other pairs."""
    own, tolerance, marks = shares(audit.model.of_pairs), audit.request.tolerance, []
    if own is None or audit.model.of_pairs.di.low is None:
        return None
    for one in filter(None, (audit.model, changed)):
        di, both = one.of_pairs.di, shares(one.of_pairs)
        if di.low is not None and both is not None and abs(both[1] - own[1]) < 0.005:
            least, most = (100 * share_at(end, both[1]) for end in (di.low, di.high or inf))
            label = change_title(one) if one is changed else AS_IT_IS
            marks.append(Mark(label, 100 * both[0], least, most, one is changed))
    low, high = (100 * share_at(end, own[1]) for end in (tolerance.low, tolerance.high))
    return Scale(100 * own[1], low, high, tuple(marks))


def sides(audit: Audit, changed: Examined | None, at: int | None = None) -> Sides:
    """By group, or by the intersection at this position."""

    def part(found: Findings) -> Breakdown:
        return found.groups if at is None else found.intersections[at]

    after = [(change_title(changed), part(changed.of_pairs))] if changed else []
    return [(AS_IT_IS, part(audit.model.of_pairs)), *after]


def counts(rate: Rate) -> str:
    return f"{rate.links:,} of {rate.pairs:,}"


def _rates(found: Contrast | None, rate: str, counted: str) -> dict[str, str]:
    if found is None:
        return {}
    return {
        f"{rate} between groups": with_span(found.across.rate, percent),
        f"{rate} within a group": with_span(found.within.rate, percent),
        f"{counted} between groups": counts(found.across),
        f"{counted} within a group": counts(found.within),
    }


def overview(audit: Audit, changed: Examined | None) -> Rows:
    def column(one: Examined) -> dict[str, str]:
        found, verdict = one.of_pairs, audit.verdict_on(one)
        values = {
            "Disparate impact (DI)": with_span(found.di, show_di(audit)),
            "Verdict": OUTCOMES[verdict.outcome] if one.has_rule else "none",
            "Parity difference, in points": with_span(found.links.difference, points),
            **_rates(found.links, "Suggestion rate", "Pairs suggested"),
        }
        if found.real is not None:
            values["Gap in true-positive rate, in points"] = with_span(
                found.real.difference, points
            )
        values |= _rates(found.real, "True-positive rate", "Real links found")
        if found.recall is not None:
            values[f"Recall in the top {one.decision.top_k}"] = percent(found.recall)
        return values | ({} if found.auc is None else {"AUC": f"{found.auc:.2f}"})

    return by_measure(audit, changed, column)


def by_measure(
    audit: Audit, changed: Examined | None, column: Callable[[Examined], dict[str, str]]
) -> Rows:
    """A column for the model and one for its change."""
    columns = {AS_IT_IS: column(audit.model)}
    columns |= {change_title(changed): column(changed)} if changed else {}
    names = dict.fromkeys(name for values in columns.values() for name in values)
    rows = [
        [name, *(each.get(name, "not measured") for each in columns.values())] for name in names
    ]
    return [["Measure", *columns], *rows]


def _each(both: Sides, name: str, show: Callable[[Member], str]) -> list[str]:
    return [show(one) if (one := found.member(name)) else HIDDEN for _, found in both]


def members(audit: Audit, both: Sides) -> Rows:
    """Each group's DI: over the pairs with a node in it."""

    def show(member: Member) -> str:
        outcome = OUTCOMES[member_outcome(member, audit.request.tolerance)]
        is_judged = member.di.low is not None and audit.model.has_rule
        return with_span(member.di, show_di(audit)) + f" {outcome}" * is_judged

    found = both[0][1]
    rows = [[m.name, f"{m.nodes:,}", *_each(both, m.name, show)] for m in found.members]
    return [[found.title, "Nodes", *(f"DI: {title}" for title, _ in both)], *rows]


def exposures(both: Sides) -> Rows:
    found = both[0][1]
    rows = [
        [
            m.name,
            *map(percent, (m.top.of_nodes, m.top.of_recommendations)),
            *_each(both, m.name, lambda one: with_span(one.top.ratio)),
        ]
        for m in found.members
    ]
    titles = (f"Exposure: {title}" for title, _ in both)
    return [[found.title, "Of candidates", "Of places", *titles], *rows]


def cells(both: Sides) -> Rows:
    """The matrix as a list, the lowest rate first."""

    def by_names(each: Breakdown) -> dict[tuple[str, ...], Rate]:
        return {tuple(each.members[at].name for at in c): rate for c, rate in each.cells.items()}

    first, *later = (by_names(found) for _, found in both)
    order = sorted(
        first, key=lambda cell: (first[cell].rate.low is None, first[cell].rate.mean or 0)
    )
    ends = ["Followers in", "Are shown"] if both[0][1].is_ordered else ["Group", "With"]
    return [[*ends, "Rate", "Pairs suggested", *(title for title, _ in both[1:])]] + [
        [*cell, with_span(first[cell].rate, percent), counts(first[cell])]
        + [with_span(each[cell].rate, percent) if cell in each else HIDDEN for each in later]
        for cell in order
    ]


def in_matrix(found: Breakdown | People) -> list[int]:
    """The positions of the largest groups, in their usual order."""
    by_size = sorted(range(len(found.members)), key=lambda at: -found.members[at].nodes)
    return sorted(by_size[:MOST_IN_MATRIX])


def highest_rate(both: Sides) -> float:
    """The top of the colour scale that before and after share."""
    rates = [cell.rate for _, each in both for cell in each.cells.values()]
    return max((rate.mean or 0 for rate in rates if rate.low is not None), default=0) or 1.0


def glass_ceiling(audit: Audit, changed: Examined | None) -> Rows:
    after = [(change_title(changed), changed.of_pairs)] if changed else []
    return ceiling.rows([(AS_IT_IS, audit.model.of_pairs), *after])


def given(audit: Audit, changed: Examined | None) -> Rows:
    rows = [["Alike in", "Model", "DI, standardised", "DI, both ends the same", "Compared"]]
    for one in filter(None, (audit.model, changed)):
        title = change_title(one) if one is changed else AS_IT_IS
        rows += [
            [g.column, title, with_span(g.di), with_span(g.same_value), f"{g.compared:.0%}"]
            for g in one.of_pairs.given
        ]
    return rows


def price(changed: Examined) -> Rows:
    """Overall and by group. The intervals of changes are over splits."""
    before, after = changed.baseline or changed.findings, changed.findings

    def moved(change: Estimate | None, show: Callable[[float], str]) -> str:
        if change is None or change.mean is None:
            return ""
        return show(change.mean) if change.low == change.high else with_span(change, show)

    change_column = "Change" + " (interval over splits)" * (after.trainings > 1)
    rows = [["Measure", "Without the change", change_title(changed), change_column]]
    figure = "Disparate impact (DI), with its interval over nodes"
    if isinstance(after, ItemFindings):
        figure = "Overlap, with its interval over people"
    rows.append([figure, *map(with_span, (before.parity, after.parity)), ""])
    if before.recall is not None and after.recall is not None:
        change = moved(recall_change(changed), points) + " points"
        rows.append(["Recall", percent(before.recall), percent(after.recall), change])
    for was in (before.groups.members[at] for at in in_matrix(before.groups)):
        if (now := after.groups.member(was.name)) is None:
            continue
        if was.recall is not None and now.recall is not None:
            both = map(percent, (was.recall, now.recall))
            rows.append(
                [f"Recall of “{was.name}”", *both, f"{points(now.recall - was.recall)} points"]
            )
        if isinstance(was, Member) and isinstance(now, Member):
            both = map(with_span, (was.top.ratio, now.top.ratio))
            rows.append([f"Exposure of “{was.name}”", *both, ""])
    if (measured := changed.measured) is not None:
        for name, title in (("auc", "AUC"), ("consistency", "Consistency")):
            values = [side[name].mean for side in (measured.before, measured.after) if name in side]
            if values and None not in values:
                rows.append(
                    [title, *(f"{v:.3f}" for v in values), moved(changed.changes[name], signed)]
                )
        rows.append(["Links added", "0", f"{measured.after['edges_added'].mean or 0:,.0f}", ""])
    return rows


def tried(found: Recommendation, among: Sequence[Tried]) -> Rows:
    def meets(one: Tried) -> str:
        has_gap = judge(one.findings, found.goal.tolerance) == Verdict("outside", "group")
        if has_gap and found.goal.is_met(one.findings.parity.mean):
            return "no, a group's gap is too wide"
        return ("yes", "yes, but unsure", "not for every group", "no")[one.standing]

    figure = "Overlap" if any(isinstance(t.findings, ItemFindings) for t in among) else "DI"
    return [
        ["Fix", figure, "Meets the goal", "Recall", "Links added", "Uses groups when serving"]
    ] + [
        [
            describe_fix(one.settings),
            "undefined" if one.findings.parity.mean is None else ratio(one.findings.parity.mean),
            meets(one),
            "not known" if one.findings.recall is None else percent(one.findings.recall),
            f"{one.links or 0:,.0f}",
            "yes" if FIXES[one.settings.fix].needs_groups else "no",
        ]
        for one in ranked(among, found.goal)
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
