"""From a model's decisions to the figures of an audit. No figure here is about a single node."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import product
from statistics import fmean

import numpy as np

from fairviz.auditing import chance, resampling
from fairviz.auditing.counting import Counts, Enough, ListCounts, PairCounts
from fairviz.auditing.given import Given, given
from fairviz.auditing.glass_ceiling import Top
from fairviz.auditing.partitions import Partition
from fairviz.auditing.predictions import Predictions
from fairviz.auditing.resampling import FEWEST_NODES, Decided, Tally
from fairviz.cancel import checkpoint
from fairviz.evaluation.intervals import Estimate


@dataclass(frozen=True)
class Rate:
    """So many suggestions among so many pairs."""

    links: int
    pairs: int
    rate: Estimate


@dataclass(frozen=True)
class Contrast:
    """Pairs across groups against pairs within a group."""

    across: Rate
    within: Rate
    ratio: Estimate
    difference: Estimate


@dataclass(frozen=True)
class Share:
    """A group's share of the places in lists and of the candidates; its exposure is the ratio."""

    recommendations: int
    of_recommendations: float
    of_nodes: float
    ratio: Estimate


@dataclass(frozen=True)
class Member:
    """A group or subgroup. `di` is over the pairs with an end in it, or if ordered their first.

    `sure_di` and `sure_exposure` have intervals that hold for all groups at once, and are None
    unless they exclude 1 and the figure is further from it than shuffled groups get.
    """

    name: str
    nodes: int
    di: Estimate
    top: Share
    recall: float | None
    sure_di: Estimate | None
    sure_exposure: Estimate | None


@dataclass(frozen=True)
class Worst:
    """The cell with the lowest rate, against all other pairs.

    The interval of `ratio` allows for its being the lowest of `compared` cells.
    """

    cell: tuple[int, int]
    ratio: Estimate
    compared: int
    is_sure: bool = False


@dataclass(frozen=True)
class Breakdown:
    """`cells` are by positions in `members`; `di` takes those as the groups.

    If `is_ordered`, a cell's first group is shown its second. Otherwise the lower comes first.

    The `withheld` are judged, and may be named, but no figure of theirs may be shown. `is_sure`
    says of the graph's own groups that DI is further from 1 than shuffled groups get.
    """

    title: str
    members: tuple[Member, ...]
    withheld: tuple[Member, ...]
    cells: dict[tuple[int, int], Rate]
    worst: Worst | None
    di: Estimate
    unnamed: int
    is_sure: bool = False
    is_ordered: bool = False

    def cell(self, row: int, column: int) -> tuple[int, int]:
        return (row, column) if self.is_ordered or row < column else (column, row)

    def member(self, name: str) -> Member | None:
        return next((member for member in self.members if member.name == name), None)


@dataclass(frozen=True, kw_only=True)
class Basis:
    """What the findings on every kind of graph have.

    `of_lists` is True if rates are over all candidates of the lists' owners. `recalls` has each
    training's, `by_lot` the share of the places that ties decided, and `outside_largest` the
    number of nodes in other groups than the largest.
    """

    rule: str
    of_lists: bool
    nodes: int
    outside_largest: int
    trainings: int
    auc: float | None
    recalls: tuple[float, ...]
    by_lot: float

    @property
    def recall(self) -> float | None:
        return fmean(self.recalls) if self.recalls else None


@dataclass(frozen=True, kw_only=True)
class Findings(Basis):
    """Counts are summed over the `trainings`. `real` is about real links, if any are known."""

    links: Contrast
    real: Contrast | None
    groups: Breakdown
    intersections: tuple[Breakdown, ...]
    given: tuple[Given, ...]
    ceiling: tuple[Top, ...] = ()

    @property
    def di(self) -> Estimate:
        return self.links.ratio

    @property
    def parity(self) -> Estimate:
        """The ratio that a tolerance and a goal are about, in any kind of findings."""
        return self.di


def _rate(found: Tally) -> Rate:
    return Rate(found.links, found.pairs, resampling.rate(found))


def _sides(
    counts: Counts, group: np.ndarray, among: np.ndarray | bool = True, inside: int | None = None
) -> tuple[Tally, Tally]:
    """The pairs across and within groups. The part `inside` must have enough nodes of its own."""

    def is_large(sizes: np.ndarray) -> bool:
        return inside is None or bool(
            (counts.is_seen & (counts.part == inside)).sum() >= FEWEST_NODES
        )

    def is_wide(sizes: np.ndarray) -> bool:
        # Every pair across groups has an end outside the largest group.
        return is_large(sizes) and sizes.sum() - np.bincount(group, sizes).max() >= FEWEST_NODES

    same = group[:, None] == group
    return counts.tally(~same & among, is_wide), counts.tally(same & among, is_large)


def _di(across: Tally, within: Tally, comparisons: int = 1) -> Estimate:
    ratio = resampling.ratio(across, within, comparisons=comparisons)
    links = across.links + within.links
    if across.pairs and within.pairs and links in (0, across.pairs + within.pairs):
        # Equal rates of 0 or 1 say that the rule is off, not that the model is fair.
        return Estimate(ratio.mean, None, None, f"{'every' if links else 'no'} pair is suggested")
    return ratio


def _contrast(counts: Counts, group: np.ndarray) -> Contrast:
    across, within = _sides(counts, group)
    difference = resampling.difference(across, within)
    return Contrast(_rate(across), _rate(within), _di(across, within), difference)


def _at_least_ten(*parts: int) -> Enough:
    return lambda sizes: bool(sizes[list(parts)].min() >= FEWEST_NODES)


def _cells(
    counts: Counts, partition: Partition
) -> tuple[dict[tuple[int, int], Rate], Worst | None]:
    def mask(one: int, other: int) -> np.ndarray:
        found = np.zeros((len(partition.group),) * 2, dtype=bool)
        found[other, one] = not partition.is_ordered
        found[one, other] = True
        return found

    def tally(one: int, other: int) -> Tally:
        checkpoint()
        return counts.tally(mask(one, other), _at_least_ten(one, other))

    pairs = product(range(partition.shown), repeat=2)
    cells = {(a, b): _rate(tally(a, b)) for a, b in pairs if partition.is_ordered or a <= b}
    told = [cell for cell, found in cells.items() if found.rate.low is not None]
    if len(told) < 2:
        return cells, None
    cell = min(told, key=lambda cell: (cells[cell].rate.mean, cells[cell].rate.high))
    ratio = resampling.ratio(tally(*cell), counts.tally(~mask(*cell)), comparisons=len(told))
    return cells, None if ratio.high is None else Worst(cell, ratio, len(told))


def _is_off(found: Estimate) -> bool:
    return found.low is not None and (found.low > 1 or (found.high is not None and found.high < 1))


def _recalls(runs: Sequence[Predictions], inside: np.ndarray | bool = True) -> tuple[float, ...]:
    known = (r.recalls[inside & ~np.isnan(r.recalls)] for r in runs if r.recalls is not None)
    return tuple(float(values.mean()) for values in known if len(values))


def _breakdown(
    runs: Sequence[Predictions], counts: Counts, lists: ListCounts, parts: Partition, level: float
) -> Breakdown:
    unusual = cache(lambda: chance.unusual(counts, lists, parts, level))
    everyone, positions = lists.tally(np.ones_like(parts.same)), np.arange(len(parts.group))
    has_recall = np.any([~np.isnan(r.recalls) for r in runs if r.recalls is not None], axis=0)
    members = []
    for at, name in enumerate(parts.names):
        checkpoint()
        is_it, inside = positions == at, parts.part == at
        sides = _sides(counts, parts.group, is_it[:, None] | (is_it & (not parts.is_ordered)), at)
        places = lists.tally(np.tile(is_it, (len(is_it), 1)), _at_least_ten(at))
        exposure = resampling.ratio(places, everyone)
        shares = (places.links / everyone.links, places.pairs / everyone.pairs)
        wide_di = _di(*sides, len(parts.names))
        wide = resampling.ratio(places, everyone, comparisons=len(parts.names))
        is_told = (inside & has_recall).sum() >= FEWEST_NODES
        members.append(
            Member(
                name=name,
                nodes=int((inside & counts.is_seen).sum()),
                di=_di(*sides),
                top=Share(places.links, *shares, exposure),
                recall=fmean(_recalls(runs, inside)) if is_told else None,
                sure_di=wide_di if _is_off(wide_di) and unusual().di[at] else None,
                sure_exposure=wide if _is_off(wide) and unusual().exposure[at] else None,
            )
        )
    cells, worst = _cells(counts, parts)
    if worst is not None and _is_off(worst.ratio):
        worst = replace(worst, is_sure=bool(unusual().cells[worst.cell]))
    # All of a graph's groups count in its DI, but only those subgroups that are shown.
    are_groups = bool((parts.group == positions).all())
    is_in = (positions < parts.shown) | are_groups
    di = _di(*_sides(counts, positions, is_in[:, None] & is_in))
    shown, withheld = tuple(members[: parts.shown]), tuple(members[parts.shown :])
    is_sure = are_groups and _is_off(di) and unusual().overall
    return Breakdown(
        parts.title, shown, withheld, cells, worst, di, parts.unnamed, is_sure, parts.is_ordered
    )


def seen_in(runs: Sequence[Predictions]) -> np.ndarray:
    """The nodes that the figures are about."""
    return np.asarray(np.any([run.shown.candidates.eligible for run in runs], axis=0))


def basis_of(
    runs: Sequence[Predictions], rule: str, groups: np.ndarray, *, of_lists: bool
) -> Basis:
    """`groups` are those of the nodes that the figures are about."""
    areas, shown = [run.auc for run in runs if run.auc is not None], [run.shown for run in runs]
    return Basis(
        rule=rule,
        of_lists=of_lists,
        nodes=len(groups),
        outside_largest=len(groups) - int(np.bincount(groups, minlength=1).max()),
        trainings=len(runs),
        auc=fmean(areas) if areas else None,
        recalls=_recalls(runs),
        by_lot=sum(one.by_lot for one in shown) / sum(len(one.pairs) for one in shown),
    )


def examine(
    runs: Sequence[Predictions],
    rule: str,
    groups: Partition,
    intersections: Sequence[Partition] = (),
    columns: Mapping[str, Sequence[str]] | None = None,
) -> Findings:
    """The findings of one model, from each of its trainings. `columns` are those held equal."""
    size, shown = len(groups.part), [run.shown for run in runs]
    decided = [run.decided for run in runs if run.decided is not None]
    rows = Decided.of(decided, size) if decided else None

    def count(part: np.ndarray, parts: int) -> Counts:
        return ListCounts(shown, part, parts) if rows is None else PairCounts(rows, part, parts)

    def breakdown(parts: Partition, level: float) -> tuple[Counts, Breakdown]:
        counts = count(parts.part, len(parts.group))
        is_lists = isinstance(counts, ListCounts)
        lists = counts if is_lists else ListCounts(shown, parts.part, len(parts.group))
        assert isinstance(lists, ListCounts)
        return counts, _breakdown(runs, counts, lists, parts, level)

    counts, by_group = breakdown(groups, chance.LEVEL_OF_GROUPS)
    level = chance.LEVEL_OF_SUBGROUPS
    real, known = None, [run.real for run in runs if run.real is not None]
    if known:
        labelled = PairCounts(Decided.of(known, size), groups.part, len(groups.group))
        real = _contrast(labelled, groups.group)
    return Findings(
        **vars(basis_of(runs, rule, groups.part[counts.is_seen], of_lists=rows is None)),
        links=_contrast(counts, groups.group),
        real=real,
        groups=by_group,
        intersections=tuple(breakdown(each, level)[1] for each in intersections),
        given=tuple(given(count, groups.part, *column) for column in (columns or {}).items()),
    )
