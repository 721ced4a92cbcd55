"""Who is suggested to whom, and why the lists can be uneven when all pairs together are not."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import cast

import numpy as np

from fairviz.evaluation.parity import Tally, tally
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Pipeline, Trial
from fairviz.pipeline.sweep import trials
from fairviz.prediction.scorer import THRESHOLD


@dataclass(frozen=True)
class Rates:
    """How often a pair is chosen, as means over the splits."""

    within: float
    across: float
    di: float

    @classmethod
    def of(cls, by_split: Sequence[Tally]) -> "Rates":
        found = [[float(cast(Fraction, x)) for x in (t.within, t.across, t.di)] for t in by_split]
        return cls(*np.mean(found, axis=0).tolist())


@dataclass(frozen=True, eq=False)
class Suggestions:
    """`suggested` is (N, N): a row marks that node's list, from the model of the whole graph."""

    suggested: np.ndarray
    rates: Rates


def suggestions(pipeline: Pipeline, settings: Settings) -> Suggestions:
    suggested = np.zeros((pipeline.graph.node_count,) * 2, dtype=bool)
    suggested[tuple(pipeline.lists(Trial(settings)).pairs.T)] = True
    tallies = [pipeline.experiment(trial).list_tally for trial in trials(settings)]
    return Suggestions(suggested, Rates.of(tallies))


@dataclass(frozen=True)
class Narrowing:
    """From the paper's DI to that of the lists.

    Attributes:
        pairs: The share of all pairs that the model passes.
        linked: The part of that share which is linked in the training graph.
        strangers: The share of the unlinked pairs that it passes.
        lists: The share of the candidates that are listed.
    """

    pairs: Rates
    linked: Rates
    strangers: Rates
    lists: Rates


def narrowing(pipeline: Pipeline, settings: Settings) -> Narrowing:
    graph, by_split = pipeline.graph, []
    for found in map(pipeline.experiment, trials(settings)):
        pairs = found.split.uniform
        ends, count = graph.membership[pairs], len(graph.groups)
        passes = np.asarray(found.scorer.probabilities(pairs)) >= THRESHOLD
        linked = found.split.adjacency[pairs[:, 0], pairs[:, 1]] > 0
        by_split.append(
            (
                tally(ends, passes, count),
                tally(ends, passes & linked, count),
                tally(ends[~linked], passes[~linked], count),
                found.list_tally,
            )
        )
    return Narrowing(*map(Rates.of, zip(*by_split, strict=True)))
