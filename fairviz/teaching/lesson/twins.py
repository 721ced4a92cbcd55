"""Two twins whose lists the repair pulls apart, and that a larger λ brings together again."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fairviz.measure.served import Served
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial


@dataclass(frozen=True, eq=False)
class Example:
    """One pair of twins at three stages: no fix, λ = 0 and a larger λ.

    Attributes:
        lists: The two twins' lists at each stage. `served` has the figures of everybody's.
        pairs: How many pairs of twins the graph has.
        showing: How many of them share fewer suggestions at λ = 0 than at both other stages.
    """

    nodes: tuple[int, int]
    lists: list[tuple[list[int], list[int]]]
    served: list[Served]
    pairs: int
    showing: int

    @property
    def shared(self) -> list[int]:
        return [len({*first} & {*second}) for first, second in self.lists]

    @property
    def shows_effect(self) -> bool:
        before, apart, together = self.shared
        return apart < min(before, together)


def clearest_twins(pipeline: Pipeline, stages: Sequence[Settings]) -> Example:
    """Of the more alike half of all pairs of twins, that whose shared suggestions dip most."""
    trials = [Trial(settings) for settings in stages]
    every = [pipeline.predictions(trial) for trial in trials]
    twins = pipeline.twins(every[0], stages[0].seed)
    pairs, first = np.unique(np.sort(twins.pairs), axis=0, return_index=True)
    similarity = twins.similarity[first]
    listed = np.zeros((len(stages), *pipeline.graph.adjacency.shape), dtype=bool)
    for marks, lists in zip(listed, every, strict=True):
        marks[tuple(lists.pairs.T)] = True
    before, apart, together = (listed[:, pairs[:, 0]] & listed[:, pairs[:, 1]]).sum(axis=2)
    dip = np.minimum(before, together) - apart
    a, b = pairs[np.lexsort((similarity, dip, similarity >= np.median(similarity)))[-1]].tolist()
    return Example(
        nodes=(a, b),
        lists=[(np.flatnonzero(at[a]).tolist(), np.flatnonzero(at[b]).tolist()) for at in listed],
        served=[pipeline.served(trial) for trial in trials],
        pairs=len(pairs),
        showing=int((dip > 0).sum()),
    )


@dataclass(frozen=True, eq=False)
class Borrowing:
    """`shares` is (2, N): the share of each twin's borrowing that comes from each node."""

    nodes: tuple[int, int]
    shares: np.ndarray

    @property
    def in_common(self) -> float:
        """The share of their borrowing that comes from the same nodes."""
        return float(self.shares.min(axis=0).sum())

    @classmethod
    def of(cls, nodes: tuple[int, int], everybody: sparse.csr_array) -> "Borrowing":
        return cls(nodes, everybody[list(nodes)].toarray())


def borrowed(pipeline: Pipeline, settings: Settings) -> sparse.csr_array:
    return pipeline.matching(Trial(settings)).borrowed()[0]
