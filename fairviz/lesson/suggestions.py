"""Who is suggested to whom by a model that learned from the unrepaired graph."""

from dataclasses import dataclass
from fractions import Fraction
from typing import cast

import numpy as np
from scipy.spatial.distance import squareform

from fairviz.evaluation.parity import tally
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Pipeline
from fairviz.pipeline.sweep import trials
from fairviz.prediction.scorer import THRESHOLD


@dataclass(frozen=True, eq=False)
class Suggestions:
    """`suggested` is (N, N), from the first split's model; the rates are means over all splits."""

    suggested: np.ndarray
    within: float
    across: float
    di: float


def suggestions(pipeline: Pipeline, settings: Settings) -> Suggestions:
    graph = pipeline.graph
    pairs = np.column_stack(np.triu_indices(graph.node_count, k=1))
    scorers = map(pipeline.scorer, trials(settings.unfixed))
    by_split = [np.asarray(scorer.probabilities(pairs)) >= THRESHOLD for scorer in scorers]
    ends = np.tile(graph.membership[pairs], (len(by_split), 1))
    counts = tally(ends, np.concatenate(by_split), len(graph.groups))
    rates = (float(cast(Fraction, rate)) for rate in (counts.within, counts.across, counts.di))
    return Suggestions(squareform(by_split[0]), *rates)
