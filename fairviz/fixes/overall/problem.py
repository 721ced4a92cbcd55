"""The transport problem that a graph and its limits pose."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fairviz.errors import FairvizError
from fairviz.fixes.limits import Limits
from fairviz.graph import Graph
from fairviz.models.columns import column_of, regrouped
from fairviz.models.lists import Ranking
from fairviz.notes import Note, Option, Private
from fairviz.wording import quoted

_LARGE = 100_000_000


@dataclass(frozen=True, eq=False)
class Attribute:
    """A column whose groups are made even. `groups` has the names that `membership` counts."""

    name: str
    groups: tuple[str, ...]
    membership: np.ndarray


@dataclass(frozen=True, eq=False)
class Problem:
    """`caps` and `least` bound each node's load, and are None where there is no such limit."""

    ranking: Ranking
    owners: np.ndarray
    attributes: tuple[Attribute, ...]
    caps: np.ndarray | None = None
    least: np.ndarray | None = None
    spread: bool = False
    evenness: float = 1.0

    @classmethod
    def of(cls, graph: Graph, ranking: Ranking, limits: Limits, owners: np.ndarray) -> "Problem":
        attributes: list[Attribute] = []
        for one in (graph, *(regrouped(graph, column) for column in limits.protect)):
            if not any(np.array_equal(one.membership, old.membership) for old in attributes):
                is_of_items = one.item_group_by != graph.item_group_by
                name = one.item_group_by if is_of_items else one.group_by
                attributes.append(Attribute(name, one.all_groups, one.membership))
        caps, least = (load_limit(graph, limits, name) for name in ("cap", "least"))
        if least is not None:  # it is asked only for nodes that are somebody's candidate
            least = least * (ranking.candidates.received(ranking.candidates.is_owner * 1.0) > 0.5)
        return cls(ranking, owners, tuple(attributes), caps, least, limits.spread, limits.evenness)

    @cached_property
    def kinds(self) -> np.ndarray:
        """Each node's combination of groups, as a number from 0."""
        kinds = np.zeros(len(self.ranking.membership), dtype=np.int64)
        for one in self.attributes:
            kinds = np.unique(kinds * len(one.groups) + one.membership, return_inverse=True)[1]
        return kinds

    @property
    def is_large(self) -> bool:
        """Whether a pass over all pairs takes too long to be made for anything but the lists."""
        return len(self.owners) * len(self.ranking.membership) > _LARGE

    @property
    def limits_loads(self) -> bool:
        return self.caps is not None or self.least is not None

    @cached_property
    def load_bounds(self) -> tuple[np.ndarray, np.ndarray]:
        """The fewest and the most lists for each node, as whole numbers."""
        size, lists = len(self.ranking.membership), len(self.owners)
        low = np.zeros(size) if self.least is None else np.minimum(self.least, lists + 1)
        high = np.full(size, lists) if self.caps is None else np.minimum(self.caps, lists)
        return low.astype(np.int64), high.astype(np.int64)


def load_limit(graph: Graph, limits: Limits, name: str) -> np.ndarray | None:
    """Each node's `cap` or `least`. An empty cell of a column sets no limit."""
    if not isinstance(given := getattr(limits, name), str):
        return None if given is None else np.full(graph.node_count, float(given))
    column, texts = column_of(graph, given, name)
    values = {"": np.inf if name == "cap" else 0.0}
    for text in dict.fromkeys(texts[texts != ""]):
        try:
            values[text] = float(text)
        except ValueError:
            values[text] = np.nan
        if not (values[text] >= 0 and values[text].is_integer()):
            problem = (
                "The column {column} holds {text}, and {option} needs whole numbers of 0 or more. "
                "Correct that cell, or leave it empty for no limit."
            )
            raise FairvizError(
                Note(
                    problem, column=quoted(column), text=Private(quoted(text)), option=Option(name)
                )
            )
    return np.array([values[text] for text in texts])
