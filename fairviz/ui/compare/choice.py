"""Choosing methods. The choice outlives a change of page, and stands in the address."""

from collections.abc import Sequence

import streamlit as st

from fairviz.comparison.methods import METHODS, PAPER_METHODS
from fairviz.comparison.results import QUICK_METHODS, method_names
from fairviz.errors import FairvizError
from fairviz.ui import state

_CHOSEN, _WIDGET = "compare-chosen", "compare-methods"
# The quick ones first, so that they are also the first to be measured.
_ORDER = (*QUICK_METHODS, *(name for name in METHODS if name not in QUICK_METHODS))
_ABOUT = "\n".join(f"- **{METHODS[n].title}**: {METHODS[n].description}" for n in _ORDER)


def show() -> list[str]:
    """The chosen methods' names."""
    if _CHOSEN not in st.session_state:
        _choose(_from_address())
    names: list[str] = st.session_state[_CHOSEN]
    st.session_state[_WIDGET] = names
    st.pills(
        "Methods to compare",
        _ORDER,
        selection_mode="multi",
        format_func=lambda name: METHODS[name].title,
        key=_WIDGET,
        on_change=lambda: _choose(st.session_state[_WIDGET]),
        help=_ABOUT,
    )
    if tuple(names) == QUICK_METHODS:
        st.query_params.pop("methods", None)
    elif st.query_params.get("methods") != ",".join(names):
        st.query_params["methods"] = ",".join(names)
    return names


def shortcuts() -> None:
    for label, names, about in (
        ("The quick four", QUICK_METHODS, "The fastest model, with and without repair."),
        ("The paper's nine", PAPER_METHODS, "The methods of its Table 3. These take far longer."),
    ):
        st.button(label, on_click=_choose, args=(names,), help=about)


def _choose(names: Sequence[str]) -> None:
    st.session_state[_CHOSEN] = [name for name in _ORDER if name in names]


def _from_address() -> Sequence[str]:
    try:
        return method_names(filter(None, st.query_params.get("methods", "quick").split(",")))
    except FairvizError as error:
        state.visit().notices.append(f"The address's methods cannot be used. {error}")
        return QUICK_METHODS
