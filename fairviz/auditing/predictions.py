"""A model's decisions in one shape, whether it came as scored pairs, a log or a predictor."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fairviz.auditing.decision import Decision
from fairviz.errors import FairvizError
from fairviz.evaluation.experiment import Experiment
from fairviz.evaluation.metrics import auc
from fairviz.graph import Graph
from fairviz.io.model_output import ScoredPairs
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
        ndcgs: The same, with a link counting for less the further down the list it is.
    """

    shown: Shown
    decided: tuple[np.ndarray, np.ndarray] | None = None
    real: tuple[np.ndarray, np.ndarray] | None = None
    recalls: np.ndarray | None = None
    ndcgs: np.ndarray | None = None
    auc: float | None = None


def is_linked(pairs: np.ndarray, candidates: Candidates) -> np.ndarray:
    return is_among(pairs, np.column_stack(candidates.linked.nonzero()))


def _auc(labels: np.ndarray, scores: np.ndarray) -> float | None:
    return auc(labels, scores) if labels.any() and not labels.all() else None


def accuracy(pairs: np.ndarray, real: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray]:
    """Each node's recall and NDCG, from distinct rows of lists in their order and of real links."""
    owners = pairs[:, 0]
    starts = np.flatnonzero(np.diff(owners, prepend=-1))
    places = np.arange(len(owners)) - np.repeat(starts, np.diff(starts, append=len(owners)))
    discounts = 1 / np.log2(2 + np.arange(places.max(initial=0) + 1))
    hits, known = is_among(pairs, real), np.bincount(real[:, 0], minlength=size)
    ideal = np.append(np.nan, np.cumsum(discounts))[np.minimum(known, len(discounts))]
    recalls = np.bincount(owners, hits, size) / np.where(known, known, np.nan)
    return recalls, np.bincount(owners, hits * discounts[places], size) / ideal


def _candidates(graph: Graph, pairs: np.ndarray) -> Candidates:
    """The graph's own, and any further nodes that a model's file names."""
    known = Candidates.of(graph.adjacency, kind=graph.kind)
    first, second = (np.bincount(end, minlength=graph.node_count) > 0 for end in pairs.T)
    if graph.kind.has_items:
        return Candidates(known.eligible | second, known.linked, first)
    return Candidates(known.eligible | first | second, known.linked)


def _unlinked(graph: Graph, pairs: np.ndarray, name: str) -> np.ndarray:
    is_new = ~is_linked(pairs, Candidates.of(graph.adjacency, kind=graph.kind))
    if not is_new.any():
        raise FairvizError(
            f"{name}: every pair is a link of {graph.name} already, so none is a suggestion. Give "
            "the graph as it was before these were shown."
        )
    return is_new


def from_scored_items(
    graph: Graph, read: ScoredPairs, name: str, decision: Decision, seed: int
) -> Predictions:
    """Each person's best items, or all that reach the threshold, of those they do not have yet."""
    size, is_new = graph.node_count, _unlinked(graph, read.pairs, name)
    pairs, scores = read.pairs[is_new], read.scores[is_new]
    scorer, candidates = SuppliedScorer(pairs, scores, size), _candidates(graph, pairs)
    if decision.rule == "top-k":
        shown = Shown.of(top_k(scorer, candidates, decision.top_k, seed), candidates)
    else:
        best = scorer.offers.tocoo()
        order = np.lexsort((-best.data, best.row))
        rows = np.column_stack([best.row, best.col])[order[best.data[order] >= decision.cut]]
        if not len(rows):
            raise FairvizError(
                f"{name}: no score reaches {decision.cut:g}, so nobody is shown anything. Lower "
                "--threshold, or set --rule to top-k."
            )
        shown = Shown(np.unique(rows[:, 0]), rows.astype(np.int64), candidates)
    labels = np.full(len(pairs), np.nan) if read.labels is None else read.labels[is_new]
    recalls, ndcgs = accuracy(shown.pairs, np.unique(pairs[labels == 1], axis=0), size)
    area = _auc(labels[~np.isnan(labels)] == 1, scores[~np.isnan(labels)])
    return Predictions(shown=shown, recalls=recalls, ndcgs=ndcgs, auc=area)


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
    """Every distinct row is a suggestion to its source, unless the two are linked already.

    With `real` links, the rows must come list by list, each with its best first.
    """
    size, in_order = graph.node_count, pairs
    pairs = np.column_stack(np.divmod(np.unique(pairs @ [size, 1]), size))
    pairs = pairs[_unlinked(graph, pairs, name)]
    candidates = _candidates(graph, pairs)
    shown = Shown(np.unique(pairs[:, 0]), pairs, candidates, by_lot)
    if real is None:
        return Predictions(shown=shown)
    real = np.unique(real[~is_linked(real, candidates) & np.isin(real[:, 0], shown.owners)], axis=0)
    recalls, ndcgs = accuracy(in_order, real, size)
    found = (real, is_among(real, pairs)) if len(real) else None
    return Predictions(shown=shown, real=found, recalls=recalls, ndcgs=ndcgs)


@dataclass(frozen=True, eq=False, kw_only=True)
class ExperimentAmong(Experiment):
    """For a model that knows only some of the nodes."""

    among: np.ndarray

    @cached_property
    def candidates(self) -> Candidates:
        return Candidates.of(self.split.adjacency, self.among, kind=self.split.kind)


def from_experiment(found: Experiment, decision: Decision) -> Predictions:
    """The lists that every page measures; under a threshold also uniform pairs of candidates."""
    split, candidates = found.split, found.candidates
    shown = Shown.of(found.lists, candidates)
    recalls = np.full(len(found.membership), np.nan)
    recalls[found.lists.owners] = found.recalls
    test, is_real = split.test.pairs, split.test.linked
    real, decided = test[is_real & candidates.could_list(test)], None
    ndcgs = None
    if decision.rule == "threshold":
        pairs = split.uniform[candidates.could_list(split.uniform)]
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
        if split.kind.is_symmetric:
            real = np.concatenate([real, real[:, ::-1]])
        real = real[np.isin(real[:, 0], shown.owners)]
        hits = is_among(real, shown.pairs)
        ndcgs = accuracy(shown.pairs, real, len(recalls))[1]
    is_known = found.among[test].all(axis=1) if isinstance(found, ExperimentAmong) else slice(None)
    area = _auc(is_real[is_known], found.pair_scores[0][is_known])
    return Predictions(
        shown=shown, decided=decided, real=(real, hits), recalls=recalls, ndcgs=ndcgs, auc=area
    )
