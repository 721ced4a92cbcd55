"""Who may be suggested to whom."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from fairviz.graph import Kind


@dataclass(frozen=True, eq=False)
class Candidates:
    """An owner's candidates are the other `eligible` nodes, less those that it is `linked` to.

    Where the user has named the eligible pairs, they are that owner's row of `allowed`.
    """

    is_owner: np.ndarray
    eligible: np.ndarray
    linked: sparse.csr_array
    allowed: sparse.csr_array | None = None

    @classmethod
    def of(cls, adjacency: sparse.csr_array, kind: Kind = Kind.UNDIRECTED) -> "Candidates":
        """From the real training links: the ends of a link that a fix added remain candidates."""
        linked = adjacency if adjacency.has_sorted_indices else adjacency.sorted_indices()
        return cls(np.diff(adjacency.indptr) > 0, kind.may_be_shown(adjacency), linked)

    def including(self, is_owner: np.ndarray, eligible: np.ndarray) -> "Candidates":
        """Also the nodes that somebody else's model knows, which may have no link yet."""
        return replace(self, is_owner=self.is_owner | is_owner, eligible=self.eligible | eligible)

    def only(self, pairs: np.ndarray) -> "Candidates":
        """Exactly these distinct, unlinked rows of an owner and a candidate."""
        allowed = sparse.csr_array((np.ones(len(pairs)), tuple(pairs.T)), self.linked.shape)
        return Candidates(allowed.sum(axis=1) > 0, allowed.sum(axis=0) > 0, self.linked, allowed)

    @property
    def owners(self) -> np.ndarray:
        """The nodes that get a list."""
        return np.flatnonzero(self.is_owner)

    def could_list(self, pairs: np.ndarray) -> np.ndarray:
        """For (P, 2) rows, whether the first node gets a list and the second may stand in one."""
        return np.asarray(self.is_owner[pairs[:, 0]] & self.eligible[pairs[:, 1]])

    def is_linked(self, pairs: np.ndarray) -> np.ndarray:
        if not len(pairs):  # SciPy would answer with a sparse array
            return np.zeros(0, dtype=bool)
        return np.asarray(self.linked[pairs[:, 0], pairs[:, 1]] != 0)

    def holds(self, pairs: np.ndarray) -> np.ndarray:
        """For (P, 2) rows, whether the second node is a candidate of the first."""
        if self.allowed is not None:
            return is_among(pairs, np.column_stack(self.allowed.nonzero()))
        return self.could_list(pairs) & (pairs[:, 0] != pairs[:, 1]) & ~self.is_linked(pairs)

    def sample(self, most: int, seed: int) -> np.ndarray:
        """At most so many owners of lists, drawn at random."""
        return np.sort(np.random.default_rng(seed).permutation(self.owners)[:most])

    def counts(self, owners: np.ndarray, membership: np.ndarray, size: int = 0) -> np.ndarray:
        """How many candidates each of these owners has in each of at least `size` groups."""
        nodes = np.flatnonzero(self.eligible)
        members = sparse.csr_array(
            (np.ones(len(nodes), dtype=np.int64), (nodes, membership[nodes])),
            shape=(len(membership), max(membership.max() + 1, size)),
        )
        if self.allowed is not None:
            return np.asarray((self.allowed[owners].astype(bool) @ members).toarray())
        taken = self.linked[owners].astype(bool) @ members + members[owners]
        return np.asarray((members.sum(axis=0) - taken.toarray()) * self.is_owner[owners, None])

    def received(self, chances: np.ndarray) -> np.ndarray:
        """Each node's total, if every node gives its entry of `chances` to each candidate."""
        if self.allowed is not None:
            return np.asarray(chances @ self.allowed)
        return np.asarray(
            (chances.sum() - chances @ self.linked.astype(bool) - chances).clip(0) * self.eligible
        )


def is_among(pairs: np.ndarray, others: np.ndarray) -> np.ndarray:
    """For each ordered pair, whether `others` has it."""
    code = np.array([2**32, 1])
    # Several times faster than np.isin on a million pairs.
    wanted, known = pairs @ code, np.append(np.sort(others @ code), np.iinfo(np.int64).max)
    return np.asarray(known[np.searchsorted(known, wanted)] == wanted)


def distinct(pairs: np.ndarray) -> np.ndarray:
    """Each ordered pair once, sorted."""
    keys = np.sort(pairs @ np.array([2**32, 1]))
    return np.column_stack(np.divmod(keys[np.diff(keys, prepend=-1) > 0], 2**32))
