"""Which model is audited, by what rule, and against which tolerance."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from fairviz.graph.views import positions
from fairviz.io import Document
from fairviz.io.model_table import FORMS, ModelOptions
from fairviz.io.options import DECIMALS, SEPARATORS
from fairviz.ui import state
from fairviz.ui.audit.state import BUILT_IN, audit_state, control
from fairviz.ui.text import plain

_KINDS = {BUILT_IN: "fairviz's own", "scores": "My scores", "embeddings": "My embeddings"}
_RULES = {
    "auto": "Automatic",
    "top-k": "Each node's best",
    "threshold": "Above a threshold",
    "listed": "Every row of my file",
}
_FORMATS = {
    "scores": "A CSV or Excel table with the columns source, target and score, or a log of what "
    "was shown, with a rank or with nothing more. A column label, with 1 for a real link and 0 for "
    "none, adds accuracy.",
    "embeddings": "A CSV or Excel table with an id and a vector in each row, or word2vec text.",
}
_COLUMNS = {"scores": ("source", "target", "score", "label"), "embeddings": ("id",)}


def show() -> None:
    here = audit_state()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        control(
            st.segmented_control,
            "kind",
            "Model to audit",
            options=_KINDS,
            format_func=_KINDS.get,
            required=True,
            help="fairviz can train a standard model on the graph, to show what the data would "
            "teach one. To audit a system of your own, upload what it computes.",
        )
        _rule()
        about = "The range of ratios, such as DI, that you accept. It is not a legal test."
        limits: dict[str, Any] = {"step": 0.05, "format": "%g", "width": 135}
        control(st.number_input, "tolerance.low", "Tolerance from", min_value=0.0, max_value=1.0,
                help=about, **limits)  # fmt: skip
        control(st.number_input, "tolerance.high", "Tolerance to", min_value=1.0, **limits)
    if here.kind != BUILT_IN:
        with st.container(border=True):
            _files()


def _rule() -> None:
    here = audit_state()
    rules = list(_RULES)
    if here.kind != "scores":
        rules.remove("listed")
        if state.current_graph().kind.has_items:
            rules.remove("threshold")
    if here.decision.rule not in rules:
        here.decision = replace(here.decision, rule="auto")
    control(
        st.selectbox,
        "decision.rule",
        "What counts as suggested",
        options=rules,
        format_func=_RULES.get,
        width=200,
        help="Automatic takes each node's best candidates for fairviz's model, embeddings "
        "or items; a threshold of 0.5 for probabilities of other links; "
        "and every row for a file of ranks or lists.",
    )
    if here.decision.rule == "threshold":
        control(st.number_input, "decision.threshold", "Threshold", value=None, step=0.05,
                format="%g", placeholder="0.5", width=135)  # fmt: skip


def _files() -> None:
    here = audit_state()
    first, second = st.columns(2)
    with first:
        _file("model", f"Your model's {here.kind}")
    with second:
        _file("retrained", "The same after retraining (optional)")
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.popover("How the files are read"):
            _reading_options()
        if here.kind == "scores" and state.current_graph().kind.is_symmetric:
            control(
                st.toggle,
                "decision.directed",
                "Pairs go one way",
                help="Each row recommends its target to its source. Otherwise a pair is a "
                "candidate for both of its nodes. This changes only the top-k lists.",
            )


def _file(role: str, label: str) -> None:
    here = audit_state()
    slot = (here.kind, role)
    if slot in here.files:
        st.caption(label)
        st.button(
            plain(here.files[slot].name),
            key=f"audit-remove-{role}",
            icon=":material/close:",
            help="Remove this file",
            on_click=here.forget,
            args=(slot,),
        )
        return
    # An upload moves to the state and its widget is renewed, as a widget forgets it between pages.
    number = st.session_state.setdefault("audit-uploads", 0)
    key = f"audit-upload-{role}-{number}"

    def uploaded() -> None:
        if (file := st.session_state[key]) is not None:
            here.files[slot] = Document(file.name, file.getvalue())
            st.session_state["audit-uploads"] = number + 1

    st.file_uploader(label, key=key, on_change=uploaded, help=_FORMATS[here.kind])


def _reading_options() -> None:
    here = audit_state()

    def option(widget: Callable[..., Any], name: str, label: str, **options: Any) -> None:
        key, now = f"audit-reading-{name}", here.options.get(here.kind, ModelOptions())
        st.session_state[key] = getattr(now, name)

        def changed() -> None:
            value, latest = st.session_state[key], here.options.get(here.kind, now)
            here.options[here.kind] = replace(latest, **{name: None if value == "" else value})

        flag = f"--model-{name.replace('_', '-')}"
        widget(label, key=key, on_change=changed, placeholder="Automatic", width=170,
               help=f"Messages call this {flag}.", **options)  # fmt: skip

    with st.container(horizontal=True, width=540):
        for name in _COLUMNS[here.kind]:
            option(st.text_input, name, f"{name.capitalize()} column", value=None)
        if here.kind == "scores":
            option(st.selectbox, "form", "The values are", options=FORMS, index=None)
        option(st.text_input, "sheet", "Sheet", value=None)
        option(st.text_input, "encoding", "Encoding", value=None)
        option(st.selectbox, "separator", "Separator", options=SEPARATORS, index=None)
        option(st.selectbox, "decimal", "Decimal mark", options=DECIMALS, index=None)
        answers = {True: "Yes", False: "No"}
        option(
            st.selectbox, "header", "Header", options=answers, format_func=answers.get, index=None
        )
        option(st.number_input, "skip_rows", "Rows to skip", min_value=0, value=None)


def ask_for_file() -> None:
    """What to upload, shown with this graph's own ids."""
    graph, kind = state.current_graph(), audit_state().kind
    owners, shown = map(list, positions(graph))
    one, two, three = owners[0], shown[min(1, len(shown) - 1)], shown[-1]
    example = {
        "scores": f"source,target,score,label\n{one},{two},0.83,1\n{one},{three},0.12,0",
        "embeddings": f"id,x1,x2,x3\n{one},0.12,-0.80,0.33\n{two},0.45,0.07,-0.21",
    }
    if graph.kind.has_items:
        example["embeddings"] = f"side,id,x1,x2\nperson,{one},0.12,-0.80\nitem,{two},0.45,0.07"
    st.info(
        f"Upload your model's {kind} above, under the ids of the loaded graph. {_FORMATS[kind]}"
    )
    st.code(example[kind], language=None)
