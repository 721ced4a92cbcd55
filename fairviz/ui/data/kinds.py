"""The choice of what a link means, and the controls for a two-mode graph's items."""

from dataclasses import replace

import streamlit as st

from fairviz.graph import Graph
from fairviz.graph.kinds import Kind
from fairviz.io.cleaning.build import KEEP_DIRECTIONS
from fairviz.io.cleaning.grouping import Grouping
from fairviz.io.cleaning.items import category_column, group_column
from fairviz.io.options import NO_COLUMN
from fairviz.ui.data.draft import Draft, Source
from fairviz.ui.data.labels import LABELS
from fairviz.ui.text import plain

# The people's attributes are others once the ends are other kinds of node.
_RESETS = ("item", "merge")


def show_choice(work: Draft, found: Kind | None) -> None:
    """`found` is the kind that the files were read as; None while the reading asks."""
    work.control(
        st.segmented_control, "kind", LABELS["kind"], found and found.value, resets=_RESETS,
        options=[kind.value for kind in Kind], format_func=str.capitalize, required=True,
        help="**Undirected:** links are mutual, as between friends.\n\n"
        "**Directed:** the source follows the target, or writes to it.\n\n"
        "**Two-mode:** people have items, such as jobs, courses or films.",
    )  # fmt: skip


def _direction_note(graph: Graph) -> str | None:
    """The note that many links are one-way, if the reading made one."""
    notes = graph.notes if graph.kind.is_symmetric else ()
    return next((note for note in notes if note.endswith(KEEP_DIRECTIONS)), None)


def offer_directions(work: Draft, graph: Graph) -> None:
    if not (note := _direction_note(graph)):
        return
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        text = f"{note.removesuffix(KEEP_DIRECTIONS)}They are now read as mutual."
        st.markdown(plain(text), width="stretch")
        st.button(
            "Keep who follows whom", key="data-directed", icon=":material/trending_flat:",
            on_click=lambda: work.choose("kind", Kind.DIRECTED.value, resets=_RESETS),
        )  # fmt: skip


def with_items(work: Draft, source: Source, grouping: Grouping) -> Grouping:
    """The grouping with the items' columns, where the visitor chose others than the guesses."""
    items = source.raw.items
    if items is None:
        return grouping
    if not items.attributes:
        st.caption("To name the items or give them categories and groups, upload their table too.")
        return grouping
    titles = {NO_COLUMN: "none"} | {name: name for name in items.attributes}
    controls = {
        "item-category": (
            category_column(items, None),
            "Such as genres; an item may have several.",
        ),
        "item-group": (group_column(items, None, []), "One to an item, such as its level of pay."),
    }
    chosen = {}
    for place, (flag, (guess, about)) in zip(st.columns(2), controls.items(), strict=True):
        with place:
            value = work.control(
                st.selectbox, flag, LABELS[flag], guess or NO_COLUMN, options=titles,
                format_func=titles.get, help=about,
            )  # fmt: skip
        chosen[flag] = None if value == (guess or NO_COLUMN) else value
    return replace(grouping, item_group=chosen["item-group"], item_category=chosen["item-category"])
