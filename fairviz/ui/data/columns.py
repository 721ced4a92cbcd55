"""Previews of a visitor's tables, and the guesses about them as controls."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from fairviz.graph.kinds import Kind
from fairviz.io.cleaning.names import unused_name
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.network import Network
from fairviz.io.options import BY_ROWS, DECIMALS, NO_COLUMN, SEPARATORS
from fairviz.io.question import Answer, question_in
from fairviz.io.tables.table import Grid, Table
from fairviz.notes import Note, Option, as_note
from fairviz.ui.data.draft import Draft
from fairviz.ui.data.upload import GUESS, NONE, Reading
from fairviz.ui.labels import LABELS, on_page
from fairviz.ui.text import plain
from fairviz.wording import counted

_ROWS, _COLUMNS = 50, 30
_CHOICES = 2_000
_AUTOMATIC = "Automatic"
_EDGE_COLUMNS = ("source_", "target_", "weight", "linked")
_GROUPING = ("group", "also", "bands", "merge")
_ALL_COLUMNS = (*_EDGE_COLUMNS, "id", *_GROUPING)
_END_TITLES = {Kind.DIRECTED: ("follower", "followed"), Kind.TWO_MODE: ("person", "item")}
_YES_NO = {True: "Yes", False: "No"}
_ENCODINGS = {
    "utf-8": "UTF-8", "utf-16": "UTF-16", "cp1252": "Western (Windows)",
    "mac_roman": "Western (Mac)", "cp850": "Western (DOS)", "cp1250": "Central European",
    "cp1251": "Cyrillic", "koi8_r": "Cyrillic (KOI8)", "cp1253": "Greek", "cp1254": "Turkish",
    "cp1255": "Hebrew", "cp1256": "Arabic", "cp1257": "Baltic", "cp1258": "Vietnamese",
    "cp874": "Thai", "cp932": "Japanese (Shift JIS)", "euc_jp": "Japanese (EUC)",
    "gb18030": "Chinese (simplified)", "big5": "Chinese (traditional)", "cp949": "Korean",
}  # fmt: skip
_FINE_OPTIONS = {
    "layout", "header", "nodes_header", "skip_rows", "nodes_skip_rows", "separator", "decimal",
    "encoding", "source_group", "target_group",
}  # fmt: skip
# The choices that are not named after the option that they set.
_OPTION_OF = {"edges": "sheet", "nodes": "nodes_sheet"}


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


def _select(
    work: Draft, name: str, guess: object, titles: Mapping[Any, str], **options: Any
) -> None:
    label = LABELS[_OPTION_OF.get(name, name)]
    work.control(
        st.selectbox, name, label, guess, options=titles, format_func=titles.get, **options
    )


def _same(names: Sequence[str]) -> dict[str, str]:
    return {name: name for name in names}


def _links(work: Draft, reading: Reading) -> None:
    table, raw = reading.findings.edge_table, reading.source.raw if reading.source else None
    weight = (raw.weight_name or NONE) if raw else None
    no_weight = {NONE: "none: each link counts 1"}
    if table is not None:
        st.caption(f"**Links:** {counted(len(table.rows), 'row')} in {plain(table.title)}")
        _grid_preview(table)
        source, target = reading.plan.options.source_column, reading.plan.options.target_column
        first, second, third = st.columns(3)
        with first:
            _select(work, "source_column", source, _same(table.header))
        with second:
            _select(work, "target_column", target, _same(table.header))
        with third:
            is_counted = raw is not None and raw.weights is not None and not raw.weight_name
            counts = {GUESS: "the number of rows" if is_counted else "automatic"}
            titles = no_weight | _same(table.header)
            titles = titles if raw is None or raw.kind.is_symmetric else counts | titles
            _select(work, "weight", GUESS if is_counted else weight, titles)
        return
    if isinstance(reading.edges, Grid):
        st.caption(f"**Links:** {plain(reading.edges.title)}")
        _grid_preview(reading.edges)
    elif raw is not None and isinstance(reading.edges, Network):
        st.caption(f"**Links:** {len(raw.ends):,} listed in this {reading.edges.format} file")
        _frame(_listed_edges(raw))
    names = [*filter(None, [weight]), *raw.edge_attributes] if raw else []
    is_weighted = raw is not None and raw.weights is not None
    is_asked = "weight" in work.choices or "weight" in as_note(reading.problem).options
    if names or is_weighted or is_asked:
        titles = {GUESS: "as in the file"} | no_weight | _same(names)
        _select(work, "weight", weight or GUESS, titles)


def _nodes(work: Draft, reading: Reading) -> None:
    table = reading.findings.node_table
    who = "People" if reading.kind is Kind.TWO_MODE else "Nodes"
    if table is not None:
        st.caption(f"**{who}:** {counted(len(table.rows), 'row')} in {plain(table.title)}")
        _grid_preview(table)
        titles = {BY_ROWS: "none: the rows are the nodes in order"} | _same(table.header[:_CHOICES])
        guess = reading.plan.options.id
        _select(work, "id", guess, titles, placeholder="Choose a column", resets=_GROUPING)
    elif reading.nodes is not None:
        st.caption(f"**{who}:** {plain(reading.nodes.title)}")
        _grid_preview(reading.nodes)
    elif reading.source and reading.source.raw.attributes:
        raw = reading.source.raw
        st.caption(f"**{who}:** {len(raw.ids):,} in {plain(raw.name)}")
        _frame({unused_name("id", raw.attributes): raw.ids, **raw.attributes})


def _fine_controls(work: Draft, reading: Reading) -> None:
    layouts = {
        "edges": "a link (edges)",
        "matrix": "a row of a matrix",
        "lists": "a node and its neighbours (lists)",
        "edge-index": "all sources, or all targets",
    }
    choices: list[tuple[str, Mapping[Any, str] | None]] = [
        ("header", _YES_NO),
        ("nodes_header", _YES_NO),
        ("skip_rows", None),
        ("nodes_skip_rows", None),
        (
            "separator",
            _same(list(SEPARATORS))
            | {":": "colon", "::": "two colons", "~": "tilde", "^": "caret"},
        ),
        ("decimal", _same(list(DECIMALS))),
        ("layout", layouts),
        ("encoding", {name: f"{title}, {name}" for name, title in _ENCODINGS.items()}),
    ]
    if reading.findings.edge_table is not None and reading.nodes is None:
        names = _same(reading.findings.edge_table.header)
        choices += [("source_group", names), ("target_group", names)]
    sides = st.columns(2)
    for at, (name, titles) in enumerate(choices):
        # Another header or separator gives the columns other names.
        resets = () if name == "decimal" else _GROUPING if "group" in name else _ALL_COLUMNS
        with sides[at % 2]:
            if titles is None:
                counts = {
                    "min_value": 0,
                    "max_value": 10_000,
                    "value": None,
                    "placeholder": _AUTOMATIC,
                }
                work.control(st.number_input, name, LABELS[name], None, resets=resets, **counts)
            else:
                _select(work, name, None, titles, index=None, placeholder=_AUTOMATIC, resets=resets)


def _take(work: Draft, answer: Answer) -> None:
    for name, value in answer.options.items():
        work.choose(name, NONE if (name, value) == ("weight", False) else value)


def show_questions(work: Draft, reading: Reading) -> None:
    """The controls that few files need. Each appears once the reading has mentioned it."""
    question = question_in(reading.problem)
    for at, answer in enumerate(question.answers if question else ()):
        options = ", ".join(on_page(Option(*option)) for option in answer.options.items())
        label = plain(f"{options}: {answer.outcome}")
        st.button(label, key=f"data-answer-{at}", on_click=_take, args=(work, answer))
    notes = reading.source.raw.notes if reading.source else ()
    asked = Note.joined([reading.problem, *notes]).options
    table = reading.findings.edge_table
    questions: dict[str, dict[Any, str]] = {
        "linked": {NO_COLUMN: "none: every row is a link"} | _same(table.header if table else ()),
        "id_offset": {
            0: "0: they are right",
            1: "1: the links count from 1",
            -1: "-1: the links count from 0",
        },
    }
    for name, titles in questions.items():
        if name in asked or name in work.choices:
            _select(work, name, None, titles, index=None, placeholder="Choose")


def show_tables(work: Draft, reading: Reading) -> None:
    """Which table is which, where there are several."""
    if len(reading.datasets) < 2:
        return
    titles = {dataset.title: dataset.member or dataset.name for dataset in reading.datasets}
    if len(set(titles.values())) < len(titles):
        titles = _same(list(titles))
    tables = [d.title for d in reading.datasets if isinstance(d, Grid) and d is not reading.edges]
    has_items = reading.items is not None or reading.kind is Kind.TWO_MODE
    first, second, *third = st.columns(3 if has_items else 2)
    with first:
        edges = reading.edges and reading.edges.title
        _select(work, "edges", edges, titles, resets=("nodes", "item", *_ALL_COLUMNS))
    with second:
        nodes = reading.nodes.title if reading.nodes else NONE if reading.source else None
        options = {NONE: "none"} | {title: titles[title] for title in tables}
        _select(work, "nodes", nodes, options, resets=("id", *_GROUPING))
    for place in third:
        with place:
            items = reading.items.title if reading.items else NONE
            _select(work, "items", items, options, resets=("item_",))


def show(work: Draft, reading: Reading, problem: str) -> None:
    if as_note(problem).options & _FINE_OPTIONS:
        work.choices["needs details"] = True  # and it stays open once the problem is solved
    with st.expander("How the files are read", expanded=work.choices.get("needs details", False)):
        _fine_controls(work, reading)
    _links(work, reading)
    _nodes(work, reading)
    if reading.items is not None:
        st.caption(f"**Items:** {plain(reading.items.title)}")
        _grid_preview(reading.items)
