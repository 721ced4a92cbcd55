"""The ways in which an audit divides the nodes, and which of the parts it may show."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from fairviz.auditing.labels import column_labels, describes_people, group_labels, people_of
from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.graph.model import canonical_key
from fairviz.io.cleaning.numbers import is_number
from fairviz.wording import quoted

# The least cell size: to give the figures of fewer nodes is to single out a person.
FEWEST_SHOWN = 5
MOST_NAMED = 60
MOST_VALUES = 24
_MOST_BY_DEFAULT, _VALUES_BY_DEFAULT, _SUBGROUPS_BY_DEFAULT = 2, 6, 24


@dataclass(frozen=True, eq=False)
class Partition:
    """`part` is each node's part, and `group` each part's group. The first parts have `names`.

    Of those, the first `shown` may have their figures shown. The others are withheld, since the
    figures of too few nodes would else follow from the totals. `unnamed` counts all not shown.
    With `is_ordered`, showing one part to another is not the same as the reverse.
    """

    title: str
    names: tuple[str, ...]
    part: np.ndarray
    group: np.ndarray
    shown: int
    unnamed: int = 0
    is_ordered: bool = False

    @property
    def same(self) -> np.ndarray:
        """Which pairs of parts lie in one group."""
        return np.asarray(self.group[:, None] == self.group)


def _natural(label: str) -> list[tuple[bool, int, str, str]]:
    return [canonical_key(piece.replace("under ", "0", 1)) for piece in label.split(" × ")]


def _largest(sizes: Counter[str], least: int) -> list[str]:
    ranked = sorted(sizes, key=lambda label: (-sizes[label], canonical_key(label)))
    return [label for label in ranked[:MOST_NAMED] if sizes[label] >= least]


def by_group(graph: Graph, is_seen: np.ndarray, *, name_people: bool = False) -> Partition:
    """`is_seen` marks the nodes that the figures are about."""
    graph, labels = people_of(graph), group_labels(graph, name_people=name_people)
    sizes = Counter(labels[group] for group in graph.membership[is_seen])
    named = _largest(sizes, 1 if name_people else FEWEST_SHOWN)
    shown = list(named)

    def is_safe() -> bool:
        # The totals give the pairs between hidden groups, which have an end outside the largest.
        hidden = sorted(size for label, size in sizes.items() if label not in shown)
        return not hidden or sum(hidden[:-1]) >= FEWEST_SHOWN

    while shown and not name_people and not is_safe():
        shown.pop()
    order = [*sorted(shown, key=_natural), *named[len(shown) :]]
    order += [label for label in labels if label not in named]
    position = {label: at for at, label in enumerate(order)}
    part = np.array([position[label] for label in labels])[graph.membership]
    names, unnamed = tuple(order[: len(named)]), len(sizes) - len(shown)
    group, is_ordered = np.arange(len(order)), not graph.kind.is_symmetric
    return Partition(graph.group_by, names, part, group, len(shown), unnamed, is_ordered)


def values_of(graph: Graph, column: str, option: str, most: int, **options: bool) -> list[str]:
    values = column_labels(graph, column, **options)
    if not 2 <= (count := len(set(values) - {""})) <= most:
        raise FairvizError(
            f"{graph.name}: the column {quoted(column)} has {count:,} different values. Set "
            f"{option} to a column with 2 to {most}, or to one with numbers."
        )
    return values


def intersection(
    graph: Graph, groups: Partition, column: str, is_seen: np.ndarray, *, name_people: bool = False
) -> Partition:
    """Each group divided by a column. What is not shown of a group forms one part more."""
    values = values_of(graph, column, "--intersect", MOST_VALUES, name_people=name_people)
    labels = [
        f"{groups.names[group]} × {value}" if value and group < groups.shown else ""
        for group, value in zip(groups.part, values, strict=True)
    ]
    group_of = dict(zip(labels, groups.part.tolist(), strict=True))
    sizes = Counter(label for label, seen in zip(labels, is_seen, strict=True) if label and seen)
    shown = _largest(sizes, 1 if name_people else FEWEST_SHOWN)
    for group, total in enumerate(np.bincount(groups.part[is_seen])):
        own = [label for label in shown if group_of[label] == group]
        if own and not name_people and 0 < total - sum(map(sizes.__getitem__, own)) < FEWEST_SHOWN:
            shown.remove(own[-1])
    shown.sort(key=_natural)
    position = {label: at for at, label in enumerate(shown)}
    part = np.array([position.get(label, -1) for label in labels])
    part = np.where(part < 0, len(shown) + groups.part, part)
    parents = np.array([*(group_of[label] for label in shown), *groups.group])
    title = f"{graph.group_by} × {column}"
    unnamed = len(sizes) - len(shown)
    return Partition(title, tuple(shown), part, parents, len(shown), unnamed, groups.is_ordered)


def dividing_columns(graph: Graph, among: Iterable[str], most: int = MOST_VALUES) -> list[str]:
    """The columns with 2 to `most` values, or with numbers, that divide at least one group."""
    graph, columns = people_of(graph), []
    for column in among:
        distinct = set(graph.attributes[column]) - {""}
        if len(distinct) > 2 * most and sum(not is_number(v) for v in distinct) > 3:
            continue
        try:
            values = values_of(graph, column, "", most)
        except FairvizError:
            continue
        parts = {(group, v) for group, v in zip(graph.membership, values, strict=True) if v}
        if len(parts) > len({group for group, _ in parts}):
            columns.append(column)
    return columns


def usual_columns(graph: Graph) -> tuple[str, ...]:
    """What is intersected unless the auditor chooses: the first columns that describe people."""
    graph = people_of(graph)
    most = min(_VALUES_BY_DEFAULT, _SUBGROUPS_BY_DEFAULT // len(graph.groups))
    few = (name for name, values in graph.attributes.items() if len(set(values) - {""}) <= most)
    found = (name for name in dividing_columns(graph, few) if describes_people(graph, name))
    return tuple(found)[:_MOST_BY_DEFAULT]
