"""The paper's metrics, and those of the fixed graph."""

import numpy as np

from fairviz.cancel import checkpoint
from fairviz.criteria.tally import as_value
from fairviz.criteria.values import Undefined, Value
from fairviz.fixes.links import count_changes
from fairviz.graph.mixing import assortativity
from fairviz.graph.views import linked_nodes
from fairviz.measure.experiment import Experiment
from fairviz.models.logistic import fit_logistic
from fairviz.models.scorer import THRESHOLD
from fairviz.models.vectors import hadamard

NO_PROBABILITY = Undefined("this predictor gives no probability of a link")
NO_VECTORS = Undefined("this predictor has no node vectors")
_NO_TRANSPORT = Undefined("nothing is transported")
_ONE_LABEL = Undefined("the test pairs are all real or all absent")
_NEAREST = 10
_FOLDS = 10
# Means over a sample this large are within about 0.005 of the mean over all.
_CONSISTENCY_PAIRS = 1_500
_BIAS_NODES = 10_000
_DISTANCES_AT_ONCE = 2_000_000
# Among more pairs the search takes long, and single precision only swaps near ties.
_MOST_IN_DOUBLE_PRECISION = 50_000


def auc(labels: np.ndarray, scores: np.ndarray) -> float:
    """The chance that a positive outscores a negative, a tie counting half."""
    # scikit-learn's roc_auc_score takes 8 to 90 times as long, and RB calls this for every fold.
    negatives, positives = np.sort(scores[~labels]), scores[labels]
    beaten = np.searchsorted(negatives, positives, "left") + np.searchsorted(
        negatives, positives, "right"
    )
    return float(beaten.mean() / (2 * len(negatives)))


def auc_or_undefined(labels: np.ndarray, scores: np.ndarray) -> Value:
    return auc(labels, scores) if labels.any() and not labels.all() else _ONE_LABEL


def consistency(features: np.ndarray, predicted: np.ndarray, random: np.random.Generator) -> float:
    """1 − mean |h(pair) − h(neighbour)| over each pair's ten nearest others (Zemel et al. 2013)."""
    # scikit-learn's search is no quicker, and the first cards would wait for its import.
    nearest = min(_NEAREST, len(features) - 1)
    features = (features - features.mean(axis=0)).astype(np.float32).astype(np.float64)
    asked = random.permutation(len(features))[:_CONSISTENCY_PAIRS]
    # One product gives |b|²/2 − a·b, which orders the pairs b as their distance from a does.
    askers = np.column_stack([features, np.ones(len(features))])
    others = np.ascontiguousarray(np.vstack([-features.T, (features**2).sum(axis=1) / 2]))
    if len(features) > _MOST_IN_DOUBLE_PRECISION:
        askers, others = askers.astype(np.float32), others.astype(np.float32)
    differing = 0
    for some in np.array_split(asked, len(asked) * len(features) // _DISTANCES_AT_ONCE + 1):
        checkpoint()
        # One of the nearest is the pair itself or its exact copy, which never disagrees.
        neighbours = _least(askers[some] @ others, nearest + 1)
        differing += int((predicted[neighbours] != predicted[some, None]).sum())
    return 1 - differing / (len(asked) * nearest)


def _least(values: np.ndarray, count: int) -> np.ndarray:
    """The columns of each row's `count` least values. `argpartition` takes far longer."""
    height, width = values.shape
    runs = np.minimum.reduceat(values, np.arange(0, width, max(1, width // (4 * count))), axis=1)
    bound = np.partition(runs, count - 1, axis=1)[:, count - 1, None]
    row, column = np.divmod(np.flatnonzero(values <= bound), width)
    by_value = column[np.lexsort((values[row, column], row))]
    return np.asarray(by_value[np.searchsorted(row, np.arange(height))[:, None] + np.arange(count)])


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
            checkpoint()
            weights, _ = fit_logistic(vectors[~held], inside[~held])
            by_fold.append(auc(inside[held], vectors[held] @ weights))
        areas.append(np.mean(by_fold))
    return float(np.mean(areas)) if areas else Undefined("a group has only one node with links")


def held_out_auc(experiment: Experiment) -> Value:
    test, probabilities = experiment.split.test, experiment.test_probabilities
    scores = experiment.pair_scores[0] if probabilities is None else probabilities
    is_known = experiment.scorer.knows(test.pairs)
    return auc_or_undefined(test.linked[is_known], scores[is_known])


def degree_corrected_auc(experiment: Experiment) -> Value:
    tested, absent = experiment.pair_scores
    if not len(absent):
        return Undefined("nearly all well linked nodes are linked to each other")
    scores = np.concatenate([tested[experiment.split.test.linked], absent])
    return auc(np.arange(len(scores)) < len(scores) - len(absent), scores)


def all_pairs_di(experiment: Experiment) -> Value:
    return as_value(experiment.uniform_tally.di) if experiment.uniform_tally else NO_PROBABILITY


def held_out_di(experiment: Experiment) -> Value:
    return as_value(experiment.test_tally.di) if experiment.test_tally else NO_PROBABILITY


def balanced_error(experiment: Experiment) -> Value:
    return (
        as_value(experiment.uniform_tally.balanced_error)
        if experiment.uniform_tally
        else NO_PROBABILITY
    )


def parity_difference(experiment: Experiment) -> Value:
    return (
        as_value(experiment.uniform_tally.difference)
        if experiment.uniform_tally
        else NO_PROBABILITY
    )


def held_out_consistency(experiment: Experiment) -> Value:
    if experiment.scorer.vectors is None:
        return NO_VECTORS
    if experiment.test_probabilities is None:
        return NO_PROBABILITY
    features = hadamard(
        experiment.scorer.vectors, experiment.split.test.pairs, experiment.scorer.shown_vectors
    )
    random = np.random.default_rng(experiment.split.seed)
    return consistency(features, experiment.test_probabilities >= THRESHOLD, random)


def group_leakage(experiment: Experiment) -> Value:
    if experiment.scorer.vectors is None:
        return NO_VECTORS
    random = np.random.default_rng(experiment.split.seed)
    random.permutation(len(experiment.split.test.pairs))  # the stream's first draw is consistency's
    # A node whose every link was held out has no vector, and would only dilute RB.
    learned = linked_nodes(experiment.split.adjacency)
    return representation_bias(
        experiment.scorer.vectors[learned], experiment.membership[learned], random
    )


def segregation(experiment: Experiment) -> Value:
    mixing = assortativity(experiment.fixed.weights, experiment.membership)
    return Undefined("all links lie in one group") if mixing is None else mixing


def links_added(experiment: Experiment) -> Value:
    return float(
        count_changes(experiment.fixed.weights, experiment.split.adjacency, experiment.split.kind)[
            0
        ]
    )


def transport_cost(experiment: Experiment) -> Value:
    if experiment.own_roughness is not None:
        return 0.0
    return _NO_TRANSPORT if experiment.fixed.cost is None else experiment.fixed.cost


def roughness(experiment: Experiment) -> Value:
    if experiment.own_roughness is not None:
        return experiment.own_roughness()
    return _NO_TRANSPORT if experiment.fixed.roughness is None else experiment.fixed.roughness


def strength_used(experiment: Experiment) -> Value:
    if experiment.own_roughness is not None:
        return 0.0
    return _NO_TRANSPORT if experiment.fixed.strength is None else experiment.fixed.strength
