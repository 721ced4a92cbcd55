"""A trial's embedding as points in the plane."""

import hashlib

import numpy as np

from fairviz.models.embedding import embed
from fairviz.models.embedding.projection import Projection, fit_projection
from fairviz.run.steps import Pipeline, Trial


def project(pipeline: Pipeline, trial: Trial, projection: str, nodes: np.ndarray) -> np.ndarray:
    """(n, 2) places of `nodes`, in the axes of the same model's embedding without the fix."""

    def fit() -> Projection:
        vectors, groups = _vectors(pipeline, trial.unfixed)[nodes], pipeline.graph.membership[nodes]
        return fit_projection(projection, vectors, seed=trial.settings.seed, membership=groups)

    which = hashlib.sha256(nodes.tobytes()).hexdigest()
    key = pipeline.key("projection", trial.unfixed.scorer_key, projection, which)
    return pipeline.cache.get(key, fit).place(_vectors(pipeline, trial)[nodes])


def _vectors(pipeline: Pipeline, trial: Trial) -> np.ndarray:
    """The model's own, or if it has none the spectral ones of the graph that it learns from."""
    if trial.settings.model.has_vectors:
        return pipeline.vectors(trial)
    graph = pipeline.graph
    return embed("spectral", pipeline.weights(trial), graph.membership, kind=graph.kind).vectors
