"""What a predictor learns from, and what it gives back."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from fairviz.cancel import checkpoint
from fairviz.graph import Graph, Kind
from fairviz.graph.factored import Weights
from fairviz.models.candidates import Candidates
from fairviz.models.eligibility import Eligibility
from fairviz.models.embedding import EmbedOptions
from fairviz.models.examples import LabelledPairs

if TYPE_CHECKING:
    from fairviz.models.supplied import Supplied

# The least probability of what the paper's measures call a predicted link.
THRESHOLD = 0.5
_SCORES_AT_ONCE = 1_000_000


@dataclass(frozen=True, eq=False)
class Training:
    """What a model may learn from.

    Attributes:
        graph: The nodes and their attributes. Its links include any held-out ones, so a model
            learns from `weights`, the training graph after its fix.
        examples: Real training links, and non-links.
        cached: Keeps work that does not depend on the training links, such as reading a file.
        rules: Who may be suggested to whom. Only a model that `uses_rules` is given them.
        real_links: The training graph before its fix.
    """

    graph: Graph
    weights: Weights
    examples: LabelledPairs
    options: EmbedOptions
    seed: int
    cached: Callable[[Hashable, Callable[[], Any]], Any] = lambda _, compute: compute()
    rules: Eligibility | None = None
    real_links: sparse.csr_array | None = None

    @property
    def membership(self) -> np.ndarray:
        return self.graph.membership

    @property
    def kind(self) -> Kind:
        return self.graph.kind


class Scorer(ABC):
    """Says how well each node suits the list of an owner. Only `rows` must be written."""

    # For a model that came as a file: what the file holds, and how it was taken.
    supplied: "Supplied | None" = None
    # Whether its lists are ranked in single precision, as dense `tiles` are.
    is_single_precision = True
    # Whether its `probabilities` are those of real new links, and not only of a balanced sample.
    is_calibrated = False

    def __init__(self, node_count: int, vectors: np.ndarray | None = None) -> None:
        self.node_count = node_count
        # A node's vector as the owner of a list, and as one that stands in a list.
        self.vectors = self.shown_vectors = vectors
        # No N×N array is ever formed.
        self.owners_at_once = max(1, _SCORES_AT_ONCE // node_count)
        self.shortlists_at_once = 0

    @abstractmethod
    def rows(self, owners: np.ndarray) -> np.ndarray:
        """The (owners, N) scores. Higher is better, on any scale."""

    def tiles(self, owners: np.ndarray) -> Iterator[tuple[int, np.ndarray | sparse.csr_array]]:
        """The same in runs of columns, each with its first. A sparse one offers its entries."""
        yield 0, self.rows(owners)

    def shortlists(self, owners: np.ndarray) -> tuple[sparse.csr_array, np.ndarray | float]:
        """Some of each owner's scores, and a bound that none of its others is above.

        This spares most lists a look at every node. Write it if you set `shortlists_at_once`.
        """
        raise NotImplementedError

    def scores(self, pairs: np.ndarray) -> np.ndarray:
        """For (P, 2) rows of an owner and another node."""
        return pick(self.rows, self.owners_at_once, pairs)

    def candidates(self, of_graph: Candidates) -> Candidates:
        """Those that its lists are chosen from and judged against."""
        return of_graph

    def knows(self, pairs: np.ndarray) -> np.ndarray:
        """Marks the pairs that it can score."""
        return np.ones(len(pairs), dtype=bool)

    def probabilities(self, pairs: np.ndarray) -> np.ndarray | None:
        """The chance of a link for each pair, if the model gives one."""
        return None


def pick(
    rows: Callable[[np.ndarray], np.ndarray | sparse.csr_array], at_once: int, pairs: np.ndarray
) -> np.ndarray:
    """The pairs' entries in their owners' `rows`, of which only so many are made `at_once`."""
    owners, row = np.unique(pairs[:, 0], return_inverse=True)
    order = np.argsort(row, kind="stable")
    starts = np.arange(0, len(owners), at_once)
    scores = np.empty(len(pairs))
    blocks = np.split(order, np.searchsorted(row[order], starts[1:]))
    for start, block in zip(starts, blocks, strict=False):
        checkpoint()
        scores[block] = rows(owners[start : start + at_once])[row[block] - start, pairs[block, 1]]
    return scores
