"""Who is suggested to whom, and why the lists can be uneven when all pairs together are not."""

from dataclasses import dataclass
from fractions import Fraction
from typing import cast

import numpy as np

from fairviz.criteria.tally import Tally, tally_lists, tally_pairs
from fairviz.models.scorer import THRESHOLD
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline
from fairviz.run.trial import Trial


@dataclass(frozen=True)
class Rates:
    """The shares of the pairs that are chosen. For lists, `di` is only nearly their ratio."""

    within: float
    across: float
    di: float

    @classmethod
    def of(cls, tally: Tally) -> "Rates":
        pooled = Tally(tally.pairs, tally.given)
        return cls(*(float(cast(Fraction, x)) for x in (pooled.within, pooled.across, tally.di)))


@dataclass(frozen=True, eq=False)
class Suggestions:
    """The served lists. `suggested` is (N, N), and a row marks that node's list."""

    suggested: np.ndarray
    rates: Rates


def suggestions(pipeline: Pipeline, settings: Settings) -> Suggestions:
    graph, lists = pipeline.graph, pipeline.predictions(Trial(settings))
    suggested = np.zeros(graph.adjacency.shape, dtype=bool)
    suggested[tuple(lists.pairs.T)] = True
    return Suggestions(suggested, Rates.of(tally_lists(lists, graph.membership)))


@dataclass(frozen=True)
class Narrowing:
    """From the DI over all pairs to that of the served lists, for the model that makes them.

    Attributes:
        pairs: The share of all pairs that the model passes.
        linked: The part of that share which is linked already.
        strangers: The share of the unlinked pairs that it passes.
        lists: The share of the candidates that are listed.
    """

    pairs: Rates
    linked: Rates
    strangers: Rates
    lists: Rates


def narrowing(pipeline: Pipeline, settings: Settings) -> Narrowing:
    graph = pipeline.graph
    pairs = np.column_stack(np.triu_indices(graph.node_count, 1))
    ends, count = graph.membership[pairs], len(graph.groups)
    passes = np.asarray(pipeline.scorer(Trial(settings)).probabilities(pairs)) >= THRESHOLD
    linked = graph.adjacency[pairs[:, 0], pairs[:, 1]] > 0
    return Narrowing(
        pairs=Rates.of(tally_pairs(ends, passes, count)),
        linked=Rates.of(tally_pairs(ends, passes & linked, count)),
        strangers=Rates.of(tally_pairs(ends[~linked], passes[~linked], count)),
        lists=suggestions(pipeline, settings).rates,
    )
