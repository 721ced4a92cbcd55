"""What a column looks like, judged from a sample that spans the whole file."""

import math
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations

import numpy as np

from fairviz.io.cleaning.cells import plain_numbers
from fairviz.io.cleaning.factorize import factorize
from fairviz.io.cleaning.ids import plain_form, without_three_zeros
from fairviz.io.cleaning.names import NO, NO_VALUE, YES, folded, name_key, truth_key
from fairviz.io.cleaning.numbers import is_number
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.cleaning.vocabulary import GROUP_NAMES, ID_NAMES, is_called, mentions
from fairviz.io.limits import check_limit
from fairviz.io.tables.table import SAMPLE, Grid, Table, used_width

_SAMPLE = 1_000
_CLOCK = re.compile(r"\d{9,}(\.\d+)?|(19|20)\d\d|(19|20)\d\d[01]\d[0-3]\d")


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    cells: Sequence[str] = field(repr=False)

    @property
    def is_named(self) -> bool:
        return not re.fullmatch(r"column \d+", self.name)

    def is_called(self, *meanings: str) -> bool:
        return any(is_called(self.name, meaning) for meaning in meanings)

    def mentions(self, *meanings: str) -> bool:
        return any(mentions(self.name, meaning) for meaning in meanings)

    @cached_property
    def sample(self) -> list[str]:
        """Cells that hold a value, in their order and in plain form."""
        step = len(self.cells) // _SAMPLE | 1  # odd, as rows often come in twos
        cells = [cell for cell in self.cells[::step] if cell.lower() not in NO_VALUE]
        return list(map(plain_form, without_three_zeros(cells)))

    @cached_property
    def distinct(self) -> set[str]:
        return set(factorize(self.cells)[0]) - {""}

    @cached_property
    def is_numeric(self) -> bool:
        first = self.sample[:200]
        return 2 * sum(map(is_number, first)) > len(first)

    @cached_property
    def is_whole(self) -> bool:
        return bool(self.sample) and all(cell.isdecimal() for cell in self.sample)

    @property
    def is_fractional(self) -> bool:
        return self.is_numeric and any("." in cell or "," in cell for cell in self.sample)

    @cached_property
    def is_binary(self) -> bool:
        """Whether it holds only yes and no, in any spelling."""
        allowed = YES | NO | NO_VALUE
        is_likely = bool(self.sample) and set(map(truth_key, self.sample)) <= allowed
        return is_likely and set(map(truth_key, self.distinct)) <= allowed

    @property
    def has_both_answers(self) -> bool:
        keys = set(map(truth_key, self.distinct)) if self.is_binary else set()
        return bool(keys & YES and keys & NO)

    @property
    def is_unique(self) -> bool:
        """Whether hardly any value comes twice."""
        if len(set(self.sample)) < 0.5 * len(self.sample):
            return False
        values, codes = factorize(self.cells)
        has_value = np.array([value.lower() not in NO_VALUE for value in values], dtype=bool)
        return bool(len(self.distinct) >= 0.9 * has_value[codes].sum())

    def ranges_over(self, ids: Collection[str]) -> bool:
        """Whether it holds ids from all over their range, as counts and ages do not."""
        is_varied = len(set(self.sample)) > max(4, min(len(ids), len(self.sample)) / 3)
        if not is_varied or self.share_in(ids) <= 0.95:
            return False
        highest = max((len(cell), cell) for cell in self.sample)
        return sum((len(node), node) > highest for node in ids) < 0.15 * len(ids)

    @cached_property
    def numbers(self) -> np.ndarray:
        """Every cell's rough value, good enough to compare; NaN where it has none."""

        def value(cell: str) -> float:
            try:
                return float(cell.replace(",", ".").rstrip("% "))
            except ValueError:
                return 1 if (key := folded(cell)) in YES else 0 if key in NO else np.nan

        plain = plain_numbers(self.cells)
        return np.fromiter(map(value, self.cells), float) if plain is None else plain

    @property
    def is_rising(self) -> bool:
        if not self.is_whole or max(map(len, self.sample)) > 19:
            return False
        values = list(map(int, self.sample))
        return len(set(values)) > 2 and values == sorted(values)

    @property
    def is_clock(self) -> bool:
        """Whether it holds years, dates or seconds since 1970."""
        return bool(self.sample) and all(map(_CLOCK.fullmatch, self.sample))

    @property
    def is_time(self) -> bool:
        """Whether it is a clock, or rises from row to row in even ticks."""
        if self.is_clock:
            return True
        values = set(self.sample)
        return len(values) > 5 and self.is_rising and math.gcd(*map(int, values)) > 1

    def share_in(self, ids: Collection[str]) -> float:
        """The share of its values that are among these ids, which are in plain form."""
        return sum(cell in ids for cell in self.sample) / max(len(self.sample), 1)

    def overlap(self, other: "Column") -> float:
        """The share of their values that both columns have."""
        mine, theirs = self.distinct, other.distinct
        return len(mine & theirs) / max(len(mine | theirs), 1)


def ids_in_use(table: Table, known: Collection[str]) -> Collection[str]:
    """The node table's ids; none if the edges name none of them, as when they count its rows."""
    cells = (cell.removesuffix(":") for row in table.rows[:_SAMPLE] for cell in row[:50])
    first = (Column(name, table.columns[name]) for name in table.header[:12])
    is_used = any(cell in known for cell in cells) or any(c.share_in(known) for c in first)
    return known if is_used else ()


def columns_of(table: Table, *, without: Collection[object] = ()) -> list[Column]:
    """The table's columns, other than one that only numbers the rows."""
    names = (name for name in table.header if name not in without and not table.is_index(name))
    return [Column(name, table.columns[name]) for name in names]


def edge_columns(raw: RawGraph, without: object = None) -> list[Column]:
    return [Column(name, cells) for name, cells in raw.edge_attributes.items() if name != without]


def is_of_people(columns: Sequence[Column]) -> bool:
    """Whether the rows have ids that no other column names, and no two others share theirs."""
    if any(not c.is_named and name_key(c.cells[0]) in GROUP_NAMES for c in columns if len(c.cells)):
        columns = [Column(c.cells[0], c.cells[1:]) for c in columns]  # words above words
    # A column called gender or team names nobody, whatever its codes.
    grouping = [column for column in columns if name_key(column.name) in GROUP_NAMES]
    if grouping and len(columns) == 2 and columns[0] in grouping:
        columns = columns[::-1]
    if len(columns) < 2 or len(columns[0].distinct) < max(3, len(columns[0].cells)):
        return False
    first, *others = columns[:30]
    others = [c for c in others if c not in grouping and name_key(c.name) != "age"]
    naming = [column for column in others if column.share_in(first.distinct) > 0.5]
    # A grade or an age may be among the ids too, but every row has one.
    if any(not c.is_numeric or c.overlap(first) > 0.25 or not all(c.cells) for c in naming):
        return False
    if any(column.is_called("item") for column in others):
        return False
    has_groups = bool(grouping) or any(
        2 * len(column.distinct) <= len(column.cells) for column in others
    )
    is_pair = any(a.overlap(b) > 0.2 for a, b in combinations(others, 2))
    return not is_pair and (has_groups or name_key(first.name) in ID_NAMES)


def possible_ids(grid: Grid) -> set[str]:
    """The plain forms in every column that could hold the ids, before the header is known."""
    check_limit("nodes", len(grid.rows) - SAMPLE, grid.title)
    sample = replace(grid, rows=grid.rows[:SAMPLE])
    width = min(max(map(used_width, sample.rows)), 30)
    variety = [len(set(sample.cells(at)) - {""}) for at in range(width)]
    columns = [at for at in range(width) if variety[at] >= 0.8 * max(variety)]
    # A header's names are no ids, though the edges may have a column of the same name.
    first = grid.rows[0][:width]
    is_header = grid.has_header or (
        not any(map(is_number, first))
        and (len(columns) < width or any(map(is_number, sample.rows[-1])))
        and not any(cell in sample.cells(at)[1:] for at, cell in enumerate(first) if cell)
    )
    cells = {plain_form(cell) for at in columns for cell in grid.cells(at)[is_header:] if cell}
    return {cell for cell in cells if len(cell) != 2 or cell.lower() != "id"}
