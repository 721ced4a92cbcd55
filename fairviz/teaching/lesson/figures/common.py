"""What the lesson's figures share: large type, networks, and bars for metrics."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from fairviz.features.plots.palette import ORIGINAL, REPAIRED, group_colour, group_symbol
from fairviz.graph import Graph
from fairviz.measure.catalogue import METRICS
from fairviz.measure.intervals import show_estimate
from fairviz.teaching.lesson.repair_effect import RepairEffect

# With a step's controls above it, a figure this high still fits a projector's 720 lines.
HEIGHT = 550
FONT = 16
FAINT = "rgba(134, 142, 156, 0.22)"
HIDDEN = {"visible": False}

# What a metric's panel says of it, and how far its axis goes.
_METRIC_PANELS = {
    "di_at_k": ("1 is even", 3.4),
    "di": ("1 is even", 3.4),
    "least_exposure": ("1 is its share", 1.3),
    "recall_at_k": ("share of links found", 0.8),
}

Span = tuple[float, float]


def canvas() -> go.Figure:
    legend = {"orientation": "h", "x": 0, "y": 0, "yref": "container", "yanchor": "bottom"}
    return go.Figure(
        layout={
            "height": HEIGHT,
            "margin": {"l": 0, "r": 4, "t": 30, "b": 30},
            "font_size": FONT,
            "legend": legend | {"font_size": FONT, "itemclick": False, "itemdoubleclick": False},
            "hovermode": "closest",
        }
    )


def panel(
    figure: go.Figure,
    number: int,
    title: str,
    place: tuple[Span, Span],
    x: dict[str, Any],
    y: dict[str, Any],
    *,
    lift: int = 4,
) -> dict[str, str]:
    """Titled axes over `place`, in shares of the figure. Returns what puts a trace on them."""
    suffix = "" if number == 1 else str(number)
    for name, other, span, options in (("x", "y", place[0], x), ("y", "x", place[1], y)):
        axis = {"domain": span, "anchor": other + suffix, "fixedrange": True, "zeroline": False}
        fonts = {"tickfont_size": FONT - 1, "title_font_size": FONT - 1, "title_standoff": 6}
        figure.update_layout(
            {f"{name}axis{suffix}": axis | fonts | {"showgrid": False, "ticks": ""} | options}
        )
    figure.add_annotation(
        text=f"<b>{title}</b>",
        **{"x": place[0][0], "xref": "paper", "xanchor": "left"},
        **{"y": place[1][1], "yref": "paper", "yanchor": "bottom"},
        yshift=lift,
        align="left",
        showarrow=False,
    )
    return {"xaxis": "x" + suffix, "yaxis": "y" + suffix}


def ticks(labels: Sequence[str]) -> dict[str, Any]:
    return {"tickvals": list(range(len(labels))), "ticktext": list(labels), "tickangle": 0}


def links(
    places: np.ndarray, pairs: np.ndarray, line: dict[str, Any], name: str = "", *, sag: float = 0
) -> go.Scatter:
    """With `sag` they are arcs, which keeps links along a row of nodes apart."""
    along = np.array([*np.linspace(0, 1, 12 if sag else 2), np.nan])
    start, end = places[pairs[:, :1]], places[pairs[:, 1:]]
    path = (start + (end - start) * along[:, None]).astype(np.float32)
    path[..., 1] += sag * np.abs(end - start)[..., 0] * along * (1 - along)
    x, y = path.reshape(-1, 2).T
    options = {"name": name, "showlegend": bool(name), "legendrank": 2000, "hoverinfo": "skip"}
    return go.Scatter(x=x, y=y, mode="lines", line=line, **options)


def nodes(graph: Graph, places: np.ndarray, size: int, **options: Any) -> list[go.Scatter]:
    """A trace a group, in its colour and shape."""
    traces = []
    for group, name in enumerate(graph.groups):
        members = np.flatnonzero(graph.membership == group)
        traces.append(
            go.Scatter(
                x=places[members, 0].round(3).tolist(),
                y=places[members, 1].round(3).tolist(),
                mode="markers",
                marker={"color": group_colour(group), "symbol": group_symbol(group), "size": size},
                name=name,
                hovertext=[graph.ids[node] for node in members],
                hoverinfo="text+name",
                **options,
            )
        )
    return traces


def metric_panel(figure: go.Figure, position: int, name: str) -> dict[str, str]:
    """One of three, one above the other, to the right of the picture in panel 1."""
    metric, (note, reach) = METRICS[name], _METRIC_PANELS[name]
    title = f"{metric.title}</b><br>{metric.term}: {note}<b>"
    x = {"range": [-0.02, reach], "tickvals": [1], "showticklabels": False}
    x |= {"showgrid": True, "gridcolor": ORIGINAL, "griddash": "dot"}
    y, top = ticks(["before", "after"]) | {"range": [1.6, -0.6]}, 0.95 - 0.33 * position
    return panel(figure, position + 2, title, ((0.68, 1.0), (top - 0.17, top)), x, y)


def metric_bars(name: str, effect: RepairEffect, *, solved: bool, **axes: str) -> go.Bar:
    """Until it is `solved`, a question mark stands in place of the figure after the repair."""
    sides = effect.estimates(name)[: 2 if solved else 1]
    texts = ["undefined" if e.mean is None else METRICS[name].show(e.mean) for e in sides]
    return go.Bar(
        # A bar a hair below zero would have its label on the wrong side.
        x=[*(max(e.mean or 0, 0) for e in sides), 0][:2],
        y=[0, 1],
        orientation="h",
        marker_color=[ORIGINAL, REPAIRED],
        text=[*texts, "?"][:2],
        textposition="outside",
        textfont_size=FONT + 2,
        constraintext="none",
        hovertext=[show_estimate(name, e) for e in sides],
        hoverinfo="text",
        showlegend=False,
        **axes,
    )
