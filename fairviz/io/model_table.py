"""What the two kinds of file from a user's own model share: options, the table, and the ids."""

import hashlib
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.io.cleaning.cells import plain_numbers
from fairviz.io.cleaning.factorize import factorize
from fairviz.io.cleaning.ids import match_ids, without_three_zeros
from fairviz.io.cleaning.names import folded
from fairviz.io.cleaning.numbers import parse_numbers
from fairviz.io.datasets import choose_edges, open_datasets
from fairviz.io.documents import Document
from fairviz.io.evidence.column import NO_VALUE
from fairviz.io.network import Dataset
from fairviz.io.options import ReadOptions, require, spelled
from fairviz.io.tables.table import TOTAL, Grid, Row, Table, filled
from fairviz.notes import Note, Option, Part, Private, Remedy, as_note, doubts_among, routine_among
from fairviz.wording import counted, listed, quoted

FORMS = ("scores", "ranks", "distances", "lists")
_INFINITE = {sign + word: f"{sign}1e999" for sign in ("", "-") for word in ("inf", "infinity")}


@dataclass(frozen=True, kw_only=True)
class ModelOptions:
    """How a model's file is read. None means: find out from the file."""

    source: str | None = None
    target: str | None = None
    score: str | None = None
    label: str | None = None
    id: str | None = None
    sheet: str | None = None
    header: bool | None = None
    skip_rows: int | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    form: str | None = None
    id_offset: int | None = None

    def __post_init__(self) -> None:
        require(self.form in (None, *FORMS), "model_form", self.form, ", ".join(FORMS))
        is_offset = isinstance(self.id_offset, int | None)
        require(is_offset, "model_id_offset", self.id_offset, "1, 0 or -1")

    @property
    def reading(self) -> ReadOptions:
        return ReadOptions(
            source_column=self.source,
            target_column=self.target,
            header=self.header,
            skip_rows=self.skip_rows,
            separator=self.separator,
            decimal=self.decimal,
            encoding=self.encoding,
        )

    def command_words(self) -> list[str]:
        given = ((name, value) for name, value in vars(self).items() if value is not None)
        options = (Option(f"model_{name}", spelled(name, value)) for name, value in given)
        return [word for option in options for word in option.words]


@dataclass(frozen=True, eq=False)
class ModelFile:
    """`kind` is "scores" or "embeddings".

    A table that was never a file has its `grid`, and a document that only names and identifies it.
    """

    kind: str
    document: Document
    options: ModelOptions = field(default_factory=ModelOptions)
    grid: Grid | None = None

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.document.content).hexdigest()


@dataclass(frozen=True, eq=False, kw_only=True)
class Reading:
    """Of the file's `rows`, `unknown` name a node that the graph lacks.

    `examples` restate a few rows, `doubts` are guesses that may be wrong, and `notes` are routine.
    All three may quote ids.
    """

    rows: int
    unknown: int
    notes: tuple[str, ...]
    doubts: tuple[str, ...] = ()
    examples: tuple[str, ...] = ()


def remarks(notes: Sequence[str]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The routine notes and the doubts, naming a model's options."""
    own = [as_note(note).mapped(_own_option) for note in notes]
    return routine_among(own), doubts_among(own)


def _own_option(part: Part) -> Part:
    """The shared readers name the graph's options, and a model's file has its own."""
    if not isinstance(part, Option):
        return part
    name = "form" if part.name == "layout" else part.name.removesuffix("_column")
    return replace(part, name=f"model_{name}") if name in vars(ModelOptions()) else part


@contextmanager
def naming_own_options() -> Iterator[None]:
    try:
        yield
    except FairvizError as error:
        raise FairvizError(as_note(error._note).mapped(_own_option)) from None


def _as_grid(part: Dataset) -> Grid:
    if isinstance(part, Grid):
        return part
    assert part.as_grid is not None
    return part.as_grid()


def _with_ids(parts: Sequence[Dataset]) -> Grid | None:
    """An array of vectors and the array of their ids, as one table."""
    if len(parts) != 2 or not isinstance(ids := parts[1], Grid) or len(ids.rows[0]) != 1:
        return None
    vectors = _as_grid(parts[0])
    is_ids = ids.has_header and re.search(r"(?i)id|node|name|key", ids.rows[0][0])
    if not is_ids or vectors.has_header is not False or len(vectors.rows) != len(ids.rows) - 1:
        return None
    return replace(vectors, rows=[a + b for a, b in zip(ids.rows[1:], vectors.rows, strict=True)])


def model_grid(file: ModelFile) -> Grid:
    if file.grid is not None:
        return file.grid
    options = file.options
    parts = open_datasets(file.document, options.reading, skip_rows=options.skip_rows)
    grids = [part for part in parts if isinstance(part, Grid) or part.as_grid]
    if not grids:
        raise FairvizError(
            f"{file.document.title}: this is a network and no table of {file.kind}. "
            "Save the model's output as CSV or xlsx."
        )
    if options.sheet is None and (joined := _with_ids(grids)):
        return joined
    if len(grids) > 1 and options.sheet is None:
        raise FairvizError(
            f"{file.document.title}: it holds several tables. "
            + Remedy("Set {model_sheet} to the one with the {}: ", file.kind)
            + f"{listed(grid.member for grid in grids)}."
        )
    chosen = choose_edges(grids, options.sheet)
    return _as_grid(chosen)


def without_footer(table: Table, known: Collection[str]) -> Table:
    """A spreadsheet's total, or a line of text under the table, is no pair and no node."""

    def is_footer(row: Row) -> bool:
        return row[0] not in known and (filled(row) < 2 or bool(TOTAL.fullmatch(row[0])))

    end = len(table.rows)
    while end > 1 and is_footer(table.rows[end - 1]):
        end -= 1
    if end == len(table.rows):
        return table
    rows = counted(len(table.rows) - end, "row")
    note = Note("Skipped {} under the table in {}.", rows, table.title)
    return replace(table.take(range(end)), notes=(*table.notes, note))


def numbers_in(
    table: Table,
    column: str,
    what: str,
    remedy: str,
    decimal: str | None,
    *,
    words: Mapping[str, str] | None = None,
) -> np.ndarray:
    """NaN where a cell is empty or says NA. `words` are other spellings of numbers."""
    cells = table.columns[column]
    if (numbers := plain_numbers(cells, decimal)) is not None:
        return numbers
    meanings = {**dict.fromkeys(NO_VALUE, ""), **_INFINITE, **(words or {})}
    texts = (cell for cell in set(cells) if not cell[-1:].isdigit())
    respelled = {cell: meanings[folded(cell)] for cell in texts if folded(cell) in meanings}
    return parse_numbers(
        [respelled.get(cell, cell) for cell in cells] if respelled else cells,
        place=table.place,
        what=what,
        remedy=remedy,
        decimal=decimal,
        point_is_usual=True,  # no model's output has thousands to separate
    )


def find_nodes(written: Sequence[str], position: Mapping[str, int]) -> tuple[np.ndarray, list[str]]:
    """Each id's position in one of `views.positions`, or -1; and the different ids not found."""
    distinct, codes = factorize(written)
    plain = without_three_zeros(distinct)
    matches = match_ids({*plain, *distinct}, position)
    positions = [
        position.get(text, position.get(matches.get(form, ""), -1))
        for text, form in zip(distinct, plain, strict=True)
    ]
    unknown = [text for text, at in zip(distinct, positions, strict=True) if at < 0 and text]
    return np.array(positions, dtype=np.int64)[codes], unknown


def case_hint(unknown: Sequence[str], graph: Graph) -> str:
    """Points out ids that fail to match only by case."""
    by_case = {node.casefold(): node for node in graph.ids} if unknown else {}
    for text in unknown:
        if node := by_case.get(text.casefold()):
            pair = Private(quoted(text)), Private(quoted(node))
            return Note(" Ids are text, so {} is not {}: spell them alike.", *pair)
    return ""


def no_match(place: str, what: str, unknown: Sequence[str], graph: Graph) -> FairvizError:
    seen = f" Its ids look like {listed(unknown, most=3)}," if unknown else ""
    return FairvizError(
        f"{place}: {what} of {graph.name}.{seen}{' and the' if seen else ' The'} graph's ids look "
        f"like {listed(graph.ids, most=3)}. Use the same ids in both, or load the graph that the "
        "model was trained on."
    )
