"""The list that one node gets from a model of the whole graph."""

import numpy as np

from fairviz.run.steps import Pipeline, Trial


def recommendations(pipeline: Pipeline, trial: Trial, node: int) -> tuple[tuple[int, float], ...]:
    """The node's list, with the model's own scores, which a download of the lists has too."""
    if pipeline.scorer(trial).supplied is None:
        lists = pipeline.lists(trial, np.array([node]))
        pairs, scores = lists.pairs, lists.scores[lists.filled]
    else:  # a log's lists are its rows, and no top k
        own = pipeline.predictions(trial).of_owners(np.array([node]))
        pairs, scores = own.pairs, own.scores
    return tuple(zip(pairs[:, 1].tolist(), scores.tolist(), strict=True))
