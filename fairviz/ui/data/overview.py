"""A graph before any repair: its size, its groups, how they mix, and what was done to it."""

from collections import Counter
from collections.abc import Callable
from itertools import chain
from typing import Any

import pandas as pd
import streamlit as st

from fairviz.features.plots.mixing import MOST_GROUPS, mixing_figure, sizes_figure
from fairviz.graph import Graph
from fairviz.graph.kinds import Kind
from fairviz.io.cleaning.grouping import OTHER
from fairviz.io.cleaning.names import unused_name
from fairviz.io.summary import mixing_shares, summarise
from fairviz.notes import routine_among
from fairviz.ui.charts import show_chart
from fairviz.ui.text import plain
from fairviz.wording import counted, listed


def _reading(assortativity: float | None) -> str:
    if assortativity is None:
        return "All links lie within one group, so there is no mixing to measure."
    if abs(assortativity) < 0.05:
        return "Links hardly follow the groups."
    degree = (
        "slightly"
        if abs(assortativity) < 0.2
        else "clearly"
        if abs(assortativity) < 0.5
        else "strongly"
    )
    return f"Nodes {degree} prefer {'their own group' if assortativity > 0 else 'other groups'}."


def _tiny_warning(graph: Graph, tiny: list[str], merge: Callable[[list[str]], None] | None) -> None:
    sizes = graph.group_sizes
    unit = ("person", "people") if graph.kind.has_items else ("node", "nodes")
    st.warning(
        plain(
            f"{counted(len(tiny), 'tiny group')}, of at most "
            f"{counted(max(sizes[name] for name in tiny), *unit)}: {listed(tiny, most=6)}. "
            "Figures for so few are unreliable. You can merge groups on the left."
        ),
        icon=":material/group:",
    )
    if merge is not None and len(tiny) > 1:
        st.button(f"Merge them into “{OTHER}”", key="data-merge-tiny", on_click=merge, args=(tiny,))


def _figures(graph: Graph, summary: dict[str, Any]) -> None:
    links = ("Links", f"{graph.edge_count:,}", f"Total weight {summary['total_weight']:,.10g}.")
    isolated = (
        "Without links",
        f"{summary['isolated']:,}",
        "They take no part in the repair or the metrics, and stay in downloads.",
    )
    mixing = (
        "Assortativity",
        "–" if graph.assortativity is None else f"{graph.assortativity:.2f}",
        "0 if links ignore the groups, 1 if they never cross them (Newman's coefficient).",
    )
    figures = [("Nodes", f"{graph.node_count:,}", ""), links, isolated, mixing]
    if graph.kind.has_items:
        sides = [(side.capitalize(), f"{summary[side]:,}", "") for side in ("people", "items")]
        figures = [*sides, links, isolated]
    for place, (label, value, about) in zip(st.columns(4), figures, strict=True):
        place.metric(label, value, help=about or None)


def _mixing(graph: Graph) -> None:
    follows = graph.kind is Kind.DIRECTED
    st.markdown("**Who follows whom**" if follows else "**Who links to whom**")
    names = ["followers", "followed"] if follows else ["links of", "go to"]
    pairs = pd.MultiIndex.from_product([graph.groups] * 2, names=names)
    shares = pd.Series(mixing_shares(graph).ravel(), pairs, name="share").reset_index()
    figure = mixing_figure(graph)
    if follows:
        figure.update_layout(xaxis_title=names[1], yaxis_title=names[0])
    show_chart(figure, key="mixing", data=shares)


def _items(graph: Graph, summary: dict[str, Any]) -> None:
    counts = summary["item_groups"] or Counter(chain.from_iterable(graph.item_categories))
    if not counts:
        st.markdown("**Items**")
        st.caption("The items have no categories and no groups, so they are compared one by one.")
        return
    title = graph.item_group_by if graph.item_groups else "category"
    st.markdown(f"**Items by {plain(title)}**")
    rows = sorted(counts.items(), key=lambda row: -row[1])
    table = pd.DataFrame(rows, columns=[unused_name(title, ["items"]), "items"])
    st.dataframe(table, hide_index=True, height=210 if len(rows) > 6 else "auto", row_height=28)


def _charts(graph: Graph, summary: dict[str, Any]) -> None:
    who = "people" if graph.kind.has_items else "nodes"
    first, second = st.columns(2)
    with first:
        st.markdown(f"**{who.capitalize()} by {plain(graph.group_by)}**")
        sizes = pd.DataFrame(graph.group_sizes.items(), columns=["group", who])
        show_chart(sizes_figure(graph), key="group-sizes", data=sizes)
    with second:
        if graph.kind.has_items:
            _items(graph, summary)
        else:
            _mixing(graph)
    is_cut = len(graph.groups) > MOST_GROUPS
    more = f" The charts show the {MOST_GROUPS} largest groups." if is_cut else ""
    if not graph.kind.has_items:
        reading = _reading(graph.assortativity)
        if graph.adjacency.data.min() < graph.adjacency.data.max():
            reading += " Each link counts by its weight."
        st.caption(f"{reading} Without bias, all rows of shares would be alike.{more}")
    elif more:
        st.caption(more)


def show(graph: Graph, *, merge: Callable[[list[str]], None] | None = None) -> None:
    summary = summarise(graph)
    _figures(graph, summary)
    if graph.doubts:
        doubts = "".join(f"\n- {plain(note)}" for note in graph.doubts)
        st.warning(f"**Please check**\n{doubts}", icon=":material/help:")
    if graph.examples:
        sentences = "".join(f"\n- {plain(sentence)}" for sentence in graph.examples)
        st.markdown(f"**Is this what your data says?**\n{sentences}")
    if summary["tiny_groups"]:
        _tiny_warning(graph, summary["tiny_groups"], merge)
    _charts(graph, summary)
    if notes := routine_among(graph.notes):
        st.markdown("**What was done to the input**")
        st.markdown("\n".join(f"- {plain(note)}" for note in notes))
