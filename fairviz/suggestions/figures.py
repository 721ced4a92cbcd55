"""What is measured of lists that are handed out. They are counted, so there are no intervals."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fairviz.evaluation.by_group import (
    ByGroup,
    GroupScores,
    above_chance,
    means_by_group,
    summarise_groups,
)
from fairviz.evaluation.distance import ONE_GROUP, Distance, list_distances
from fairviz.evaluation.intervals import Estimate, estimate
from fairviz.evaluation.parity import list_di, list_tally
from fairviz.graph import Graph
from fairviz.prediction.candidates import Candidates
from fairviz.prediction.lists import Lists


@dataclass(frozen=True)
class Figures:
    """Of one set of lists. `recall` is None unless real links are known.

    Lists of items have a `distance` in place of a `di`, unless only one group has lists.
    """

    di: Estimate | None
    distance: Distance | None
    by_lot: int
    places: int
    groups: ByGroup
    recall: float | None

    @property
    def estimates(self) -> dict[str, Estimate]:
        """As the shared cautions take them."""
        found = {"filled_by_lot": estimate([self.by_lot / max(self.places, 1)])}
        if self.di is not None:
            return {"di_at_k": self.di, **found}
        if self.distance is None:
            return {"distance_above_chance": estimate([ONE_GROUP]), **found}
        above, noise = self.distance.above_chance, 2 * self.distance.spread
        return {"distance_above_chance": Estimate(above, above - noise, above + noise), **found}

    @property
    def _fairness(self) -> dict[str, Any]:
        if self.di is not None:
            return {"di_at_k": self.di.mean}
        return {
            "list_distance": self.distance and self.distance.observed,
            "chance_distance": self.distance and self.distance.chance,
            "distance_above_chance": self.distance and self.distance.above_chance,
            "distance_above_chance_by_group": _means(self.groups.distance_above_chance),
        }

    def to_dict(self) -> dict[str, Any]:
        exposure, by_group = _means(self.groups.exposure), self.groups.to_dict()
        keys = ("source", "target", "expected_places")
        worst = by_group["worst_cell"]
        return {
            **self._fairness,
            "least_exposure": min((x for x in exposure.values() if x is not None), default=None),
            "exposure": exposure,
            "cells": [{k: c[k] for k in keys} | {"ratio": c["mean"]} for c in by_group["cells"]],
            "worst_cell": worst and {k: worst[k] for k in keys[:2]} | {"ratio": worst["mean"]},
            "filled_by_lot": self.estimates["filled_by_lot"].mean,
            "recall_at_k": self.recall,
            "recall_by_group": None if self.recall is None else _means(self.groups.recall),
        }


def _means(by_name: dict[str, Estimate]) -> dict[str, float | None]:
    return {name: found.mean for name, found in by_name.items()}


def figures_of(
    graph: Graph, lists: Lists, candidates: Candidates, seed: int, real: np.ndarray | None = None
) -> Figures:
    """`real` has distinct rows of an owner and a candidate that is known to be a real link."""
    counts = list_tally(lists, candidates, graph.membership)
    recalls = np.full(len(lists.owners), np.nan)
    if real is not None:
        found = real[is_among(real, lists.pairs)]
        hits, known = (np.bincount(p[:, 0], minlength=graph.node_count) for p in (found, real))
        recalls = (hits / np.where(known, known, np.nan))[lists.owners]
    groups = graph.membership[lists.owners]
    has_items = graph.kind.has_items
    apart = list_distances(lists, graph.membership, seed) if has_items else None
    scores = GroupScores(
        counts, means_by_group(recalls, groups, len(graph.groups)), above_chance(apart)
    )
    return Figures(
        di=None if has_items else estimate([list_di(counts)]),
        distance=apart.overall if apart else None,
        by_lot=int(lists.by_lot[lists.filled].sum()),
        places=int(lists.filled.sum()),
        groups=summarise_groups(graph, [scores]),
        recall=_mean(recalls),
    )


def _mean(values: np.ndarray) -> float | None:
    known = values[~np.isnan(values)]
    return float(known.mean()) if len(known) else None


def is_among(pairs: np.ndarray, others: np.ndarray) -> np.ndarray:
    """For each ordered pair, whether `others` has it."""
    code = np.array([2**32, 1])
    # Several times faster than np.isin on a million pairs.
    wanted, known = pairs @ code, np.append(np.sort(others @ code), np.iinfo(np.int64).max)
    return np.asarray(known[np.searchsorted(known, wanted)] == wanted)


@dataclass(frozen=True)
class Moves:
    """What re-ranking changed. `places_changed` counts suggestions that are new to their list."""

    places_changed: int
    lists_changed: int
    mean_score_before: float
    mean_score_after: float


def moves_of(before: Lists, after: Lists) -> Moves:
    new = after.pairs[~is_among(after.pairs, before.pairs)]
    means = (float(lists.scores[lists.filled].mean()) for lists in (before, after))
    return Moves(len(new), len(np.unique(new[:, 0])), *means)


@dataclass(frozen=True)
class Shortage:
    """Of the places `due` to a group by its share of the candidates, those that a file lacks."""

    group: str
    places: int
    due: int
    lists: int


def shortages_of(
    groups: Mapping[str, int], lengths: np.ndarray, candidates: np.ndarray, offered: np.ndarray
) -> list[Shortage]:
    """From each list's length, and its (lists, groups) counts in the graph and in the file."""
    due = lengths[:, None] * candidates / np.maximum(candidates.sum(axis=1, keepdims=True), 1)
    lacking = np.maximum(due - offered, 0)
    found = (
        Shortage(
            name,
            round(lacking[:, at].sum()),
            round(due[:, at].sum()),
            int((lacking[:, at] > 1e-9).sum()),
        )
        for name, at in groups.items()
    )
    return [one for one in found if one.places]
