"""The node table's columns as rules, limits and features name them."""

import re
from collections.abc import Iterable
from dataclasses import replace
from difflib import get_close_matches

import numpy as np

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.graph.model import canonical_key
from fairviz.io.cleaning.names import match_name
from fairviz.io.cleaning.numbers import is_number, parse_numbers
from fairviz.notes import Note, Option
from fairviz.wording import listed, quoted

NO_VALUE = "(no value)"


def node_columns(graph: Graph) -> dict[str, tuple[str, ...]]:
    """With the ids and the groups. A value is "" where a node has none."""
    groups = [graph.all_groups[at] for at in graph.membership.tolist()]
    people, items = groups[: graph.first_item], groups[graph.first_item :]
    columns = {"id": graph.ids, graph.group_by: (*people, *[""] * len(items))}
    if graph.item_groups:
        known = columns.get(graph.item_group_by, ("",) * len(groups))
        columns[graph.item_group_by] = (*known[: len(people)], *items)
    return columns | dict(graph.attributes)


def column_of(graph: Graph, wanted: str, option: str) -> tuple[str, np.ndarray]:
    """Its name as the table has it, and each node's value. `option` is the one that asked."""
    columns = node_columns(graph)
    if name := match_name(wanted, list(columns)):
        return name, np.array(columns[name], dtype=object)
    near = get_close_matches(wanted, list(columns), 3, 0.5)
    known = f"The nearest {'are' if near[1:] else 'is'} {listed(near)}"
    known = known if near else f"It has {listed(columns, most=30)}"
    text = "{graph} has no column {wanted}, which {option} names. {known}."
    raise FairvizError(
        Note(text, graph=graph.name, wanted=quoted(wanted), option=Option(option), known=known)
    )


def items_of(cell: str) -> list[str]:
    """Of a cell that holds a list, such as `python; design`."""
    separator = "[;|]" if re.search("[;|]", cell) else ","
    return [item for one in re.split(separator, cell.strip("[]")) if (item := one.strip(" '\""))]


def numbers_of(texts: Iterable[str]) -> dict[str, float]:
    """The value of each of one column's texts that is a number."""
    numerals = [text for text in dict.fromkeys(texts) if is_number(text)]
    for decimal in (None, "."):  # 45,000 proves no decimal mark, and then has thousands
        try:
            values = parse_numbers(numerals, place=str, what="", decimal=decimal).tolist()
        except FairvizError:
            continue
        return dict(zip(numerals, values, strict=True))
    return {}


def regrouped(graph: Graph, wanted: str) -> Graph:
    """With a column's values as the groups: of the people, or of the items if only they have it."""
    name, values = column_of(graph, wanted, "protect")
    people, items = np.split(values, [graph.first_item])
    of_people = any(people) or not any(items)
    own = [value or NO_VALUE for value in (people if of_people else items)]
    groups = tuple(sorted(set(own), key=canonical_key))
    codes = np.array(list(map({group: at for at, group in enumerate(groups)}.get, own)))
    if len(groups) < 2 or len(groups) > max(len(own) // 2, 2):
        text = (
            "The column {name} has {count} among {size:,} nodes, so it has no groups to make even. "
            "Set {option} to a column with a few values, such as a team or an age band."
        )
        count = "one value" if len(groups) < 2 else f"{len(groups):,} values"
        raise FairvizError(
            Note(text, name=quoted(name), count=count, size=len(own), option=Option("protect"))
        )
    old_people, old_items = np.split(graph.membership, [graph.first_item])
    if of_people:
        membership = np.append(codes, old_items - len(graph.groups) + len(groups))
        return replace(graph, groups=groups, group_by=name, membership=membership)
    membership = np.append(old_people, codes + len(graph.groups))
    return replace(graph, item_groups=groups, item_group_by=name, membership=membership)
