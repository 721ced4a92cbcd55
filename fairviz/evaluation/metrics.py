"""The metrics of one predictor on one split."""

from dataclasses import dataclass

import numpy as np

from fairviz.embedding import Embedding
from fairviz.evaluation.splits import Split
from fairviz.graph.views import linked_nodes
from fairviz.prediction.vectors import THRESHOLD, fit_logistic, fit_predictor, hadamard

_NEAREST = 10
_FOLDS = 10
# Means over a sample this large are within about 0.005 of the mean over all.
_CONSISTENCY_PAIRS = 1_500
_BIAS_NODES = 10_000


@dataclass(frozen=True)
class Undefined:
    reason: str


Value = float | Undefined


def auc(labels: np.ndarray, scores: np.ndarray) -> float:
    """The chance that a positive outscores a negative, a tie counting half."""
    negatives, positives = np.sort(scores[~labels]), scores[labels]
    beaten = np.searchsorted(negatives, positives, "left") + np.searchsorted(
        negatives, positives, "right"
    )
    return float(beaten.mean() / (2 * len(negatives)))


def parity(predicted: np.ndarray, differ: np.ndarray) -> dict[str, Value]:
    """From `P1 = P(h=1 | groups differ)` and `P0 = P(h=1 | same group)`: DI, BER and `P1 − P0`."""
    if differ.all() or not differ.any():
        where = "within a group" if differ.all() else "across groups"
        return dict.fromkeys(("di", "ber", "parity_difference"), Undefined(f"no pair lies {where}"))
    across, within = float(predicted[differ].mean()), float(predicted[~differ].mean())
    return {
        "di": across / within if within else Undefined("no link is predicted within a group"),
        "ber": (across - within + 1) / 2,
        "parity_difference": across - within,
    }


def consistency(features: np.ndarray, predicted: np.ndarray, random: np.random.Generator) -> float:
    """1 − mean |h(pair) − h(neighbour)| over each pair's ten nearest others (Zemel et al. 2013)."""
    nearest = min(_NEAREST, len(features) - 1)
    features = (features - features.mean(axis=0)).astype(np.float32)
    squares = np.einsum("ij,ij->i", features, features) / 2
    asked = random.permutation(len(features))[:_CONSISTENCY_PAIRS]
    disagreements = 0
    for part in np.array_split(asked, min(len(asked), len(asked) * len(features) // 500_000 + 1)):
        distances = squares - features[part] @ features.T
        distances[np.arange(len(part)), part] = np.inf
        neighbours = np.argpartition(distances, nearest - 1)[:, :nearest]
        disagreements += int((predicted[neighbours] != predicted[part, None]).sum())
    return 1 - disagreements / (len(asked) * nearest)


def representation_bias(
    vectors: np.ndarray, groups: np.ndarray, random: np.random.Generator
) -> Value:
    """Cross-validated AUC of telling the group from the vector, one group against the rest."""
    chosen = random.permutation(len(groups))[:_BIAS_NODES]
    vectors, groups = vectors[chosen], groups[chosen]
    present = np.unique(groups)
    areas = []
    for group in present[1:] if len(present) == 2 else present:
        inside = groups == group
        folds = min(_FOLDS, int(inside.sum()), int((~inside).sum()))
        if folds < 2:
            continue
        # Dealing each class out in turn gives every fold both.
        fold = np.where(inside, np.cumsum(inside), np.cumsum(~inside)) % folds
        by_fold = []
        for held in (fold == number for number in range(folds)):
            weights, _ = fit_logistic(vectors[~held], inside[~held])
            by_fold.append(auc(inside[held], vectors[held] @ weights))
        areas.append(np.mean(by_fold))
    return float(np.mean(areas)) if areas else Undefined("a group has only one node with links")


def measure(embedding: Embedding, split: Split, membership: np.ndarray) -> dict[str, Value]:
    """Every metric that needs a predictor."""
    random = np.random.default_rng(split.seed)
    predictor = fit_predictor(embedding, split.train)
    scores = predictor(split.test.pairs)
    predicted = scores >= THRESHOLD

    def differ(pairs: np.ndarray) -> np.ndarray:
        return np.asarray(membership[pairs[:, 0]] != membership[pairs[:, 1]])

    # A node whose every link was held out has no vector, and would only dilute RB.
    learned = linked_nodes(split.adjacency)
    return {
        "auc": auc(split.test.linked, scores),
        **parity(predictor(split.uniform) >= THRESHOLD, differ(split.uniform)),
        "di_held_out": parity(predicted, differ(split.test.pairs))["di"],
        "consistency": consistency(
            hadamard(embedding.vectors, split.test.pairs), predicted, random
        ),
        "rb": representation_bias(embedding.vectors[learned], membership[learned], random),
    }
