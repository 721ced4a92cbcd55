"""The metrics of the lists that people would be shown."""

import numpy as np

from fairviz.evaluation.experiment import Experiment
from fairviz.evaluation.parity import TOO_FEW, list_di
from fairviz.evaluation.values import Undefined, Value

_NONE_HELD_OUT = Undefined("no held out link is a candidate")
_NO_LISTS = Undefined("no node has a candidate")


def di_at_k(found: Experiment) -> Value:
    return list_di(found.list_tally)


def least_exposure(found: Experiment) -> Value:
    counts = found.list_tally
    told = counts.exposure[counts.expected.sum(axis=0) >= counts.FEWEST_EXPECTED]
    return float(told.min()) if len(told) else TOO_FEW


def _mean_of_told(values: np.ndarray) -> Value:
    told = values[~np.isnan(values)]
    return float(told.mean()) if len(told) else _NONE_HELD_OUT


def recall_at_k(found: Experiment) -> Value:
    return _mean_of_told(found.recalls)


def ndcg_at_k(found: Experiment) -> Value:
    return _mean_of_told(found.ndcgs)


def exposure_gini(found: Experiment) -> Value:
    places = np.bincount(found.lists.pairs[:, 1], minlength=len(found.membership))
    places = np.sort(places[found.candidates.eligible])
    if not places.any():
        return _NO_LISTS
    count = len(places)
    return float((2 * np.arange(1, count + 1) - count - 1) @ places / (count * places.sum()))


def filled_by_lot(found: Experiment) -> Value:
    lists = found.lists
    return float(lists.by_lot[lists.filled].mean()) if lists.filled.any() else _NO_LISTS
