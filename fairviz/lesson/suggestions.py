"""Who is suggested to whom by a model that learned from the unrepaired graph."""

from dataclasses import dataclass

import numpy as np

from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Pipeline
from fairviz.pipeline.sweep import trials
from fairviz.prediction.vectors import THRESHOLD, Predictor, fit_predictor


@dataclass(frozen=True, eq=False)
class Suggestions:
    """`suggested` is (N, N), from the first split's model; the rates are means over all splits."""

    suggested: np.ndarray
    within: float
    across: float

    @property
    def di(self) -> float:
        return self.across / self.within


def score_all_pairs(predictor: Predictor, node_count: int) -> np.ndarray:
    """The symmetric (N, N) scores, with 0 on the diagonal. For the lesson's small graphs only."""
    upper = np.triu_indices(node_count, k=1)
    scores = np.zeros((node_count, node_count))
    scores[upper] = predictor(np.column_stack(upper))
    return scores + scores.T


def suggestions(pipeline: Pipeline, settings: Settings) -> Suggestions:
    graph = pipeline.graph
    by_split = np.array(
        [
            score_all_pairs(
                fit_predictor(
                    pipeline.embedding(trial), pipeline.split(settings.seed, split).train
                ),
                graph.node_count,
            )
            >= THRESHOLD
            for split, trial in enumerate(trials(settings, "original"))
        ]
    )
    differ = graph.membership[:, None] != graph.membership
    same = ~differ & ~np.eye(graph.node_count, dtype=bool)
    return Suggestions(
        by_split[0], float(by_split[:, same].mean()), float(by_split[:, differ].mean())
    )
