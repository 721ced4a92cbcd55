"""A model's decisions in one shape, whether it came as scored pairs or as a predictor."""

from dataclasses import dataclass
from math import isfinite

import numpy as np

from fairviz.errors import FairvizError
from fairviz.evaluation.metrics import auc
from fairviz.evaluation.splits import Split
from fairviz.pipeline.settings import Settings
from fairviz.prediction.candidates import Candidates
from fairviz.prediction.lists import top_k
from fairviz.prediction.scorer import THRESHOLD, Scorer
from fairviz.prediction.supplied import SuppliedScorer

RULES = ("threshold", "top-k")
# Shares come from the lists of this many nodes at most, so that their cost is linear in the nodes.
MOST_ASKERS = 2_000


@dataclass(frozen=True, kw_only=True)
class Decision:
    """How a score becomes a predicted link: by `threshold`, or by being in an end's `top_k`.

    With `directed`, a supplied pair recommends its target to its source and not the reverse.
    """

    rule: str = "threshold"
    threshold: float = THRESHOLD
    top_k: int = Settings.top_k
    directed: bool = False

    def __post_init__(self) -> None:
        if self.rule not in RULES:
            raise FairvizError(f"The rule is {self.rule!r}; choose {' or '.join(RULES)}.")
        if not isfinite(self.threshold):
            raise FairvizError(f"The threshold is {self.threshold}; give a number, such as 0.5.")


@dataclass(frozen=True, eq=False, kw_only=True)
class Predictions:
    """What one training of a model decides.

    Attributes:
        pairs, predicted: The (P, 2) pairs that rates are taken over, and whether each is a link.
        real, found: The pairs that are known to be real links, and the same; None without labels.
        top: Rows of a node and one of its top k.
        candidates: The nodes that could have been recommended.
    """

    pairs: np.ndarray
    predicted: np.ndarray
    real: np.ndarray | None
    found: np.ndarray | None
    top: np.ndarray
    candidates: np.ndarray
    auc: float | None


def _is_among(pairs: np.ndarray, top: np.ndarray, *, directed: bool = False) -> np.ndarray:
    code = np.array([2**32, 1])
    if not directed:
        pairs, top = np.sort(pairs, axis=1), np.sort(top, axis=1)
    return np.isin(pairs @ code, top @ code)


def _auc(labels: np.ndarray, scores: np.ndarray) -> float | None:
    return auc(labels, scores) if labels.any() and not labels.all() else None


def from_list(
    pairs: np.ndarray, scores: np.ndarray, labels: np.ndarray | None, decision: Decision, seed: int
) -> Predictions:
    """`labels` are 1, 0, or NaN where a pair has none."""
    offers, offered = pairs, scores
    if not decision.directed:
        offers, offered = np.concatenate([pairs, pairs[:, ::-1]]), np.tile(scores, 2)
    size = int(pairs.max()) + 1
    scorer = SuppliedScorer(offers, offered, size)
    top = top_k(scorer, Candidates.everyone(size), decision.top_k, seed).pairs
    predicted = scores >= decision.threshold
    if decision.rule == "top-k":
        predicted = _is_among(pairs, top, directed=decision.directed)
    known = np.zeros(len(pairs), dtype=bool) if labels is None else ~np.isnan(labels)
    is_real = known & (labels == 1)
    return Predictions(
        pairs=pairs,
        predicted=predicted,
        real=pairs[is_real] if known.any() else None,
        found=predicted[is_real] if known.any() else None,
        top=top,
        candidates=np.unique(offers[:, 1]),
        auc=_auc(is_real[known], scores[known]),
    )


def from_split(
    scorer: Scorer, split: Split, decision: Decision, *, has_vector: np.ndarray | None = None
) -> Predictions:
    """On the split's uniform pairs and held-out links, among the nodes that have a vector."""
    pairs, test, is_real = split.uniform, split.test.pairs, split.test.linked
    candidates = Candidates.of(split.adjacency, has_vector)
    if has_vector is not None:
        is_kept = has_vector[test].all(axis=1)
        pairs, test, is_real = pairs[has_vector[pairs].all(axis=1)], test[is_kept], is_real[is_kept]
    owners = None if decision.rule == "top-k" else candidates.sample(MOST_ASKERS, split.seed)
    top = top_k(scorer, candidates, decision.top_k, split.seed, owners).pairs

    def decided_by(asked: np.ndarray) -> np.ndarray:
        probabilities = scorer.probabilities(asked)
        return scorer.scores(asked) if probabilities is None else probabilities

    scores = decided_by(test)
    if decision.rule == "top-k":
        # A link that exists cannot be recommended, and would count as a refusal.
        pairs = pairs[~_is_among(pairs, np.column_stack(split.adjacency.nonzero()))]
        predicted, found = _is_among(pairs, top), _is_among(test[is_real], top)
    else:
        predicted, found = (s >= decision.threshold for s in (decided_by(pairs), scores[is_real]))
    return Predictions(
        pairs=pairs.astype(np.int32),
        predicted=predicted,
        real=test[is_real],
        found=found,
        top=top.astype(np.int32),
        candidates=candidates.nodes,
        auc=_auc(is_real, scores),
    )
