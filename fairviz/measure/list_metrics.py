"""The metrics of a split's lists."""

from collections.abc import Callable

import numpy as np

from fairviz.criteria.distance import ONE_GROUP, Distances
from fairviz.criteria.tally import as_value
from fairviz.criteria.values import Undefined, Value
from fairviz.measure.experiment import Experiment
from fairviz.models.predictions import Predictions

_NO_LISTS = Undefined("no node has a candidate")


def di_at_k(experiment: Experiment) -> Value:
    return as_value(experiment.list_tally.di)


def least_exposure(experiment: Experiment) -> Value:
    return experiment.list_tally.least_exposure


def recall_at_k(experiment: Experiment) -> Value:
    return experiment.accuracy.recall


def ndcg_at_k(experiment: Experiment) -> Value:
    return experiment.accuracy.ndcg


def gini(values: np.ndarray) -> float:
    count, ordered = len(values), np.sort(values)
    return float((2 * np.arange(1, count + 1) - count - 1) @ ordered / (count * ordered.sum()))


def exposure_gini_of(lists: Predictions) -> Value:
    loads = lists.loads[lists.candidates.eligible]
    return gini(loads) if loads.any() else _NO_LISTS


def exposure_gini(experiment: Experiment) -> Value:
    return exposure_gini_of(experiment.lists)


def filled_by_lot(experiment: Experiment) -> Value:
    return experiment.lists.share_by_lot if len(experiment.lists.pairs) else _NO_LISTS


def of_distances(figure: Callable[[Distances], Value]) -> Callable[[Experiment], Value]:
    """A metric of how far apart the groups' lists of items are."""
    return lambda experiment: figure(experiment.distances) if experiment.distances else ONE_GROUP


def recall_ratio(experiment: Experiment) -> Value:
    """The group is fixed by its size: the worst of each split would be under 1 by luck alone."""
    membership, recalls = experiment.membership, experiment.accuracy.recalls
    sizes = np.bincount(membership[experiment.split.owners])
    is_smallest = membership == np.where(sizes > 0, sizes, np.inf).argmin()
    own, others = (recalls[side & ~np.isnan(recalls)] for side in (is_smallest, ~is_smallest))
    if not len(own) or not len(others):
        return Undefined("a group has no held out link")
    if not others.any():
        return Undefined("the other groups' lists find nothing")
    return float(own.mean() / others.mean())
