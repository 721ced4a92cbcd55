"""Who may be suggested to whom."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse


@dataclass(frozen=True, eq=False)
class Candidates:
    """A node's candidates are the other `eligible` nodes, less those that it is `linked` to."""

    eligible: np.ndarray
    linked: sparse.csr_array

    @classmethod
    def of(cls, adjacency: sparse.csr_array, among: np.ndarray | None = None) -> "Candidates":
        """From the real training links: the ends of a link that a fix added remain candidates."""
        eligible = np.diff(adjacency.indptr) > 0
        linked = adjacency if adjacency.has_sorted_indices else adjacency.sorted_indices()
        return cls(eligible if among is None else eligible & among, linked)

    @classmethod
    def everyone(cls, node_count: int) -> "Candidates":
        """For scored pairs whose maker has chosen the candidates already."""
        return cls(np.ones(node_count, dtype=bool), sparse.csr_array((node_count, node_count)))

    @property
    def nodes(self) -> np.ndarray:
        """Those that get a list and may stand in one."""
        return np.flatnonzero(self.eligible)

    def sample(self, most: int, seed: int) -> np.ndarray:
        """At most so many owners of lists, drawn at random."""
        return np.sort(np.random.default_rng(seed).permutation(self.nodes)[:most])

    def counts(self, owners: np.ndarray, membership: np.ndarray) -> np.ndarray:
        """How many candidates of each group each of these owners has, (owners, groups)."""
        size, nodes = len(membership), self.nodes
        members = sparse.csr_array(
            (np.ones(len(nodes), dtype=np.int64), (nodes, membership[nodes])),
            shape=(size, membership.max() + 1),
        )
        taken = self.linked[owners].astype(bool) @ members + members[owners]
        return np.asarray((members.sum(axis=0) - taken.toarray()) * self.eligible[owners, None])
