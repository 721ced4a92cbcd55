"""Rows of text before and after their header is known."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, overload

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fairviz.io.cleaning.cells import BATCH, Cells
from fairviz.io.cleaning.names import as_text, find_column, match_name
from fairviz.io.limits import check_limit
from fairviz.io.question import Question
from fairviz.notes import Option, Remedy

Row = tuple[str, ...]
# Guesses look at this many rows.
SAMPLE = 200
TOTAL = re.compile(r"(?i)(grand )?(totals?|sum|summe|gesamt|all):?")


class Rows(Sequence[Row]):
    """A `head` of rows of text, such as a header, above the rows of some columns."""

    def __init__(self, head: Sequence[Row], columns: Sequence[Cells]) -> None:
        self.head, self.columns = head, columns

    def __len__(self) -> int:
        return len(self.head) + len(self.columns[0])

    @overload
    def __getitem__(self, at: int) -> Row: ...
    @overload
    def __getitem__(self, at: slice) -> Sequence[Row]: ...
    def __getitem__(self, at: int | slice) -> Row | Sequence[Row]:
        if isinstance(at, slice):
            start, stop, step = at.indices(len(self))
            if start <= len(self.head) and (stop, step) == (len(self), 1):
                return Rows(self.head[start:], self.columns)
            kept = np.arange(start, stop, step)
            return [self[row] for row in kept.tolist()] if at.step else self.take(kept)
        at = range(len(self))[at] - len(self.head)
        return self.head[at] if at < 0 else tuple(column[at] for column in self.columns)

    def __iter__(self) -> Iterator[Row]:
        yield from self.head
        yield from zip(*self.columns, strict=True)

    def __contains__(self, row: Any) -> bool:
        first = self.columns[0].array
        if first.type != pa.large_string():
            return row in self.head
        alike = pc.indices_nonzero(pc.equal(first, row[0])).to_numpy()
        return row in self.head or row in list(self.take(alike + len(self.head)))

    def take(self, kept: np.ndarray) -> Sequence[Row]:
        """Rows of the head must come first. A few rows are given as a list."""
        head = [self.head[at] for at in kept[kept < len(self.head)]]
        below = kept[len(head) :].astype(np.int64) - len(self.head)
        rows = Rows(head, [column.take(below) for column in self.columns])
        return rows if len(rows) > BATCH else list(rows)


@dataclass(frozen=True, kw_only=True)
class Declared:
    """What a file says of its own edges. `node_count` is of nodes that are numbered from 1."""

    is_directed: bool | None = None
    has_weights: bool = False
    two_modes: str = ""
    node_count: int = 0
    is_lists: bool = False


@dataclass(frozen=True, eq=False, kw_only=True)
class Part:
    """What the file `name` holds, or its `member`, which is a sheet or a file in an archive."""

    name: str
    member: str = ""
    encoding: str | None = None
    notes: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        return f"{self.name} [{self.member}]" if self.member else self.name


@dataclass(frozen=True, eq=False, kw_only=True)
class Grid(Part):
    """The rows of a text file or sheet that are not empty; they may differ in length.

    Attributes:
        lines: Each row's number in its source.
        separator: What parted the cells; None where they were cells already.
        comment: The last comment above the rows, which may be their header.
        has_header: Whether the first row is a header, where the source itself says so.
        counts: What `lines` counts, if neither lines nor rows.
    """

    rows: Sequence[Row] = field(repr=False)
    lines: Sequence[int] = field(repr=False)
    separator: str | None = None
    comment: Row = ()
    has_header: bool | None = None
    counts: str = ""
    declared: Declared = field(default_factory=Declared)

    @property
    def unit(self) -> str:
        return self.counts or ("line" if self.separator else "row")

    def place(self, row: int) -> str:
        return f"{self.title}, {self.unit} {self.lines[row]}"

    def cells(self, column: int) -> Sequence[str]:
        rows = self.rows
        if isinstance(rows, Rows) and column < len(rows.columns):
            return rows.columns[column].under(list(replace(self, rows=rows.head).cells(column)))
        return [row[column] if column < len(row) else "" for row in rows]


@dataclass(frozen=True, eq=False, kw_only=True)
class Table(Grid):
    """A grid's data rows under unique column names; unnamed ones are `column 1` and so on."""

    header: Row

    @cached_property
    def columns(self) -> dict[str, Sequence[str]]:
        check_limit("cells", len(self.header) * len(self.rows), self.title)
        return {name: self.cells(at) for at, name in enumerate(self.header)}

    def take(self, kept: Sequence[int]) -> "Table":
        """The table with only the rows at these positions."""
        at, rows = np.asarray(kept, dtype=np.int64), self.rows
        rows = rows.take(at) if isinstance(rows, Rows) else [rows[row] for row in kept]
        return replace(self, rows=rows, lines=np.asarray(self.lines)[at].tolist())

    def find(self, wanted: str, option: str) -> str:
        """The column that the option of this keyword names, by its name or else by its number."""
        numbers = {str(at): name for at, name in enumerate(self.header, 1)}
        if wanted not in self.header and wanted in numbers:
            return numbers[wanted]
        return find_column(wanted, self.header, place=self.title, option=Option(option))

    def find_all(self, wanted: str, option: str) -> tuple[str, ...]:
        """The same for an option that names one column, or several parted by commas."""
        is_one = "," not in wanted or match_name(wanted, self.header)
        return tuple(
            self.find(name, option) for name in ([wanted] if is_one else wanted.split(","))
        )

    def as_option(self, names: Sequence[str]) -> str:
        """What `find_all` takes for these columns. A name with a comma goes by its number."""
        is_plain = len(names) == 1 or not any("," in name or name.isdigit() for name in self.header)
        return ",".join(names if is_plain else (str(self.header.index(n) + 1) for n in names))

    def is_index(self, column: str) -> bool:
        """Whether the column only numbers the rows, as data frames and R add one."""
        name = column.lower()
        is_unnamed = bool(self.has_header) and name in ("column 1", "unnamed: 0", "...1")
        if is_unnamed or name in ("index", "#", "row", "no", "no.", "nr", "nr.", "level_0"):
            values = self.columns[column][:SAMPLE]
            return all(map(str.isdigit, values)) and len(set(values)) == len(values)
        return False


def typed_grid(
    name: str, header: Sequence[Any] | None, columns: Sequence[Any], first: int = 0
) -> Grid | None:
    """Columns of any type, whose rows count from `first`; None if all rows are empty."""
    cells = [Cells.of(column) for column in columns]
    is_empty = np.all([column.is_empty for column in cells], axis=0)
    if is_empty.all():
        return None
    head = [] if header is None else [tuple(map(as_text, header))]
    lines: Sequence[int] = range(first - len(head), first + len(is_empty))
    if is_empty.any():
        cells = [Cells(column.array.filter(~is_empty)) for column in cells]
        lines = [*lines[: len(head)], *(np.flatnonzero(~is_empty) + first).tolist()]
    return Grid(name=name, rows=Rows(head, cells), lines=lines, has_header=bool(head))


def listed_grid(
    name: str,
    header: Iterable[Any] | None,
    rows: Iterable[Iterable[Any]],
    member: str = "",
    first: int = 0,
) -> Grid | None:
    """The same from rows of values."""
    texts = [tuple(as_text(cell).strip() for cell in row) for row in rows]
    if not (kept := [at for at, row in enumerate(texts) if any(row)]):
        return None
    head = [] if header is None else [tuple(map(as_text, header))]
    lines = [first - 1] * len(head) + [first + at for at in kept]
    rows_kept = [*head, *(texts[at] for at in kept)]
    return Grid(name=name, member=member, rows=rows_kept, lines=lines, has_header=bool(head))


def widest_row(rows: Sequence[Row]) -> int:
    return max(map(len, [*rows.head, rows[-1]] if isinstance(rows, Rows) else rows), default=0)


def filled(row: Row) -> int:
    return len(row) - row.count("")


def used_width(row: Row) -> int:
    """The row's length without the empty cells at its end."""
    width = len(row)
    while width and not row[width - 1]:
        width -= 1
    return width


def without_margin(grid: Grid) -> Grid:
    """The grid without the empty columns at its left."""
    margin = min(next(at for at, cell in enumerate(row) if cell) for row in grid.rows[:SAMPLE])
    if not margin or any(any(row[:margin]) for row in grid.rows):
        return grid
    return replace(grid, rows=[row[margin:] for row in grid.rows])


def below(grid: Grid, skip_rows: int | None, option: str = "skip_rows") -> Grid:
    """The grid without so many lines of its source. `option` is the keyword that gave them."""
    start = bisect_right(grid.lines, skip_rows) if skip_rows and not grid.counts else 0
    if start == len(grid.rows):
        raise Question(f"{grid.title}: no rows are left. " + Remedy("Lower {}.", Option(option)))
    if not start:
        return grid
    return without_margin(replace(grid, rows=grid.rows[start:], lines=grid.lines[start:]))
