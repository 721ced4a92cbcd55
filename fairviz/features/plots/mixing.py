"""The groups of a graph before any repair: how large they are and whom they link to."""

from typing import TYPE_CHECKING

import numpy as np

from fairviz.features.plots.palette import group_colour
from fairviz.features.plots.text import hover_safe
from fairviz.graph import Graph
from fairviz.graph.views import shown_groups
from fairviz.io.summary import mixing_shares

if TYPE_CHECKING:
    import plotly.graph_objects as go

MOST_GROUPS = 24
# Slate is no group's colour. It is opaque, as Plotly picks the text's colour from the cell's.
_SCALE = [[0, "#e6eaf1"], [1, "#3f4c68"]]


def _shown(graph: Graph) -> list[int]:
    """The largest groups, in the graph's order."""
    sizes = np.array(list(graph.group_sizes.values()))
    return sorted(np.argsort(-sizes, kind="stable")[:MOST_GROUPS].tolist())


def _axis(graph: Graph, shown: list[int]) -> dict[str, object]:
    # Positions with tick labels, as Plotly would read names like 0 and 1 as numbers.
    names = [graph.all_groups[at] for at in shown]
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
    noun = "people" if graph.kind.has_items else "nodes"
    bars = go.Bar(
        x=sizes,
        y=list(range(len(shown))),
        orientation="h",
        marker_color=[group_colour(at) for at in shown],
        text=[f"{size:,} ({size / graph.first_item:.0%})" for size in sizes],
        textposition="outside",
        cliponaxis=False,
        customdata=[hover_safe(graph.groups[at]) for at in shown],
        hovertemplate=f"%{{customdata}}: %{{x:,}} {noun}<extra></extra>",
    )
    axis = {"range": [0, 1.5 * max(sizes)], "title": noun, "fixedrange": True}
    return go.Figure(bars, {**_layout(graph, shown), "xaxis": axis, "bargap": 0.35})


def mixing_figure(graph: Graph) -> "go.Figure":
    """For each group, the share of its links that goes to each group."""
    import plotly.graph_objects as go

    shown = _shown(graph)
    targets = list(shown_groups(graph).values())[:MOST_GROUPS] if graph.kind.has_items else shown
    shares = mixing_shares(graph)[np.ix_(shown, targets)]
    names = [hover_safe(name) for name in graph.all_groups]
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
        customdata=[[f"{names[source]} go to {names[to]}" for to in targets] for source in shown],
        hovertemplate="%{z:.1%} of the links of %{customdata}<extra></extra>",
        hoverongaps=False,
    )
    figure = go.Figure(cells, {**_layout(graph, shown), "xaxis": _axis(graph, targets)})
    if targets is shown and len(shown) * max(len(graph.groups[at]) for at in shown) > 24:
        # The names do not fit side by side, so the columns go by the numbers of the rows.
        numbers = [str(number) for number in range(1, len(shown) + 1)]
        rows = [
            f"{name} · {n}" for name, n in zip(figure.layout.yaxis.ticktext, numbers, strict=True)
        ]
        figure.update_layout(xaxis_ticktext=numbers, xaxis_tickangle=0, yaxis_ticktext=rows)
    return figure.update_layout(xaxis_title="… go to", yaxis_title="links of …")
