"""One comparison of a rule, set against a graph's columns.

Values become ranks in an order that both sides share, so pairs are compared as small integers.
"""

import operator
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.io.cleaning.grouping import missing_marks
from fairviz.io.cleaning.names import match_name
from fairviz.io.cleaning.numbers import is_number
from fairviz.models.columns import column_of, items_of, node_columns, numbers_of
from fairviz.models.eligibility.syntax import ORDERS, Column, Comparison, Values
from fairviz.notes import Groups, Note, Private
from fairviz.wording import counted, quoted

_MISSING = -1
_COMPARE = {
    "==": operator.eq, "!=": operator.ne, "<": operator.lt,
    "<=": operator.le, ">": operator.gt, ">=": operator.ge,
}  # fmt: skip
# A number, or text in runs of digits and of other characters, so that L9 comes before L10.
_Key = tuple[bool, float | tuple[str | int, ...]]


@dataclass(frozen=True, eq=False)
class Side:
    """Each node's code, if `end` is "source" or "target". A value has one code for all."""

    end: str | None
    codes: np.ndarray

    def at(self, sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
        if self.end is None:
            return self.codes[:1]
        return np.asarray(self.codes[sources if self.end == "source" else targets])


@dataclass(frozen=True, eq=False)
class Condition:
    """For `in`, the right side's codes number its lists, and `members` has (list, rank) keys."""

    left: Side
    operator: str
    right: Side
    notes: tuple[str, ...]
    members: np.ndarray | None = None

    def holds(self, sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
        """The two broadcast against each other. A missing value makes any comparison false."""
        left, right = self.left.at(sources, targets), self.right.at(sources, targets)
        if self.members is None:
            result = _COMPARE[self.operator](left, right)
        else:
            result = np.isin(_member_key(right, left), self.members, invert=self.operator != "in")
        return np.asarray(result & (left != _MISSING) & (right != _MISSING))

    def traits(self, end: str, nodes: np.ndarray) -> Iterator[np.ndarray]:
        """All that it asks of a node at this end."""
        ends = {self.left.end, self.right.end} - {None}
        if ends == {end}:
            yield self.holds(nodes, nodes)
        elif end in ends:
            yield (self.left if self.left.end == end else self.right).codes


def _member_key(lists: np.ndarray, ranks: np.ndarray) -> np.ndarray:
    return np.asarray(lists.astype(np.int64) << 32 | ranks)


def _keys(texts: Sequence[str]) -> dict[str, _Key]:
    """Of the distinct texts of one column, but for the empty one."""
    distinct = [text for text in dict.fromkeys(texts) if text]
    numbers = numbers_of(distinct)
    # A long id would lose its last digits as a float.
    numbers |= {text: int(text) for text in numbers if text.isdecimal() and len(text) < 100}

    def key(text: str) -> _Key:
        if text in numbers:
            return False, numbers[text]
        runs = re.split(r"(\d{1,99})", text)
        return True, (*(int(run) if at % 2 else run for at, run in enumerate(runs)), -1, text)

    return {text: key(text) for text in distinct}


def _texts(graph: Graph, operand: Column | Values, named: set[str]) -> tuple[str, list[str]]:
    """A column's name and cells, or no name and the values.

    A cell such as NA is emptied, unless it is an id, a group or one of the `named` values.
    """
    if isinstance(operand, Column):
        name, cells = column_of(graph, operand.name, "eligible")
        texts = [cell.strip() for cell in cells]
        is_plain = name not in ("id", graph.group_by, graph.item_group_by)
        marks = set(missing_marks(texts)) - named if is_plain else set()
        return name, ["" if text in marks else text for text in texts]
    for word in operand.bare:
        if not is_number(word) and (known := match_name(word, list(node_columns(graph)))):
            raise FairvizError(
                f"A rule has the column {quoted(known)} without saying whose it is. Write "
                f"{Column('source', known)} or {Column('target', known)}, or quote a value."
            )
    if "" in operand.texts:
        raise FairvizError(
            "A rule compares with an empty value, which makes any comparison false. To ask for "
            "a value to be there, compare the column with itself, as in target.team == target.team."
        )
    return "", list(operand.texts)


def _check_order(comparison: Comparison, keys: dict[str, _Key]) -> Iterator[str]:
    words = sorted((text for text, key in keys.items() if key[0]), key=keys.__getitem__)
    if words and len(words) < len(keys):
        text = (
            "The comparison {rule} puts numbers in order with text, such as {word}. Correct or "
            "empty that value, or name the values that you want with in."
        )
        raise FairvizError(Note(text, rule=str(comparison), word=Private(quoted(words[0]))))
    if words and not all(word[0].isdigit() for word in words):
        text = "The comparison {rule} takes text in alphabetical order: {order}."
        yield Note(text, rule=str(comparison), order=Groups(words, most=5))


def _absent(name: str, cells: dict[str, _Key], values: dict[str, _Key]) -> Iterator[str]:
    """For a value that is asked for by name and that nobody has."""
    known = set(cells.values())
    for value in (value for value, key in values.items() if key not in known):
        folded = {text.casefold(): text for text in cells}
        near = [folded[one] for one in get_close_matches(value.casefold(), list(folded), 1)]
        text = "A rule names {value}, which nobody has in the column {name}."
        text += " The nearest is {near}." if near else ""
        yield Note(text, value=quoted(value), name=quoted(name), near=Groups(near))


def _lacking(graph: Graph, operand: Column, name: str, cells: Sequence[str]) -> Iterator[str]:
    is_item = operand.end == "target" and graph.kind.has_items
    own = cells[graph.first_item :] if is_item else cells[: graph.first_item]
    nouns = ("item",) if is_item else ("person", "people") if graph.kind.has_items else ("node",)
    if count := own.count(""):
        yield (
            f"The column {quoted(name)} has no value for {counted(count, *nouns)}, which makes "
            "the rules' comparisons with it false."
        )


def condition_of(graph: Graph, comparison: Comparison) -> Condition:
    operands = (comparison.left, comparison.right)
    named = {text for one in operands if isinstance(one, Values) for text in one.texts}
    names, (left, right) = zip(*(_texts(graph, one, named) for one in operands), strict=True)
    notes = [
        note
        for operand, name, cells in zip(operands, names, (left, right), strict=True)
        if isinstance(operand, Column)
        for note in _lacking(graph, operand, name, cells)
    ]
    lists: dict[str, list[str]] | None = None
    if comparison.operator.endswith("in"):
        lists = {cell: items_of(cell) for cell in right if cell} if names[1] else {"all": right}
    keys = _keys(left), _keys([item for own in lists.values() for item in own] if lists else right)
    if comparison.operator in ORDERS:
        notes += _check_order(comparison, keys[0] | keys[1])
    elif not all(names):
        notes += _absent(*((names[0], *keys) if names[0] else (names[1], keys[1], keys[0])))

    order = {key: at for at, key in enumerate(sorted({*keys[0].values(), *keys[1].values()}))}
    codes = [{text: order[key] for text, key in own.items()} for own in keys]
    members = None
    if lists is not None:
        rows = [(at, codes[1][item]) for at, own in enumerate(lists.values()) for item in own]
        members = _member_key(*np.array(rows, dtype=np.int64).reshape(-1, 2).T)
        codes[1] = {cell: at for at, cell in enumerate(lists)}
        right = right if names[1] else list(lists)
    first, second = (
        Side(
            operand.end if isinstance(operand, Column) else None,
            np.array([own.get(text, _MISSING) for text in texts], dtype=np.int32),
        )
        for operand, own, texts in zip(operands, codes, (left, right), strict=True)
    )
    return Condition(first, comparison.operator, second, tuple(notes), members)
