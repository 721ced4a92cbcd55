"""The sidebar's choice of test links: random ones, the latest, or a file of the visitor's."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.io import ReadOptions
from fairviz.io.held_out import with_test_links
from fairviz.io.reading import file_opener
from fairviz.notes import Option
from fairviz.run.holdout import split_note, suited
from fairviz.run.settings import RANDOM, Settings
from fairviz.ui import state, uploads
from fairviz.ui.labels import LABELS
from fairviz.ui.text import plain

_FLAG = Option("test").flag


def _use(graph: Graph) -> None:
    """The graph in use with other test links, or with none."""
    here = state.visit()
    here.settings = suited(graph, replace(here.settings, split=RANDOM, splits=Settings.splits))
    words = here.command_words
    words = words[: words.index(_FLAG)] if _FLAG in words else words
    words += (_FLAG, graph._test.name) if graph._test else ()
    state.set_graph(graph, command_words=words)


def show(choice: Callable[[], None]) -> None:
    """`choice` draws the control that chooses between a random split and one by time."""
    graph = state.current_graph()
    if graph.time_by and not graph._test:
        choice()
    if note := split_note(graph, state.current_settings()):
        st.caption(plain(note))
    if graph._test:
        st.button(
            "Remove my test links",
            icon=":material/close:",
            type="tertiary",
            on_click=lambda: _use(replace(graph, _test=None)),
        )


def uploader() -> None:
    number = st.session_state.setdefault("test-uploads", 0)
    key = f"test-upload-{number}"

    def uploaded() -> None:
        st.session_state["test-uploads"] = number + 1
        try:
            for file in uploads.take(key):
                _use(with_test_links(state.current_graph(), file_opener(file), ReadOptions()))
        except FairvizError as error:
            state.visit().notices.append(error._note)

    st.file_uploader(
        LABELS["test"],
        key=key,
        on_change=uploaded,
        help="A table of links that the graph does not have, such as those made after it was "
        "exported. Accuracy is then tested on them, and no link of the graph is held out.",
    )
