"""From a model's decisions to the figures of an audit. No figure here is about a single node."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fairviz.auditing import resampling
from fairviz.auditing.exposure import Exposure, Share
from fairviz.auditing.partitions import Partition
from fairviz.auditing.predictions import Predictions
from fairviz.auditing.resampling import FEWEST_NODES, Decided, Tally, tally
from fairviz.cancel import checkpoint
from fairviz.evaluation.intervals import Estimate


@dataclass(frozen=True)
class Rate:
    """So many predicted links among so many pairs."""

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
class Member:
    """A group or subgroup. `di` is over the pairs with an end in it; `top` is its top-k share."""

    name: str
    nodes: int
    di: Estimate
    top: Share


@dataclass(frozen=True)
class Worst:
    """The cell with the lowest rate, against all other pairs.

    The interval of `ratio` allows for its being the lowest of `compared` cells.
    """

    cell: tuple[int, int]
    ratio: Estimate
    compared: int


@dataclass(frozen=True)
class Breakdown:
    """`cells` are by positions in `members`, the lower first; `di` takes those as the groups."""

    title: str
    members: tuple[Member, ...]
    cells: dict[tuple[int, int], Rate]
    worst: Worst | None
    di: Estimate
    unnamed: int


@dataclass(frozen=True, kw_only=True)
class Findings:
    """Counts are summed over the `trainings`. `real` is about real links, if any are known."""

    links: Contrast
    real: Contrast | None
    groups: Breakdown
    intersections: tuple[Breakdown, ...]
    nodes: int
    trainings: int
    auc: float | None

    @property
    def di(self) -> Estimate:
        return self.links.ratio


def _rate(found: Tally) -> Rate:
    return Rate(found.links, found.pairs, resampling.rate(found))


def contrast(rows: Decided, part: np.ndarray, *, has_enough_nodes: bool = True) -> Contrast:
    differ = part[rows.first] != part[rows.second]
    crossing = rows.take(differ)
    sizes = np.bincount(part[crossing.by_node() > 0], minlength=1)
    # Every pair across groups has an end outside the largest group.
    is_wide = has_enough_nodes and sizes.sum() - sizes.max() >= FEWEST_NODES
    across = tally(crossing, has_enough_nodes=is_wide)
    within = tally(rows.take(~differ), has_enough_nodes=has_enough_nodes)
    ratio = resampling.ratio(across, within)
    if across.pairs and within.pairs and across.links + within.links in (0, len(differ)):
        # Equal rates of 0 or 1 say that the threshold is off, not that the model is fair.
        which = "every" if across.links else "no"
        ratio = Estimate(ratio.mean, None, None, f"{which} pair is predicted as a link")
    return Contrast(_rate(across), _rate(within), ratio, resampling.difference(across, within))


def _cells(rows: Decided, partition: Partition) -> tuple[dict[tuple[int, int], Rate], Worst | None]:
    part, count = partition.part, len(partition.names)
    ends = part[rows.first], part[rows.second]
    low, high = np.minimum(*ends), np.maximum(*ends)
    code = np.where((low >= 0) & (high < count), low * count + high, -1)
    order = np.argsort(code, kind="stable")
    bounds = np.searchsorted(code[order], np.arange(count * count + 1))

    def tally_of(one: int, other: int) -> Tally:
        checkpoint()
        inside = rows.take(order[bounds[one * count + other] : bounds[one * count + other + 1]])
        sizes = np.bincount(part[inside.by_node() > 0], minlength=count)
        return tally(inside, has_enough_nodes=min(sizes[one], sizes[other]) >= FEWEST_NODES)

    cells = {(a, b): _rate(tally_of(a, b)) for a in range(count) for b in range(a, count)}
    told = [cell for cell, found in cells.items() if found.rate.low is not None]
    if len(told) < 2:
        return cells, None
    cell = min(told, key=lambda cell: (cells[cell].rate.mean, cells[cell].rate.high))
    rest = tally(rows.take(code != cell[0] * count + cell[1]))
    ratio = resampling.ratio(tally_of(*cell), rest, comparisons=len(told))
    return cells, None if ratio.high is None else Worst(cell, ratio, len(told))


def _breakdown(
    rows: Decided, lists: Exposure, partition: Partition, groups: np.ndarray
) -> Breakdown:
    part, is_seen, members = partition.part, rows.by_node() > 0, []
    for position, name in enumerate(partition.names):
        checkpoint()
        inside = part == position
        nodes = int((inside & is_seen).sum())
        touching = rows.take(inside[rows.first] | inside[rows.second])
        di = contrast(touching, groups, has_enough_nodes=nodes >= FEWEST_NODES).ratio
        members.append(Member(name, nodes, di, lists.share(inside)))
    placed = rows.take((part[rows.first] >= 0) & (part[rows.second] >= 0))
    di = contrast(placed, part).ratio
    return Breakdown(
        partition.title, tuple(members), *_cells(rows, partition), di, partition.unnamed
    )


def examine(
    runs: Sequence[Predictions], groups: Partition, intersections: Sequence[Partition] = ()
) -> Findings:
    """The findings of one model, from each of its trainings."""
    size = len(groups.part)
    rows = Decided.of([(run.pairs, run.predicted) for run in runs], size)
    real = [(run.real, run.found) for run in runs if run.real is not None and run.found is not None]
    is_candidate = np.zeros(size, dtype=bool)
    for run in runs:
        is_candidate[run.candidates] = True
    lists = Exposure([run.top for run in runs], is_candidate)
    areas = [run.auc for run in runs if run.auc is not None]
    return Findings(
        links=contrast(rows, groups.part),
        real=contrast(Decided.of(real, size), groups.part) if real else None,
        groups=_breakdown(rows, lists, groups, groups.part),
        intersections=tuple(_breakdown(rows, lists, each, groups.part) for each in intersections),
        nodes=int(np.count_nonzero(rows.by_node())),
        trainings=len(runs),
        auc=float(np.mean(areas)) if areas else None,
    )
