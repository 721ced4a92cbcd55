"""DI among pairs that are alike in another column, such as the department.

Pairs are put into strata by the values at their two ends. Within each, the rates across and within
groups are taken, and both are averaged with the same weights, those of Mantel and Haenszel.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import log

import numpy as np

from fairviz.auditing.counting import Counts
from fairviz.auditing.resampling import FEWEST_LINKS, FEWEST_NODES, TOO_FEW, around
from fairviz.evaluation.intervals import Estimate

MOST_VALUES = 100
INSEPARABLE = "alike pairs are all across groups or all within one"


@dataclass(frozen=True)
class Given:
    """`di` is over all strata, and `same_value` over pairs whose two ends have the same value.

    `crude` is DI among the nodes that have a value, with no strata. `compared` is the share of
    their suggestions that lie in a stratum with both kinds of pairs.
    """

    column: str
    di: Estimate
    same_value: Estimate
    crude: Estimate
    compared: float

    @property
    def share(self) -> float | None:
        """How much of a clear disparity goes with the column, on the log scale."""
        crude, di = self.crude, self.di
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
    compared = float(chosen[:, is_mixed].sum() / max(chosen.sum(), 1))
    if not is_mixed.any():
        return Estimate(None, None, None, INSEPARABLE), compared
    weights = asked[::-1] / np.maximum(asked.sum(axis=0), 1) * is_mixed
    across, within = (weights * chosen).sum(axis=1)
    if not (across and within):
        return Estimate(None, None, None, TOO_FEW), compared
    di = float(across / within)
    rate = chosen.sum(axis=0) / np.maximum(di * asked[0] + asked[1], 1e-9)
    of_cells = np.where(same, -weights[1, stratum] / within, weights[0, stratum] / across) * is_in
    used = (of_cells != 0) & (counts.table[0] > 0)
    nodes = (used.any(axis=0) | used.any(axis=1))[counts.part] & counts.is_seen
    outside_largest = nodes.sum() - (same @ np.bincount(counts.part[nodes], None, len(same))).max()
    if chosen[:, is_mixed].sum() < FEWEST_LINKS or outside_largest < FEWEST_NODES:
        return Estimate(None, None, None, TOO_FEW), compared
    return around(di, counts.spread(of_cells, rate[stratum] * np.where(same, 1, di))), compared


def given(
    count: Callable[[np.ndarray, int], Counts],
    membership: np.ndarray,
    column: str,
    values: Sequence[str],
) -> Given:
    """`count` counts the suggestions by parts. Nodes with no value are left out."""
    names, code = np.unique(["", *values], return_inverse=True)
    parts, part = np.unique(np.column_stack([membership, code[1:]]), axis=0, return_inverse=True)
    counts, (group, value) = count(part.ravel(), len(parts)), parts.T
    same = group[:, None] == group
    low, high = np.minimum.outer(value, value), np.maximum.outer(value, value)
    di, compared = _standardised(counts, np.where(low > 0, low * len(names) + high, -1), same)
    alike = _standardised(counts, np.where((low > 0) & (low == high), low, -1), same)[0]
    crude = _standardised(counts, np.where(low > 0, 0, -1), same)[0]
    return Given(column, di, alike, crude, compared)
