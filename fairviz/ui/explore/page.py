"""The Explore page: slide λ and watch the repair."""

from dataclasses import replace

import streamlit as st

from fairviz.graph import Kind
from fairviz.samples import load_sample
from fairviz.ui import downloads, sidebar, state
from fairviz.ui.explore import live
from fairviz.ui.text import plain

_JOB_BOARD = "job-board"
# On a busy machine a poll is slow enough for Streamlit to fade all the figures, as if outdated.
_STYLE = '<style>[class*="st-key-live-"] { opacity: 1 !important; }</style>'
# The problem, and what the repair does about it.
_OPENINGS = {
    Kind.UNDIRECTED: (
        "A recommender trained on a segregated network suggests more of the same.",
        "each node borrows links from similar nodes",
    ),
    Kind.DIRECTED: (
        "A recommender trained on who follows whom can keep a group from the top.",
        "each follower borrows links from similar followers",
    ),
    Kind.TWO_MODE: (
        "A recommender trained on groups that chose differently shows them different things.",
        "each person borrows items from similar people",
    ),
}
_JOB_BOARD_PROBLEM = (
    "On this synthetic job board, equally qualified women applied to lower-paid jobs than men, "
    "so they are shown more of those."
)


def show() -> None:
    sidebar.show(without={"lam", "keep_even"})
    st.html(_STYLE)
    here = state.visit()
    problem = _JOB_BOARD_PROBLEM if here.recipe == _JOB_BOARD else _OPENINGS[here.graph.kind][0]
    with st.container(horizontal=True, vertical_alignment="center", key="explore-opening"):
        st.markdown(f"**{problem}** {_what_the_fix_does()}", width="stretch")
        if here.recipe == state.LANDING_SAMPLE:
            st.button(
                "Try a job board", type="tertiary", icon=":material/work:", on_click=_open_jobs
            )
        downloads.show()
    live.show()


def _open_jobs() -> None:
    here = state.visit()
    here.settings = replace(state.LANDING_SETTINGS, splits=here.settings.splits)
    state.set_graph(load_sample(_JOB_BOARD), recipe=_JOB_BOARD)


def _what_the_fix_does() -> str:
    fix, graph = state.current_settings().fixer, state.current_graph()
    by = "" if graph.group_by == "group" else f" (by {plain(graph.group_by)})"
    if fix.is_transport_alone:
        return (
            f"Here {_OPENINGS[graph.kind][1]} of another group{by} "
            "before the model learns. Slide λ to see the trade-off."
        )
    return f"You chose: *{fix.title}*. {fix.describe(graph.kind)}"
