"""A file of node vectors as a scorer."""

from collections.abc import Iterator

import numpy as np

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.io.model_table import ModelFile
from fairviz.io.model_vectors import NodeVectors, read_vectors
from fairviz.models.candidates import Candidates
from fairviz.models.embedding import Embedding
from fairviz.models.examples import LabelledPairs
from fairviz.models.rule import Rule
from fairviz.models.scorer import Scorer, Training
from fairviz.models.supplied import Supplied, file_key
from fairviz.models.vectors import VectorScorer


class _PartialVectors(VectorScorer):
    """A node without a vector stays a candidate, but neither gets a list nor stands in one."""

    def __init__(self, vectors: NodeVectors, examples: LabelledPairs, graph: Graph) -> None:
        super().__init__(Embedding(vectors.vectors), examples)
        self._has_vector = vectors.has_vector
        self._is_person = np.arange(graph.node_count) < graph.first_item
        self._may_be_shown = ~self._is_person if graph.kind.has_items else self._is_person

    def candidates(self, of_graph: Candidates) -> Candidates:
        known = self._has_vector
        return of_graph.including(known & self._is_person, known & self._may_be_shown)

    def knows(self, pairs: np.ndarray) -> np.ndarray:
        return np.asarray(self._has_vector[pairs].all(axis=1))

    def tiles(self, owners: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
        for first, tile in super().tiles(owners):
            tile[~self._has_vector[owners]] = -np.inf
            tile[:, ~self._has_vector[first : first + tile.shape[1]]] = -np.inf
            yield first, tile


def fit_vectors(file: ModelFile, asked: Rule, training: Training) -> Scorer:
    graph, drawn = training.graph, training.examples
    rule = asked.for_fitted_model(graph.kind)
    vectors: NodeVectors = training.cached(file_key(file), lambda: read_vectors(file, graph))
    is_kept = vectors.has_vector[drawn.pairs].all(axis=1)
    examples = LabelledPairs(drawn.pairs[is_kept], drawn.linked[is_kept])
    if min(examples.linked.sum(), (~examples.linked).sum()) < 2:
        raise FairvizError(
            f"{file.document.name}: only {int(vectors.has_vector.sum()):,} nodes have a vector, "
            "with too few links or unlinked pairs among them to learn a score from. Give a vector "
            "for every node."
        )
    scorer = _PartialVectors(vectors, examples, graph)
    scorer.supplied = Supplied(file=file, reading=vectors, rule=rule)
    return scorer
