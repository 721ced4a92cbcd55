"""The items of a two-mode graph: their names, categories and groups."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from fairviz.errors import FairvizError
from fairviz.graph.kinds import CATEGORY
from fairviz.graph.model import canonical_key
from fairviz.io.cleaning.grouping import UNKNOWN, Grouping, column_labels
from fairviz.io.cleaning.names import (
    NO_COLUMN,
    find_column,
    folded,
    listed_in,
    name_key,
    usual_name,
)
from fairviz.io.cleaning.numbers import is_number
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.cleaning.vocabulary import is_called, mentions
from fairviz.io.limits import LIMITS
from fairviz.notes import Columns, Groups, Note, Option, Private, Remedy
from fairviz.wording import counted, listed, quoted

_NAME = "name"


@dataclass(frozen=True)
class Items:
    """Everything runs along the listing's items. `labels` is empty if they have no groups."""

    attributes: dict[str, Sequence[str]]
    group_by: str
    labels: list[str]
    categories: list[tuple[str, ...]]

    @property
    def groups(self) -> tuple[str, ...]:
        return tuple(sorted(set(self.labels), key=canonical_key))


def no_items(name: str, option: str) -> FairvizError:
    return FairvizError(
        f"{name} is read as one kind of node, so there are no items for "
        + Note("{} to describe. ", Option(option))
        + Remedy("Set {kind} to two-mode, or leave out {}.", Option(option))
    )


def _chosen(items: RawGraph, wanted: str, option: str) -> str | None:
    if wanted == NO_COLUMN and wanted not in items.attributes:
        return None
    if not items.attributes:
        raise FairvizError(
            Note("{}: nothing describes the items, so {} ", items.name, Option(option))
            + f"has no column {quoted(wanted)} to use. "
            + Remedy("Add a table with an item in each row with {items}.")
        )
    place = f"{items.nodes_name or items.name}, items"
    return find_column(wanted, list(items.attributes), place=place, option=Option(option))


def group_column(items: RawGraph, wanted: str | None, notes: list[str]) -> str | None:
    if wanted is not None:
        return _chosen(items, wanted, "item_group")
    if items.default_group in items.attributes:
        return items.default_group
    name = usual_name(items.attributes, ("group", "itemgroup"))
    if name:
        # An export repeats the groups under a fixed name; their own says more.
        twins = (n for n, values in items.attributes.items() if values == items.attributes[name])
        name = next((twin for twin in twins if twin not in (name, CATEGORY)), name)
        note = Note("Took the items' groups from {}. ", Columns(name))
        notes.append(note + Remedy("To change, set {item_group}."))
    return name


def _labels(items: RawGraph, column: str, grouping: Grouping, notes: list[str]) -> list[str]:
    labels = column_labels(items, column, None, grouping, notes)
    if len(names := set(labels) - {""}) > LIMITS["groups"]:
        raise FairvizError(
            f"{items.nodes_name or items.name}: {quoted(column)} gives {len(names):,} groups of "
            f"items, and the limit is {LIMITS['groups']}. "
            + Remedy("Choose another column with {item_group}.")
        )
    unknown = next((name for name in names if folded(name) == UNKNOWN), UNKNOWN)
    if lacking := [item for item, label in zip(items.ids, labels, strict=True) if not label]:
        count, examples = counted(len(lacking), "item"), Private(listed(lacking, most=4))
        notes.append(Note("Put {} with no group ({}) into {}.", count, examples, Groups(unknown)))
    return [label or unknown for label in labels]


def _separator(items: RawGraph, column: str) -> str:
    """What parts several categories in a cell. A space does so only where words recombine."""
    cells = set(items.attributes[column]) - {""}
    if items.declared_kind or any("|" in cell for cell in cells):
        return "|"
    if column.endswith(":token_seq"):  # RecBole's type for a list of words
        return " "
    for mark in ";, ":
        parts = {part.strip() for cell in cells for part in cell.split(mark)}
        # "Data Science" and "Data Entry" are two categories, as "Data" is none on its own.
        if len(parts) < len(cells) and 2 * len(parts & cells) >= len(parts):
            return mark
        if mark == ";" and parts != cells:
            return mark
    return "|"


def category_column(items: RawGraph, wanted: str | None) -> str | None:
    if wanted is not None:
        return _chosen(items, wanted, "item_category")
    if CATEGORY in items.attributes or items.declared_kind:
        return CATEGORY if CATEGORY in items.attributes else None
    named = [name for name in items.attributes if is_called(name.partition(":")[0], "category")]
    barred = [
        n for n, cells in items.attributes.items() if 10 * sum("|" in c for c in cells) > len(cells)
    ]
    return next(iter(named or barred), None)


def with_flags_as_categories(items: RawGraph) -> RawGraph:
    """The items with a column of categories, if their table has one of 0 and 1 for each."""
    flags = {n: cells for n, cells in items.attributes.items() if set(cells) <= {"0", "1", ""}}
    if len(flags) < 3 or items.declared_kind or category_column(items, None):
        return items
    rows = [row for row in zip(*flags.values(), strict=True) if any(row)]
    if sum("1" in row for row in rows) < 0.8 * len(rows):  # Then they are mere traits.
        return items
    cells = [
        "|".join(name for name, flag in zip(flags, row, strict=True) if flag == "1")
        for row in zip(*flags.values(), strict=True)
    ]
    note = Note("Gathered the items' columns {} into 'categories'.", Columns(flags, most=4))
    return replace(
        items, attributes={**items.attributes, "categories": cells}, notes=(*items.notes, note)
    )


def _categories(items: RawGraph, column: str, notes: list[str]) -> list[tuple[str, ...]]:
    mark = _separator(items, column)
    parts = (listed_in(cell) or cell.split(mark) for cell in items.attributes[column])
    categories = [tuple(dict.fromkeys(filter(None, map(str.strip, names)))) for names in parts]
    if not items.declared_kind:
        count = len({name for names in categories for name in names})
        is_split = any(len(names) > 1 for names in categories)
        parted = f", parted by {'spaces' if mark == ' ' else quoted(mark)}" * is_split
        notes.append(
            Note("Took the items' categories from {} ", Columns(column))
            + f"({count:,} in all{parted}). "
            + Remedy("To change, set {item_category}.")
        )
    return categories


def _name_column(attributes: dict[str, Sequence[str]]) -> str | None:
    """The column to show items by, unless it is already one that pages look for."""
    if any(name.casefold() in ("label", _NAME) for name in attributes):
        return None
    for name, cells in attributes.items():
        texts = {cell for cell in cells if cell and not is_number(cell)}
        is_named = mentions(name, "title") or re.fullmatch(r"column[12]", name_key(name))
        if is_named and 2 * len(texts) > sum(map(bool, cells)):
            return name
    return None


def describe_items(items: RawGraph, grouping: Grouping, notes: list[str]) -> Items:
    """No item is left out: one with no group, among others that have one, is "unknown"."""
    attributes = dict(items.attributes)
    group_by = group_column(items, grouping.item_group, notes)
    labels = _labels(items, group_by, grouping, notes) if group_by else []
    column = category_column(items, grouping.item_category)
    categories = _categories(items, column, notes) if column else []
    if column == CATEGORY:  # Exports write it from the categories.
        del attributes[column]
    if group_by:
        attributes[group_by] = labels
    others = {name: cells for name, cells in attributes.items() if name not in (group_by, column)}
    if _NAME not in attributes and (name := _name_column(others)):
        attributes[_NAME] = attributes.pop(name)
        notes.append(Note("Took the items' names from {}.", Columns(name)))
    return Items(attributes, group_by or "", labels, categories if any(categories) else [])
