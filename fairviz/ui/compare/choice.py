"""Choosing what to compare. The choice outlives a change of page, and stands in the address."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from fairviz.errors import FairvizError
from fairviz.features.compare.choice import Choice
from fairviz.features.compare.methods import (
    METHODS,
    PAPER_METHODS,
    REFERENCE,
    USUAL_FIXES,
    chosen_names,
    has_papers_methods,
    named_methods,
)
from fairviz.fixes.registry import FIXES, WITH_LIMITS
from fairviz.models.registry import PREDICTORS
from fairviz.run.settings import SETTINGS
from fairviz.ui import state

_CHOSEN = "compare-chosen"
# By the address's keys. Named `methods`, if there are any, take the place of the other two.
_USUAL = {
    "predictors": ["spectral", "resource-allocation"],
    "fixes": list(USUAL_FIXES),
    "methods": [],
}


def show() -> Choice:
    """The controls, and what they choose. One row, so that the answer is on the first screen."""
    if _CHOSEN not in st.session_state:
        st.session_state[_CHOSEN] = {key: _from_address(key) for key in _USUAL}
    chosen: dict[str, list[str]] = st.session_state[_CHOSEN]
    for key, names in chosen.items():
        if names == _USUAL[key]:
            st.query_params.pop(key, None)
        elif st.query_params.get(key) != ",".join(names):
            st.query_params[key] = ",".join(names)
    graph, named = state.current_graph(), [METHODS[name] for name in chosen["methods"]]
    if refused := [method for method in named if method.refusal(graph)]:
        titles = ", ".join(method.title for method in refused)
        st.caption(f"Left out, as they have no meaning for a {graph.kind} graph: {titles}.")
    if _named():
        st.button("Choose predictors and fixes", on_click=chosen.update, kwargs={"methods": []})
        return Choice(named=_named())
    with (
        st.popover("Predictors and fixes", icon=":material/checklist:", key="compare-choice"),
        st.container(key="compare-methods", gap="xsmall", width=620),
    ):
        predictors = _pills("predictors", "Predictors", PREDICTORS, without=REFERENCE.name)
        fixes = _pills("fixes", "Fixes", FIXES, without="none")
    if has_papers_methods(graph):
        st.button(
            "The paper's nine methods",
            on_click=chosen.update,
            kwargs={"methods": list(PAPER_METHODS)},
            help="Those of its Table 3, in place of your choice. They take far longer.",
        )
    settings = state.current_settings()
    given = [n for n in SETTINGS if getattr(settings, n) != getattr(state.LANDING_SETTINGS, n)]
    return Choice(predictors=predictors, fixes=fixes, given=given)


def _named() -> list[str]:
    """Those of the chosen pairs with a name that this graph can have."""
    named = (METHODS[name] for name in st.session_state[_CHOSEN]["methods"])
    return [method.name for method in named if not method.refusal(state.current_graph())]


def _pills(key: str, label: str, entries: Mapping[str, Any], *, without: str) -> list[str]:
    """The chosen names that this graph can have. The others return with the next graph.

    `without` is always measured, so it needs no pill unless an address has named it.
    """
    chosen, widget = st.session_state[_CHOSEN], f"compare-{key}"
    graph = state.current_graph()
    usable = [name for name, entry in entries.items() if not entry.refusal(graph)]
    options = [name for name in usable if name != without or name in chosen[key]]
    st.session_state[widget] = picked = [name for name in chosen[key] if name in options]
    st.pills(
        label,
        options,
        selection_mode="multi",
        format_func=lambda name: entries[name].title,
        key=widget,
        on_change=lambda: chosen.update({key: list(st.session_state[widget])}),
        help="\n".join(
            f"- **{entries[n].title}**: {entries[n].describe(graph.kind)}" for n in options
        ),
    )
    return picked


def _from_address(key: str) -> list[str]:
    if key not in st.query_params:
        is_limited = key == "fixes" and state.current_settings().limits_set
        return [*_USUAL[key], *([WITH_LIMITS.name] if is_limited else [])]
    words = [word for word in st.query_params[key].split(",") if word]
    try:
        if not words:
            return []
        if key == "methods":
            return [method.name for method in named_methods(words)]
        kind, known = ("fix", FIXES) if key == "fixes" else ("predictor", PREDICTORS)
        return chosen_names(words, kind, known)
    except FairvizError as error:
        state.visit().notices.append(f"The address's {key} cannot be used. " + error._note)
        return list(_USUAL[key])
