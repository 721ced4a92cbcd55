"""Which items, and which categories of item, the groups of people are shown."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fairviz.graph import Graph
from fairviz.prediction.lists import Lists


@dataclass(frozen=True, eq=False)
class Audiences:
    """`places[g, c]` counts the places that column c has in the `lists[g]` lists of group g."""

    places: np.ndarray
    lists: np.ndarray

    @property
    def rates(self) -> np.ndarray:
        """Places for each list: for one item, the share of a group that is shown it."""
        return np.asarray(self.places / np.maximum(self.lists, 1)[:, None])

    @property
    def gaps(self) -> np.ndarray:
        """The greatest difference between a group's rate and everybody else's, for each column.

        Groups are compared in standard errors, or the smallest would always be chosen.
        """
        others = self.lists.sum() - self.lists
        told = (self.lists > 0) & (others > 0)
        if not told.any():
            return np.zeros(self.places.shape[1])
        rest = (self.places.sum(axis=0) - self.places)[told] / others[told, None]
        gaps = np.abs(self.rates[told] - rest)
        clearest = (gaps * np.sqrt(self.lists * others)[told, None]).argmax(axis=0)
        return np.asarray(gaps[clearest, np.arange(gaps.shape[1])])

    def most_different(self, count: int) -> np.ndarray:
        """The columns with the greatest gaps, of those that have any."""
        order = np.argsort(-self.gaps, kind="stable")[:count]
        return np.asarray(order[self.gaps[order] > 0])

    def by_label(self, labels: Sequence[Sequence[str]]) -> tuple[list[str], "Audiences"]:
        """Summed over the columns with each label. An item counts for all of its categories."""
        names = sorted({name for own in labels for name in own})
        position = {name: at for at, name in enumerate(names)}
        has = sparse.lil_array((len(labels), len(names)), dtype=np.int64)
        for column, own in enumerate(labels):
            has[column, [position[name] for name in own]] = 1
        return names, Audiences(self.places @ has.tocsr(), self.lists)


def item_audiences(graph: Graph, lists: Lists) -> Audiences:
    """With a column for each item of a two-mode graph."""
    owners, items = lists.pairs.T
    shape = (len(graph.groups), graph.item_count)
    cells = graph.membership[owners] * shape[1] + items - graph.first_item
    served = graph.membership[lists.owners[lists.filled.any(axis=1)]]
    return Audiences(
        np.bincount(cells, minlength=shape[0] * shape[1]).reshape(shape),
        np.bincount(served, minlength=shape[0]),
    )
