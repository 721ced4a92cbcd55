"""Which groups stand out further than any does when the groups are dealt out at random.

Among many groups one always looks worst, and a small group that happens to lack a popular node
looks sure of it. So the parts are shuffled among the nodes, and a figure must beat the most extreme
figure of nearly every shuffle (Westfall and Young's max-T).
"""

from dataclasses import dataclass

import numpy as np

from fairviz.auditing.counting import Counts, ListCounts, Table
from fairviz.auditing.partitions import Partition
from fairviz.cancel import checkpoint

SHUFFLES = 399
# A first page speaks of the groups and usually two sets of subgroups, before and after a fix.
# These add up to 3%, which leaves a margin under 5%.
LEVEL_OF_GROUPS, LEVEL_OF_SUBGROUPS = 0.01, 0.0025


@dataclass(frozen=True, eq=False)
class Unusual:
    """Whether DI is; each part's DI and exposure; and the rate between each two parts."""

    overall: bool
    di: np.ndarray
    exposure: np.ndarray
    cells: np.ndarray


def _gap(found: np.ndarray, asked: np.ndarray, rate: np.ndarray | float) -> np.ndarray:
    # Roots, since counts are skewed and a shortfall would otherwise never be the most extreme.
    return np.asarray(np.sqrt(found) - np.sqrt(asked * rate))


def _gaps(judged: Table, lists: Table, parts: Partition) -> np.ndarray:
    asked, chosen = (cells if parts.is_ordered else cells + cells.T for cells in judged)
    same = parts.same
    own_rate = chosen.sum(axis=1) / np.maximum(asked.sum(axis=1), 1)
    di = _gap((chosen * same).sum(axis=1), (asked * same).sum(axis=1), own_rate)
    exposure = _gap(lists[1].sum(axis=0), lists[0].sum(axis=0), lists[1].sum() / lists[0].sum())
    rate = chosen.sum() / asked.sum()
    overall = _gap(chosen[~same].sum(), asked[~same].sum(), rate)
    return np.concatenate([[overall], di, exposure, _gap(chosen, asked, rate).ravel()])


def unusual(judged: Counts, lists: ListCounts, parts: Partition, level: float) -> Unusual:
    random, count = np.random.default_rng(0), len(parts.group)
    seen = np.flatnonzero(judged.is_seen | lists.is_seen)
    gaps = [_gaps(judged.table, lists.table, parts)]
    for _ in range(SHUFFLES):
        checkpoint()
        part = judged.part.copy()
        part[seen] = random.permutation(part[seen])
        table = lists.table_under(part)
        gaps.append(_gaps(table if judged is lists else judged.table_under(part), table, parts))
    # The real figures count in the mean and the spread as any shuffle does, so the test is exact.
    centred = np.array(gaps) - np.mean(gaps, axis=0)
    scores = np.abs(centred) / np.maximum(centred.std(axis=0), 1e-9)
    bar = np.sort(scores[1:].max(axis=1))[-round(level * (SHUFFLES + 1))]
    overall, di, exposure, cells = np.split(scores[0] > bar, [1, 1 + count, 1 + 2 * count])
    return Unusual(bool(overall[0]), di, exposure, cells.reshape(count, count))
