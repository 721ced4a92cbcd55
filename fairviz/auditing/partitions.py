"""The ways in which an audit divides the nodes: by group, and by group and another attribute."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.graph.model import canonical_key
from fairviz.graph.views import display_names
from fairviz.io.cleaning.grouping import Grouping, assign_groups
from fairviz.io.cleaning.names import find_column
from fairviz.io.cleaning.numbers import is_number
from fairviz.io.cleaning.raw import RawGraph
from fairviz.wording import quoted

# To name a smaller group, or to give its figures, is to single out a person.
FEWEST_NAMED = 3
MOST_NAMED = 60
MOST_VALUES = 24
_BANDS = 3
_MOST_BY_DEFAULT, _VALUES_BY_DEFAULT, _SUBGROUPS_BY_DEFAULT = 2, 6, 24


@dataclass(frozen=True, eq=False)
class Partition:
    """`part` is each node's subgroup, or -1; the first `len(names)` subgroups may be shown."""

    title: str
    names: tuple[str, ...]
    part: np.ndarray
    unnamed: int


def _partition(title: str, labels: list[str]) -> Partition:
    sizes = Counter(label for label in labels if label)
    ranked = sorted(sizes, key=lambda label: (-sizes[label], canonical_key(label)))
    named = [label for label in ranked[:MOST_NAMED] if sizes[label] >= FEWEST_NAMED]
    order = [*sorted(named, key=_natural), *ranked[len(named) :]]
    position = {label: at for at, label in enumerate(order)}
    part = np.array([position.get(label, -1) for label in labels])
    return Partition(title, tuple(order[: len(named)]), part, len(order) - len(named))


def _natural(label: str) -> list[tuple[bool, int, str, str]]:
    return [canonical_key(piece) for piece in label.split(" × ")]


def by_group(graph: Graph) -> Partition:
    return _partition(graph.group_by, [graph.groups[group] for group in graph.membership])


def _values(graph: Graph, column: str) -> list[str]:
    """The column, cleaned as a column of groups is; numbers with many values come in bands."""
    raw = RawGraph(
        name=graph.name, ids=graph.ids, ends=np.empty((0, 2)), attributes=graph.attributes
    )
    values = assign_groups(raw, Grouping(group=(column,)), [])[1]
    distinct = set(values) - {""}
    if len(distinct) > MOST_VALUES // 2 and all(map(is_number, distinct)):
        return assign_groups(raw, Grouping(group=(column,), bands={column: _BANDS}), [])[1]
    return values


def intersection(graph: Graph, wanted: str) -> Partition:
    """Each group divided by a column. A node with no value there is in no subgroup."""
    column = find_column(wanted, list(graph.attributes), place=graph.name, option="--intersect")
    values = _values(graph, column)
    if not 2 <= (count := len(set(values) - {""})) <= MOST_VALUES:
        raise FairvizError(
            f"{graph.name}: the column {quoted(column)} has {count:,} different values. Set "
            f"--intersect to a column with 2 to {MOST_VALUES}, or to one with numbers."
        )
    groups = (graph.groups[group] for group in graph.membership)
    labels = [value and f"{group} × {value}" for group, value in zip(groups, values, strict=True)]
    return _partition(f"{graph.group_by} × {column}", labels)


def dividing_columns(graph: Graph, among: Iterable[str]) -> list[str]:
    """The columns that can be intersected with the groups, and divide at least one of them."""
    columns = []
    for column in among:
        distinct = set(graph.attributes[column]) - {""}
        if len(distinct) > 2 * MOST_VALUES and sum(not is_number(v) for v in distinct) > 3:
            continue
        try:
            part = intersection(graph, column).part
        except FairvizError:
            continue
        if part.max() + 1 > len(np.unique(graph.membership[part >= 0])):
            columns.append(column)
    return columns


def usual_columns(graph: Graph) -> tuple[str, ...]:
    """What is intersected unless the auditor chooses: the first columns with a few values."""
    most = min(_VALUES_BY_DEFAULT, _SUBGROUPS_BY_DEFAULT // len(graph.groups))
    people = {name for name in (*graph.ids, *display_names(graph)) if not is_number(name)}
    distinct = ((name, set(values) - {""}) for name, values in graph.attributes.items())
    # A column such as "manager" would put people's names into the report.
    few = (name for name, values in distinct if len(values) <= most and people.isdisjoint(values))
    return tuple(dividing_columns(graph, few)[:_MOST_BY_DEFAULT])
