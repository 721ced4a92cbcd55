"""Each owner's shortlist on one graph, and the table of inputs that the trees read."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import sparse

from fairviz.cancel import checkpoint
from fairviz.graph import Kind
from fairviz.models.blend.affinity import Affinity
from fairviz.models.blend.features import Feature
from fairviz.models.blend.link_scores import LinkScores
from fairviz.models.candidates import Candidates
from fairviz.models.links import Links
from fairviz.models.lists import top_k
from fairviz.models.pagerank import LocalPageRank
from fairviz.models.scorer import Scorer

# Shortlists hold about so many pairs in all, within the bounds on one list's length.
_PAIRS = 400_000
_SHORTEST, _LONGEST = 50, 200
# How many links a step of an owner's walks may cross, for each place in its shortlist.
_WORK_A_PLACE = 100


def shortlist_length(node_count: int) -> int:
    """How many candidates of an owner are chosen by its links. Its features choose as many."""
    return int(np.clip(_PAIRS // node_count, _SHORTEST, _LONGEST))


class _Reached(Scorer):
    """PageRank that offers only the nodes that its walks reach, so no list looks at all nodes."""

    def __init__(self, ties: sparse.csr_array, length: int) -> None:
        super().__init__(ties.shape[0])
        work = _WORK_A_PLACE * length * self.node_count
        self._walks = LocalPageRank(Links(ties), work=work)
        self.owners_at_once = self._walks.shortlists_at_once

    def rows(self, owners: np.ndarray) -> np.ndarray:
        return self._walks.rows(owners)

    def tiles(self, owners: np.ndarray) -> Iterator[tuple[int, sparse.csr_array]]:
        yield 0, self._walks.shortlists(owners)[0]


class Evidence:
    """All that one graph and the features say. `terms` are the scores that are products."""

    def __init__(
        self, links: sparse.csr_array, features: Sequence[Feature], kind: Kind, seed: int
    ) -> None:
        self._seed, self._length = seed, shortlist_length(links.shape[0])
        self._links = LinkScores(links, kind, seed)
        self.is_new, self.terms = self._links.is_new, self._links.terms()
        self._affinity = Affinity(features, links, self.terms[1], kind, seed) if features else None
        self.terms += self._affinity.terms if self._affinity else []

    def shortlists(self, candidates: Candidates, owners: np.ndarray) -> sparse.csr_array:
        """The owners' best candidates by PageRank and by the features, with their PageRank."""
        size = len(self.is_new)
        reached = _Reached(self._links.ties, self._length)
        lists = top_k(reached, candidates, self._length, self._seed, owners)
        pairs, ranks = lists.pairs, lists.scores[lists.filled]
        if self._affinity:
            alike = top_k(self._affinity, candidates, self._length, self._seed, owners).pairs
            pairs, ranks = np.vstack([pairs, alike]), np.append(ranks, np.zeros(len(alike)))
        return sparse.csr_array((ranks, tuple(pairs.T)), (size, size), dtype=np.float32)

    def table(self, pairs: np.ndarray, pagerank: np.ndarray) -> np.ndarray:
        """A row of inputs for each of these pairs. It starts with the scores that chose them."""
        checkpoint()
        inputs = [*self._links.of(pairs, pagerank)]
        inputs[1:1] = self._affinity.of(pairs) if self._affinity else []
        return np.array(inputs, dtype=np.float32).T
