"""The Explore page: slide λ and watch the repair."""

import streamlit as st

from fairviz.ui import downloads, sidebar, state
from fairviz.ui.explore import live
from fairviz.ui.text import plain


def show() -> None:
    sidebar.show(without={"lam"})
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(
            "**A recommender trained on a segregated network suggests more of the same.** Here "
            "each node borrows links from similar nodes of another group (by "
            f"{plain(state.current_graph().group_by)}) before the model learns. Slide λ to see "
            "what that gains and costs.",
            width="stretch",
        )
        downloads.show()
    live.show()
