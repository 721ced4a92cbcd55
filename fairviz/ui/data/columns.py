"""Previews of a visitor's tables, with the controls that say which table and column is which."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from fairviz.graph.kinds import Kind
from fairviz.io.cleaning.names import unused_name
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.network import Network
from fairviz.io.options import BY_ROWS
from fairviz.io.tables.table import Grid, Table
from fairviz.notes import as_note
from fairviz.ui.data.draft import Draft
from fairviz.ui.data.plan import ALL_COLUMNS, GROUPING, same, select
from fairviz.ui.data.upload import NONE, Reading
from fairviz.ui.labels import LABELS
from fairviz.ui.text import plain
from fairviz.wording import counted

_ROWS, _COLUMNS = 50, 30
_CHOICES = 2_000
_END_TITLES = {Kind.DIRECTED: ("follower", "followed"), Kind.TWO_MODE: ("person", "item")}
_WEIGHTS = {False: "none: each link counts 1", BY_ROWS: "the number of rows"}


def _frame(columns: Mapping[str, Sequence[Any]]) -> None:
    shown = {name: list(values[:_ROWS]) for name, values in list(columns.items())[:_COLUMNS]}
    frame = pd.DataFrame(shown)
    st.dataframe(frame, hide_index=True, height=180 if len(frame) > 5 else "auto", row_height=28)


def _grid_preview(grid: Grid) -> None:
    rows = [row[:_COLUMNS] for row in grid.rows[:_ROWS]]
    numbers = map(str, range(1, 1 + max(map(len, rows), default=0)))
    names = grid.header if isinstance(grid, Table) else list(numbers)
    _frame(
        {name: [row[at] if at < len(row) else "" for row in rows] for at, name in enumerate(names)}
    )


def _listed_edges(raw: RawGraph) -> dict[str, Sequence[Any]]:
    ends = [raw.end_ids(row) for row in range(min(_ROWS, len(raw.ends)))]
    names = ("source", "target") if raw.kind.is_symmetric else _END_TITLES[raw.kind]
    columns: dict[str, Sequence[Any]] = {
        name: [pair[side] for pair in ends] for side, name in enumerate(names)
    }
    if raw.weights is not None:
        columns[raw.weight_name or "weight"] = raw.weights[:_ROWS].tolist()
    return columns | {unused_name(n, columns): values for n, values in raw.edge_attributes.items()}


def _links(work: Draft, reading: Reading) -> None:
    table, raw = reading.findings.edge_table, reading.source.raw if reading.source else None
    if table is not None:
        st.caption(f"**Links:** {counted(len(table.rows), 'row')} in {plain(table.title)}")
        _grid_preview(table)
        names = same(table.header)
        controls = {"source_column": names, "target_column": names, "weight": _WEIGHTS | names}
        for place, (name, titles) in zip(st.columns(3), controls.items(), strict=True):
            with place:
                select(work, reading, name, titles)
        ends = reading.findings.ends or ()
        _time(work, reading, [name for name in table.header if name not in ends])
        return
    if isinstance(reading.edges, Grid):
        st.caption(f"**Links:** {plain(reading.edges.title)}")
        _grid_preview(reading.edges)
    elif raw is not None and isinstance(reading.edges, Network):
        st.caption(f"**Links:** {len(raw.ends):,} listed in this {reading.edges.format} file")
        _frame(_listed_edges(raw))
    names = same(raw.edge_attributes if raw else ())
    is_weighted = raw is not None and raw.weights is not None
    is_asked = "weight" in work.choices or "weight" in as_note(reading.problem).options
    if names or is_weighted or is_asked:
        select(work, reading, "weight", _WEIGHTS | names, placeholder="As in the file")
    _time(work, reading, list(names))


def _time(work: Draft, reading: Reading, columns: Sequence[str]) -> None:
    if columns or work.choices.get("time"):
        select(work, reading, "time", same(columns), placeholder="None")


def _nodes(work: Draft, reading: Reading) -> None:
    table = reading.findings.node_table
    who = "People" if reading.kind is Kind.TWO_MODE else "Nodes"
    if table is not None:
        st.caption(f"**{who}:** {counted(len(table.rows), 'row')} in {plain(table.title)}")
        _grid_preview(table)
        titles = {BY_ROWS: "none: the rows are the nodes in order"} | same(table.header[:_CHOICES])
        select(work, reading, "id", titles, placeholder="Choose a column")
    elif reading.nodes is not None:
        st.caption(f"**{who}:** {plain(reading.nodes.title)}")
        _grid_preview(reading.nodes)
    elif reading.source and reading.source.raw.attributes:
        raw = reading.source.raw
        st.caption(f"**{who}:** {len(raw.ids):,} in {plain(raw.name)}")
        _frame({unused_name("id", raw.attributes): raw.ids, **raw.attributes})


def _table(
    work: Draft, name: str, title: str | None, titles: Mapping[str, str], resets: tuple[str, ...]
) -> None:
    work.control(
        st.selectbox, name, LABELS[name], title, options=titles, format_func=titles.get,
        resets=resets,
    )  # fmt: skip


def show_tables(work: Draft, reading: Reading) -> None:
    """Which table is which, where there are several."""
    if len(reading.datasets) < 2:
        return
    titles = {dataset.title: dataset.member or dataset.name for dataset in reading.datasets}
    if len(set(titles.values())) < len(titles):
        titles = same(list(titles))
    edges = reading.edges.title if reading.edges else None
    tables = [d.title for d in reading.datasets if isinstance(d, Grid) and d.title != edges]
    has_items = reading.items is not None or reading.kind is Kind.TWO_MODE
    first, second, *third = st.columns(3 if has_items else 2)
    with first:
        _table(work, "sheet", edges, titles, ("nodes", "item", *ALL_COLUMNS))
    with second:
        nodes = reading.nodes.title if reading.nodes else NONE if reading.source else None
        options = {NONE: "none"} | {title: titles[title] for title in tables}
        _table(work, "nodes_sheet", nodes, options, ("id", *GROUPING))
    for place in third:
        with place:
            items = reading.items.title if reading.items else NONE
            _table(work, "items", items, options, ("item_",))


def show(work: Draft, reading: Reading) -> None:
    _links(work, reading)
    _nodes(work, reading)
    if reading.items is not None:
        st.caption(f"**Items:** {plain(reading.items.title)}")
        _grid_preview(reading.items)
