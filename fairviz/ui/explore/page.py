"""The Explore page: slide λ and watch the repair."""

import streamlit as st

from fairviz.mitigation.registry import FIXES
from fairviz.ui import downloads, sidebar, state
from fairviz.ui.explore import live
from fairviz.ui.text import plain


def show() -> None:
    sidebar.show(without={"lam"})
    with st.container(horizontal=True, vertical_alignment="center", key="explore-opening"):
        st.markdown(
            "**A recommender trained on a segregated network suggests more of the same.** "
            + _what_the_fix_does(),
            width="stretch",
        )
        downloads.show()
    live.show()


def _what_the_fix_does() -> str:
    name, group_by = state.current_settings().fix, plain(state.current_graph().group_by)
    by = "" if group_by == "group" else f" (by {group_by})"
    if name == "repair":
        return (
            f"Here each node borrows links from similar nodes of another group{by} "
            "before the model learns. Slide λ to see what that gains and costs."
        )
    return f"You chose: *{FIXES[name].title}*. {FIXES[name].description}"
