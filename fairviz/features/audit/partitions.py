"""The ways in which an audit divides the nodes, and which parts are large enough to show."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from fairviz.errors import FairvizError
from fairviz.features.audit.disclosure import FEWEST_SHOWN
from fairviz.features.audit.labels import column_labels, describes_people, group_labels, people_of
from fairviz.graph import Graph
from fairviz.graph.model import canonical_key
from fairviz.io.cleaning.numbers import is_number
from fairviz.measure.partition import Partition
from fairviz.models.columns import regrouped
from fairviz.notes import Option, Remedy
from fairviz.wording import quoted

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
    return replace(
        Partition.by_group(graph),
        title=graph.group_by,
        names=(*labels, *graph.all_groups[len(labels) :]),
        shown=tuple(map(labels.index, sorted(shown, key=_natural))),
        unnamed=len(sizes) - len(shown),
    )


def by_protected(graph: Graph, column: str, is_seen: np.ndarray, *, name_people: bool) -> Partition:
    """Its groups are named but have no figures, which would cross those of the subgroups."""
    parts = by_group(regrouped(graph, column), is_seen, name_people=name_people)
    title = Partition.by_column(graph, column).title
    return replace(parts, title=title, shown=(), unnamed=parts.unnamed + len(parts.shown))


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
    position, count = {label: at for at, label in enumerate(subgroups)}, len(subgroups)
    part = np.array([position.get(label, -1) for label in labels])
    owners = tuple(range(count + len(groups.owners)))
    rests = tuple("" if at in groups.owners else name for at, name in enumerate(groups.names))

    def with_column(label: str) -> str:
        group = groups.names[group_of[label]]
        value = label.removeprefix(f"{group} × ")
        return label if value.startswith(f"{column} #") else f"{group} × {column}: {value}"

    return Partition(
        title=f"{graph.group_by} × {column}",
        names=(*map(with_column, subgroups), *rests),
        short_names=(*subgroups, *rests),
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
