"""From a model's lists to `Findings`."""

from functools import cached_property
from itertools import chain, islice

import numpy as np

from fairviz.cancel import checkpoint
from fairviz.criteria.criterion import Criterion
from fairviz.criteria.permutation import SHUFFLES, shuffles, stands_out
from fairviz.measure import jackknife
from fairviz.measure.counting import Counts, Decisions, ListCounts, PairCounts
from fairviz.measure.findings import CellFigures, Contrast, Exposure, Findings, Member, Rate
from fairviz.measure.intervals import Estimate
from fairviz.measure.jackknife import FEWEST_NODES, FEWEST_PAIRS, Count, Gap, excludes_one
from fairviz.measure.overlap import Overlap, overlaps
from fairviz.measure.partition import Partition
from fairviz.models.predictions import Impressions, Predictions

# A report's first page speaks of the groups and usually two sets of subgroups, before and after a
# fix. These levels of the permutation test add up to 3%, which leaves a margin under 5%.
LEVEL_OF_GROUPS, LEVEL_OF_SUBGROUPS = 0.01, 0.0025
# A group of this many that is wholly missing from the lists leaves no verdict.
_FEWEST_MISSED = 5
# So does one with a handful of lists, if its members have one at most this often beside everybody.
_LEFT_OUT = 0.25
# Small tables are taken many shuffles at a time, which spares most of NumPy's overhead.
_CELLS_AT_ONCE = 10_000


def _sides(counts: Counts, group: np.ndarray, part: int | None = None) -> tuple[Count, Count]:
    """The pairs across and within groups: all, or those of one part, which must be large enough."""
    is_large, among = True, np.ones((len(group),) * 2, dtype=bool)
    if part is not None:
        is_large = (counts.is_owner & (counts.part == part)).sum() >= FEWEST_NODES
        is_it = np.arange(len(group)) == part
        among = is_it[:, None] | (is_it & (not counts.is_ordered))

    def has_enough_across(sizes: np.ndarray) -> bool:
        # Every pair across groups has an end outside the largest group.
        return is_large and sizes.sum() - np.bincount(group, sizes).max() >= FEWEST_NODES

    same = group[:, None] == group
    return counts.count(~same & among, has_enough_across), counts.count(
        same & among, lambda _: is_large
    )


def _di(across: Count, within: Count, comparisons: int = 1) -> Estimate:
    ratio, links = jackknife.ratio(across, within, comparisons), across.links + within.links
    if not (across.pairs and within.pairs):
        return Estimate(
            None,
            None,
            None,
            f"no pair lies {'within a group' if across.pairs else 'across groups'}",
        )
    if links in (0, across.pairs + within.pairs):
        # Equal rates of 0 or 1 say that the rule is off, not that the model is fair.
        return Estimate(ratio.mean, None, None, f"{'every' if links else 'no'} pair is suggested")
    return ratio


def contrast_of(counts: Counts, group: np.ndarray) -> Contrast:
    return _contrast(*_sides(counts, group))


def _contrast(across: Count, within: Count) -> Contrast:
    return Contrast(Rate.of(across), Rate.of(within), jackknife.difference(across, within))


def _root_gap(given: np.ndarray, due: np.ndarray) -> np.ndarray:
    # Roots, since counts are skewed and a shortfall would otherwise never be the most extreme.
    return np.asarray(np.sqrt(given) - np.sqrt(due))


def _scaled_to(given: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """Each table of `weight`, scaled to the total of its table of `given`."""
    return np.asarray(weight * (given.sum(axis=(1, 2)) / weight.sum(axis=(1, 2)))[:, None, None])


class _Examiner:
    """`judged` are the lists themselves, or the pairs under a threshold."""

    def __init__(
        self,
        criterion: Criterion,
        lists: ListCounts,
        judged: Counts,
        parts: Partition,
        level: float,
        shuffle_count: int,
    ) -> None:
        self.lists, self.judged, self.parts = lists, judged, parts
        self._of_items, self._level = criterion.compares_items, level
        self._shuffle_count = shuffle_count
        self._same, self._size = parts.same_group, len(parts.group)
        owners, candidates = (
            np.bincount(parts.part, marks, self._size) >= FEWEST_NODES
            for marks in (judged.is_owner, judged.is_candidate)
        )
        is_target = np.isin(np.arange(self._size), parts.targets)
        # Cells with enough data for an interval.
        self.is_large = np.outer(owners, candidates & is_target) & (
            judged.tally.pairs >= FEWEST_PAIRS
        )
        if not judged.is_ordered:
            self.is_large = np.triu(self.is_large)

    def _statistics(self, tables: np.ndarray) -> np.ndarray:
        """How far from their due are: all pairs across groups, each part's pairs within its
        group, each part's places in all lists, and each large cell.

        `tables[s]` is what `_tables` gives for shuffle s, which gets row s of the result.
        """
        weight, given, listed_weight, listed = tables.swapaxes(0, 1)
        if not self.judged.is_ordered:
            weight, given = (one + one.swapaxes(1, 2) for one in (weight, given))
        due, same = _scaled_to(given, weight), self._same
        exposures = _root_gap(listed.sum(axis=1), _scaled_to(listed, listed_weight).sum(axis=1))
        own_rates = given.sum(axis=2) / np.maximum(due.sum(axis=2), 1e-9)
        members = _root_gap((given * same).sum(axis=2), (due * same).sum(axis=2) * own_rates)
        overall = _root_gap(given[:, ~same].sum(axis=1), due[:, ~same].sum(axis=1))
        if self._of_items:  # what everybody is shown more of sets no group apart
            due = due * (given.sum(axis=1) / np.maximum(due.sum(axis=1), 1e-9))[:, None]
            overall, members = np.zeros_like(overall), np.zeros_like(members)
        cells = _root_gap(given[:, self.is_large], due[:, self.is_large])
        return np.column_stack([overall, members, exposures, cells])

    def _tables(self, part: np.ndarray) -> tuple[np.ndarray, ...]:
        """The `Table` of what is judged and then that of the lists, under shuffled parts."""
        table = self.lists.table_under(part)
        return *(table if self.judged is self.lists else self.judged.table_under(part)), *table

    @cached_property
    def _stands_out(self) -> dict[str, np.ndarray]:
        """Computed only once some interval excludes 1."""
        lists, judged = self.lists, self.judged
        is_seen = lists.is_owner | lists.is_candidate | judged.is_owner
        # People are dealt out among people, and items among items.
        strata = np.where(is_seen, lists.is_candidate & self._of_items, -1)
        dealt = shuffles(self.parts.part, strata, count=self._shuffle_count)
        next(dealt)
        tables = chain([(*judged.table, *lists.table)], map(self._tables, dealt))
        statistics = []
        while batch := list(islice(tables, 1 + _CELLS_AT_ONCE // self._size**2)):
            statistics.append(self._statistics(np.array(batch, dtype=float)))
        marks = np.split(
            stands_out(np.vstack(statistics), self._level), [1, 1 + self._size, 1 + 2 * self._size]
        )
        cells = np.zeros_like(self.is_large)
        cells[self.is_large] = marks[3]
        return {"overall": marks[0], "member": marks[1], "exposure": marks[2], "cell": cells}

    def gap(
        self, ratio: Estimate, simultaneous: Estimate, kind: str, at: int | tuple[int, int]
    ) -> Gap:
        return Gap(
            ratio,
            simultaneous if excludes_one(simultaneous) and self._stands_out[kind][at] else None,
        )

    def member_di(self, part: int, comparisons: int) -> Gap:
        checkpoint()
        sides = _sides(self.judged, self.parts.group, part)
        return self.gap(_di(*sides), _di(*sides, comparisons), "member", part)

    @cached_property
    def _all_places(self) -> Count:
        return self.lists.count(np.ones_like(self._same))

    def exposure(self, part: int, comparisons: int) -> Exposure:
        checkpoint()
        nodes, every = (
            int((self.lists.is_candidate & (self.parts.part == part)).sum()),
            self._all_places,
        )
        column = np.tile(np.arange(self._size) == part, (self._size, 1))
        own = self.lists.count(column, lambda _: nodes >= FEWEST_NODES)
        ratio, simultaneous = (jackknife.ratio(own, every, n) for n in (1, comparisons))
        gap = self.gap(ratio, simultaneous, "exposure", part)
        shares = own.links / every.links, own.weight / every.weight
        return Exposure(self.parts.names[part], nodes, int(own.links), *shares, gap)

    @cached_property
    def worst(self) -> tuple[int, int] | None:
        if self.is_large.sum() < 2:
            return None
        given, due = self.judged.tally.given, self.judged.tally.due
        rest = [one.sum(axis=0 if self._of_items else None) - one for one in (given, due)]
        with np.errstate(divide="ignore", invalid="ignore"):
            ratios = np.nan_to_num(given / due / (rest[0] / rest[1]), nan=np.inf)
        cells = np.argwhere(self.is_large).tolist()
        # Of several empty cells, the one that was due most.
        owners, shown = min(cells, key=lambda cell: (ratios[*cell], -due[*cell]))
        return owners, shown

    @cached_property
    def _all_judged(self) -> Count:
        return self.judged.count(np.ones_like(self._same))

    def cell(self, cell: tuple[int, int]) -> CellFigures:
        checkpoint()
        mask = np.zeros_like(self._same)
        mask[cell[::-1]] = not self.judged.is_ordered
        mask[cell] = True
        own = self.judged.count(mask, lambda _: bool(self.is_large[cell]))
        figures = Rate.of(own), jackknife.ratio(own, self._all_judged)
        if self._of_items or cell == self.worst:
            is_rest = ~mask & (np.arange(self._size) == cell[1] if self._of_items else True)
            rest, compared = self.judged.count(is_rest), max(int(self.is_large.sum()), 1)
            simultaneous = jackknife.ratio(own, rest, compared)
            return CellFigures(
                *figures, self.gap(simultaneous, simultaneous, "cell", cell), Rate.of(rest)
            )
        return CellFigures(*figures, Gap())


def _missing(lists: Predictions, counts: ListCounts, parts: Partition) -> tuple[str, ...]:
    size, due = len(parts.group), counts.tally.due
    could_own, do_own = (
        np.bincount(parts.part, marks, size)
        for marks in (lists.candidates.is_owner, counts.is_owner)
    )
    served = do_own / np.maximum(could_own, 1)
    is_left_out = (do_own < FEWEST_NODES) & (served <= _LEFT_OUT * do_own.sum() / could_own.sum())
    is_target = np.isin(np.arange(size), parts.targets)
    # A group that is followed and follows nobody rightly has no lists.
    has_no_lists = is_left_out & ((could_own > 0) | ~is_target)
    is_missing = has_no_lists | (is_target & (due.sum(axis=0) == 0))
    is_large = np.bincount(parts.part, minlength=size) >= _FEWEST_MISSED
    return tuple(parts.names[at] for at in parts.owners if is_missing[at] and is_large[at])


def examine(
    criterion: Criterion,
    lists: Predictions,
    parts: Partition,
    decisions: Decisions | None = None,
    level: float = LEVEL_OF_GROUPS,
    shuffle_count: int = SHUFFLES,
    impressions: Impressions | None = None,
) -> Findings:
    """Of the lists, or of `decisions` under a threshold. There must be at least one place."""
    by_impression = None
    if (
        impressions
        and not decisions
        and (shown := lists.weighed_as(impressions)).weights is not None
    ):
        by_impression = examine(criterion, shown, parts, None, level, shuffle_count)
    size, of_items = len(parts.group), criterion.compares_items
    counts = ListCounts(lists, parts.part, size)
    judged: Counts = counts if decisions is None else PairCounts(decisions, parts.part, size)
    # Lists of items are tested twice: by the items that they hold, and by those items' groups.
    level = level / 2 if of_items else level
    examiner = _Examiner(criterion, counts, judged, parts, level, shuffle_count)
    is_counted = judged.is_owner | (judged.is_candidate & (not of_items))
    sizes = np.bincount(parts.part[is_counted], minlength=size)
    owners, targets = (
        [at for at in some if parts.names[at]] for some in (parts.owners, parts.targets)
    )
    large = max(int((sizes[owners] >= FEWEST_NODES).sum()), 1)

    sides = _sides(judged, np.arange(size))
    parity: Gap
    parities: dict[int, Gap]
    if of_items:
        parity, by_part = overlaps(
            lists.pairs, parts.part, level, count=shuffle_count, weights=lists.weights
        )
        parities = {at: by_part.get(at, Overlap()) for at in owners}
    else:
        parity = examiner.gap(_di(*sides), _di(*sides), "overall", 0)
        parities = {at: examiner.member_di(at, large) for at in owners}
    columns = parts.targets if of_items else parts.shown
    cells = {(a, b) for a in parts.shown for b in columns if judged.is_ordered or a <= b}
    cells |= {examiner.worst} if examiner.worst else set()
    return Findings(
        criterion=criterion,
        partition=parts,
        tally=judged.tally,
        parity=parity,
        contrast=_contrast(*sides),
        members={at: Member(parts.names[at], int(sizes[at]), parities[at]) for at in owners},
        exposures={
            at: examiner.exposure(at, len(targets) if of_items else large) for at in targets
        },
        cells={cell: examiner.cell(cell) for cell in sorted(cells)},
        worst=examiner.worst,
        compared=int(examiner.is_large.sum()),
        is_ordered=judged.is_ordered,
        of_lists=decisions is None,
        missing=_missing(lists, counts, parts),
        share_by_lot=lists.share_by_lot,
        nodes=int(sizes.sum()),
        outside_largest=int(sizes.sum() - sizes.max()),
        by_impression=by_impression,
    )
