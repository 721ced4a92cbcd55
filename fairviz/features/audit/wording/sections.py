"""An audit's figures group by group, as sections that the page and the report both go through."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

from fairviz.criteria.tally import EVEN
from fairviz.features.audit.assembly import Audit
from fairviz.features.audit.models import Examined
from fairviz.features.audit.wording import ceiling, details
from fairviz.features.audit.wording.numbers import OUTCOMES, percent, shortened, with_span
from fairviz.features.audit.wording.tables import Rows, counts, figure_title, sides, weighings
from fairviz.measure.findings import Findings
from fairviz.measure.jackknife import Gap
from fairviz.measure.judge import outcome_of_part
from fairviz.notes import Note

MOST_IN_MATRIX = 24
_HIDDEN = "not shown"
_STAR = " A star marks a gap that is beyond chance."
_WEIGHINGS = {
    "By impression": "By impression, a pair counts as often as it was shown.",
    "By position": "By position, each time that a pair was shown counts 1 / log₂(1 + rank), since "
    "the top of a list is seen most. Positions are no part of the verdict.",
}


@dataclass(frozen=True)
class Section:
    """A table with its heading and its explanation, or the cells of each side's `matrices`."""

    key: str
    title: str
    about: str
    rows: Rows = field(default_factory=list)
    text_columns: int = 1
    matrices: dict[str, Findings] = field(default_factory=dict)


def axes(findings: Findings) -> tuple[list[int], list[int]]:
    """The rows and the columns of a matrix: the largest parts, in their usual order."""

    def largest(parts: tuple[int, ...]) -> list[int]:
        sizes = {at: (findings.exposures.get(at) or findings.members[at]).nodes for at in parts}
        kept = sorted(parts, key=lambda at: -sizes[at])[:MOST_IN_MATRIX]
        return [at for at in parts if at in kept]

    return largest(findings.partition.shown), largest(findings.shown_targets)


def framed(findings: Findings) -> tuple[int, int] | None:
    """The worst-served cell, if it is shown, clearly short of its due and short of the goal."""
    if findings.worst not in findings.shown_cells:
        return None
    cell = findings.cells[findings.worst]
    is_short = cell.against_rest.clear and (cell.ratio.mean or 0) < EVEN[0]
    return findings.worst if is_short else None


def cells(findings: Findings) -> Rows:
    """The matrix as a list, the lowest first."""
    names, shown = findings.partition.names, findings.shown_cells
    order = sorted(shown, key=lambda at: (shown[at].ratio.low is None, shown[at].ratio.mean or 0))
    ends = ["Lists of", "Show"] if findings.is_ordered else ["Group", "With"]
    rows = [
        [names[a], names[b], with_span(shown[a, b].ratio), counts(shown[a, b].rate)]
        for a, b in order
    ]
    return [[*ends, "Given over due", "Pairs suggested"], *rows]


def _starred(gap: Gap) -> str:
    return with_span(gap.estimate) + (" *" if gap.clear else "")


def _division(audit: Audit, models: dict[str, Examined], crossed: int | None) -> Iterator[Section]:
    """By group, or by the intersection at this position."""
    both = {
        title: m.findings if crossed is None else m.intersections[crossed]
        for title, m in models.items()
    }
    first = next(iter(both.values()))
    parts, of_items, figure = first.partition, first.criterion.compares_items, figure_title(first)
    key, noun, start = "groups", "group", ""
    if crossed is not None:
        key, noun, start = f"subgroups-{crossed}", "subgroup", f"{parts.title}: "

    def section(name: str, title: str, about: list[str | None], rows: Rows) -> Section:
        heading = start + (title if start else title.capitalize())
        return Section(f"{key}-{name}", heading, Note.joined(about), rows if rows[1:] else [])

    def each(name: str, of_targets: bool, show: Callable[[str, int], str]) -> list[str]:
        """A cell for each side, where this part may stand elsewhere or be withheld."""
        shown = {
            t: one.shown_targets if of_targets else one.partition.shown for t, one in both.items()
        }
        places = {t: [at for at in shown[t] if both[t].partition.names[at] == name] for t in both}
        return [show(title, at[0]) if at else _HIDDEN for title, at in places.items()]

    def parity(title: str, at: int) -> str:
        gap, tolerance = both[title].members[at].parity, audit.request.tolerance
        text, outcome = (
            with_span(gap.estimate, details.show_ratio(audit)),
            outcome_of_part(both[title], at, tolerance),
        )
        cause = "" if outcome == tolerance.outcome_of(gap) else " by impression"
        return f"{text} {OUTCOMES[outcome]}{cause}" if gap.has_interval else text

    def exposure(title: str, at: int) -> str:
        return _starred(both[title].exposures[at].gap)

    def accuracy(values: str) -> Callable[[str, int], str]:
        def show(title: str, at: int) -> str:
            one = models[title].tests.compared(values, both[title].partition, at)
            return (
                _HIDDEN
                if at in both[title].partition.untested
                else "not known"
                if one.own.mean is None
                else f"{one.own.mean:.2f}, ratio {_starred(one.gap)}"
            )

        return show

    if first.shown_cells and crossed is None:
        about = (
            "Each cell has the suggestions that were made over those that were due, so 1 is even, "
            "and then how many of its candidate pairs were suggested. Orange is too few, and blue "
            "too many."
        )
        title = "What is suggested to whom" if of_items else "Who is suggested to whom"
        yield Section(
            f"{key}-rates", title, f"{about} {details.worst_served(first)}", matrices=both
        )
    over = "its own lists" if first.is_ordered else "the pairs that have a node in it"
    about = (
        f"A {noun}'s DI is taken over {over}, and compares suggestions across and within "
        f"{audit.graph.group_by}."
    )
    about = f"Each {noun}'s lists are set against everyone else's." if of_items else about
    as_groups = (
        f"With the subgroups taken as the groups, the {first.criterion.name} is "
        f"{with_span(first.parity.estimate)}."
    )
    outside = (
        f"“Outside” allows for the number of {noun}s, and so needs more than the interval "
        "that is shown."
    )
    members = first.shown_members.values()
    yield section(
        "di",
        f"{noun} by {noun}",
        [
            about,
            outside,
            as_groups if start and parts.is_pooled and first.parity.has_interval else None,
            details.unnamed(parts, noun),
        ],
        [[parts.title, "Members", *(f"{figure}: {title}" for title in both)]]
        + [[m.name, f"{m.nodes:,}", *each(m.name, False, parity)] for m in members],
    )
    targets = [first.exposures[at] for at in first.shown_targets]
    if targets and not (of_items and start):
        whom = "Item group" if of_items else parts.title
        yield section(
            "top-k",
            "exposure",
            ["Exposure is a share of the places in all lists, over the share that is due." + _STAR],
            [[whom, "Due", "Given", *(f"Exposure: {title}" for title in both)]]
            + [
                [t.name, percent(t.due_share), percent(t.share), *each(t.name, True, exposure)]
                for t in targets
            ],
        )
    if of_items and audit.model.tests.mean("recall_at_k") is not None:
        about = (
            "Recall and NDCG say how well lists find what people really chose. A ratio is to "
            "everyone else's."
        )
        rows = [
            [m.name, measure, *each(m.name, False, accuracy(values))]
            for measure, values in (("Recall", "recalls"), ("NDCG", "ndcgs"))
            for m in members
        ]
        header = [parts.title, "Measure", *both]
        served = section("served", "served equally well?", [about + _STAR], [header, *rows])
        yield replace(served, text_columns=2)


def _weighed(model: Examined) -> Iterator[Section]:
    """A log's figures by group, counted in each way."""
    first = model.findings
    if not (others := weighings(model)):
        return
    ways, names = {"Each pair once": first, **others}, first.partition.names
    rows = [
        [f"{figure_title(first)} of the lists of", names[at]]
        + [_starred(one.members[at].parity) for one in ways.values()]
        for at in first.partition.shown
    ] + [
        ["Exposure of", names[at], *(_starred(one.exposures[at].gap) for one in ways.values())]
        for at in first.shown_targets
    ]
    about = [*(_WEIGHINGS[title] for title in others), _STAR.strip()]
    title = " and ".join(others).capitalize()
    if rows:
        yield Section("weighed", title, Note.joined(about), [["Figure", "Group", *ways], *rows], 2)


def _audiences(models: dict[str, Examined], noun: str) -> Section:
    """Those that stand out in any of the models, the first model's first."""
    reaches, chosen = [one.reaches[noun] for one in models.values()], dict[int, int]()
    for reach in reaches:
        chosen |= {column: group for group, column in reach.standing_out if column not in chosen}
    about, show = "The places in an average list of the group, against everyone else's.", "{:.2f}"
    if noun == "items":
        about = "The share of the group that is shown the item, against everyone else."
        show = "{:.0%}"
    about += f"{_STAR} Being picked from many, these gaps are somewhat overstated."
    rows = [[noun.capitalize(), "Group", *models]]
    for column, group in chosen.items():
        rows.append([shortened(reaches[0].names[column], 60), reaches[0].groups.names[group]])
        for reach in reaches:
            rates = reach.rates(group, column)
            star = " *" if column in [at for _, at in reach.standing_out] else ""
            rows[-1].append(" against ".join(map(show.format, rates)) + star if rates else _HIDDEN)
    about = about if chosen else "None can be named whose gap is beyond chance."
    if any(reach.has_withheld for reach in reaches):
        about += " There are clear gaps for groups whose figures are withheld."
    return Section(
        noun, f"The {noun} whose audiences differ most clearly", about, rows if chosen else [], 2
    )


def groups(audit: Audit, changed: Examined | None) -> list[Section]:
    models = sides(audit, changed)
    every = [
        *_division(audit, models, None),
        *_weighed(audit.model),
        *(_audiences(models, noun) for noun in audit.model.reaches),
    ]
    tops = ceiling.rows(list(models.items()))
    return every + (
        [Section("ceiling", "The glass ceiling", ceiling.ABOUT, tops, 2)] if tops else []
    )


def subgroups(audit: Audit, changed: Examined | None) -> list[Section]:
    models, count = sides(audit, changed), len(audit.model.intersections)
    return [section for at in range(count) for section in _division(audit, models, at)]
