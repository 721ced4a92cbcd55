"""A graph before any repair: its size, its groups, how they mix, and what was done to it."""

from collections.abc import Callable

import pandas as pd
import streamlit as st

from fairviz.graph import Graph
from fairviz.graph.model import routine_among
from fairviz.io.cleaning.grouping import OTHER
from fairviz.io.summary import mixing_shares, summarise
from fairviz.plots.mixing import MOST_GROUPS, mixing_figure, sizes_figure
from fairviz.ui.charts import show_chart
from fairviz.ui.data.labels import on_page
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
        if abs(assortativity) < 0.6
        else "strongly"
    )
    return f"Nodes {degree} prefer {'their own group' if assortativity > 0 else 'other groups'}."


def _tiny_warning(graph: Graph, tiny: list[str], merge: Callable[[list[str]], None] | None) -> None:
    sizes = graph.group_sizes
    st.warning(
        plain(
            f"{counted(len(tiny), 'tiny group')}, of at most "
            f"{counted(max(sizes[name] for name in tiny), 'node')}: {listed(tiny, most=6)}. "
            "Figures for so few nodes are unreliable. You can merge groups on the left."
        ),
        icon=":material/group:",
    )
    if merge is not None and len(tiny) > 1:
        st.button(f"Merge them into “{OTHER}”", key="data-merge-tiny", on_click=merge, args=(tiny,))


def show(graph: Graph, *, merge: Callable[[list[str]], None] | None = None) -> None:
    summary, assortativity = summarise(graph), graph.assortativity
    nodes, links, isolated, mixing = st.columns(4)
    nodes.metric("Nodes", f"{graph.node_count:,}")
    links.metric(
        "Links", f"{graph.edge_count:,}", help=f"Total weight {summary['total_weight']:,.10g}."
    )
    isolated.metric(
        "Without links",
        f"{summary['isolated']:,}",
        help="Isolated nodes take no part in the repair or the metrics, and stay in downloads.",
    )
    mixing.metric(
        "Assortativity",
        "–" if assortativity is None else f"{assortativity:.2f}",
        help="0 if links ignore the groups, 1 if they never cross them (Newman's coefficient).",
    )
    if graph.doubts:
        doubts = "".join(f"\n- {on_page(note)}" for note in graph.doubts)
        st.warning(f"**Please check**\n{doubts}", icon=":material/help:")
    if graph.examples:
        sentences = "".join(f"\n- {plain(sentence)}" for sentence in graph.examples)
        st.markdown(f"**Is this what your data says?**\n{sentences}")
    if summary["tiny_groups"]:
        _tiny_warning(graph, summary["tiny_groups"], merge)

    first, second = st.columns(2)
    with first:
        st.markdown(f"**Nodes by {plain(graph.group_by)}**")
        sizes = pd.DataFrame(graph.group_sizes.items(), columns=["group", "nodes"])
        show_chart(sizes_figure(graph), key="group-sizes", data=sizes)
    with second:
        st.markdown("**Who links to whom**")
        pairs = pd.MultiIndex.from_product([graph.groups] * 2, names=["links of", "go to"])
        shares = pd.Series(mixing_shares(graph).ravel(), pairs, name="share").reset_index()
        show_chart(mixing_figure(graph), key="mixing", data=shares)
    more = f" The charts show the {MOST_GROUPS} largest groups." * (len(graph.groups) > MOST_GROUPS)
    st.caption(f"{_reading(assortativity)} Without bias, all rows of shares would be alike.{more}")
    if notes := routine_among(graph.notes):
        st.markdown("**What was done to the input**")
        st.markdown("\n".join(f"- {on_page(note)}" for note in notes))
