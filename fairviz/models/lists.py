"""Each node's best candidates: the one top-k. Lists are exact, and ties go by seeded lot."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import sparse

from fairviz.cancel import checkpoint
from fairviz.models.candidates import Candidates
from fairviz.models.cores import on_free_cores
from fairviz.models.kernels import Best, Rule, offer_dense, offer_sparse
from fairviz.models.scorer import Scorer

MOST_TOP_K = 100
# On a larger graph, splits and fixes use a seeded sample of this many lists, each of them exact.
MOST_MEASURED = 5_000
# Fewer are not worth starting threads for.
_SCORES_ON_ONE_CORE = 50_000_000


@dataclass(frozen=True, eq=False)
class Lists:
    """A row for each of `owners`, best first. `nodes` is -1 where the candidates ran out.

    `by_lot` marks the places whose score is no better than that of a candidate who was left out.
    """

    owners: np.ndarray
    nodes: np.ndarray
    scores: np.ndarray
    by_lot: np.ndarray

    @property
    def filled(self) -> np.ndarray:
        return np.asarray(self.nodes >= 0)

    @property
    def pairs(self) -> np.ndarray:
        """(P, 2) rows of an owner and a node in its list, list by list."""
        row, place = np.nonzero(self.filled)
        return np.column_stack([self.owners[row], self.nodes[row, place]])


# Gives the lists of these owners, or for None of all nodes that have one.
Ranker = Callable[[np.ndarray | None], Lists]


@dataclass(frozen=True, eq=False)
class Ranking:
    """All that lists are made from. Calling it gives them as the scorer ranks them."""

    scorer: Scorer
    candidates: Candidates
    membership: np.ndarray
    k: int
    seed: int

    def __call__(self, owners: np.ndarray | None = None) -> Lists:
        return top_k(self.scorer, self.candidates, self.k, self.seed, owners)

    @property
    def measured(self) -> np.ndarray:
        """The owners on whose lists a fix is fitted, and a split is measured."""
        return self.candidates.sample(MOST_MEASURED, self.seed)

    def by_group(self, owners: np.ndarray | None = None) -> list[Lists]:
        return top_k_by_group(
            self.scorer, self.candidates, self.membership, self.k, self.seed, owners
        )


def top_k(
    scorer: Scorer, candidates: Candidates, k: int, seed: int, owners: np.ndarray | None = None
) -> Lists:
    """The lists of `owners`, by default of all nodes that have one."""
    one_group = np.zeros(scorer.node_count, dtype=np.int64)
    return top_k_by_group(scorer, candidates, one_group, k, seed, owners)[0]


def top_k_by_group(
    scorer: Scorer,
    candidates: Candidates,
    membership: np.ndarray,
    k: int,
    seed: int,
    owners: np.ndarray | None = None,
) -> list[Lists]:
    """For each group, every owner's best `k` candidates of that group."""
    owners = np.array(candidates.owners if owners is None else owners, dtype=np.int64)
    groups = np.where(candidates.eligible, membership, -1).astype(np.int32)
    # One place more than the list has, to tell whether its last ones were tied.
    shape = (len(owners), int(membership.max()) + 1, k + 1)
    scores, nodes = np.full(shape, -np.inf), np.full(shape, -1, dtype=np.int32)
    rule = (groups, *_arrays(candidates.linked), np.uint64(seed))

    def fill(offer: Callable[..., np.ndarray], rows: np.ndarray) -> np.ndarray:
        block = (len(rows), *shape[1:])
        best = (owners[rows], np.full(block, -np.inf), np.full(block, -1, dtype=np.int32))
        unsettled = offer(scorer, candidates, best, rule)
        scores[rows], nodes[rows] = best[1:]
        return np.asarray(rows[unsettled])

    left = np.arange(len(owners))
    for offer, at_once in (
        (_offer_shortlists, scorer.shortlists_at_once),
        (_offer_all, scorer.owners_at_once),
    ):
        if at_once and len(left):
            blocks = np.split(left, range(at_once, len(left), at_once))
            is_long = len(left) * scorer.node_count > _SCORES_ON_ONE_CORE
            left = np.concatenate(
                list((on_free_cores if is_long else map)(partial(fill, offer), blocks))
            )
    nodes[~candidates.is_owner[owners]] = -1
    by_lot = (scores[..., :k] == scores[..., k:]) & (nodes[..., k:] >= 0)
    return [
        Lists(owners, nodes[:, group, :k], scores[:, group, :k], by_lot[:, group])
        for group in range(shape[1])
    ]


def _offer_shortlists(scorer: Scorer, candidates: Candidates, best: Best, rule: Rule) -> np.ndarray:
    """Marks the lists that a node outside the shortlist could still enter, if only by lot."""
    checkpoint()
    offers, bound = scorer.shortlists(best[0])
    scores = allowed_scores(candidates, best[0], 0, offers)
    rounded = scores.astype(np.float32, copy=False).astype(np.float64)
    offer_sparse(*_arrays(offers), rounded, 0, best, rule)
    return np.asarray(best[1][:, :, -1].min(axis=1) <= np.float32(bound))


def _offer_all(scorer: Scorer, candidates: Candidates, best: Best, rule: Rule) -> np.ndarray:
    for first, tile in scorer.tiles(best[0]):
        checkpoint()
        scores = allowed_scores(candidates, best[0], first, tile)
        if not isinstance(tile, np.ndarray):
            offer_sparse(*_arrays(tile), scores.astype(np.float64), first, best, rule)
        else:
            # Single precision also makes ties of sums that differ only in their order.
            offer_dense(np.ascontiguousarray(scores, dtype=np.float32), first, best, rule)
    return np.zeros(len(best[0]), dtype=bool)


def allowed_scores(
    candidates: Candidates, owners: np.ndarray, first: int, tile: np.ndarray | sparse.csr_array
) -> np.ndarray:
    """A dense tile, or the entries of a sparse one, with −∞ for the pairs that a rule bars."""
    if isinstance(tile, np.ndarray):
        scores, sources, columns = tile, owners[:, None], np.arange(tile.shape[1])
    elif candidates.rules:
        scores, sources, columns = tile.data, owners.repeat(np.diff(tile.indptr)), tile.indices
    else:
        return np.asarray(tile.data)
    if not candidates.rules:
        return scores
    return np.where(candidates.rules.allows(sources, first + columns), scores, -np.inf)


def _arrays(matrix: sparse.csr_array) -> tuple[np.ndarray, np.ndarray]:
    # One set of types, so that numba compiles each kernel once.
    return matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32)
