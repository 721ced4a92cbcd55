"""The Explore page: move the slider and watch the fix."""

from dataclasses import replace
from typing import Any

import streamlit as st

from fairviz.graph import Kind
from fairviz.samples import load_sample
from fairviz.samples.mentoring import SCHEME
from fairviz.ui import downloads, sidebar, state
from fairviz.ui.explore import live
from fairviz.ui.text import plain

# The samples that the landing page leads to: the link, its icon, and the settings to open with.
_SAMPLES: dict[str, tuple[str, str, dict[str, Any]]] = {
    "job-board": ("Try a job board", ":material/work:", {}),
    "mentoring": ("Try mentoring", ":material/school:", SCHEME),
}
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
_PROBLEMS: dict[str | None, str] = {
    "job-board": "On this synthetic job board, equally qualified women applied to lower-paid jobs "
    "than men, so they are shown more of those.",
    "mentoring": "This synthetic company wants to offer mentors, and few of its senior staff are "
    "women.",
}


def show() -> None:
    sidebar.show(without={"lam", "keep_even", "evenness"})
    st.html(_STYLE)
    here = state.visit()
    problem = _PROBLEMS.get(here.recipe, _OPENINGS[here.graph.kind][0])
    with st.container(horizontal=True, vertical_alignment="center", key="explore-opening"):
        st.markdown(f"**{problem}** {_what_the_fix_does()}", width="stretch")
        if here.recipe == state.LANDING_SAMPLE:
            links = st.container(gap=None, width="content", key="sample-links")
            for name, (label, icon, _) in _SAMPLES.items():
                links.button(label, type="tertiary", icon=icon, on_click=_open, args=(name,))
        downloads.show()
    live.show()


def _open(name: str) -> None:
    here = state.visit()
    here.settings = replace(
        state.LANDING_SETTINGS, splits=here.settings.splits, **_SAMPLES[name][2]
    )
    state.set_graph(load_sample(name), recipe=name)


def _what_the_fix_does() -> str:
    fix, graph = state.current_settings().fixer, state.current_graph()
    by = "" if graph.group_by == "group" else f" (by {plain(graph.group_by)})"
    if fix.is_transport_alone:
        return (
            f"Here {_OPENINGS[graph.kind][1]} of another group{by} "
            "before the model learns. Slide λ to see the trade-off."
        )
    slide = " Slide to see what even lists cost." if fix.takes_limits else ""
    return f"You chose: *{fix.title}*. {fix.describe(graph.kind)}{slide}"
