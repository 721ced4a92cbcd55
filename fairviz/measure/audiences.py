"""Which items, and which categories of item, the groups of people are shown."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from fairviz.criteria.permutation import critical_value, shuffles
from fairviz.graph import Graph
from fairviz.models.predictions import Predictions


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
    def weights(self) -> np.ndarray:
        """What puts the groups' gaps on one scale, or the smallest would always have the widest."""
        return np.asarray(np.sqrt(self.lists * (self.lists.sum() - self.lists)))

    @cached_property
    def signed_gaps(self) -> np.ndarray:
        """Each group's rates less everybody else's; 0 where either has no list."""
        others = np.maximum(self.lists.sum() - self.lists, 1)[:, None]
        rest = (self.places.sum(axis=0) - self.places) / others
        return np.asarray((self.rates - rest) * (self.weights > 0)[:, None])

    @property
    def leaders(self) -> np.ndarray:
        """For each column, the group that differs most clearly from everybody else."""
        return np.asarray((np.abs(self.signed_gaps) * self.weights[:, None]).argmax(axis=0))

    @property
    def clearness(self) -> np.ndarray:
        """That group's gap times its weight."""
        return np.asarray((np.abs(self.signed_gaps) * self.weights[:, None]).max(axis=0))

    @property
    def gaps(self) -> np.ndarray:
        """The size of that group's gap."""
        return np.asarray(np.abs(self.signed_gaps[self.leaders, np.arange(self.places.shape[1])]))

    def most_different(self, count: int) -> np.ndarray:
        """The columns with the clearest gaps, of those that have any."""
        clearness = self.clearness
        order = np.argsort(-clearness, kind="stable")[:count]
        return np.asarray(order[clearness[order] > 0])

    def by_label(self, labels: Sequence[Sequence[str]]) -> tuple[list[str], "Audiences"]:
        """Summed over the columns with each label. An item counts for all of its categories."""
        names, has = label_matrix(labels)
        return names, Audiences(self.places @ has, self.lists)


@dataclass(frozen=True, eq=False)
class Shown:
    """`places[l, c]` counts the places of column c in list l, whose owner is of `groups[l]`."""

    places: sparse.csr_array
    groups: np.ndarray
    group_count: int

    @property
    def audiences(self) -> Audiences:
        members = self.groups[:, None] == np.arange(self.group_count)
        return Audiences((self.places.T @ members.astype(np.int64)).T, members.sum(axis=0))

    def summed(self, has: sparse.csr_array) -> "Shown":
        """With a column for each label of a `label_matrix`."""
        return replace(self, places=self.places @ has)

    def luck(self, seed: int, level: float = 0.05) -> float:
        """The `clearness` that any column passes in only this share of shuffles of the groups."""
        used = self.places[:, np.unique(self.places.indices)]
        _, *dealt = shuffles(self.groups, seed=[seed, 4])
        shuffled = (Shown(used, groups, self.group_count).audiences for groups in dealt)
        return critical_value(np.array([one.clearness.max(initial=0) for one in shuffled]), level)


def label_matrix(labels: Sequence[Sequence[str]]) -> tuple[list[str], sparse.csr_array]:
    """The labels in order, and a row for each of `labels` that marks its own."""
    names = sorted({name for own in labels for name in own})
    position = {name: at for at, name in enumerate(names)}
    pairs = [(row, position[name]) for row, own in enumerate(labels) for name in set(own)]
    rows, columns = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    ones = np.ones(len(pairs), dtype=np.int64)
    return names, sparse.csr_array((ones, (rows, columns)), shape=(len(labels), len(names)))


def items_shown(lists: Predictions, graph: Graph) -> Shown:
    """With a row for each list, and a column for each item."""
    rows, items = (
        np.searchsorted(lists.owners, lists.pairs[:, 0]),
        lists.pairs[:, 1] - graph.first_item,
    )
    ones, shape = np.ones(len(rows), dtype=np.int64), (len(lists.owners), graph.item_count)
    places = sparse.csr_array((ones, (rows, items)), shape=shape)
    return Shown(places, graph.membership[lists.owners], len(graph.groups))
