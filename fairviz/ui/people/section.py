"""The list of the most affected nodes, and the ways to choose one."""

from collections.abc import Hashable
from typing import TYPE_CHECKING

import streamlit as st

from fairviz.features.people import most_affected
from fairviz.features.people.search import Directory
from fairviz.graph import Kind
from fairviz.run.execution.job import Job
from fairviz.run.steps import Trial
from fairviz.ui import background, state
from fairviz.ui.people import detail
from fairviz.ui.people.tables import share_column, show_table
from fairviz.ui.text import plain

if TYPE_CHECKING:
    import pandas as pd

_CHOSEN, _FOLDED, _SEARCHES = "people-chosen", "people-folded", "people-searches"
_MOST_FOUND = 8
_LINKS = {Kind.UNDIRECTED: "Links", Kind.DIRECTED: "Follows", Kind.TWO_MODE: "Items"}
# Room for a node's details, so that the page does not jump while the next node is worked out.
_STYLE = "<style>.st-key-person { min-height: 80vh; }</style>"


def show() -> None:
    """Opens on the id in `st.session_state["open_person"]`, or else on the most affected node."""
    graph, settings, directory = state.current_graph(), state.current_settings(), _directory()
    asked = st.session_state.pop("open_person", None)
    if asked in directory.positions:
        _choose(directory.positions[asked])
        st.session_state[_FOLDED] = True  # whoever came for one node should see it at once

    job = Job(
        most_affected,
        graph,
        (settings,),
        identity=_changed_by(),
        affinity=(None, settings.lam),
    )
    (listed,) = background.results([job], "Finding the most affected", topic="people")
    with st.expander("The most affected", expanded=not st.session_state.get(_FOLDED)):
        if background.is_ready(listed):
            _list(listed, directory)
    _search(directory)
    node = st.session_state.get(_CHOSEN)
    if node is None and background.is_ready(listed):
        node = directory.positions[listed["id"].iloc[0]]
    st.html(_STYLE)
    with st.container(key="person"):
        if node is not None:
            detail.show(node, directory)


def _directory() -> Directory:
    graph, known = state.current_graph(), st.session_state.get("people-directory")
    if known is None or known.graph is not graph:
        known = st.session_state["people-directory"] = Directory(graph)
        for key in (_CHOSEN, _FOLDED):
            st.session_state.pop(key, None)
    directory: Directory = known
    return directory


def _changed_by() -> Hashable:
    """All that the list of the most affected depends on."""
    trial = Trial(state.current_settings())
    return trial.lists_key if trial.fix.fix_graph is None else trial.weights_key


def _list_key() -> str:
    # A selection is a row's number, so another list must not inherit it.
    searches = st.session_state.get(_SEARCHES, 0)
    return f"people-list-{hash((state.visit().graph_token, _changed_by(), searches))}"


def _choose(node: int) -> None:
    """From outside the list, whose selection would now mark another node."""
    st.session_state[_CHOSEN] = node
    # A new table. If this one were cleared, a poll under way could select its row again.
    st.session_state[_SEARCHES] = st.session_state.get(_SEARCHES, 0) + 1


def _list(listed: "pd.DataFrame", directory: Directory) -> None:
    nodes = [directory.positions[node] for node in listed["id"]]
    table = listed.copy()
    table.insert(0, "name", [directory.names[node] for node in nodes])
    of_links = "links" in table
    unused = ["removed"] if of_links and not table["removed"].any() else []
    if table["name"].equals(table["id"]):
        unused.append("name")
    key = _list_key()

    def selected() -> None:
        for row, _ in st.session_state[key]["selection"]["cells"]:
            st.session_state[_CHOSEN] = nodes[row]

    words = directory.graph.kind.words
    what = "links" if of_links else "lists"
    which = f"{len(nodes):,} {words.owners}, starting with those whose {what} change most."
    if state.current_settings().fixer.changes_nothing:
        which = "No fix is chosen, so nothing changes."
    st.caption(f"{which} Click a heading to sort them, or a row to open it below.")
    share = "A share of its link weight." if of_links else "A share of the places in its list."
    change = f"The share of the places in the {words.owner}'s list that are filled anew."
    if of_links:
        change = f"The share of the {words.owner}'s link weight that goes elsewhere after the fix."
    show_table(
        table.drop(columns=unused),
        name="most-affected",
        key=key,
        height=250,
        on_select=selected,
        selection_mode="single-cell",
        column_config={
            "name": "Name",
            "id": "Id",
            "group": "Group",
            "change": share_column("Changed", change),
            "links": _LINKS[directory.graph.kind],
            "added": "Added",
            "removed": "Deleted",
            "across_before": share_column("To other groups, before", share),
            "across_after": share_column("To other groups, after", share),
        },
    )


def _search(directory: Directory) -> None:
    key = f"people-search-{state.visit().graph_token}"

    def searched() -> None:
        for node in directory.find(st.session_state[key], limit=1)[0]:
            _choose(node)

    with st.container(key="people-search", gap="xsmall"):
        text = st.text_input(
            "Find any person" if directory.graph.kind.has_items else "Find any node",
            key=key,
            placeholder="Part of a name or id, then Enter",
            icon=":material/search:",
            on_change=searched,
            width=420,
        )
        nodes, count = directory.find(text, limit=_MOST_FOUND)
        if text.strip() and not count:
            st.caption(f"No name or id holds “{plain(text[:60])}”. Try a shorter part of it.")
        if count > 1:
            with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
                for node in nodes:
                    title = plain(directory.title(node)[:60])
                    st.button(title, key=f"people-found-{node}", on_click=_choose, args=(node,))
                if count > len(nodes):
                    st.caption(f"and {count - len(nodes):,} more; type more to narrow them")
