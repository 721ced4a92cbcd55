"""Which sums over people can be published together, so that none over a few people follows.

Each published figure is a sum over a set of people, or over the pairs between two such sets. By
adding and subtracting, a reader gets every sum in the span of those sets. A span without a vector
of under `FEWEST_SHOWN` people also has no sum over pairs with fewer than that at either end.
"""

from collections.abc import Sequence

import numpy as np

# The least cell size: to give the figures of fewer nodes is to single out a person.
FEWEST_SHOWN = 5
_ROUNDING = 1e-7


def is_few(count: int) -> bool:
    return 0 < count < FEWEST_SHOWN


def _singles_out(basis: np.ndarray, sizes: np.ndarray, most: int) -> bool:
    """Whether the span of these orthonormal columns has a vector on at most `most` people.

    A row stands for `sizes` people who are in the same sets. Such a vector exists if deleting its
    rows lowers the rank. Their leverages then add up to at least 1, so one of them has a leverage
    of at least 1 / `most` for each of its people. The search deletes only such rows, and is exact.
    """
    leverages, sizes = np.square(basis).sum(axis=1), sizes.copy()
    for at in np.flatnonzero((sizes <= most) & (leverages * most >= sizes - _ROUNDING)):
        if leverages[at] > 1 - _ROUNDING:
            return True
        left, sizes[at] = most - sizes[at], FEWEST_SHOWN  # so that it is not tried again
        # Makes the columns orthonormal over the other rows.
        stretch = ((1 - leverages[at]) ** -0.5 - 1) / leverages[at]
        if left and _singles_out(
            basis + stretch * np.outer(basis @ basis[at], basis[at]), sizes, left
        ):
            return True
    return False


def safe_sets(sets: np.ndarray, populations: Sequence[np.ndarray]) -> list[int]:
    """Which rows of (sets, people) marks can be published beside the total, the first preferred.

    A figure may leave people out, such as those who have no list. Each of `populations` marks
    those whom some figure is taken over.
    """
    atoms, atom = np.unique(np.packbits(sets, axis=0), axis=1, return_inverse=True)
    marks = np.unpackbits(atoms, axis=0, count=len(sets))
    sizes = [np.bincount(atom.ravel()[one], minlength=atoms.shape[1]) for one in populations]
    sizes = [one for one in sizes if one.any()]
    bases, kept = [np.sqrt(one / one.sum())[:, None] for one in sizes], []
    for at, row in enumerate(marks):
        wider = [_with(basis, row * np.sqrt(one)) for basis, one in zip(bases, sizes, strict=True)]
        if not any(
            _singles_out(basis, np.where(one, one, FEWEST_SHOWN), FEWEST_SHOWN - 1)
            for basis, one in zip(wider, sizes, strict=True)
        ):
            bases = wider
            kept.append(at)
    return kept


def _with(basis: np.ndarray, vector: np.ndarray) -> np.ndarray:
    for _ in range(2):  # the second pass removes the first one's rounding errors
        vector = vector - basis @ (basis.T @ vector)
    length = np.linalg.norm(vector)
    return basis if length < _ROUNDING else np.column_stack([basis, vector / length])


def outside_largest(part: np.ndarray, within: np.ndarray) -> int:
    """How many people are not in the commonest `part` among those with their value of `within`.

    Every pair that `part` divides and `within` does not has one of them at an end.
    """
    if not len(part):
        return 0
    width = int(part.max()) + 1
    cells, sizes = np.unique(within * width + part, return_counts=True)
    firsts = np.flatnonzero(np.diff(cells // width, prepend=-1))
    return len(part) - int(np.maximum.reduceat(sizes, firsts).sum())


def differ_by_few(one: np.ndarray, other: np.ndarray) -> bool:
    """Whether two divisions are the same but for a few, whom any difference is then about."""
    return is_few(max(outside_largest(one, other), outside_largest(other, one)))
