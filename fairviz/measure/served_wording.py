"""The served lists' figures in words and as rows, the same in every command."""

from collections.abc import Sequence

from fairviz.measure.bands import Band
from fairviz.measure.by_group import show_worst_cell
from fairviz.measure.catalogue import METRICS
from fairviz.measure.intervals import show_estimate
from fairviz.measure.judge import TOLERANCE, Tolerance, Verdict, judge
from fairviz.measure.narrowing import Narrowing
from fairviz.measure.served import Served
from fairviz.notes import Note, Option
from fairviz.wording import counted, quoted

TOLERANCE_MEANS = (
    f"The tolerance of {TOLERANCE} is about bias beyond chance. Lists are within it if their whole "
    "95% interval is and no group is clearly treated worse. They are outside it if that interval "
    "is, or one group's."
)
CELL_MEANS = (
    "A cell is the places that one group's lists give a group, over those that a lottery would "
    "give it."
)
BAND_MEANS = (
    "An activity band is a quarter of those who get a list, by their number of links. The worst "
    "is the one whose lists are least even."
)


def tolerance_cell(verdict: Verdict) -> str:
    """For a table, with the cause where the interval beside it would suggest another outcome."""
    causes = {"group": " for a group", "lot": ": lots", "chance": ": may be chance"}
    causes |= {"impressions": " by impression", "protected": " by a further column"}
    return verdict.word + causes.get(verdict.cause, "")


def against_tolerance(verdict: Verdict) -> str:
    """To follow "The lists are"."""
    if not verdict.is_given:
        lacking = {"missing": "data on a group", "sample": "scored candidates"}
        return f"given no verdict, for lack of {lacking.get(verdict.cause, 'data')}"
    if verdict.outcome == "inconclusive":
        return "not shown to be within the tolerance or outside it"
    where = {"group": " for some group", "impressions": " by impression"}
    where["protected"] = " by a further protected column"
    return f"{verdict.outcome} the tolerance{where.get(verdict.cause, '')}"


def answer(lists: Served, unfixed: Served | None = None) -> str:
    """How fair the lists are, and the verdict on them."""
    term, value = lists.criterion.term, lists.parity.mean
    text = f"The {term} is undefined, because {lists.parity.reason}."
    if value is not None:
        was = unfixed and unfixed.parity.mean
        without = "" if was is None else f", and {was:.2f} without a fix"
        text = f"The {term} is {value:.2f}{without}; 1 is even."
    if (weighed := lists.findings.by_impression) and weighed.parity.mean is not None:
        text += f" By impression it is {weighed.parity.mean:.2f}."
    for one in lists.findings.protected:
        if one.parity.mean is not None:
            text += f" By {quoted(one.partition.title)} it is {one.parity.mean:.2f}."
    return f"{text} These lists are {against_tolerance(lists.verdict)}."


def goal_answer(lists: Served) -> str:
    """To follow "The lists". The goal is a count, and so apart from the verdict of `answer`."""
    otherwise = "are not shown to reach" if lists.parity.mean is None else "miss"
    return f"{'reach' if lists.verdict.reached else otherwise} the goal of even suggestions"


def band_cell(band: Band | None, tolerance: Tolerance = TOLERANCE) -> str:
    """For a table: a band's ratio, and which it is."""
    if band is None or band.parity is None:
        return "too few" if band is None else f"undefined ({band.name})"
    return f"{band.parity:.2f} ({band.name}{', outside' if band.is_outside(tolerance) else ''})"


def band_finding(band: Band) -> str:
    """As a clause that names nobody."""
    if band.across is None:
        return f"among {band.title} of people the overlap is {band.parity or 0:.2f}"
    given, due = band.across
    return (
        f"{band.title} get {given:.0%} of their suggestions from other groups, where {due:.0%} "
        "would be even"
    )


def bands_outside(lists: Served, tolerance: Tolerance = TOLERANCE) -> str | None:
    if not (bands := [band for band in lists.bands if band.is_outside(tolerance)]):
        return None
    bands.sort(key=lambda band: band.parity or 0)
    ends = [bands[0], *bands[1:][-1:]]
    count = "one is" if len(bands) == 1 else "all are" if bands[3:] else f"{len(bands)} are"
    faults = "; ".join(map(_band_fault, ends))
    return f"Of the four activity bands, {count} outside the tolerance: {faults}."


def _band_fault(band: Band) -> str:
    if band.verdict.cause != "group" or (cell := band.findings.tally.worst_cell) is None:
        return band_finding(band)
    whom = "its own members" if cell.owners == cell.shown else "another group"
    whom = "a group of items" if band.across is None else whom
    gets = "one group gets" if cell.owners is None else f"one group's lists give {whom}"
    return f"in {band.title}, {gets} {cell.ratio:.0%} of the places due"


def eligible_pairs(narrowing: Narrowing) -> str:
    return (
        f"The rules allow {narrowing.pairs:,} of the {narrowing.unruled_pairs:,} possible "
        "suggestions, and even means a lottery among those."
    )


def short_of_candidates(narrowing: Narrowing) -> str | None:
    none, few = narrowing.no_candidates, narrowing.few_candidates
    parts = [f"{counted(none, 'owner')} no candidate, and so no list"] if none else []
    parts += [f"{counted(few, 'owner')} too few candidates for a full list"] if few else []
    return f"The rules leave {'; they leave '.join(parts)}." if parts else None


def narrowed_groups(lists: Served, *, withholds: bool = False) -> str | None:
    """For each column, the group that the rules alone cost most, if that is beyond the tolerance.

    A report `withholds` the figures of small groups, and of those of a further protected column.
    """
    if lists.narrowing is None:
        return None
    first, lines = lists.findings, []
    for one, shares in zip((first, *first.protected), lists.narrowing.shares, strict=True):
        parts = one.partition
        among = shown = one.shown_targets if withholds else parts.targets
        if one is not first and parts.is_pooled:
            among = parts.targets
        if not (cut := [at for at in among if shares[at][0] < TOLERANCE.low * shares[at][1]]):
            continue
        (now, was), at = min(((shares[at], at) for at in cut), key=lambda x: x[0][0] / x[0][1])
        column = "" if one is first else f" of {quoted(parts.title)}"
        lines.append(
            f"The rules themselves narrow the group {quoted(parts.names[at])}{column}: a lottery "
            f"gives it {now:.0%} of the places under them, and {was:.0%} without."
            if at in shown
            else f"The rules themselves cut the share of a group{column} by more than a fifth."
        )
    return " ".join([*lines, "The verdict takes the rules as given."]) if lines else None


def stages(lists: Served, name: str) -> str | None:
    """For a file that lacks many pairs: the gap that was there before ranking, and the rest."""
    if (factors := lists.stages) is None:
        return None
    text = (
        "Only some of the pairs have a score in {name}. Among those the {figure} is {first:.2f} "
        "before any ranking{then}. If they are exactly the eligible pairs, set {option}."
    )
    second = factors["by_ranking"]
    then = (
        ""
        if second is None
        else f", and ranking multiplies it by {second:.2f}, to {lists.parity.mean:.2f}"
    )
    return Note(
        text,
        name=name,
        figure=lists.criterion.name,
        first=factors["before_ranking"],
        then=then,
        option=Option("candidates", "file"),
    )


def _like_people(lists: Served) -> dict[str, str]:
    return {
        "agreement of twins' lists": show_estimate("agreement", lists.estimates["agreement"]),
        "worst activity band": band_cell(lists.worst_band),
        "most lists that hold one": f"{lists.most_load:,}",
        "share in no list": f"{lists.never:.0%}",
    }


def like_people_rows(head: str, sides: Sequence[tuple[str, Served]]) -> list[tuple[str, ...]]:
    """Agreement, the worst band and the load, with a row for each side after its label."""
    cells = [(label, _like_people(side)) for label, side in sides]
    rows = [(label, *figures.values()) for label, figures in cells]
    return [(head, *cells[0][1]), *rows] if rows else []


def _verdict_column(lists: Served) -> dict[str, str]:
    metric = lists.criterion.metric
    column = {
        lists.criterion.term: show_estimate(metric, lists.parity),
        f"against the tolerance of {TOLERANCE}": lists.verdict.word,
        "goal reached": "yes" if lists.verdict.reached else "no",
    }
    if lists.groups.exposure:
        column["worst cell"] = show_worst_cell(lists.groups)
    for one in lists.findings.protected:
        title, cell = quoted(one.partition.title), one.tally.worst_cell
        shown = show_estimate(metric, one.parity.estimate)
        column[f"{lists.criterion.name} by {title}"] = f"{shown}, {judge(one).word}"
        column[f"worst cell by {title}"] = f"{cell.ratio:.2f}" if cell else "too few to tell"
    return column if lists.recall is None else column | {"recall": f"{lists.recall:.3f}"}


def _detail_column(lists: Served) -> dict[str, str]:
    estimates, groups, column = lists.estimates, lists.groups, {}
    for name in ("list_distance", "chance_distance"):
        if name in estimates:
            column[METRICS[name].title.lower()] = show_estimate(name, estimates[name])
    for name, exposure in groups.exposure.items():
        column[f"exposure of {quoted(name)}"] = show_estimate("least_exposure", exposure)
    column |= _like_people(lists)
    column["places filled by lot"] = (
        f"{round(lists.findings.share_by_lot * lists.places):,} of {lists.places:,}"
    )
    return column


def rows(sides: dict[str, Served]) -> list[tuple[str, ...]]:
    """The few figures behind the verdict, with a column for each side under its title."""
    return _table("The served lists", {title: _verdict_column(s) for title, s in sides.items()})


def detail_rows(sides: dict[str, Served]) -> list[tuple[str, ...]]:
    """The other figures, in the same form."""
    return _table("In more detail", {title: _detail_column(s) for title, s in sides.items()})


def _table(head: str, columns: dict[str, dict[str, str]]) -> list[tuple[str, ...]]:
    names = next(iter(columns.values()))
    return [(head, *columns), *((name, *(one[name] for one in columns.values())) for name in names)]
