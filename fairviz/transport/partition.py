"""Cutting a large graph into matched blocks, each with the same share of every group."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fairviz.cancel import checkpoint
from fairviz.transport.cost import narrowed

BLOCK_NODES = 1_000
_SMOOTHING_ROUNDS = 40
_SHARPENING_ROUNDS = 10


@dataclass(frozen=True, eq=False)
class Subset:
    """Nodes in canonical order, and how much of each lies here: a cut can run through a node."""

    nodes: np.ndarray
    portion: np.ndarray


def halves(
    subset: tuple[Subset, int], adjacency: sparse.csr_array, membership: np.ndarray
) -> list[tuple[Subset, int]]:
    """Bisect a subset that is to become so many blocks, keeping together likely matches."""
    whole, count = subset
    if count == 1:
        return [subset]
    checkpoint()
    _, groups = np.unique(membership[whole.nodes], return_inverse=True)
    rows = narrowed(adjacency[whole.nodes])
    first = _bisect(rows, groups, whole.portion, count // 2 / count)
    return [
        (Subset(whole.nodes[portion > 0], portion[portion > 0]), blocks)
        for portion, blocks in ((first, count // 2), (whole.portion - first, count - count // 2))
    ]


def _bisect(
    rows: sparse.csr_array, groups: np.ndarray, portion: np.ndarray, share: float
) -> np.ndarray:
    """The portion of each node that goes to the first half."""
    members = [np.flatnonzero(groups == group) for group in range(groups.max() + 1)]
    by_group = [rows[nodes] for nodes in members]
    transposed = [own.T for own in by_group]

    def from_other_groups(values: np.ndarray) -> np.ndarray:
        """For each node, the sum of other groups' `values`, weighted by shared neighbours."""
        sums = [own @ values[nodes] for nodes, own in zip(members, transposed, strict=True)]
        total, result = sum(sums[1:], sums[0]), np.empty(len(values))
        for nodes, own, own_sum in zip(members, by_group, sums, strict=True):
            result[nodes] = own @ (total - own_sum)
        return result

    def cut(score: np.ndarray) -> np.ndarray:
        first = np.empty(len(score))
        for nodes in members:
            ranked = nodes[np.argsort(score[nodes], kind="stable")]
            room = share * portion[nodes].sum() - (np.cumsum(portion[ranked]) - portion[ranked])
            taken = np.clip(room, 0, portion[ranked])
            # Rounding must not leave a sliver of a node on either side.
            taken[taken < 1e-11] = 0
            first[ranked] = np.where(portion[ranked] - taken < 1e-11, portion[ranked], taken)
        return first

    # Lazy diffusion finds a smooth direction; then each node moves to the side that draws it more.
    overlap = np.maximum(from_other_groups(np.ones(len(groups))), 0)
    overlap += 0.1 * overlap.mean() or 1.0
    score = np.random.default_rng(0).standard_normal(len(groups))
    for _ in range(_SMOOTHING_ROUNDS):
        score = 0.25 * score + from_other_groups(score) / overlap
        score -= (np.bincount(groups, score * overlap) / np.bincount(groups, overlap))[groups]
        score /= np.abs(score).max() or 1.0
    first = cut(score)
    for _ in range(_SHARPENING_ROUNDS):
        side = share * portion - first
        first = cut(from_other_groups(side) / overlap + 0.05 * side)
    return first
