"""The groups of a graph before any repair: how large they are and whom they link to."""

from typing import TYPE_CHECKING

import numpy as np

from fairviz.figures.palette import group_colour
from fairviz.figures.text import hover_safe
from fairviz.graph import Graph
from fairviz.graph.summary import mixing_shares

if TYPE_CHECKING:
    import plotly.graph_objects as go

MOST_GROUPS = 24
# Grey by opacity, which holds on both themes and is no group's colour.
_SCALE = [[0, "rgba(120,132,156,0.06)"], [1, "rgba(120,132,156,0.8)"]]


def _shown(graph: Graph) -> list[int]:
    """The largest groups, in the graph's order."""
    sizes = np.array(list(graph.group_sizes.values()))
    return sorted(np.argsort(-sizes, kind="stable")[:MOST_GROUPS].tolist())


def _axis(graph: Graph, shown: list[int]) -> dict[str, object]:
    # Positions with tick labels, as Plotly would read names like 0 and 1 as numbers.
    names = [graph.groups[at] for at in shown]
    return {
        "tickvals": list(range(len(shown))),
        "ticktext": [hover_safe(n if len(n) <= 24 else n[:23] + "…") for n in names],
        "showgrid": False,
        "zeroline": False,
        "automargin": True,
        "fixedrange": True,
    }


def _layout(graph: Graph, shown: list[int]) -> dict[str, object]:
    return {
        "height": max(210, 90 + 28 * len(shown)),
        "margin": {"l": 0, "r": 0, "t": 28, "b": 0},
        "yaxis": {**_axis(graph, shown), "range": [len(shown) - 0.5, -0.5]},
    }


def sizes_figure(graph: Graph) -> "go.Figure":
    """A bar a group, in the group's colour."""
    import plotly.graph_objects as go

    shown, all_sizes = _shown(graph), list(graph.group_sizes.values())
    sizes = [all_sizes[at] for at in shown]
    bars = go.Bar(
        x=sizes,
        y=list(range(len(shown))),
        orientation="h",
        marker_color=[group_colour(at) for at in shown],
        text=[f"{size:,} ({size / graph.node_count:.0%})" for size in sizes],
        textposition="outside",
        cliponaxis=False,
        customdata=[hover_safe(graph.groups[at]) for at in shown],
        hovertemplate="%{customdata}: %{x:,} nodes<extra></extra>",
    )
    axis = {"range": [0, 1.5 * max(sizes)], "title": "nodes", "fixedrange": True}
    return go.Figure(bars, {**_layout(graph, shown), "xaxis": axis, "bargap": 0.35})


def mixing_figure(graph: Graph) -> "go.Figure":
    """For each group, the share of its links that goes to each group."""
    import plotly.graph_objects as go

    shown = _shown(graph)
    shares = mixing_shares(graph)[np.ix_(shown, shown)]
    names = [hover_safe(graph.groups[at]) for at in shown]
    cells = go.Heatmap(
        z=shares,
        zmin=0,
        zmax=1,
        colorscale=_SCALE,
        showscale=False,
        xgap=2,
        ygap=2,
        text=[["" if np.isnan(share) else f"{share:.0%}" for share in row] for row in shares],
        texttemplate="%{text}" if len(shown) <= 10 else None,
        textfont={"size": 13 if len(shown) <= 5 else 10},
        customdata=[[f"{source} go to {target}" for target in names] for source in names],
        hovertemplate="%{z:.1%} of the links of %{customdata}<extra></extra>",
        hoverongaps=False,
    )
    figure = go.Figure(cells, {**_layout(graph, shown), "xaxis": _axis(graph, shown)})
    return figure.update_layout(xaxis_title="… go to", yaxis_title="links of …")
