"""The lists' figures for each group and each ordered pair of groups."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import inf
from typing import Any

import numpy as np

from fairviz.evaluation.distance import Distances
from fairviz.evaluation.experiment import Experiment
from fairviz.evaluation.intervals import Estimate, estimate
from fairviz.evaluation.parity import TOO_FEW, Tally, distance, is_even
from fairviz.evaluation.values import Undefined, Value
from fairviz.graph import Graph
from fairviz.graph.views import shown_groups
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


def group_scores(found: Experiment) -> GroupScores:
    groups, count = found.membership[found.lists.owners], len(found.list_tally.asked)
    recalls = means_by_group(found.recalls, groups, count)
    if not found.split.kind.has_items:
        return GroupScores(found.list_tally, recalls)
    ndcgs = means_by_group(found.ndcgs, groups, count)
    return GroupScores(found.list_tally, recalls, above_chance(found.distances), ndcgs)


def means_by_group(values: np.ndarray, groups: np.ndarray, count: int) -> tuple[float | None, ...]:
    """Without the values that are NaN."""
    own = (values[~np.isnan(values) & (groups == group)] for group in range(count))
    return tuple(float(told.mean()) if len(told) else None for told in own)


def above_chance(found: Distances | None) -> tuple[float | None, ...]:
    return tuple(one.above_chance if one else None for one in (found.by_group if found else ()))


@dataclass(frozen=True)
class ByGroup:
    """Means over the splits, by the groups' names. A figure with too little data is undefined.

    `cells[a, b]` is how often lists of group a hold a candidate of b, over the overall rate, and
    `expected[a, b]` the places that this would be in one split if groups did not matter.
    In a two-mode graph `exposure` and b are of the items' groups, and absent if there are none.
    """

    exposure: dict[str, Estimate]
    recall: dict[str, Estimate]
    cells: dict[tuple[str, str], Estimate]
    expected: dict[tuple[str, str], float]
    distance_above_chance: dict[str, Estimate] = field(default_factory=dict)
    ndcg: dict[str, Estimate] = field(default_factory=dict)

    @property
    def worst_cell(self) -> tuple[tuple[str, str], float] | None:
        """Of the cells with enough data, the one furthest from 1, with its value."""
        told = [(cell, one.mean) for cell, one in self.cells.items() if one.mean is not None]
        return max(told, key=lambda entry: distance(entry[1]), default=None)

    @property
    def is_even(self) -> bool | None:
        """Whether every cell with enough data is at parity; None if none has enough."""
        return self.worst_cell and is_even(self.worst_cell[1])

    def to_dict(self) -> dict[str, Any]:
        worst = self.worst_cell
        of_items = {"distance_above_chance": self.distance_above_chance, "ndcg_at_k": self.ndcg}
        return {
            **{
                key: {name: found.to_dict() for name, found in estimates.items()}
                for key, estimates in of_items.items()
                if estimates
            },
            "exposure": {name: found.to_dict() for name, found in self.exposure.items()},
            "recall_at_k": {name: found.to_dict() for name, found in self.recall.items()},
            "cells": [
                {"source": a, "target": b, "expected_places": self.expected[a, b], **one.to_dict()}
                for (a, b), one in self.cells.items()
            ],
            "worst_cell": worst
            and {"source": worst[0][0], "target": worst[0][1], "mean": worst[1]},
        }


def show_worst_cell(groups: ByGroup) -> str:
    if groups.worst_cell is None:
        return f"undefined: {TOO_FEW.reason}"
    (owner, shown), value = groups.worst_cell
    return f"{value:.2f} ({quoted(owner)} is shown {quoted(shown)})"


def summarise_groups(graph: Graph, by_split: Sequence[GroupScores]) -> ByGroup:
    counts = [one.counts for one in by_split]
    expected = np.mean([one.expected for one in counts], axis=0)
    cells, exposure = np.array([c.cells for c in counts]), np.array([c.exposure for c in counts])

    def told(values: np.ndarray, places: float) -> Estimate:
        is_enough = places >= Tally.FEWEST_EXPECTED and not np.isnan(values).any()
        return estimate(values.tolist() if is_enough else [TOO_FEW], (0, inf))

    def of_owners(name: str, missing: str, least: float) -> dict[str, Estimate]:
        estimates = {}
        for group, title in enumerate(graph.groups):
            own = (value for one in by_split for value in getattr(one, name)[group : group + 1])
            found: list[Value] = [value for value in own if value is not None]
            estimates[title] = estimate(found or [Undefined(missing)], (least, 1))
        return estimates

    names, has_items = graph.groups, graph.kind.has_items
    shown = {} if has_items and not graph.item_groups else shown_groups(graph)
    pairs = {
        (owner, name): (a, b)
        for a, owner in enumerate(names)
        for name, b in shown.items()
        if expected[a, b] > 0
    }
    return ByGroup(
        exposure={name: told(exposure[:, g], expected[:, g].sum()) for name, g in shown.items()},
        recall=of_owners("recalls", _NONE_HELD_OUT, 0),
        cells={cell: told(cells[:, a, b], expected[a, b]) for cell, (a, b) in pairs.items()},
        expected={cell: float(expected[at]) for cell, at in pairs.items()},
        distance_above_chance=of_owners("distances", "it has no lists", -1) if has_items else {},
        ndcg=of_owners("ndcgs", _NONE_HELD_OUT, 0) if has_items else {},
    )
