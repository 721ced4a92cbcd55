"""The limits that this graph and this fix have a use for."""

from contextlib import suppress
from typing import Any

import streamlit as st

from fairviz.errors import FairvizError
from fairviz.fixes.registry import WITH_LIMITS
from fairviz.models.columns import node_columns, regrouped
from fairviz.run.settings import SETTINGS
from fairviz.ui import state
from fairviz.ui.controls import bound
from fairviz.ui.text import plain

_PROBLEM = "limit-problem"
# A column with more values is seldom one of groups. An address or a study can still name it.
_MOST_GROUPS = 50


def show() -> None:
    settings = state.current_settings()
    st.markdown("**Limits**", help="What all the lists together must keep to.")
    with st.container(key="status-limits"):
        if problem := st.session_state.pop(_PROBLEM, None):
            st.error(plain(problem))
    if settings.fixer.takes_limits or settings.fixer.changes_nothing:
        _protect()
    if not settings.fixer.takes_limits:
        _offer_fix()
        return
    with st.container(horizontal=True, gap="xsmall"):
        for name in ("cap", "least"):
            st.text_input(value=_shown(name), placeholder="No limit", **_shared(name))
    titles = dict(SETTINGS["worth"].choices or {})
    index = list(titles).index(settings.worth)
    st.selectbox(options=titles, index=index, format_func=titles.__getitem__, **_shared("worth"))
    st.toggle(value=settings.spread, **_shared("spread"))
    if "evenness" in settings.limits_set:  # Explore's slider sets it, and it holds on every page
        st.slider(min_value=0.0, max_value=1.0, value=settings.evenness, **_shared("evenness"))


def _offer_fix() -> None:
    if refusal := WITH_LIMITS.refusal(state.current_graph()):
        st.caption(plain(refusal))
        return
    st.caption(
        "One fix can cap how many lists hold the same candidate, and make further columns even."
    )
    change = {"fix": WITH_LIMITS.name}
    st.button(f"Use “{WITH_LIMITS.title}”", on_click=state.change_settings, kwargs=change)


def _protect() -> None:
    graph, settings = state.current_graph(), state.current_settings()
    columns = list(settings.protect)
    for name, cells in node_columns(graph).items():
        is_new = name not in (graph.group_by, graph.item_group_by, *columns, *settings.features)
        if is_new and len(set(cells)) <= _MOST_GROUPS:
            with suppress(FairvizError):
                regrouped(graph, name)
                columns.append(name)
    shared = _shared("protect")
    if settings.fixer.changes_nothing:
        shared |= {"label": "Also judged by", "help": "Further columns that the verdict covers."}
    if columns:
        st.multiselect(
            options=sorted(columns), default=_shown("protect"), placeholder="None", **shared
        )


def _shown(name: str) -> Any:
    """A setting's value in the form that its widget gives back."""
    value = getattr(state.current_settings(), name)
    if SETTINGS[name].takes_column:
        return "" if value is None else str(value)
    return list(value) if SETTINGS[name].is_repeatable else value


def _shared(name: str) -> dict[str, Any]:
    declaration = SETTINGS[name]

    def write(value: Any) -> None:
        try:
            if declaration.takes_column:
                value = declaration.parse(value.strip()) if value.strip() else None
            state.apply_settings(**{name: value})
        except FairvizError as error:  # the page's own notices may lie behind the panel
            st.session_state[_PROBLEM] = error._note

    widget = bound(f"setting-{name}", lambda: _shown(name), write)
    return {"label": declaration.label, "help": declaration.help, **widget}
