"""The sidebar's choice of test links: random ones, the latest, or a file of the visitor's."""

from dataclasses import replace

import streamlit as st

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.io.held_out import with_test_links
from fairviz.io.reading import file_opener
from fairviz.notes import Option
from fairviz.run.holdout import split_note, suited, tested_on
from fairviz.run.settings import BY_TIME, GIVEN, RANDOM, SETTINGS, Settings
from fairviz.ui import state, uploads
from fairviz.ui.controls import bound
from fairviz.ui.labels import LABELS
from fairviz.ui.text import plain

_FLAG = Option("test").flag
# The token of the graph for which the visitor is about to upload test links.
_AWAITED = "test-links-awaited"
_REFUSED = "test-links-refused"


def _use(graph: Graph) -> None:
    """The graph in use with other test links, or with none."""
    here = state.visit()
    here.settings = suited(graph, replace(here.settings, split=RANDOM, splits=Settings.splits))
    words = here.command_words
    words = words[: words.index(_FLAG)] if _FLAG in words else words
    words += (_FLAG, graph._test.name) if graph._test else ()
    # No address can hold test links, so with them a sample is the visitor's own data.
    state.set_graph(graph, command_words=words)


def _chosen() -> str:
    is_awaited = st.session_state.get(_AWAITED) == state.visit().graph_token
    return GIVEN if is_awaited else state.current_settings().split


def _choose(split: str) -> None:
    st.session_state.pop(_REFUSED, None)
    st.session_state[_AWAITED] = state.visit().graph_token if split == GIVEN else None
    if split != GIVEN:
        if (graph := state.current_graph())._test:
            _use(replace(graph, _test=None))
        state.change_settings(split=split)


def _uploader() -> None:
    number = st.session_state.setdefault("test-uploads", 0)
    key = f"test-upload-{number}"

    def uploaded() -> None:
        st.session_state["test-uploads"] = number + 1
        st.session_state.pop(_REFUSED, None)
        try:
            for file in uploads.take(key):
                _use(with_test_links(state.current_graph(), file_opener(file)))
        except FairvizError as error:
            st.session_state[_REFUSED] = error._note

    st.file_uploader(
        LABELS["test"],
        key=key,
        on_change=uploaded,
        help="A table of links that the graph does not have, such as those made after it was "
        "exported. Accuracy is then tested on them, and no link of the graph is held out.",
    )
    if refusal := st.session_state.get(_REFUSED):
        st.error(plain(refusal))
    st.caption(
        f"Until a file is read, accuracy is tested on {tested_on(state.current_settings())}."
    )


def is_pressing() -> bool:
    """Whether there is something to say of the test links, which should then not be folded away."""
    return split_note(state.current_graph(), state.current_settings()) is not None


def show() -> None:
    graph, declared = state.current_graph(), SETTINGS["split"]
    titles = {k: t for k, t in (declared.choices or {}).items() if k != BY_TIME or graph.time_by}
    st.selectbox(
        declared.label,
        titles,
        index=list(titles).index(_chosen()),
        format_func=titles.__getitem__,
        help=declared.help,
        **bound("setting-split", _chosen, _choose),
    )
    if _chosen() == GIVEN and not graph._test:
        _uploader()
    elif note := split_note(graph, state.current_settings()):
        st.caption(plain(note))
