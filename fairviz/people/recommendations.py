"""Whom a model trained on the whole graph would recommend to one node."""

import numpy as np

from fairviz.evaluation.splits import MAX_TRAINING_EDGES, LabelledPairs
from fairviz.graph import Graph
from fairviz.graph.pairs import draw_unlinked_pairs
from fairviz.graph.views import edge_list, linked_nodes
from fairviz.pipeline.steps import Pipeline, Trial
from fairviz.prediction.vectors import Predictor, fit_predictor

TOP = 10


def recommendations(pipeline: Pipeline, trial: Trial, node: int) -> tuple[tuple[int, float], ...]:
    """The best-scored nodes, with their scores, among those that it has no original link to.

    Added links are training data and not ties, so their ends can still be recommended. A node
    that the model saw no link of has no vector: it gets no recommendation and is in none.
    """
    adjacency = pipeline.graph.adjacency
    known = pipeline.embedding(trial).vectors.any(axis=1)
    candidates = np.intersect1d(linked_nodes(adjacency), np.flatnonzero(known))
    if node not in candidates:
        return ()
    candidates = np.setdiff1d(candidates, [node, *adjacency[[node]].indices])
    if not len(candidates):
        return ()
    scores = _predictor(pipeline, trial)(
        np.column_stack([np.full(len(candidates), node), candidates])
    )
    best = np.argsort(-scores, kind="stable")[:TOP]
    return tuple(zip(candidates[best].tolist(), scores[best].tolist(), strict=True))


def _predictor(pipeline: Pipeline, trial: Trial) -> Predictor:
    return pipeline.cache.get(
        pipeline.key("recommender", trial.embedding_key),
        lambda: fit_predictor(
            pipeline.embedding(trial), _examples(pipeline.graph, trial.settings.seed)
        ),
    )


def _examples(graph: Graph, seed: int) -> LabelledPairs:
    """Original links and as many unlinked pairs, as in a split's training set."""
    random = np.random.default_rng(seed)
    edges = random.permutation(edge_list(graph.adjacency)[0])[:MAX_TRAINING_EDGES]
    absent = draw_unlinked_pairs(graph.adjacency, linked_nodes(graph.adjacency), len(edges), random)
    pairs = np.concatenate([edges, absent])
    return LabelledPairs(pairs, np.arange(len(pairs)) < len(edges))
