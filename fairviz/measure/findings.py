"""The fairness of a model's lists, with intervals. No figure is about a single node."""

from dataclasses import dataclass

from fairviz.criteria.criterion import Criterion
from fairviz.criteria.tally import Tally
from fairviz.measure import jackknife
from fairviz.measure.intervals import Estimate
from fairviz.measure.jackknife import Count, Gap
from fairviz.measure.partition import Partition


@dataclass(frozen=True)
class Rate:
    """So many suggestions among so many pairs."""

    links: int
    pairs: int
    rate: Estimate

    @classmethod
    def of(cls, count: Count) -> "Rate":
        return cls(int(count.links), count.pairs, jackknife.rate(count))


@dataclass(frozen=True)
class Contrast:
    """Pairs across groups against pairs within a group."""

    across: Rate
    within: Rate
    difference: Estimate


@dataclass(frozen=True)
class Member:
    """A part as the owners of lists. `parity` is the criterion's ratio for its lists."""

    name: str
    nodes: int
    parity: Gap


@dataclass(frozen=True)
class Exposure:
    """A part as those who are suggested. `gap` is its share of the places over its due share."""

    name: str
    nodes: int
    places: int
    share: float
    due_share: float
    gap: Gap


@dataclass(frozen=True)
class CellFigures:
    """The places that one part's lists give another. `ratio` is those over the places due.

    `against_rest` sets that against the `rest`: all other pairs, or for items the same items in
    everybody else's lists. Its intervals allow for the cell being one of many.
    """

    rate: Rate
    ratio: Estimate
    against_rest: Gap
    rest: Rate | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Findings:
    """All are keyed by the parts of `partition`, and include those that must not be shown.

    Attributes:
        parity: The criterion's ratio, with the parts taken as the groups.
        cells: Those between the parts that are shown, and the `worst`.
        worst: Of the `compared` cells with enough data, the lowest against the rest.
        is_ordered: Whether a cell's first part is shown its second. Otherwise pairs have no
            direction, and the lower part comes first.
        of_lists: False if all but the exposures are about pairs that pass a threshold.
        missing: The names of the groups that get hardly any list, or that no list could hold.
        nodes: How many the figures are about, and `outside_largest` how many of those are not in
            the largest part.
        sample_parity: None unless the lists hold much of a mere sample of the candidates. It is
            then the part of `parity` that is due to how the sample was drawn, or 1.
        by_impression: For a log that shows some pairs more often than others, the same with each
            pair counted as often as it was shown.
        protected: The same for each further protected column, which is its partition's `title`.
    """

    criterion: Criterion
    partition: Partition
    tally: Tally
    parity: Gap
    contrast: Contrast
    members: dict[int, Member]
    exposures: dict[int, Exposure]
    cells: dict[tuple[int, int], CellFigures]
    worst: tuple[int, int] | None
    compared: int
    is_ordered: bool
    of_lists: bool
    missing: tuple[str, ...]
    share_by_lot: float
    nodes: int
    outside_largest: int
    sample_parity: float | None = None
    by_impression: "Findings | None" = None
    protected: "tuple[Findings, ...]" = ()

    @property
    def shown_targets(self) -> tuple[int, ...]:
        """No group of items is withheld."""
        return self.partition.targets if self.criterion.compares_items else self.partition.shown

    @property
    def shown_members(self) -> dict[int, Member]:
        return {at: self.members[at] for at in self.partition.shown}

    @property
    def shown_cells(self) -> dict[tuple[int, int], CellFigures]:
        """In the order in which the parts are shown."""
        cells = (self.cell(a, b) for a in self.partition.shown for b in self.shown_targets)
        return {cell: self.cells[cell] for cell in cells}

    def shares(self, cell: tuple[int, int]) -> tuple[float, float]:
        """The share of its owners' places that a cell has, and the same in all other lists."""
        own = self.tally.given[cell[0]]
        first, second = (
            row[cell[1]] / max(row.sum(), 1) for row in (own, self.tally.given.sum(axis=0) - own)
        )
        return float(first), float(second)

    def cell(self, owners: int, shown: int) -> tuple[int, int]:
        return (owners, shown) if self.is_ordered or owners < shown else (shown, owners)
