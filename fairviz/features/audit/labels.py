"""A column's values as labels that a report may show."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from math import floor, log10

import numpy as np
from scipy import sparse

from fairviz.graph import Graph
from fairviz.graph.views import display_names
from fairviz.io.cleaning.grouping import Grouping, assign_groups
from fairviz.io.cleaning.names import folded, unused_name
from fairviz.io.cleaning.numbers import is_number, parse_numbers
from fairviz.io.cleaning.raw import RawGraph

_MOST_NUMBERS = 12
_POINTS_AT_A_NODE = re.compile(
    r"manager|boss|supervis|mentor|advis[eo]r|report|lead|head|owner|parent|coach|(\b|_)id\b", re.I
)
_ABOUT_THE_FILE = re.compile(
    r"(source|label|name|value|type|kind|class|colou?r|shape|block|cluster|community|component|"
    r"partition|modularity.*|split|fold|group|id|.*[_ ]id|url|notes?|comments?)",
    re.I,
)
_BAND = re.compile(r"(-?[\d.e+-]+) (?:to under (-?[\d.e+-]+)|and over)")


def people_of(graph: Graph) -> Graph:
    """The people of a two-mode graph with their columns alone; any other graph as it is."""
    if not graph.item_count:
        return graph
    count = graph.first_item
    return replace(
        graph,
        ids=graph.ids[:count],
        membership=graph.membership[:count],
        adjacency=sparse.csr_array((count, count)),
        attributes={name: values[:count] for name, values in graph.attributes.items()},
        item_count=0,
    )


def people_among(graph: Graph, column: str, values: set[str]) -> set[str]:
    """The values that are a node's id or name. Codes such as 1, 2, 3 are ids only by accident."""
    nodes = {folded(text) for text in {*graph.ids, *display_names(graph)}}
    people = {value for value in values if folded(value) in nodes}
    if people and _POINTS_AT_A_NODE.search(column):
        return values  # the others are people too, who are not in the graph
    if not all(map(is_number, people)):
        return values if 2 * len(people) >= len(values) else people
    if people != values or len(values) > _MOST_NUMBERS:
        return set()
    are_codes = all(value.isdecimal() and int(value) <= _MOST_NUMBERS for value in values)
    return set() if are_codes else values


def _numbered(graph: Graph, column: str, values: Sequence[str]) -> dict[str, str]:
    """Stand-ins for values that are people, the commonest first."""
    sizes = Counter(filter(None, values))
    people = people_among(graph, column, set(sizes))
    ranked = (value for value, _ in sizes.most_common() if value in people)
    return {value: f"{column} #{number}" for number, value in enumerate(ranked, 1)}


def _round_step(gap: float) -> float:
    """The largest of 1, 2, 5, 10… that is at most half the gap."""
    power = 10.0 ** floor(log10(gap / 2))
    return max(digit * power for digit in (1, 2, 5) if digit * power <= gap / 2 * (1 + 1e-9))


def _banded(values: Sequence[str], column: str) -> list[str]:
    """Three bands with round edges and open ends, so that no edge gives a node's value away."""
    numbers = parse_numbers(
        values, place=lambda _: column, what="the value", remedy="Correct it.", decimal=None
    )
    known = numbers[~np.isnan(numbers)]
    thirds = np.quantile(known, [1 / 3, 2 / 3])
    step = _round_step(float(np.ptp(thirds) or np.std(known)))
    cuts = np.unique(np.round(thirds / step) * step) + 0.0
    edges = [f"{cut:.12g}" for cut in cuts]
    between = (f"{low} to under {high}" for low, high in pairwise(edges))
    names = [f"under {edges[0]}", *between, f"{edges[-1]} and over"]
    bands = np.searchsorted(cuts, numbers, side="right")
    return ["" if np.isnan(n) else names[band] for n, band in zip(numbers, bands, strict=True)]


def column_labels(graph: Graph, column: str, *, name_people: bool = False) -> list[str]:
    """The column, cleaned as a column of groups is; numbers with many values come in bands."""
    graph = people_of(graph)
    raw = RawGraph(
        name=graph.name, ids=graph.ids, ends=np.empty((0, 2)), attributes=graph.attributes
    )
    values = assign_groups(raw, Grouping(group=(column,)), [])[1]
    if numbered := _numbered(graph, column, values):
        return values if name_people else [numbered.get(value, value) for value in values]
    distinct = set(values) - {""}
    if len(distinct) > _MOST_NUMBERS and all(map(is_number, distinct)):
        return _banded(values, column)
    return values


def _open_bands(names: Sequence[str]) -> dict[str, str]:
    """Bands made on loading begin at some node's own value; these have rounded edges."""
    bands = {name: band for name in names if (band := _BAND.fullmatch(name))}
    starts = sorted({float(edge) for band in bands.values() for edge in band.groups() if edge})
    if len(starts) < 2:
        return {}
    step = _round_step(min(np.diff(starts)))

    def edge(text: str) -> str:
        rounded = round(float(text) / step) * step
        return f"{'' if abs(rounded - float(text)) < 1e-9 * step else 'about '}{rounded:.12g}"

    def renamed(low: str, high: str | None) -> str:
        if high is None:
            return f"{edge(low)} and over"
        start = f"{edge(low)} to " if float(low) > starts[0] else ""
        return f"{start}under {edge(high)}"

    return {name: renamed(band[1], band[2]) for name, band in bands.items()}


def group_labels(graph: Graph, *, name_people: bool = False) -> list[str]:
    """What each of the graph's groups is called in an audit."""
    if name_people:
        return list(graph.groups)
    graph, columns = people_of(graph), graph.group_by.split(" × ")
    pieces = [name.split(" × ") for name in graph.groups]
    if any(len(each) != len(columns) for each in pieces):
        columns, pieces = [graph.group_by], [[name] for name in graph.groups]
    for at, column in enumerate(columns):
        values = [pieces[group][at] for group in graph.membership]
        new = _open_bands(list(set(values))) if "(bands)" in column else None
        new = new or _numbered(graph, column, values)
        for each in pieces:
            each[at] = new.get(each[at], each[at])
    labels: list[str] = []
    for each in pieces:
        labels.append(unused_name(" × ".join(each), labels))
    return labels


def describes_people(graph: Graph, column: str) -> bool:
    """Whether a reader could make sense of its values: words, and not codes or people's names."""
    values = set(column_labels(graph, column, name_people=True)) - {""}
    if _ABOUT_THE_FILE.fullmatch(column.strip()) or people_among(graph, column, values):
        return False
    if folded(column) in ("gender", "sex"):
        return not any(map(is_number, values))
    return all(re.search(r"[a-z].*[a-z]|[^\x00-\x7f]", value, re.I) for value in values)
