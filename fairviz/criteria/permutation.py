"""The one permutation test: what stands out further than it does when groups are dealt at random.

Among many groups one always looks worst, and a small group that happens to lack a popular node
looks sure of it. So a figure must beat the most extreme figure of nearly every shuffle (Westfall
and Young's max-T).
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice

import numpy as np

from fairviz.cancel import checkpoint

SHUFFLES = 399
# An audit deals the same nodes out for each table and activity band. For so many nodes, drawing the
# orders takes long and keeping them takes at most 52 MB.
_WORTH_KEEPING = range(5_000, 2**16)


def _orders(sizes: tuple[int, ...], seed: int | Sequence[int]) -> Iterator[list[np.ndarray]]:
    random = np.random.default_rng(seed)
    while True:
        yield [random.permutation(size) for size in sizes]


@lru_cache(maxsize=1)
def _kept_orders(sizes: tuple[int, ...]) -> list[list[np.ndarray]]:
    return [[one.astype(np.uint16) for one in each] for each in islice(_orders(sizes, 0), SHUFFLES)]


def shuffles(
    labels: np.ndarray,
    strata: np.ndarray | None = None,
    *,
    seed: int | Sequence[int] = 0,
    count: int = SHUFFLES,
) -> Iterator[np.ndarray]:
    """The labels as they are, and then dealt out within each stratum. Stratum −1 stays put."""
    strata = np.zeros(len(labels), dtype=int) if strata is None else strata
    members = [np.flatnonzero(strata == one) for one in np.unique(strata[strata >= 0])]
    yield labels
    sizes = tuple(map(len, members))
    is_kept = sum(sizes) in _WORTH_KEEPING and count <= SHUFFLES and seed == 0
    for orders in islice(_kept_orders(sizes) if is_kept else _orders(sizes, seed), count):
        checkpoint()
        dealt = labels.copy()
        for nodes, order in zip(members, orders, strict=True):
            dealt[nodes] = labels[nodes].take(order)
        yield dealt


def critical_value(extremes: np.ndarray, level: float) -> float:
    """What a figure must exceed, from the most extreme figure of each shuffle."""
    rank = max(round(level * (len(extremes) + 1)), 1)
    # Equal figures are common, and rounding must not put one of them beyond the others.
    return float(np.sort(extremes)[-rank]) * (1 + 1e-9) + 1e-12


def stands_out(figures: np.ndarray, level: float, *, is_two_sided: bool = True) -> np.ndarray:
    """Marks the columns that do. There is a row for each of `shuffles`, so the real one is first.

    The real figures count in the mean and the spread as any shuffle does, so the test is exact.
    """
    scores = (figures - figures.mean(axis=0)) / np.maximum(figures.std(axis=0), 1e-9)
    scores = np.abs(scores) if is_two_sided else scores
    return np.asarray(scores[0] > critical_value(scores[1:].max(axis=1, initial=0), level))
