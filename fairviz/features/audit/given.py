"""The criterion's ratio among those that are alike in another column, such as the department.

For DI, pairs are put into strata by the values at their two ends. Within each, the rates across and
within groups are taken, and both are averaged with the same weights, those of Mantel and Haenszel.
For the overlap, the groups are shuffled only among people with the same value.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import log

import numpy as np

from fairviz.criteria.criterion import criterion_for
from fairviz.graph import Graph
from fairviz.measure.counting import Counts, Decisions, ListCounts, PairCounts
from fairviz.measure.examining import LEVEL_OF_SUBGROUPS
from fairviz.measure.intervals import Estimate
from fairviz.measure.jackknife import FEWEST_LINKS, FEWEST_NODES, UNTOLD, Gap, around
from fairviz.measure.overlap import Overlap, overlaps
from fairviz.models.predictions import Predictions

MOST_VALUES = 100
INSEPARABLE = Estimate(None, None, None, "alike pairs are all across groups or all within one")
WITHHELD_FIGURE = Estimate(None, None, None, "withheld, as it would give away a few people's")


@dataclass(frozen=True, eq=False)
class Given:
    """`parity` is over all strata. Only a DI has the other figures.

    `same_value` is over pairs whose two ends have the same value. `crude` is DI among the nodes
    that have a value, with no strata. `compared` is the share of their suggestions that lie in a
    stratum with both kinds of pairs. `part` numbers each node's group and value.
    """

    column: str
    part: np.ndarray
    parity: Gap
    same_value: Estimate = UNTOLD
    crude: Estimate = UNTOLD
    compared: float = 1.0

    @property
    def share(self) -> float | None:
        """How much of a clear disparity goes with the column, on the log scale."""
        crude, di = self.crude, self.parity.estimate
        if not (crude.mean and crude.high and di.mean and di.high) or self.compared < 0.5:
            return None
        return None if (crude.low or 0) <= 1 <= crude.high else 1 - log(di.mean) / log(crude.mean)


def _standardised(counts: Counts, stratum: np.ndarray, same: np.ndarray) -> tuple[Estimate, float]:
    """`stratum` is each cell's, or -1. Also gives the share of the suggestions that count."""
    is_in, size = stratum >= 0, int(stratum.max()) + 1
    asked, chosen = (
        np.array([np.bincount(stratum[is_in & s], cells[is_in & s], size) for s in (~same, same)])
        for cells in counts.table
    )
    is_mixed = asked.all(axis=0)
    # Rounded, or it would give the exact count in strata that may hold only a few people.
    compared = round(float(chosen[:, is_mixed].sum() / max(chosen.sum(), 1)), 2)
    if not is_mixed.any():
        return INSEPARABLE, compared
    weights = asked[::-1] / np.maximum(asked.sum(axis=0), 1) * is_mixed
    across, within = (weights * chosen).sum(axis=1)
    if not (across and within):
        return UNTOLD, compared
    di = float(across / within)
    rate = chosen.sum(axis=0) / np.maximum(di * asked[0] + asked[1], 1e-9)
    of_cells = np.where(same, -weights[1, stratum] / within, weights[0, stratum] / across) * is_in
    used = (of_cells != 0) & (counts.table[0] > 0)
    nodes = (used.any(axis=0) | used.any(axis=1))[counts.part] & (
        counts.is_owner | counts.is_candidate
    )
    outside_largest = nodes.sum() - (same @ np.bincount(counts.part[nodes], None, len(same))).max()
    if chosen[:, is_mixed].sum() < FEWEST_LINKS or outside_largest < FEWEST_NODES:
        return UNTOLD, compared
    return around(di, counts.spread(of_cells, rate[stratum] * np.where(same, 1, di))), compared


def _overlap_given(lists: Predictions, membership: np.ndarray, strata: np.ndarray) -> Overlap:
    # Shuffling changes nobody's group in a stratum that holds only one.
    people = lists.owners[strata[lists.owners] >= 0]
    mixed = np.unique(np.column_stack([strata[people], membership[people]]), axis=0)[:, 0]
    if 2 * (np.bincount(mixed)[strata[people]] > 1).sum() < len(people):
        return Overlap(INSEPARABLE)
    return overlaps(lists.pairs, membership, LEVEL_OF_SUBGROUPS, strata)[0]


def given(
    graph: Graph,
    lists: Predictions,
    decisions: Decisions | None,
    column: str,
    values: Sequence[str],
) -> Given:
    """Of the lists, or of `decisions` under a threshold. Nodes with no value are left out."""
    names, code = np.unique(["", *values], return_inverse=True)
    # Items have no value.
    value_of = np.pad(code[1:], (0, graph.node_count - len(values)))
    parts, part = np.unique(graph.membership * len(names) + value_of, return_inverse=True)
    if criterion_for(graph.kind).compares_items:
        return Given(column, part, _overlap_given(lists, graph.membership, code[1:] - 1))
    (group, value), by_part = np.divmod(parts, len(names)), (part, len(parts))
    counts = ListCounts(lists, *by_part) if decisions is None else PairCounts(decisions, *by_part)
    same = group[:, None] == group
    low, high = np.minimum.outer(value, value), np.maximum.outer(value, value)
    di, compared = _standardised(counts, np.where(low > 0, low * len(names) + high, -1), same)
    alike = _standardised(counts, np.where((low > 0) & (low == high), low, -1), same)[0]
    crude = _standardised(counts, np.where(low > 0, 0, -1), same)[0]
    return Given(column, part, Gap(di), alike, crude, compared)
