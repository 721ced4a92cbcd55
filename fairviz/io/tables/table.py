"""Rows of text before and after their header is known."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from fairviz.io.cleaning.names import find_column
from fairviz.io.limits import check_limit
from fairviz.notes import Option

Row = tuple[str, ...]
# Guesses look at this many rows.
SAMPLE = 200
TOTAL = re.compile(r"(?i)(grand )?(totals?|sum|summe|gesamt|all):?")


@dataclass(frozen=True, kw_only=True)
class Declared:
    """What a file says of its own edges. `node_count` is of nodes that are numbered from 1."""

    is_directed: bool | None = None
    has_weights: bool = False
    two_modes: str = ""
    node_count: int = 0


@dataclass(frozen=True, eq=False, kw_only=True)
class Grid:
    """The rows of a text file or sheet that are not empty; they may differ in length.

    Attributes:
        name: The file's name.
        member: The sheet, or the file inside the archive.
        lines: Each row's number in its source.
        separator: What parted the cells; None where they were cells already.
        comment: The last comment above the rows, which may be their header.
        has_header: Whether the first row is a header, where the source itself says so.
        counts: What `lines` counts, if neither lines nor rows.
    """

    name: str
    rows: Sequence[Row] = field(repr=False)
    lines: Sequence[int] = field(repr=False)
    member: str = ""
    separator: str | None = None
    comment: Row = ()
    has_header: bool | None = None
    counts: str = ""
    declared: Declared = field(default_factory=Declared)
    notes: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        return f"{self.name} [{self.member}]" if self.member else self.name

    @property
    def unit(self) -> str:
        return self.counts or ("line" if self.separator else "row")

    def place(self, row: int) -> str:
        return f"{self.title}, {self.unit} {self.lines[row]}"

    def cells(self, column: int) -> list[str]:
        return [row[column] if column < len(row) else "" for row in self.rows]


@dataclass(frozen=True, eq=False, kw_only=True)
class Table(Grid):
    """A grid's data rows under unique column names; unnamed ones are `column 1` and so on."""

    header: Row

    @cached_property
    def columns(self) -> dict[str, list[str]]:
        check_limit("cells", len(self.header) * len(self.rows), self.title)
        return {name: self.cells(at) for at, name in enumerate(self.header)}

    def take(self, kept: Sequence[int]) -> "Table":
        """The table with only the rows at these positions."""
        rows, lines = [self.rows[at] for at in kept], [self.lines[at] for at in kept]
        return replace(self, rows=rows, lines=lines)

    def find(self, wanted: str, option: str) -> str:
        """The column that the option of this keyword names, by its name or else by its number."""
        numbers = {str(at): name for at, name in enumerate(self.header, 1)}
        if wanted not in self.header and wanted in numbers:
            return numbers[wanted]
        return find_column(wanted, self.header, place=self.title, option=Option(option))

    def is_index(self, column: str) -> bool:
        """Whether the column only numbers the rows, as data frames and R add one."""
        name = column.lower()
        is_unnamed = bool(self.has_header) and name in ("column 1", "unnamed: 0", "...1")
        if is_unnamed or name in ("index", "#", "row", "no", "no.", "nr", "nr.", "level_0"):
            values = self.columns[column][:SAMPLE]
            return all(map(str.isdigit, values)) and len(set(values)) == len(values)
        return False


def filled(row: Row) -> int:
    return len(row) - row.count("")


def used_width(row: Row) -> int:
    """The row's length without the empty cells at its end."""
    width = len(row)
    while width and not row[width - 1]:
        width -= 1
    return width
