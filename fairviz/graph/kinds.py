"""The kinds of graph, and what each means for links, lists and wording.

Every kind has one square matrix whose row is what a node links to. An undirected graph's is
symmetric. In a two-mode graph the people come first and then the items, whose rows are empty.
"""

from enum import StrEnum
from typing import NamedTuple

import numpy as np
from scipy import sparse

# Where people and items share one set of ids and attributes, as in networkx and in XML.
ITEM_PREFIX = "item:"
CATEGORY = "category"


class Words(NamedTuple):
    """What to call those who are shown a list, and those who stand in one."""

    owner: str
    owners: str
    shown: str
    shown_plural: str


class Kind(StrEnum):
    UNDIRECTED = "undirected"
    DIRECTED = "directed"
    TWO_MODE = "two-mode"

    @property
    def is_symmetric(self) -> bool:
        """Whether a link from u to v is also one from v to u."""
        return self is Kind.UNDIRECTED

    @property
    def has_items(self) -> bool:
        """Whether lists hold items, so that no link runs between groups of people."""
        return self is Kind.TWO_MODE

    @property
    def words(self) -> Words:
        return _WORDS[self]

    @property
    def entries_per_link(self) -> int:
        return 2 if self.is_symmetric else 1

    def may_be_shown(self, adjacency: sparse.csr_array) -> np.ndarray:
        """Marks the nodes that can stand in a list: those with any link, or only such items."""
        is_linked_to = np.bincount(adjacency.indices, minlength=adjacency.shape[1]) > 0
        return is_linked_to if self.has_items else is_linked_to | (np.diff(adjacency.indptr) > 0)


_WORDS = {
    Kind.UNDIRECTED: Words("node", "nodes", "node", "nodes"),
    Kind.DIRECTED: Words("follower", "followers", "node to follow", "nodes to follow"),
    Kind.TWO_MODE: Words("person", "people", "item", "items"),
}
ALL_KINDS = tuple(Kind)
# Those in which a link runs within a group or across groups.
ONE_MODE = (Kind.UNDIRECTED, Kind.DIRECTED)
