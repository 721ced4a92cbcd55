"""The fitted blend: the trees' scores on the shortlists, and a low-rank score for all else."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.special import expit

from fairviz.models.blend.products import Product
from fairviz.models.candidates import Candidates
from fairviz.models.scorer import Scorer

# No pair outside an owner's shortlist scores above this place in it.
_SURE_PLACES = 25
# Stored log-odds are raised by this, so that 0 in the sparse matrix means "not shortlisted".
_RAISED = 64.0
_MOST_LOG_ODDS = 30.0
_TILE = (512, 2_048)


class BlendScorer(Scorer):
    """Log-odds that a pair is among the next links. A link of the graph is all but certain.

    In an undirected graph a pair that only its other end has shortlisted takes that score.
    """

    is_calibrated = True

    def __init__(
        self, shortlisted: sparse.csr_array, rest: Product, served: Candidates, is_symmetric: bool
    ) -> None:
        super().__init__(shortlisted.shape[0])
        self._rest, self._served = rest, (served.is_owner, served.eligible)
        self.owners_at_once = self.shortlists_at_once = _TILE[0]
        known = shortlisted.astype(np.float64)
        known.data = known.data.clip(-_RAISED / 2, _MOST_LOG_ODDS) + _RAISED
        if is_symmetric:
            known = sparse.csr_array(known + (known.T - known.T * known.sign()))
        self._bounds = (_nth_best(known, _SURE_PLACES) - _RAISED).astype(np.float32)
        self._known = sparse.csr_array(known + served.linked.sign() * (_RAISED + _MOST_LOG_ODDS))

    def candidates(self, of_graph: Candidates) -> Candidates:
        is_owner, eligible = self._served
        has_newcomers = (is_owner > of_graph.is_owner).any() or (eligible > of_graph.eligible).any()
        return of_graph.including(is_owner, eligible) if has_newcomers else of_graph

    def shortlists(self, owners: np.ndarray) -> tuple[sparse.csr_array, np.ndarray]:
        known = self._known[owners]
        known.data = (known.data - _RAISED).astype(np.float32)
        return known, self._bounds[owners]

    def tiles(self, owners: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
        (known, bounds), left = self.shortlists(owners), self._rest.left[owners]
        by_node = known.tocsc()
        for first in range(0, self.node_count, _TILE[1]):
            tile = left @ self._rest.right[first : first + _TILE[1]].T
            np.minimum(tile, bounds[:, None], out=tile)
            own = by_node[:, first : first + _TILE[1]].tocoo()
            tile[own.coords] = own.data
            yield first, tile

    def rows(self, owners: np.ndarray) -> np.ndarray:
        return np.hstack([tile for _, tile in self.tiles(owners)])

    def scores(self, pairs: np.ndarray) -> np.ndarray:
        rest = np.minimum(self._rest.at(pairs), self._bounds[pairs[:, 0]])
        known = self._known[pairs[:, 0], pairs[:, 1]] if len(pairs) else rest
        return np.where(known > 0, (known - _RAISED).astype(np.float32), rest).astype(np.float64)

    def probabilities(self, pairs: np.ndarray) -> np.ndarray:
        return np.asarray(expit(self.scores(pairs)))


def _nth_best(scores: sparse.csr_array, place: int) -> np.ndarray:
    """Each row's entry at that place, or its last. An empty row has the log-odds 0."""
    counts = np.diff(scores.indptr)
    # Entries lie between 0 and 2 · _RAISED, so one sort orders every row.
    offsets = (np.arange(len(counts)) * 2 * _RAISED).repeat(counts)
    rising = np.append(np.sort(scores.data + offsets) - offsets, _RAISED)
    return np.asarray(rising[np.where(counts, scores.indptr[1:] - np.minimum(counts, place), -1)])
