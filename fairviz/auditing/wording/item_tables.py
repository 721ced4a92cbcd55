"""The rows of an audit in which people are shown items."""

from collections.abc import Callable
from dataclasses import dataclass

from fairviz.auditing.assembly import Audit
from fairviz.auditing.item_findings import (
    MOST_STANDING_OUT,
    Compared,
    ItemFindings,
    People,
    Reach,
    Served,
)
from fairviz.auditing.models import Examined
from fairviz.auditing.wording.advice import change_title
from fairviz.auditing.wording.findings import show_di, unnamed
from fairviz.auditing.wording.numbers import OUTCOMES, percent, shortened, signed, with_span
from fairviz.auditing.wording.tables import AS_IT_IS, HIDDEN, Mark, Rows, Scale, by_measure

_Sides = list[tuple[str, ItemFindings]]


@dataclass(frozen=True)
class Section:
    """A table with its heading and its explanation. `rows` may be empty."""

    key: str
    title: str
    about: str
    rows: Rows
    text_columns: int = 1


def _sides(audit: Audit, changed: Examined | None) -> _Sides:
    after = [(change_title(changed), changed.of_items)] if changed else []
    return [(AS_IT_IS, audit.model.of_items), *after]


def scale(audit: Audit, changed: Examined | None) -> Scale | None:
    marks = tuple(
        Mark(title, 100 * one.mean, 100 * one.low, 100 * one.high, at > 0)
        for at, (title, one) in enumerate((t, f.parity) for t, f in _sides(audit, changed))
        if one.mean is not None and one.low is not None and one.high is not None
    )
    if audit.model.findings.parity.low is None:
        return None
    title = "In common, against random groups"
    return Scale(100, 100 * audit.request.tolerance.low, 100, marks, title, "Overlap")


def overview(audit: Audit, changed: Examined | None) -> Rows:
    def column(one: Examined) -> dict[str, str]:
        found, overlap = one.of_items, one.of_items.groups.overlap
        values = {
            "Overlap": with_span(found.parity, show_di(audit)),
            "Verdict": OUTCOMES[audit.verdict_on(one).outcome],
        }
        if overlap.distance is not None:
            values["Distance between the groups"] = f"{overlap.distance:.3f}"
            values["Distance between random groups"] = f"{overlap.chance:.3f}"
            values["Distance above chance"] = with_span(overlap.above_chance, signed)
        if found.recall is not None and found.ndcg is not None:
            values |= {"Recall": percent(found.recall), "NDCG": f"{found.ndcg:.3f}"}
        return values | ({} if found.auc is None else {"AUC": f"{found.auc:.2f}"})

    return by_measure(audit, changed, column)


def _ratio(one: Compared) -> str:
    return with_span(one.ratio) + " *" * (one.sure is not None)


def _people(
    both: list[tuple[str, People]], header: list[str], cells: Callable[[Served], list[str]]
) -> Rows:
    """A row for each group in each model."""
    rows = [
        [
            one.name,
            title,
            *(cells(now) if (now := each.member(one.name)) else [HIDDEN] * len(header)),
        ]
        for one in both[0][1].members
        for title, each in both
    ]
    return [[both[0][1].title, "Model", *header], *rows] if rows else []


def _distances(one: Served) -> list[str]:
    found = one.overlap
    both = ["" if value is None else f"{value:.3f}" for value in (found.distance, found.chance)]
    above = "" if found.above_chance.mean is None else signed(found.above_chance.mean)
    overlap = with_span(found.ratio) + " *" * (found.sure is not None)
    return [f"{one.nodes:,}", *both, above, overlap]


def _accuracy(one: Served) -> list[str]:
    recall, ndcg = one.recalls.own.mean, one.ndcgs.own.mean
    own = ("" if recall is None else percent(recall), "" if ndcg is None else f"{ndcg:.3f}")
    return [own[0], _ratio(one.recalls), own[1], _ratio(one.ndcgs)]


def _reach(both: list[tuple[str, Reach]], noun: str, show: Callable[[float], str]) -> Rows:
    """Those that stand out in any of the models, the first model's first."""
    chosen: dict[int, str] = {}
    for _, reach in both:
        for group, column in reach.standing_out[:MOST_STANDING_OUT]:
            chosen.setdefault(column, group)

    def cell(reach: Reach, column: int) -> str:
        if (rates := reach.rates(chosen[column], column)) is None:
            return HIDDEN
        is_sure = any(column == at for _, at in reach.standing_out)
        return f"{show(rates[0])} against {show(rates[1])}" + " *" * is_sure

    rows = [
        [shortened(both[0][1].names[column], 60), group, *(cell(r, column) for _, r in both)]
        for column, group in chosen.items()
    ]
    return [[noun, "Group", *(title for title, _ in both)], *rows] if rows else []


def _audiences(sides: _Sides) -> list[Section]:
    luck = (
        " Only those are listed whose gap is beyond chance in one of the models, the clearest "
        "first. Being picked from many, these gaps are somewhat overstated."
    )
    withheld = "There are clear gaps for groups whose figures are withheld."
    found = []
    for noun, plural, both, show, about in (
        ("Category", "categories", [(title, one.categories) for title, one in sides],
         "{:.2f}".format, "The places in an average list of the group, against everyone else's."),
        ("Item", "items", [(title, one.items) for title, one in sides],
         "{:.0%}".format, "The share of the group that is shown the item, against everyone else."),
    ):  # fmt: skip
        if both[0][1].names:
            rows = _reach(both, noun, show)
            about = about + luck if rows else "None has a gap that is beyond chance."
            if any(reach.has_withheld for _, reach in both):
                about = f"{about if rows else ''} {withheld}".strip()
            found.append(
                Section(plural, f"The {plural} whose audiences differ most clearly", about, rows, 2)
            )
    return found


def _item_groups(sides: _Sides) -> list[Section]:
    first, people = sides[0][1], [(title, one.groups) for title, one in sides]
    if not first.item_groups:
        return []

    def exposure(found: ItemFindings, name: str) -> str:
        one = next((one for one in found.item_groups if one.name == name), None)
        return with_span(one.exposure) + " *" * (one.sure is not None) if one else HIDDEN

    overall = [["Item group", "Items", *(f"Exposure ({title})" for title, _ in sides)]] + [
        [one.name, f"{one.items:,}", *(exposure(found, one.name) for _, found in sides)]
        for one in first.item_groups
    ]
    cells = [
        [
            of,
            one.name,
            title,
            "" if share.own.mean is None else percent(share.own.mean),
            with_span(now.exposures[of]),
            _ratio(share),
        ]
        for of in (each.name for each in first.item_groups)
        for one in first.groups.members
        for title, each in people
        if (now := each.member(one.name)) and (share := now.shares.get(of))
    ]
    header = ["Item group", first.groups.title, "Model", "Share", "Exposure", "Share ratio"]
    about = (
        "Exposure is an item group's share of the places in lists, over its share of the "
        "candidates. These intervals allow for other items as well as other people."
    )
    each_about = (
        "The share is the part of a group's suggestions that are such items, and its ratio is to "
        "everyone else's. These intervals hold only for the model as it was trained. Training it "
        "on other people can move these figures well beyond them."
    )
    return [
        Section("exposure", "Each group of items, overall", about, overall),
        Section("cells", "Each group of items, to each group of people", each_about,
                [header, *cells] if cells else [], 3),
    ]  # fmt: skip


def _division(
    both: list[tuple[str, People]], key: str, has_recall: bool, noun: str
) -> list[Section]:
    found, is_main = both[0][1], noun == "group"
    about = f"Each {noun} is set against everyone else. {unnamed(found, noun) or ''}"
    if is_main:
        about += (
            " The distance is the share of its suggestions that would have to change, and the "
            "overlap is (1 − distance) / (1 − by chance). Here and below, * marks a gap that is "
            "beyond chance."
        )
    else:
        about += " Subgroups may differ for reasons other than the group, and are not judged."
    title = (
        "Are the groups shown the same things?"
        if is_main
        else f"{found.title}: shown the same things?"
    )
    rows = _people(both, ["People", "Distance", "By chance", "Above chance", "Overlap"], _distances)
    same = Section(f"{key}-overlap", title, about, rows, 2)
    title = "Are they served equally well?" if is_main else f"{found.title}: served equally well?"
    about = (
        "Recall and NDCG say how well the lists find the items that people really chose. Each "
        "ratio is to everyone else's, and 1 is even."
    )
    rows = _people(both, ["Recall", "Recall ratio", "NDCG", "NDCG ratio"], _accuracy)
    return [same, Section(f"{key}-served", title, about, rows, 2)][: 1 + has_recall]


def sections(audit: Audit, changed: Examined | None) -> list[Section]:
    sides = _sides(audit, changed)
    both = [(title, one.groups) for title, one in sides]
    same, *served = _division(both, "groups", sides[0][1].recall is not None, "group")
    return [same, *_audiences(sides), *served, *_item_groups(sides)]


def subgroups(audit: Audit, changed: Examined | None) -> list[Section]:
    sides, found = _sides(audit, changed), []
    for at in range(len(sides[0][1].intersections)):
        both = [(title, one.intersections[at]) for title, one in sides]
        found += _division(both, f"subgroups-{at}", sides[0][1].recall is not None, "subgroup")
    return found


def given(audit: Audit, changed: Examined | None) -> Rows:
    return [["Alike in", "Model", "Overlap", "Distance above chance"]] + [
        [
            one.column,
            title,
            with_span(one.overlap.ratio),
            with_span(one.overlap.above_chance, signed),
        ]
        for title, found in _sides(audit, changed)
        for one in found.given
    ]
