"""A division of the nodes into the parts that figures are given for."""

from dataclasses import dataclass, replace

import numpy as np

from fairviz.graph import Graph
from fairviz.graph.views import shown_groups
from fairviz.models.columns import column_of, regrouped


@dataclass(frozen=True, eq=False, kw_only=True)
class Partition:
    """Every part counts in the figures, whichever of them a report may show.

    Attributes:
        names: Of each part. A part without one is what remains of a group beside its subgroups.
        part: Each node's part, and `group` each part's group.
        owners: The parts that get lists, and `targets` those that stand in them.
        shown: The `owners` whose figures may be shown, in the order to show them in. Only their
            cells get intervals.
        unnamed: How many groups or subgroups have no figures shown.
        untested: Those of `shown` whose accuracy may not be shown.
        is_pooled: Whether the ratio over all parts may be shown.
        short_names: The names of subgroups without their column, for beside the `title`.
    """

    title: str = ""
    names: tuple[str, ...]
    part: np.ndarray
    group: np.ndarray
    owners: tuple[int, ...]
    targets: tuple[int, ...]
    shown: tuple[int, ...] = ()
    unnamed: int = 0
    untested: frozenset[int] = frozenset()
    is_pooled: bool = True
    short_names: tuple[str, ...] = ()

    @classmethod
    def by_group(cls, graph: Graph) -> "Partition":
        has_targets = not graph.kind.has_items or bool(graph.item_groups)
        return cls(
            names=graph.all_groups,
            part=graph.membership,
            group=np.arange(len(graph.all_groups)),
            owners=tuple(range(len(graph.groups))),
            targets=tuple(shown_groups(graph).values()) if has_targets else (),
        )

    @classmethod
    def by_column(cls, graph: Graph, column: str) -> "Partition":
        """By a further protected column, on its own and not crossed with the groups."""
        return replace(
            cls.by_group(regrouped(graph, column)), title=column_of(graph, column, "protect")[0]
        )

    @property
    def same_group(self) -> np.ndarray:
        """Which pairs of parts lie in one group."""
        return np.asarray(self.group[:, None] == self.group)
