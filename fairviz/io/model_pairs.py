"""A model's file as a table with a pair in each row, and which of its columns is which."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.graph.views import positions
from fairviz.io.checks import MOST_PARTS, check_parts, divided
from fairviz.io.cleaning.cells import Cells
from fairviz.io.cleaning.factorize import factorize
from fairviz.io.cleaning.ids import plain_form, shifted
from fairviz.io.edge_values import rows_where
from fairviz.io.guessing.column import Column, columns_of
from fairviz.io.guessing.ends import guess_ends
from fairviz.io.guessing.header import guess_edge_header
from fairviz.io.guessing.layout import guess_layout
from fairviz.io.guessing.scores import (
    guess_count,
    guess_label,
    guess_owners,
    guess_people,
    guess_verdict,
)
from fairviz.io.model_table import without_footer
from fairviz.io.options import ALL_ROWS, BY_ROWS, NO_COLUMN, OutputOptions, ReadOptions
from fairviz.io.plan import Plan
from fairviz.io.question import Question, answer
from fairviz.io.tables.edge_table import ends_of
from fairviz.io.tables.header import as_table
from fairviz.io.tables.lists import list_columns, spread
from fairviz.io.tables.table import Grid, Rows, Table
from fairviz.notes import Columns, Note, Remedy, doubt
from fairviz.wording import counted

_ROLES = ("score", "label", "rank", "count")


def _unnested(grid: Grid) -> Grid:
    """A row for each entry, where typed cells list records or run beside each other.

    Spark's ALS writes a list of (item, rating) for each user; others a list of each.
    """
    if not isinstance(grid.rows, Rows) or len(grid.rows.head) != 1:
        return grid
    arrays = [cells.array for cells in grid.rows.columns]
    lists = {at: array for at, array in enumerate(arrays) if hasattr(array, "value_lengths")}
    rows = [pc.list_parent_indices(array) for array in lists.values()]
    has_records = any(pa.types.is_struct(array.type.value_type) for array in lists.values())
    if not (has_records or len(rows) > 1) or not all(map(rows[0].equals, rows)):
        return grid
    names, columns = list[str](), list[pa.Array]()
    for at, (name, array) in enumerate(zip(grid.rows[0], arrays, strict=True)):
        values = pc.list_flatten(array) if at in lists else array.take(rows[0])
        is_record = pa.types.is_struct(values.type)
        names += [field.name for field in values.type] if is_record else [name]
        columns += values.flatten() if is_record else [values]
    lines = np.asarray(grid.lines)[np.append(0, rows[0].to_numpy() + 1)].tolist()
    return replace(grid, rows=Rows([tuple(names)], list(map(Cells.of, columns))), lines=lines)


def _in_order(table: Table, graph: Graph, notes: list[str]) -> Table:
    """The table with each row's owner before it."""
    owners = list(positions(graph)[0])
    if len(table.rows) == len(owners) + 1 and table.rows[0] == tuple(
        map(str, range(len(table.header)))
    ):
        table = table.take(range(1, len(table.rows)))  # A data frame numbers its columns.
    if len(owners) != len(table.rows):
        raise Question(
            f"{table.title}: its {counted(len(table.rows), 'row')} cannot be given in order to the "
            f"{len(owners):,} who get suggestions. " + Remedy("Start each row with an id."),
            [answer("each starts with its owner already", form="lists")],
        )
    note = Note(
        "Gave the rows of {} to the nodes of {} in order of their ids. ", table.title, graph.name
    )
    notes.append(doubt(note + "If they have another order, start each row with an id."))
    rows = [(owner, *row) for owner, row in zip(owners, table.rows, strict=True)]
    return replace(table, header=("row", *table.header), rows=rows)


def _as_pairs(
    table: Table, graph: Graph, plan: Plan[OutputOptions], known: set[str], notes: list[str]
) -> Table | None:
    """A row for each suggestion, if the table's rows are lists of them."""
    given = plan.given
    if given.score or given.form not in (None, "lists"):
        return None
    guess_owners(table, graph, plan)
    if plan.options.id == BY_ROWS:
        table, options = _in_order(table, graph, notes), ReadOptions()
    else:
        is_lists = "," in (given.target_column or "") and given.target_column not in table.header
        is_lists |= bool(given.form) and not table.has_header and not given.source_column
        own = Plan(replace(given, layout="lists" if is_lists else None))
        guess_layout(table, own, known, notes)
        if (options := own.options).layout != "lists":
            return None
        plan.settle(
            "its cells list nodes",
            source_column=options.source_column,
            target_column=options.target_column,
        )
    plan.settle("its rows list nodes", form="lists")
    pairs = spread(table, options, known)
    notes += pairs.notes[len(table.notes) :]
    if unused := [c.name for c in columns_of(table, without=list_columns(table, options))]:
        notes.append(Note("Did not use {}.", Columns(unused, 4)))
    return pairs.take([at for at, row in enumerate(pairs.rows) if row[1]])


def chosen_columns(table: Table, options: OutputOptions) -> dict[str, str]:
    """The column of each role that has one: score, label, rank or count."""
    wanted = {role: getattr(options, role) for role in _ROLES}
    return {
        role: table.find(name, f"model_{role}")
        for role, name in wanted.items()
        if name and (name != NO_COLUMN or name in table.header)
    }


def pair_table(
    grid: Grid, graph: Graph, plan: Plan[OutputOptions], notes: list[str]
) -> tuple[Table, tuple[str, str]]:
    """The table and the columns of its two ends. The plan then says what its others are."""
    given = plan.given
    known = set(shifted(list(map(plain_form, graph.ids)), -(given.id_offset or 0)))
    guess_edge_header(grid := _unnested(grid), plan, known, remarks := list[str]())
    table = without_footer(as_table(grid, plan.options, remarks), known)
    notes += table.notes
    if not table.rows:
        raise FairvizError(f"{table.title}: there is only a header. Add a row for each pair.")
    if given.only not in (None, ALL_ROWS):
        _, is_kept, note = rows_where(str(given.only), table.columns, table.title)
        table = table.take(np.flatnonzero(is_kept).tolist())
        notes.append(note)
    for column in columns_of(table) if given.only is None else ():
        values = factorize(column.cells)[0] if column.is_called("model") else []
        if (
            1 < len(values) <= min(MOST_PARTS, len(table.rows) / 2)
            and not column.is_fractional
            and column.name not in (given.source_column, given.target_column, given.score)
        ):
            raise divided(table.title, column.name, values, "model")
    if pairs := _as_pairs(table, graph, plan, known, notes):
        return pairs, ("source", "target")
    guess_ends(table, plan, known, notes, without=chosen_columns(table, given).values())
    guess_people(table, graph, plan, notes)
    ends = ends_of(table, plan.options)

    def others() -> list[Column]:
        return columns_of(table, without=(*ends, *chosen_columns(table, plan.options).values()))

    if len({*ends, *(chosen := chosen_columns(table, given)).values()}) < 2 + len(chosen):
        raise FairvizError(
            f"{table.title}: one column is chosen for two purposes. "
            + Remedy("Set {model_score} and {model_label} to different columns, ")
            + "other than the two ends."
        )
    if given.only is None and (few := [c for c in others() if len(set(c.sample)) <= MOST_PARTS]):
        codes = np.column_stack([factorize(table.columns[end])[1] for end in ends])
        check_parts(table.title, few, codes, "model")
    if given.label is None:
        guess_label(table, others(), plan, notes)
    if given.count is None:
        guess_count(table, others(), plan, notes)
    guess_verdict(table, ends[0], others(), plan, notes)
    if chosen_columns(table, plan.options).keys() == {"label"} and not given.form:
        raise Question(
            f"{table.title}: there are labels and no scores. "
            + Remedy("Give it the columns source, target and score."),
            [answer("these pairs were shown in this order", form="lists")],
        )
    if unused := [column.name for column in others()]:
        notes.append(Note("Did not use {} of {}.", Columns(unused, most=6), table.title))
    return table, ends
