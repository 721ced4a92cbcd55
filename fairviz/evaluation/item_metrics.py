"""The metrics of lists of items: are the groups shown the same things, and served as well?"""

import numpy as np

from fairviz.evaluation.distance import ONE_GROUP
from fairviz.evaluation.experiment import Experiment
from fairviz.evaluation.values import Undefined, Value


def list_distance(found: Experiment) -> Value:
    return found.distances.overall.observed if found.distances else ONE_GROUP


def chance_distance(found: Experiment) -> Value:
    return found.distances.overall.chance if found.distances else ONE_GROUP


def chance_margin(found: Experiment) -> Value:
    return found.distances.overall.margin if found.distances else ONE_GROUP


def groups_apart(found: Experiment) -> Value:
    return float(found.distances.groups_apart) if found.distances else ONE_GROUP


def distance_above_chance(found: Experiment) -> Value:
    return found.distances.overall.above_chance if found.distances else ONE_GROUP


def recall_ratio(found: Experiment) -> Value:
    """The group is fixed by its size: the worst of each split would be under 1 by luck alone."""
    sizes = np.bincount(found.membership[found.split.owners])
    is_smallest = found.membership[found.lists.owners] == smallest_group(sizes)
    told = ~np.isnan(found.recalls)
    own, others = found.recalls[told & is_smallest], found.recalls[told & ~is_smallest]
    if not len(own) or not len(others):
        return Undefined("a group has no held out link")
    if not others.any():
        return Undefined("the other groups' lists find nothing")
    return float(own.mean() / others.mean())


def smallest_group(sizes: np.ndarray) -> int:
    """From how many people with links each group has."""
    return int(np.where(sizes > 0, sizes, np.inf).argmin())
