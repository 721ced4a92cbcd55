"""The items and categories that one group of people is clearly shown more, or less."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fairviz.graph import Graph
from fairviz.graph.views import display_names
from fairviz.measure.audiences import Audiences, Shown, items_shown, label_matrix
from fairviz.measure.examining import LEVEL_OF_SUBGROUPS
from fairviz.measure.jackknife import FEWEST_NODES
from fairviz.measure.partition import Partition
from fairviz.models.predictions import Predictions

_MOST_STANDING_OUT = 10


@dataclass(frozen=True, eq=False)
class Reach:
    """How often each group's lists hold each of `names`. `gaps` are 0 unless beyond chance."""

    names: Sequence[str]
    groups: Partition
    audiences: Audiences
    gaps: np.ndarray

    @property
    def _is_shown(self) -> np.ndarray:
        return np.isin(np.arange(len(self.gaps)), self.groups.shown)

    @property
    def has_withheld(self) -> bool:
        """Whether there are such gaps for a group whose figures may not be shown."""
        return bool(self.gaps[~self._is_shown].any())

    @cached_property
    def standing_out(self) -> tuple[tuple[int, int], ...]:
        """The (group, column) of those gaps, the clearest first and each column once.

        The group is one that is shown it more than others are, if there is one.
        """
        gaps = self.gaps * self._is_shown[:, None]
        leaders = np.where(gaps.max(axis=0) > 0, gaps.argmax(axis=0), gaps.argmin(axis=0))
        order = np.argsort(-np.abs(gaps).max(axis=0), kind="stable")[:_MOST_STANDING_OUT].tolist()
        return tuple((int(leaders[at]), at) for at in order if gaps[:, at].any())

    def rates(self, group: int, column: int) -> tuple[float, float] | None:
        """Places for each list, in the group and outside it. None if the group is not shown."""
        if group not in self.groups.shown:
            return None
        own = float(self.audiences.rates[group, column])
        return own, max(own - float(self.audiences.signed_gaps[group, column]), 0.0)


def _reach(shown: Shown, names: Sequence[str], groups: Partition) -> Reach:
    # What very few people are shown would say something about those few.
    is_common = (shown.places > 0).sum(axis=0) >= FEWEST_NODES
    luck = replace(shown, places=shown.places[:, np.flatnonzero(is_common)]).luck(
        0, LEVEL_OF_SUBGROUPS
    )
    audiences = shown.audiences
    gaps = audiences.signed_gaps * audiences.weights[:, None] * is_common
    gaps[np.abs(gaps) <= luck] = 0
    return Reach(names, groups, audiences, gaps)


def reaches(graph: Graph, lists: Predictions, groups: Partition) -> dict[str, Reach]:
    """Of the "categories", if the items have any, and of the "items"."""
    shown, (categories, has) = items_shown(lists, graph), label_matrix(graph.item_categories or ())
    by_category = (
        {"categories": _reach(shown.summed(has), categories, groups)} if categories else {}
    )
    return by_category | {"items": _reach(shown, display_names(graph)[graph.first_item :], groups)}
