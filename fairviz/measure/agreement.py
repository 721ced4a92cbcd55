"""Individual fairness of lists: whether owners with like links get like suggestions."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fairviz.cancel import checkpoint
from fairviz.criteria.values import Undefined, Value
from fairviz.models.candidates import is_among
from fairviz.models.lists import MOST_MEASURED
from fairviz.models.predictions import Predictions

TWINS_EACH = 3
# Lists jump as weights change, so a smaller difference in agreement says nothing.
NOTICEABLE_GAIN = 0.02
SAMPLED = f"Agreement is taken over a sample of {MOST_MEASURED:,} owners, each with its true twins."
_NO_TWINS = Undefined("no two of one group have a link in common")
_NOTHING_SHARED = Undefined("nothing that is suggested could go to a twin")
# Bounds the memory of one block of owners.
_PATHS_AT_ONCE = 4_000_000


@dataclass(frozen=True, eq=False)
class Twins:
    """`pairs` are (T, 2) rows of an owner and a twin, and `similarity` is their Jaccard index."""

    pairs: np.ndarray
    similarity: np.ndarray
    sampled: bool


def find_twins(
    adjacency: sparse.csr_array, membership: np.ndarray, owners: np.ndarray, seed: int
) -> Twins:
    """For each owner, the three owners of its group whose links are most like its own.

    Twins have a link in common, and ties go to the earlier node. Of very many owners only a sample
    is given twins, but those are sought among them all.
    """
    links = sparse.csr_array(adjacency, dtype=bool).astype(np.float32)
    sample = np.sort(np.random.default_rng(seed).permutation(owners)[:MOST_MEASURED])
    pairs, similarity = [np.empty((0, 2), dtype=np.int64)], [np.empty(0)]
    for group in np.unique(membership[sample]):
        members, wanted = (some[membership[some] == group] for some in (owners, sample))
        columns = sparse.csr_array(links[members].T)
        paths = np.cumsum(links[wanted] @ np.diff(columns.indptr).astype(float))
        for block in np.split(wanted, np.flatnonzero(np.diff(paths // _PATHS_AT_ONCE)) + 1):
            checkpoint()
            for owner, twin, index in _most_similar(links, block, members, links[block] @ columns):
                pairs.append(np.column_stack([owner, twin]))
                similarity.append(index)
    return Twins(np.concatenate(pairs), np.concatenate(similarity), len(sample) < len(owners))


def _most_similar(
    links: sparse.csr_array, owners: np.ndarray, members: np.ndarray, shared: sparse.csr_array
) -> list[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """Every owner's nearest member, then its second and third, from the links they share."""
    degrees, lengths = np.diff(links.indptr), np.diff(shared.indptr)
    rows = np.flatnonzero(lengths)
    starts, lengths, owners = shared.indptr[rows], lengths[rows], owners[rows]
    owner, other, common = np.repeat(owners, lengths), members[shared.indices], shared.data
    jaccard = common / (degrees[owner] + degrees[other] - common.astype(float)) * (owner != other)
    rounds = []
    for _ in range(TWINS_EACH if len(rows) else 0):
        best = np.maximum.reduceat(jaccard, starts)
        tied = np.where(jaccard == np.repeat(best, lengths), other, len(degrees))
        twin = np.minimum.reduceat(tied, starts)
        jaccard[other == np.repeat(twin, lengths)] = 0
        rounds.append((owners[best > 0], twin[best > 0], best[best > 0]))
    return rounds


def shared_places(lists: Predictions, pairs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each owner and twin: how many of the owner's suggestions the twin gets, and could get."""
    lengths = lists.lengths[pairs[:, 0]]
    row = np.repeat(np.arange(len(pairs)), lengths)
    rank = np.arange(len(row)) - (lengths.cumsum() - lengths)[row]
    first_place = (lists.lengths.cumsum() - lists.lengths)[pairs[row, 0]]
    for_twin = np.column_stack([pairs[row, 1], lists.pairs[first_place + rank, 1]])
    gets, could = is_among(for_twin, lists.pairs), lists.candidates.holds(for_twin)
    return np.bincount(row, gets, len(pairs)), np.bincount(row, could, len(pairs))


def agreement(lists: Predictions, twins: Twins) -> Value:
    """The share of an owner's suggestions that its twin gets too, of those that it could get."""
    if not len(twins.pairs):
        return _NO_TWINS
    gets, could = shared_places(lists, twins.pairs)
    return float(gets.sum() / could.sum()) if could.any() else _NOTHING_SHARED
