"""Whom a model trained on the whole graph would recommend to one node."""

import numpy as np

from fairviz.run.steps import Pipeline, Trial


def recommendations(pipeline: Pipeline, trial: Trial, node: int) -> tuple[tuple[int, float], ...]:
    """The node's list, with each one's probability of a link, or else its score."""
    lists = pipeline.lists(trial, np.array([node]))
    scores = pipeline.scorer(trial).probabilities(lists.pairs)
    scores = lists.scores[lists.filled] if scores is None else scores
    return tuple(zip(lists.pairs[:, 1].tolist(), scores.tolist(), strict=True))
