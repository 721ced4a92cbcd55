"""Compared methods as Plotly figures. A method has one number in all of them and in the table."""

from collections.abc import Mapping
from math import ceil
from typing import Any, cast

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from fairviz.comparison.methods import METHODS
from fairviz.comparison.pictures import Picture
from fairviz.comparison.ranking import shortfalls
from fairviz.comparison.results import Comparison
from fairviz.evaluation.catalogue import METRICS
from fairviz.evaluation.intervals import show_estimate
from fairviz.graph import Graph
from fairviz.graph.views import display_names
from fairviz.plots.palette import ORIGINAL, REPAIRED, group_colour, group_symbol
from fairviz.plots.text import hover_safe

_FAINT = "rgba(134, 142, 156, 0.35)"
_PANEL_HEIGHT = 250
_TITLE_HEIGHT = 46


def methods_plot(comparison: Comparison) -> go.Figure:
    """Distance of DI from 1 against AUC, with the best corner at the top right."""
    ranked, front = comparison.ranked, comparison.front
    numbers = {one.name: number for number, one in enumerate(comparison.outcomes, start=1)}
    gaps = shortfalls(ranked, "di")
    areas = {
        name: cast(tuple[float, float, float], (m["auc"].mean, m["auc"].low, m["auc"].high))
        for name, m in ranked.items()
    }
    places = _label_places({name: (areas[name][0], gaps[name].mean) for name in ranked})
    order = sorted(ranked, key=lambda name: gaps[name].mean)
    figure = go.Figure()
    for best, label, colour, symbol, size in (
        (True, "Best trade-offs (non-dominated)", REPAIRED, "star", 16),
        (False, "Beaten by another method", ORIGINAL, "circle", 10),
    ):
        names = [name for name in order if (name in front) == best]
        x, low, high = np.reshape([areas[name] for name in names], (-1, 3)).T
        y, least, most = np.reshape([gaps[name] for name in names], (-1, 3)).T
        bars = {"color": _FAINT, "thickness": 2, "width": 0}
        figure.add_scatter(
            name=label,
            x=x,
            y=y,
            error_x={"array": high - x, "arrayminus": x - low, **bars},
            error_y={"array": most - y, "arrayminus": y - least, **bars},
            mode="lines+markers+text" if best else "markers+text",
            line={"color": colour, "width": 1, "dash": "dot"},
            marker={"color": colour, "symbol": symbol, "size": size},
            text=[f"<b>{numbers[name]}</b>" for name in names],
            textposition=[places[name] for name in names],
            textfont_size=14,
            cliponaxis=False,
            hovertext=[
                "<br>".join(
                    [f"{numbers[name]}. {METHODS[name].title}"]
                    + [
                        f"{METRICS[n].term} {show_estimate(n, ranked[name][n])}"
                        for n in ("di", "auc")
                    ]
                )
                for name in names
            ],
            hovertemplate="%{hovertext}<extra></extra>",
        )
    figure.add_hline(0, line={"color": ORIGINAL, "dash": "dot", "width": 1})
    figure.add_annotation(
        text="ideal: DI = 1", x=0, xref="paper", xanchor="left", y=0, yshift=9, showarrow=False
    )
    # Narrow axes would blow trifling differences up.
    left = min((area[1] for area in areas.values()), default=0.5)
    right = max((area[2] for area in areas.values()), default=1.0)
    margin = max(0.015, (0.12 - (right - left)) / 2)
    worst = max([0.25, *(gap.most for gap in gaps.values())])
    figure.update_layout(
        xaxis={
            "title": "Accuracy (AUC): further right is better",
            "range": [left - margin, right + margin],
        },
        yaxis={
            "title": "Distance of DI from 1: higher up is fairer",
            "range": [1.08 * worst, -0.08 * worst],
            "zeroline": False,
        },
        legend={"orientation": "h", "y": 1, "yanchor": "bottom", "itemclick": False},
        showlegend=True,
        height=430,
        margin={"l": 0, "r": 8, "t": 36, "b": 0},
        hovermode="closest",
    )
    return figure


def _label_places(points: Mapping[str, tuple[float, float]]) -> dict[str, str]:
    """Each label on the side that faces away from the nearest other point; y runs downwards."""
    places = dict.fromkeys(points, "top right")
    if len(points) > 1:
        spots = np.array(list(points.values()))
        spots /= np.maximum(np.ptp(spots, axis=0), 0.1)
        for number, name in enumerate(points):
            away = spots[number] - np.delete(spots, number, axis=0)
            x, y = away[np.hypot(*away.T).argmin()]
            places[name] = f"{'bottom' if y > 0 else 'top'} {'left' if x < 0 else 'right'}"
    return places


def embedding_panels(graph: Graph, panels: Mapping[str, Picture | str]) -> go.Figure:
    """A panel for each title, all on one scale: its picture, or a word on why there is none."""
    across = len(panels) if len(panels) <= 4 else 3
    down = ceil(len(panels) / across)
    height = down * (_PANEL_HEIGHT + _TITLE_HEIGHT)
    drawn = [one for one in panels.values() if isinstance(one, Picture)]
    reach = 1.08 * max([1.0, *(float(np.abs(one.points).max()) for one in drawn)])
    names, in_legend = display_names(graph), set()
    traces, notes = [], []
    layout: dict[str, Any] = {}
    for place, (title, one) in enumerate(panels.items()):
        row, column = divmod(place, across)
        left, right = column / across + 0.005, (column + 1) / across - 0.005
        bottom = (down - row - 1) / down
        top = bottom + _PANEL_HEIGHT / height
        suffix = str(place + 1) if place else ""
        axis = {"visible": False, "range": [-reach, reach]}
        layout[f"xaxis{suffix}"] = axis | {"domain": [left, right], "anchor": f"y{suffix}"}
        layout[f"yaxis{suffix}"] = axis | {"domain": [bottom, top], "scaleanchor": f"x{suffix}"}
        note = {"x": (left + right) / 2, "xref": "paper", "yref": "paper", "xanchor": "center"}
        note |= {"showarrow": False, "yanchor": "bottom"}
        notes.append(note | {"text": title.replace(" + ", "<br>+ "), "y": top, "font_size": 13})
        frame = {"type": "rect", "xref": "paper", "yref": "paper", "line": {"color": _FAINT}}
        layout.setdefault("shapes", []).append(
            frame | {"x0": left, "x1": right, "y0": bottom, "y1": top, "line_width": 1}
        )
        if isinstance(one, str):
            notes.append(note | {"text": one, "y": (bottom + top) / 2})
            continue
        groups = graph.membership[one.nodes]
        # The largest group first, so that it does not bury the others.
        for group in sorted(set(groups.tolist()), key=lambda g: -int((groups == g).sum())):
            inside = groups == group
            traces.append(
                go.Scatter(
                    x=one.points[inside, 0],
                    y=one.points[inside, 1],
                    xaxis=f"x{suffix}",
                    yaxis=f"y{suffix}",
                    mode="markers",
                    marker={"color": group_colour(group), "symbol": group_symbol(group), "size": 5},
                    opacity=0.8,
                    name=hover_safe(graph.groups[group][:40]),
                    legendgroup=str(group),
                    showlegend=group not in in_legend,
                    hovertext=[hover_safe(names[node][:40]) for node in one.nodes[inside]],
                    hoverinfo="text+name",
                )
            )
            in_legend.add(group)
    legend = {"orientation": "h", "y": 1, "yanchor": "bottom", "itemsizing": "constant"}
    return go.Figure(traces).update_layout(
        **layout,
        annotations=notes,
        legend=legend,
        height=height + 34,
        margin={"l": 0, "r": 0, "t": 32, "b": 2},
        hovermode="closest",
    )


def panel_table(graph: Graph, pictures: Mapping[str, Picture]) -> pd.DataFrame:
    """A row for each point of each method's picture."""
    rows = [
        (name, graph.ids[node], graph.groups[graph.membership[node]], x, y)
        for name, one in pictures.items()
        for node, (x, y) in zip(one.nodes, one.points.tolist(), strict=True)
    ]
    return pd.DataFrame(rows, columns=["method", "id", "group", "x", "y"])
