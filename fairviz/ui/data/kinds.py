"""The choice of what a link means, and the controls for a two-mode graph's items."""

from dataclasses import replace

import streamlit as st

from fairviz.graph import Graph
from fairviz.graph.kinds import Kind
from fairviz.io.cleaning.build import ONE_WAY
from fairviz.io.cleaning.grouping import Grouping
from fairviz.io.cleaning.items import category_column, group_column
from fairviz.io.options import NO_COLUMN
from fairviz.notes import as_note
from fairviz.ui.data.draft import Draft, Source
from fairviz.ui.data.plan import why
from fairviz.ui.data.upload import Reading
from fairviz.ui.labels import LABELS
from fairviz.ui.text import plain

# The people's attributes are others once the ends are other kinds of node.
_RESETS = ("item", "merge")


def show_choice(work: Draft, reading: Reading) -> None:
    work.control(
        st.segmented_control, "kind", LABELS["kind"], reading.plan.options.kind,
        options=[kind.value for kind in Kind], format_func=str.capitalize, required=True,
        resets=_RESETS,
        help="**Undirected:** links are mutual, as between friends.\n\n"
        "**Directed:** the source follows the target, or writes to it.\n\n"
        "**Two-mode:** people have items, such as jobs, courses or films.\n\n"
        + (why(reading, "kind") or ""),
    )  # fmt: skip


def offer_directions(work: Draft, graph: Graph) -> None:
    """If the reading noted that many links are one-way."""
    one_way = [note for note in map(as_note, graph.notes) if note.code == ONE_WAY]
    if not one_way:
        return
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        st.markdown(plain(one_way[0].cause + " They are now read as mutual."), width="stretch")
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
        "item_category": (
            category_column(items, None),
            "Such as genres; an item may have several.",
        ),
        "item_group": (group_column(items, None, []), "One to an item, such as its level of pay."),
    }
    chosen = {}
    for place, (option, (guess, about)) in zip(st.columns(2), controls.items(), strict=True):
        with place:
            value = work.control(
                st.selectbox, option, LABELS[option], guess or NO_COLUMN, options=titles,
                format_func=titles.get, help=about,
            )  # fmt: skip
        chosen[option] = None if value == (guess or NO_COLUMN) else value
    return replace(grouping, item_group=chosen["item_group"], item_category=chosen["item_category"])
