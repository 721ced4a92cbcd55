"""A model's decisions in one shape, whether it came as scored pairs, a log or a predictor."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fairviz.auditing.decision import Decision
from fairviz.errors import FairvizError
from fairviz.evaluation.experiment import Experiment
from fairviz.evaluation.metrics import auc
from fairviz.graph import Graph
from fairviz.prediction.candidates import Candidates
from fairviz.prediction.lists import Lists, top_k
from fairviz.prediction.supplied import SuppliedScorer
from fairviz.suggestions.figures import is_among


@dataclass(frozen=True, eq=False)
class Shown:
    """Lists of any length, as rows of one of `owners` and a node that it is shown."""

    owners: np.ndarray
    pairs: np.ndarray
    candidates: Candidates
    by_lot: int = 0

    @classmethod
    def of(cls, lists: Lists, candidates: Candidates) -> "Shown":
        by_lot = int(lists.by_lot[lists.filled].sum())
        return cls(lists.owners[lists.filled.any(axis=1)], lists.pairs, candidates, by_lot)


@dataclass(frozen=True, eq=False, kw_only=True)
class Predictions:
    """What one training of a model decides.

    Attributes:
        shown: Each node's list.
        decided: The (P, 2) pairs that rates are taken over, and whether each is suggested. None
            if the lists are judged against all their owners' candidates.
        real: The same of the pairs that are known to be real links; None without labels.
        recalls: For each node, the share of its real links that its list holds, or NaN.
    """

    shown: Shown
    decided: tuple[np.ndarray, np.ndarray] | None = None
    real: tuple[np.ndarray, np.ndarray] | None = None
    recalls: np.ndarray | None = None
    auc: float | None = None


def is_linked(pairs: np.ndarray, candidates: Candidates) -> np.ndarray:
    return is_among(pairs, np.column_stack(candidates.linked.nonzero()))


def _auc(labels: np.ndarray, scores: np.ndarray) -> float | None:
    return auc(labels, scores) if labels.any() and not labels.all() else None


def from_scores(
    pairs: np.ndarray,
    scores: np.ndarray,
    labels: np.ndarray | None,
    decision: Decision,
    *,
    size: int,
    seed: int = 0,
) -> Predictions:
    """Rates over the given pairs. `labels` are 1, 0, or NaN where a pair has none."""
    offers, offered = pairs, scores
    if not decision.directed:
        offers, offered = np.concatenate([pairs, pairs[:, ::-1]]), np.tile(scores, 2)
    is_named = np.bincount(pairs.ravel(), minlength=size) > 0
    candidates = Candidates(is_named, Candidates.everyone(size).linked)
    lists = top_k(SuppliedScorer(offers, offered, size), candidates, decision.top_k, seed)
    shown, predicted = Shown.of(lists, candidates), scores >= decision.cut
    if decision.rule == "top-k":
        predicted = is_among(pairs, shown.pairs)
        predicted |= not decision.directed and is_among(pairs[:, ::-1], shown.pairs)
    known = np.zeros(len(pairs), dtype=bool) if labels is None else ~np.isnan(labels)
    is_real = known & (labels == 1)
    return Predictions(
        shown=shown,
        decided=(pairs, predicted),
        real=(pairs[is_real], predicted[is_real]) if known.any() else None,
        auc=_auc(is_real[known], scores[known]),
    )


def from_log(
    graph: Graph, pairs: np.ndarray, name: str, real: np.ndarray | None = None, by_lot: int = 0
) -> Predictions:
    """Every distinct row is a suggestion to its source, unless the two are linked already."""
    size, everyone = graph.node_count, Candidates.of(graph.adjacency)
    pairs = np.column_stack(np.divmod(np.unique(pairs @ [size, 1]), size))
    pairs = pairs[~is_linked(pairs, everyone)]
    if not len(pairs):
        raise FairvizError(
            f"{name}: every pair is a link of {graph.name} already, so none is a suggestion. Give "
            "the graph as it was before these were shown."
        )
    is_named = np.bincount(pairs.ravel(), minlength=size) > 0
    candidates = Candidates(everyone.eligible | is_named, everyone.linked)
    shown = Shown(np.unique(pairs[:, 0]), pairs, candidates, by_lot)
    if real is None:
        return Predictions(shown=shown)
    real = np.unique(real[~is_linked(real, everyone) & np.isin(real[:, 0], shown.owners)], axis=0)
    found = is_among(real, pairs)
    known = np.bincount(real[:, 0], minlength=size)
    recalls = np.bincount(real[:, 0], found, size) / np.where(known, known, np.nan)
    return Predictions(shown=shown, real=(real, found) if len(real) else None, recalls=recalls)


@dataclass(frozen=True, eq=False, kw_only=True)
class ExperimentAmong(Experiment):
    """For a model that knows only some of the nodes."""

    among: np.ndarray

    @cached_property
    def candidates(self) -> Candidates:
        return Candidates.of(self.split.adjacency, self.among)


def from_experiment(found: Experiment, decision: Decision) -> Predictions:
    """The lists that every page measures; under a threshold also uniform pairs of candidates."""
    split, candidates = found.split, found.candidates
    shown = Shown.of(found.lists, candidates)
    recalls = np.full(len(found.membership), np.nan)
    recalls[found.lists.owners] = found.recalls
    test, is_real = split.test.pairs, split.test.linked
    real, decided = test[is_real & candidates.eligible[test].all(axis=1)], None
    if decision.rule == "threshold":
        pairs = split.uniform[candidates.eligible[split.uniform].all(axis=1)]
        pairs = pairs[~is_linked(pairs, candidates)].astype(np.int32)
        chances = found.scorer.probabilities(np.concatenate([pairs, real]))
        if chances is None:
            raise FairvizError(
                "This predictor ranks candidates and gives no probability, so no threshold "
                "applies. Set --rule to top-k, or --predictor to one with vectors."
            )
        passed, hits = np.split(chances >= decision.cut, [len(pairs)])
        decided = (pairs, passed)
    else:
        real = np.concatenate([real, real[:, ::-1]])
        real = real[np.isin(real[:, 0], shown.owners)]
        hits = is_among(real, shown.pairs)
    is_known = found.among[test].all(axis=1) if isinstance(found, ExperimentAmong) else slice(None)
    area = _auc(is_real[is_known], found.pair_scores[0][is_known])
    return Predictions(shown=shown, decided=decided, real=(real, hits), recalls=recalls, auc=area)
