"""What the two kinds of file from a user's own model share: options, the table, and the ids."""

import hashlib
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.io.checks import check_spelling
from fairviz.io.cleaning.cells import plain_numbers
from fairviz.io.cleaning.factorize import factorize
from fairviz.io.cleaning.ids import match_ids, without_three_zeros
from fairviz.io.cleaning.names import NO_VALUE, folded
from fairviz.io.cleaning.numbers import parse_numbers
from fairviz.io.datasets import open_datasets
from fairviz.io.documents import Document
from fairviz.io.guessing.joins import check_offset
from fairviz.io.network import Dataset, named_dataset
from fairviz.io.options import OutputOptions, ReadOptions, require, spelled
from fairviz.io.plan import Plan
from fairviz.io.question import Preview, Question, answer
from fairviz.io.reading import settle_text
from fairviz.io.tables.table import TOTAL, Grid, Row, Table, filled
from fairviz.notes import Note, Option, Part, Remedy, as_note, doubts_among, routine_among
from fairviz.wording import counted, listed

FORMS = ("scores", "ranks", "distances", "lists")
# What the readers that graphs share call these options.
_SHARED = {"source": "source_column", "target": "target_column"}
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
    rank: str | None = None
    count: str | None = None
    only: str | None = None
    loose_ids: bool | None = None

    def __post_init__(self) -> None:
        require(self.form in (None, *FORMS), "model_form", self.form, ", ".join(FORMS))
        is_offset = isinstance(self.id_offset, int | None)
        require(is_offset, "model_id_offset", self.id_offset, "1, 0 or -1")

    @property
    def reading(self) -> OutputOptions:
        return OutputOptions(
            **{_SHARED.get(name, name): value for name, value in vars(self).items()}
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
    All three may quote ids. `plan` has the options that read the file the same way again.
    """

    rows: int
    unknown: int
    notes: tuple[str, ...]
    doubts: tuple[str, ...] = ()
    examples: tuple[str, ...] = ()
    plan: ModelOptions = field(default_factory=ModelOptions)


Read = TypeVar("Read", bound=Reading)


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


def read_planned(
    file: ModelFile, read: Callable[[Grid, Plan[OutputOptions]], Read], noun: str
) -> Read:
    """The reading with its plan, or a question with the answers that work. `noun` is for a row."""

    def reading(options: OutputOptions) -> Read:
        plan = Plan(options)
        result = read(grid := _model_grid(file, plan), plan)
        settle_text(plan, [grid])
        own = {name: getattr(plan.options, _SHARED.get(name, name)) for name in vars(file.options)}
        return replace(result, plan=ModelOptions(**own))

    def attempt(more: Mapping[str, Any]) -> Preview:
        result = reading(given.answered(_in_own_terms(more)))
        return {noun: result.rows - result.unknown}, "".join(result.examples[:1])

    try:
        return reading(given := file.options.reading)
    except Question as question:
        tried = question.tried(attempt)
        answers = (
            replace(
                one,
                options={
                    f"model_{n.removesuffix('_column')}": v
                    for n, v in _in_own_terms(one.options).items()
                },
            )
            for one in tried.answers
        )
        raise Question(tried.problem.mapped(_own_option), answers) from None
    except FairvizError as error:
        raise FairvizError(as_note(error._note).mapped(_own_option)) from None


def _in_own_terms(options: Mapping[str, Any]) -> dict[str, Any]:
    """A model's file has no option for its layout, which follows from its form."""
    forms = {"lists": "lists", "edges": "scores"}
    return dict(
        ("form", forms[v]) if name == "layout" else (name, v) for name, v in options.items()
    )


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


def _model_grid(file: ModelFile, plan: Plan[OutputOptions]) -> Grid:
    if file.grid is not None:
        return file.grid
    options = plan.options
    parts = open_datasets(file.document, options, skip_rows=options.skip_rows)
    grids = [part for part in parts if isinstance(part, Grid) or part.as_grid]
    if not grids:
        raise FairvizError(
            f"{file.document.title}: this is a network and no table of {file.kind}. "
            "Save the model's output as CSV or xlsx."
        )
    if options.sheet is None and (joined := _with_ids(grids)):
        return joined
    if len(grids) > 1 and options.sheet is None:
        raise Question(
            f"{file.document.title}: it holds several tables. "
            + Remedy("Set {model_sheet} to the one with the {}: ", file.kind)
            + f"{listed(grid.member for grid in grids)}.",
            (answer(sheet=grid.member) for grid in grids),
        )
    return _as_grid(
        grids[0] if options.sheet is None else named_dataset(grids, options.sheet, "sheet")
    )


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


def find_nodes(
    written: Sequence[str], position: Mapping[str, int], *, loose: bool | None = False
) -> tuple[np.ndarray, list[str]]:
    """Each id's position in one of `views.positions`, or -1; and the different ids not found."""
    distinct, codes = factorize(written)
    plain = without_three_zeros(distinct)
    matches = match_ids({*plain, *distinct}, position, loose=loose)
    positions = [
        position.get(text, position.get(matches.get(form, ""), -1))
        for text, form in zip(distinct, plain, strict=True)
    ]
    unknown = [text for text, at in zip(distinct, positions, strict=True) if at < 0 and text]
    return np.array(positions, dtype=np.int64)[codes], unknown


def checked_nodes(
    ids: list[str], among: Mapping[str, int], title: str, graph: Graph, options: ReadOptions
) -> tuple[np.ndarray, list[str]]:
    """As `find_nodes`, but it asks if another spelling or a shift would find more of them."""
    nodes, unknown = find_nodes(ids, among, loose=options.loose_ids)
    if options.loose_ids is None:
        check_spelling(title, unknown, graph.name, among)
    if unknown and options.id_offset is None:
        check_offset(title, set(ids), graph.name, among)
    return nodes, unknown


def no_match(place: str, what: str, unknown: Sequence[str], graph: Graph) -> FairvizError:
    seen = f" Its ids look like {listed(unknown, most=3)}," if unknown else ""
    return FairvizError(
        f"{place}: {what} of {graph.name}.{seen}{' and the' if seen else ' The'} graph's ids look "
        f"like {listed(graph.ids, most=3)}. Use the same ids in both, or load the graph that the "
        "model was trained on."
    )
