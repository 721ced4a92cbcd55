"""Which model is audited, by what rule, and against which tolerance."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from fairviz.features.audit.wording.numbers import shortened
from fairviz.graph.views import positions
from fairviz.io.model_table import FORMS, ModelOptions
from fairviz.io.options import DECIMALS, SEPARATORS
from fairviz.ui import state, uploads
from fairviz.ui.audit.state import BASELINE, BUILT_IN, audit_state, control
from fairviz.ui.labels import LABELS, RULES
from fairviz.ui.text import plain

_KINDS = {BUILT_IN: "fairviz's model", "scores": "My scores", "embeddings": "My embeddings"}
_FORMATS = {
    "scores": "A CSV or Excel table with the columns source, target and score, or a log of what "
    "was shown, with a rank or with nothing more. A column label, with 1 for a real link and 0 for "
    "none, adds accuracy.",
    "embeddings": "A CSV or Excel table with an id and a vector in each row, or word2vec text.",
}
_COLUMNS = {"scores": ("source", "target", "score", "label"), "embeddings": ("id",)}


def show() -> None:
    """One row, so that the verdict stays on the first screen."""
    here = audit_state()
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        control(
            st.segmented_control,
            "kind",
            "Model to audit",
            options=_KINDS,
            format_func=_KINDS.get,
            required=True,
            label_visibility="collapsed",
        )
        with st.popover("Rule and tolerance", key="audit-judging"):
            _rule()
            _tolerance()
        if here.kind == BUILT_IN or here.request.model is not None:
            with st.popover("Compare with", key="audit-comparing"), st.container(width=420):
                _comparisons()
        if here.request.model is not None:
            with st.popover("How it is read", key="audit-reading"):
                _reading_options()
            _remove((here.kind, "model"))


def _comparisons() -> None:
    here = audit_state()
    about = "The audit then says whether fairness is clearly worse or better than it was."
    _file(BASELINE, f"{LABELS['baseline']}: the JSON of an earlier audit", about)
    label = "Save this audit as the next baseline"
    st.button(label, icon=":material/download:", on_click=here.want, args=("baseline",))
    if here.kind != BUILT_IN:
        _file((here.kind, "retrained"), LABELS["retrained"], _FORMATS[here.kind])


def _tolerance() -> None:
    about = "The range of ratios, such as DI, that you accept. It is not a legal test."
    limits: dict[str, Any] = {"step": 0.05, "format": "%g", "width": 150}
    with st.container(horizontal=True):
        control(st.number_input, "tolerance.low", "Tolerance from", min_value=0.0, max_value=1.0,
                help=about, **limits)  # fmt: skip
        control(st.number_input, "tolerance.high", "Tolerance to", min_value=1.0, **limits)


def _rule() -> None:
    here = audit_state()
    rules = list(RULES)
    if here.kind != "scores":
        rules.remove("listed")
        if state.current_graph().kind.has_items:
            rules.remove("threshold")
    if here.rule.name not in rules:
        here.rule = replace(here.rule, name="auto")
    control(
        st.selectbox,
        "rule.name",
        LABELS["rule"],
        options=rules,
        format_func=RULES.get,
        width=315,
        help="Automatic takes each node's best candidates. It takes every row of a file of ranks "
        "or lists, and a threshold of 0.5 for probabilities of all pairs or of random ones.",
    )
    if here.rule.name == "threshold":
        control(st.number_input, "rule.threshold", LABELS["threshold"], value=None, step=0.05,
                format="%g", placeholder="0.5", width=135)  # fmt: skip
    if here.kind == "scores" and state.current_graph().kind.is_symmetric:
        control(
            st.toggle,
            "rule.directed",
            LABELS["directed"],
            help="Each row recommends its target to its source. Otherwise a pair is a "
            "candidate for both of its nodes. This changes only the top-k lists.",
        )
    if here.kind == "scores":
        about = (
            "Turn this on if rules chose the file's pairs, and no other may be suggested. "
            "Leave it off if your model chose them, as with each person's best fifty."
        )
        control(st.toggle, "has_all_eligible", LABELS["candidates"], help=about)


def _remove(slot: tuple[str, str]) -> None:
    here = audit_state()
    st.button(
        plain(shortened(here.files[slot].name, 20)),
        key=f"audit-remove-{slot[1]}",
        icon=":material/close:",
        help="Remove this file",
        on_click=here.forget,
        args=(slot,),
    )


def _file(slot: tuple[str, str], label: str, about: str | None = None) -> None:
    here = audit_state()
    if slot in here.files:
        st.markdown(label)
        _remove(slot)
        return
    # An upload moves to the state and its widget is renewed, as a widget forgets it between pages.
    number = st.session_state.setdefault("audit-uploads", 0)
    key = f"audit-upload-{slot[1]}-{number}"

    def uploaded() -> None:
        for document in uploads.take(key):
            here.files[slot] = document
            st.session_state["audit-uploads"] = number + 1

    st.file_uploader(label, key=key, on_change=uploaded, help=about)


def _reading_options() -> None:
    here = audit_state()

    def option(widget: Callable[..., Any], name: str, **options: Any) -> None:
        key, now = f"audit-reading-{name}", here.options.get(here.kind, ModelOptions())
        st.session_state[key] = getattr(now, name)

        def changed() -> None:
            value, latest = st.session_state[key], here.options.get(here.kind, now)
            here.options[here.kind] = replace(latest, **{name: None if value == "" else value})

        label = LABELS[f"model_{name}"]
        widget(label, key=key, on_change=changed, placeholder="Automatic", width=170, **options)

    with st.container(horizontal=True, width=540):
        for name in _COLUMNS[here.kind]:
            option(st.text_input, name, value=None)
        if here.kind == "scores":
            option(st.selectbox, "form", options=FORMS, index=None)
        option(st.text_input, "sheet", value=None)
        option(st.text_input, "encoding", value=None)
        option(st.selectbox, "separator", options=SEPARATORS, index=None)
        option(st.selectbox, "decimal", options=DECIMALS, index=None)
        answers = {True: "Yes", False: "No"}
        option(st.selectbox, "header", options=answers, format_func=answers.get, index=None)
        option(st.number_input, "skip_rows", min_value=0, value=None)
        option(st.number_input, "id_offset", step=1, value=None)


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
    _file((kind, "model"), f"Upload your model's {kind}, under the ids of the loaded graph")
    st.markdown(_FORMATS[kind])
    st.code(example[kind], language=None)
