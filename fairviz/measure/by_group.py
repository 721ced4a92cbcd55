"""The lists' figures for each group and each ordered pair of groups."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import inf
from typing import Any

import numpy as np

from fairviz.criteria.tally import FEWEST_DUE, TOO_FEW, Tally, unevenness
from fairviz.criteria.values import Undefined, Value, jackknifed
from fairviz.graph import Graph
from fairviz.graph.views import shown_groups
from fairviz.measure.accuracy import means_by_group
from fairviz.measure.experiment import Experiment
from fairviz.measure.intervals import Estimate, estimate
from fairviz.measure.splits import FEWEST_IN_JACKKNIFE
from fairviz.wording import quoted

_NONE_HELD_OUT = "none of its links was held out"


@dataclass(frozen=True)
class GroupScores:
    """Of one split. A group's recall is None if none of its nodes has a held-out candidate.

    Only lists of items have `ndcgs`, and `distances`: how much further than by chance each
    group's lists are from everybody else's.
    """

    counts: Tally
    recalls: tuple[float | None, ...]
    distances: tuple[float | None, ...] = ()
    ndcgs: tuple[float | None, ...] = ()


def _by_group(experiment: Experiment, figure: str) -> tuple[float | None, ...]:
    """Of the nodes' "recalls" or "ndcgs". A group with few tested nodes gets no jackknife."""
    membership, every = experiment.membership, (experiment, *experiment.replicates)
    means = (means_by_group(getattr(one.accuracy, figure), membership) for one in every)
    tested = np.bincount(membership, ~np.isnan(experiment.accuracy.recalls))
    return tuple(
        jackknifed(mean, replicates if count >= FEWEST_IN_JACKKNIFE else ())
        for count, mean, *replicates in zip(tested, *means, strict=True)
    )


def group_scores(experiment: Experiment) -> GroupScores:
    recalls = _by_group(experiment, "recalls")
    if not experiment.split.kind.has_items:
        return GroupScores(experiment.list_tally, recalls)
    distances = experiment.distances.by_group if experiment.distances else ()
    above_chance = tuple(one.above_chance if one else None for one in distances)
    return GroupScores(experiment.list_tally, recalls, above_chance, _by_group(experiment, "ndcgs"))


@dataclass(frozen=True)
class ByGroup:
    """Means over the splits, by the groups' names. A figure with too little data is undefined.

    `cells[a, b]` is the places that lists of group a give to b, over the `due[a, b]` of one split.
    In a two-mode graph `exposure` and b are of the items' groups, and absent if there are none.
    """

    exposure: dict[str, Estimate]
    recall: dict[str, Estimate]
    cells: dict[tuple[str, str], Estimate]
    due: dict[tuple[str, str], float]
    distance_above_chance: dict[str, Estimate] = field(default_factory=dict)
    ndcg: dict[str, Estimate] = field(default_factory=dict)

    @property
    def worst_cell(self) -> tuple[tuple[str, str], float] | None:
        """Of the cells with enough data, the one furthest from 1, with its value."""
        large = [(cell, one.mean) for cell, one in self.cells.items() if one.mean is not None]
        return max(large, key=lambda entry: unevenness(entry[1]), default=None)

    def to_dict(self) -> dict[str, Any]:
        worst = self.worst_cell
        of_items = {"distance_above_chance": self.distance_above_chance, "ndcg_at_k": self.ndcg}
        return {
            **{
                key: {name: figure.to_dict() for name, figure in estimates.items()}
                for key, estimates in of_items.items()
                if estimates
            },
            "exposure": {name: figure.to_dict() for name, figure in self.exposure.items()},
            "recall_at_k": {name: figure.to_dict() for name, figure in self.recall.items()},
            "cells": [
                {"source": a, "target": b, "expected_places": self.due[a, b], **one.to_dict()}
                for (a, b), one in self.cells.items()
            ],
            "worst_cell": worst
            and {"source": worst[0][0], "target": worst[0][1], "mean": worst[1]},
        }


def show_worst_cell(groups: ByGroup) -> str:
    if groups.worst_cell is None:
        return TOO_FEW.note
    (owner, shown), value = groups.worst_cell
    return f"{value:.2f} ({quoted(owner)} is shown {quoted(shown)})"


def summarise_groups(graph: Graph, by_split: Sequence[GroupScores]) -> ByGroup:
    counts = [one.counts for one in by_split]
    due = np.mean([one.due for one in counts], axis=0)
    cells, exposure = np.array([c.cells for c in counts]), np.array([c.exposure for c in counts])

    def if_enough(values: np.ndarray, places: float) -> Estimate:
        is_enough = places >= FEWEST_DUE and not np.isnan(values).any()
        return estimate(values.tolist() if is_enough else [TOO_FEW], (0, inf))

    def of_owners(name: str, missing: str, least: float) -> dict[str, Estimate]:
        estimates = {}
        for group, title in enumerate(graph.groups):
            own = (value for one in by_split for value in getattr(one, name)[group : group + 1])
            known: list[Value] = [value for value in own if value is not None]
            estimates[title] = estimate(known or [Undefined(missing)], (least, 1))
        return estimates

    names, has_items = graph.groups, graph.kind.has_items
    shown = {} if has_items and not graph.item_groups else shown_groups(graph)
    pairs = {
        (owner, name): (a, b)
        for a, owner in enumerate(names)
        for name, b in shown.items()
        if due[a, b] > 0
    }
    return ByGroup(
        exposure={name: if_enough(exposure[:, g], due[:, g].sum()) for name, g in shown.items()},
        recall=of_owners("recalls", _NONE_HELD_OUT, 0),
        cells={cell: if_enough(cells[:, a, b], due[a, b]) for cell, (a, b) in pairs.items()},
        due={cell: float(due[at]) for cell, at in pairs.items()},
        distance_above_chance=of_owners("distances", "it has no lists", -1) if has_items else {},
        ndcg=of_owners("ndcgs", _NONE_HELD_OUT, 0) if has_items else {},
    )
