"""Whom a model trained on the whole graph would recommend to one node."""

import numpy as np

from fairviz.pipeline.steps import Pipeline, Trial


def recommendations(pipeline: Pipeline, trial: Trial, node: int) -> tuple[tuple[int, float], ...]:
    """The node's list, with each one's probability of a link, or else its score."""
    found = pipeline.lists(trial, np.array([node]))
    scores = pipeline.scorer(trial).probabilities(found.pairs)
    scores = found.scores[found.filled] if scores is None else scores
    return tuple(zip(found.pairs[:, 1].tolist(), scores.tolist(), strict=True))
