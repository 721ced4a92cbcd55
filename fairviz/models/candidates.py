"""Who may be suggested to whom."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from fairviz.graph import Kind
from fairviz.models.eligibility import Eligibility


@dataclass(frozen=True, eq=False)
class Candidates:
    """An owner's candidates are the other `eligible` nodes, less those that it is `linked` to.

    Where the user has named the eligible pairs, they are that owner's row of `allowed`. Where
    there are `rules`, they are those of the `unruled` candidates that the rules allow. A node that
    the rules pair with nobody is then no owner, or is not eligible.
    """

    is_owner: np.ndarray
    eligible: np.ndarray
    linked: sparse.csr_array
    allowed: sparse.csr_array | None = None
    rules: Eligibility | None = None
    unruled: "Candidates | None" = None

    @classmethod
    def of(cls, adjacency: sparse.csr_array, kind: Kind = Kind.UNDIRECTED) -> "Candidates":
        """From the real training links: the ends of a link that a fix added remain candidates."""
        linked = adjacency if adjacency.has_sorted_indices else adjacency.sorted_indices()
        return cls(np.diff(adjacency.indptr) > 0, kind.may_be_shown(adjacency), linked)

    def under(self, rules: Eligibility | None) -> "Candidates":
        if rules is None:
            return self
        ruled = replace(self, rules=rules, unruled=self)
        if self.allowed is not None:
            pairs = np.column_stack(self.allowed.nonzero())
            return replace(self.only(pairs[rules.allows(*pairs.T)]), rules=rules, unruled=self)
        is_owner = ruled.sizes(np.arange(len(self.is_owner))) > 0
        return replace(ruled, is_owner=is_owner, eligible=ruled.received(is_owner * 1.0) > 0)

    def including(self, is_owner: np.ndarray, eligible: np.ndarray) -> "Candidates":
        """Also the nodes that somebody else's model knows, which may have no link yet."""
        if self.unruled:
            return self.unruled.including(is_owner, eligible).under(self.rules)
        return replace(self, is_owner=self.is_owner | is_owner, eligible=self.eligible | eligible)

    def only(self, pairs: np.ndarray) -> "Candidates":
        """Exactly these distinct, unlinked rows of an owner and a candidate."""
        if self.unruled:
            return self.unruled.only(pairs).under(self.rules)
        allowed = sparse.csr_array((np.ones(len(pairs)), tuple(pairs.T)), self.linked.shape)
        return Candidates(allowed.sum(axis=1) > 0, allowed.sum(axis=0) > 0, self.linked, allowed)

    @property
    def owners(self) -> np.ndarray:
        """The nodes that get a list."""
        return np.flatnonzero(self.is_owner)

    def allows(self, pairs: np.ndarray) -> np.ndarray:
        """For (P, 2) rows, whether the rules let the first node be shown the second."""
        return self.rules.allows(*pairs.T) if self.rules else np.ones(len(pairs), dtype=bool)

    def could_list(self, pairs: np.ndarray) -> np.ndarray:
        """For (P, 2) rows, whether the first node gets a list and the second may stand in it."""
        could = self.is_owner[pairs[:, 0]] & self.eligible[pairs[:, 1]]
        return np.asarray(could & self.allows(pairs))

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
        every = self.rules.totals("source", owners, members) if self.rules else members.sum(axis=0)
        free = every.astype(np.int64) - (self._taken[owners] @ members).toarray()
        return np.asarray(free * self.is_owner[owners, None])

    def sizes(self, owners: np.ndarray) -> np.ndarray:
        """How many candidates each of these owners has."""
        return self.counts(owners, np.zeros(len(self.eligible), dtype=np.int64))[:, 0]

    @cached_property
    def _taken(self) -> sparse.csr_array:
        """The pairs that would be candidates, were they not linked or one and the same node."""
        itself = sparse.eye_array(len(self.eligible), dtype=bool, format="csr")
        taken = sparse.csr_array(self.linked.astype(bool) + itself)
        if self.rules:
            taken.data = self.allows(np.column_stack(taken.tocoo().coords)).copy()
        return taken

    def received(self, chances: np.ndarray) -> np.ndarray:
        """Each node's total, if every node gives its entry of `chances` to each candidate."""
        if self.allowed is not None:
            return np.asarray(chances @ self.allowed)
        every = chances.sum()
        if self.rules:
            given = sparse.csr_array(chances[:, None])
            every = self.rules.totals("target", np.arange(len(chances)), given)[:, 0]
        return np.asarray((every - chances @ self._taken).clip(0) * self.eligible)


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
