"""The list of the most affected nodes, and the ways to choose one."""

from typing import TYPE_CHECKING

import streamlit as st

from fairviz.features.people.affected import most_affected_job
from fairviz.features.people.search import Directory
from fairviz.features.people.sides import Sides
from fairviz.graph import Kind
from fairviz.run.execution.job import Job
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


def show(sides: Sides | None = None) -> None:
    """Opens on the id in `st.session_state["open_person"]`, or else on the most affected node.

    Without `sides`, the lists are those of the sidebar's model and fix.
    """
    directory, sides = _directory(), sides or Sides.of(state.current_settings())
    asked = st.session_state.pop("open_person", None)
    if asked in directory.positions:
        _choose(directory.positions[asked])
        st.session_state[_FOLDED] = True  # whoever came for one node should see it at once

    job = most_affected_job(directory.graph, sides)
    (listed,) = background.results([job], "Finding the most affected", topic="people")
    with st.expander("The most affected", expanded=not st.session_state.get(_FOLDED)):
        if background.is_ready(listed):
            _list(listed, directory, sides, _list_key(job))
    _search(directory)
    node = st.session_state.get(_CHOSEN)
    if node is None and background.is_ready(listed) and len(listed):
        node = directory.positions[listed["id"].iloc[0]]
    st.html(_STYLE)
    with st.container(key="person"):
        if node is not None:
            detail.show(node, directory, sides)


def _directory() -> Directory:
    graph, known = state.current_graph(), st.session_state.get("people-directory")
    if known is None or known.graph is not graph:
        known = st.session_state["people-directory"] = Directory(graph)
        for key in (_CHOSEN, _FOLDED):
            st.session_state.pop(key, None)
    directory: Directory = known
    return directory


def _list_key(job: Job) -> str:
    # A selection is a row's number, so another list must not inherit it.
    searches = st.session_state.get(_SEARCHES, 0)
    return f"people-list-{hash((state.visit().graph_token, job.key, searches))}"


def _choose(node: int) -> None:
    """From outside the list, whose selection would now mark another node."""
    st.session_state[_CHOSEN] = node
    # A new table. If this one were cleared, a poll under way could select its row again.
    st.session_state[_SEARCHES] = st.session_state.get(_SEARCHES, 0) + 1


def _list(listed: "pd.DataFrame", directory: Directory, sides: Sides, key: str) -> None:
    nodes = [directory.positions[node] for node in listed["id"]]
    table = listed.copy()
    table.insert(0, "name", [directory.names[node] for node in nodes])
    of_links, is_changed = sides.after.fix.fix_graph is not None, table["change"].any()
    unused = [name for name in ("added", "removed", "change") if not table[name].any()]
    unused += ["across_after"] if "across_after" in table and not is_changed else []
    if table["name"].equals(table["id"]):
        unused.append("name")

    def selected() -> None:
        for row, _ in st.session_state[key]["selection"]["cells"]:
            st.session_state[_CHOSEN] = nodes[row]

    words = directory.graph.kind.words
    what = "links" if of_links else "lists"
    which = f"{len(nodes):,} {words.owners}, starting with those whose {what} change most."
    if not is_changed and not of_links:
        which = "No fix is chosen." if sides.after == sides.before else "No list changes."
        if "across_before" in table:
            which += " Those who are shown other groups least come first."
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
            "across_before": share_column(
                "To other groups, before" if is_changed else "To other groups", share
            ),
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
