"""The ways in which an audit divides the nodes, and which of the parts it may show."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from fairviz.errors import FairvizError
from fairviz.features.audit.labels import column_labels, describes_people, group_labels, people_of
from fairviz.graph import Graph
from fairviz.graph.model import canonical_key
from fairviz.io.cleaning.numbers import is_number
from fairviz.measure.partition import Partition
from fairviz.notes import Option, Remedy
from fairviz.wording import quoted

# The least cell size: to give the figures of fewer nodes is to single out a person.
FEWEST_SHOWN = 5
MOST_NAMED = 60
MOST_VALUES = 24
_MOST_BY_DEFAULT, _VALUES_BY_DEFAULT, _SUBGROUPS_BY_DEFAULT = 2, 6, 24


def _natural(label: str) -> list[tuple[bool, int, str, str]]:
    return [canonical_key(piece.replace("under ", "0", 1)) for piece in label.split(" × ")]


def _largest(sizes: Counter[str], least: int) -> list[str]:
    ranked = sorted(sizes, key=lambda label: (-sizes[label], canonical_key(label)))
    return [label for label in ranked[:MOST_NAMED] if sizes[label] >= least]


def by_group(graph: Graph, is_seen: np.ndarray, *, name_people: bool = False) -> Partition:
    """`is_seen` marks the people whom the figures are about."""
    labels = group_labels(graph, name_people=name_people)
    sizes = Counter(labels[group] for group in graph.membership[is_seen])
    shown = _largest(sizes, 1 if name_people else FEWEST_SHOWN)

    def is_safe() -> bool:
        # The totals give the pairs between hidden groups, which have an end outside the largest.
        hidden = sorted(size for label, size in sizes.items() if label not in shown)
        return not hidden or sum(hidden[:-1]) >= FEWEST_SHOWN

    while shown and not name_people and not is_safe():
        shown.pop()
    return replace(
        Partition.by_group(graph),
        title=graph.group_by,
        names=(*labels, *graph.all_groups[len(labels) :]),
        shown=tuple(map(labels.index, sorted(shown, key=_natural))),
        unnamed=len(sizes) - len(shown),
    )


def values_of(graph: Graph, column: str, option: str, most: int, **options: bool) -> list[str]:
    values = column_labels(graph, column, **options)
    if not 2 <= (count := len(set(values) - {""})) <= most:
        raise FairvizError(
            f"{graph.name}: the column {quoted(column)} has {count:,} different values. "
            + Remedy(
                "Set {} to a column with 2 to {}, or to one with numbers.", Option(option), most
            )
        )
    return values


def intersection(
    graph: Graph, groups: Partition, column: str, is_seen: np.ndarray, *, name_people: bool = False
) -> Partition:
    """Each group divided by a column. After the largest subgroups come the groups' rests."""
    values = values_of(graph, column, "intersect", MOST_VALUES, name_people=name_people)
    labels = [
        f"{groups.names[group]} × {value}" if value else ""
        for group, value in zip(groups.part, [*values, *[""] * graph.item_count], strict=True)
    ]
    group_of = dict(zip(labels, groups.part.tolist(), strict=True))
    sizes = Counter(label for label, seen in zip(labels, is_seen, strict=True) if label and seen)
    subgroups = _largest(sizes, 1)
    shown = _largest(sizes, 1 if name_people else FEWEST_SHOWN)
    shown = [label for label in shown if group_of[label] in groups.shown]
    for group, total in enumerate(np.bincount(groups.part[is_seen])):
        own = [label for label in shown if group_of[label] == group]
        if own and not name_people and 0 < total - sum(map(sizes.__getitem__, own)) < FEWEST_SHOWN:
            shown.remove(own[-1])
    position, count = {label: at for at, label in enumerate(subgroups)}, len(subgroups)
    part = np.array([position.get(label, -1) for label in labels])
    owners = tuple(range(count + len(groups.owners)))
    return Partition(
        title=f"{graph.group_by} × {column}",
        names=(
            *(label if label in shown else "" for label in subgroups),
            *("" if at in groups.owners else name for at, name in enumerate(groups.names)),
        ),
        part=np.where(part < 0, count + groups.part, part),
        group=np.array([*(group_of[label] for label in subgroups), *groups.group]),
        owners=owners,
        targets=tuple(count + at for at in groups.targets) if graph.item_count else owners,
        shown=tuple(position[label] for label in sorted(shown, key=_natural)),
        unnamed=len(sizes) - len(shown),
    )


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
    telling = (name for name in dividing_columns(graph, few) if describes_people(graph, name))
    return tuple(telling)[:_MOST_BY_DEFAULT]
