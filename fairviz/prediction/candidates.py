"""Who may be suggested to whom."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fairviz.graph import Kind


@dataclass(frozen=True, eq=False)
class Candidates:
    """An owner's candidates are the other `eligible` nodes, less those that it is `linked` to.

    `served` marks the nodes that get a list, where those are not simply the eligible ones.
    """

    eligible: np.ndarray
    linked: sparse.csr_array
    served: np.ndarray | None = None

    @classmethod
    def of(
        cls,
        adjacency: sparse.csr_array,
        among: np.ndarray | None = None,
        *,
        kind: Kind = Kind.UNDIRECTED,
    ) -> "Candidates":
        """From the real training links: the ends of a link that a fix added remain candidates."""
        eligible, served = kind.may_be_shown(adjacency), np.diff(adjacency.indptr) > 0
        linked = adjacency if adjacency.has_sorted_indices else adjacency.sorted_indices()
        if among is not None:
            eligible, served = eligible & among, served & among
        return cls(eligible, linked, None if kind.is_symmetric else served)

    @classmethod
    def everyone(cls, node_count: int) -> "Candidates":
        """For scored pairs whose maker has chosen the candidates already."""
        return cls(np.ones(node_count, dtype=bool), sparse.csr_array((node_count, node_count)))

    def including(self, pairs: np.ndarray) -> "Candidates":
        """Also the ends of somebody else's scored pairs, which may have no link yet."""
        first, second = (np.bincount(end, minlength=len(self.eligible)) > 0 for end in pairs.T)
        if self.served is None:
            return Candidates(self.eligible | first | second, self.linked)
        return Candidates(self.eligible | second, self.linked, self.served | first)

    @property
    def is_owner(self) -> np.ndarray:
        return self.eligible if self.served is None else self.served

    @property
    def owners(self) -> np.ndarray:
        """The nodes that get a list."""
        return np.flatnonzero(self.is_owner)

    def could_list(self, pairs: np.ndarray) -> np.ndarray:
        """For (P, 2) rows, whether the first node gets a list and the second may stand in one."""
        return np.asarray(self.is_owner[pairs[:, 0]] & self.eligible[pairs[:, 1]])

    def sample(self, most: int, seed: int) -> np.ndarray:
        """At most so many owners of lists, drawn at random."""
        return np.sort(np.random.default_rng(seed).permutation(self.owners)[:most])

    def counts(self, owners: np.ndarray, membership: np.ndarray) -> np.ndarray:
        """How many candidates of each group each of these owners has, (owners, groups)."""
        size, nodes = len(membership), np.flatnonzero(self.eligible)
        members = sparse.csr_array(
            (np.ones(len(nodes), dtype=np.int64), (nodes, membership[nodes])),
            shape=(size, membership.max() + 1),
        )
        taken = self.linked[owners].astype(bool) @ members + members[owners]
        return np.asarray((members.sum(axis=0) - taken.toarray()) * self.is_owner[owners, None])
