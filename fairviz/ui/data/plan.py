"""The reading's plan as controls. Each shows the visitor's choice, or the guess and its reason."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import streamlit as st

from fairviz.io.cleaning.times import DATE_ORDERS
from fairviz.io.options import ALL_ROWS, COUNTED, DECIMALS, NO_COLUMN, OWN_IDS, SEPARATORS, spelled
from fairviz.io.question import question_in
from fairviz.io.tables.table import Grid
from fairviz.notes import Note, as_note, doubts_among
from fairviz.ui.data.draft import Draft
from fairviz.ui.data.upload import CHOICES, Reading
from fairviz.ui.labels import LABELS
from fairviz.ui.text import plain

GROUPING = ("group", "also", "bands", "merge")
ALL_COLUMNS = ("source_", "target_", "weight", "time", "linked", "only", "roster", "id", *GROUPING)
_YES_NO = {True: "Yes", False: "No"}
_LAYOUTS = {
    "edges": "a link (edges)",
    "matrix": "a row of a matrix",
    "lists": "a node and its neighbours (lists)",
    "edge-index": "all sources, or all targets",
}
_MARKS = {":": "colon", "::": "two colons", "~": "tilde", "^": "caret"}
_OFFSETS = {
    0: "0: they are right",
    1: "1: the links count from 1",
    -1: "-1: the links count from 0",
}
_ENCODINGS = {
    "utf-8": "UTF-8", "utf-16": "UTF-16", "cp1252": "Western (Windows)",
    "mac_roman": "Western (Mac)", "cp850": "Western (DOS)", "cp1250": "Central European",
    "cp1251": "Cyrillic", "koi8_r": "Cyrillic (KOI8)", "cp1253": "Greek", "cp1254": "Turkish",
    "cp1255": "Hebrew", "cp1256": "Arabic", "cp1257": "Baltic", "cp1258": "Vietnamese",
    "cp874": "Thai", "cp932": "Japanese (Shift JIS)", "euc_jp": "Japanese (EUC)",
    "gb18030": "Chinese (simplified)", "big5": "Chinese (traditional)", "cp949": "Korean",
}  # fmt: skip
# The choices that each one makes void. Another header gives the columns other names.
_RESETS = {
    "time": ("date_order",),
    **dict.fromkeys(("layout", "header", "skip_rows", "separator", "encoding"), ALL_COLUMNS),
    **dict.fromkeys(("nodes_header", "nodes_skip_rows"), ("id", *GROUPING)),
    **dict.fromkeys(("id", "source_group", "target_group"), GROUPING),
}


def same(names: Iterable[str]) -> dict[Any, str]:
    return {name: name for name in names}


def _value(reading: Reading, name: str) -> Any:
    return spelled(name, getattr(reading.plan.options, name))


def why(reading: Reading, name: str) -> str | None:
    reason = reading.plan.reasons.get(name)
    return plain(Note("Guessed: {}.", reason)) if reason else None


def _control(
    widget: Callable[..., Any], work: Draft, reading: Reading, name: str, **options: Any
) -> None:
    options = {"placeholder": "Automatic", "resets": _RESETS.get(name, ())} | options
    work.control(
        widget, name, LABELS[name], _value(reading, name), help=why(reading, name), **options
    )


def select(
    work: Draft, reading: Reading, name: str, titles: Mapping[Any, str], **options: Any
) -> None:
    """A choice can be cleared, which brings back the guess."""
    if (value := _value(reading, name)) is not None and value not in titles:
        titles = {value: str(value), **titles}
    index = None if work.choices.get(name) is not None or value is None else 0
    _control(
        st.selectbox, work, reading, name, options=titles, format_func=titles.get, index=index,
        **options,
    )  # fmt: skip


def _details(reading: Reading, wanted: set[str]) -> dict[str, Mapping[Any, str] | None]:
    """The options that have something to act on, with their values' titles; None is typed."""
    table, options = reading.findings.edge_table, reading.plan.options
    columns = same(table.header if table else ())
    raw = reading.source.raw if reading.source else None
    is_grid = reading.edges is None or isinstance(reading.edges, Grid)
    has_nodes = reading.nodes is not None
    marks = columns or same(raw.edge_attributes if raw else ())
    keys = {OWN_IDS: "their id"} | {key: f"their place, from {n}" for key, n in COUNTED.items()}
    every: dict[str, tuple[bool, Mapping[Any, str] | None]] = {
        "layout": (is_grid, _LAYOUTS),
        "header": (is_grid, _YES_NO),
        "skip_rows": (is_grid, None),
        "linked": (table is not None, {NO_COLUMN: "none: every row is a link"} | marks),
        "date_order": (False, same(DATE_ORDERS)),
        "only": (False, None),
        "transpose": (False, _YES_NO),
        "source_column": (False, None),
        "target_column": (False, None),
        "source_group": (table is not None and not has_nodes, columns),
        "target_group": (table is not None and not has_nodes, columns),
        "nodes_header": (has_nodes, _YES_NO),
        "nodes_skip_rows": (has_nodes, None),
        "id_offset": (has_nodes, _OFFSETS),
        "node_key": (False, keys | same(["label", "name"] if not is_grid else [])),
        "loose_ids": (False, _YES_NO),
        "separator": (is_grid or has_nodes, same(SEPARATORS) | _MARKS),
        "decimal": (is_grid or has_nodes, same(DECIMALS)),
        "encoding": (True, {name: f"{title}, {name}" for name, title in _ENCODINGS.items()}),
    }
    if table is not None:  # Its ends are chosen under its preview.
        del every["source_column"], every["target_column"]
    return {
        name: titles
        for name, (applies, titles) in every.items()
        if applies or name in wanted or getattr(options, name) is not None
    }


def show(work: Draft, reading: Reading, problem: str) -> None:
    """The options that few files need. They open when a refusal or a doubt points at one."""
    notes = reading.source.raw.notes if reading.source else ()
    chosen = {name for name in CHOICES if work.choices.get(name) is not None}
    details = _details(reading, Note.joined([problem, *notes]).options | chosen)
    question = question_in(problem)
    pressing = [question.problem if question else problem, *doubts_among(notes)]
    if any(as_note(note).options & details.keys() for note in pressing):
        work.choices["needs details"] = True  # and it stays open once the problem is solved
    with st.expander("How the files are read", expanded=work.choices.get("needs details", False)):
        for at, (name, titles) in enumerate(details.items()):
            if at % 2 == 0:
                places = st.columns(2)
            with places[at % 2]:
                if titles is not None:
                    select(work, reading, name, titles)
                elif name.endswith("skip_rows"):
                    _control(st.number_input, work, reading, name, min_value=0, value=None)
                else:
                    hint = f"column=value, or {ALL_ROWS}" if name == "only" else "Automatic"
                    _control(st.text_input, work, reading, name, value=None, placeholder=hint)
    if chosen:
        st.button(
            "Undo my choices of how to read", key="data-guess-again", type="tertiary",
            icon=":material/undo:", on_click=work.undo, args=CHOICES,
        )  # fmt: skip
