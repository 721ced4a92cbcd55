"""Compared methods as Plotly figures. A method has one number in all of them and in the table."""

from collections.abc import Mapping
from math import ceil
from textwrap import wrap
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from fairviz.criteria.tally import EVEN
from fairviz.features.compare.pictures import Picture
from fairviz.features.compare.results import Comparison, fairness_in_words
from fairviz.features.plots.palette import ORIGINAL, REPAIRED, group_colour, group_symbol
from fairviz.features.plots.text import hover_safe
from fairviz.graph import Graph
from fairviz.graph.views import display_names

_FAINT = "rgba(134, 142, 156, 0.35)"
_PANEL_HEIGHT = 250
_TITLE_HEIGHT = 46
# From a point to its label, as a share of the plot's side.
_LABEL_DISTANCE = 0.045
_SIDES = {
    "top center": (0, 1),
    "middle right": (1, 0),
    "bottom center": (0, -1),
    "middle left": (-1, 0),
}
_MARKS = {
    "never": ("Needs no groups", ORIGINAL, "circle"),
    "training": ("Needs groups in training", REPAIRED, "circle"),
    "serving": ("Needs groups when serving", REPAIRED, "diamond-open"),
}


def methods_plot(comparison: Comparison, *, is_numbered: bool = True) -> go.Figure:
    """Fairness against recall, with the best corner at the top right.

    Points have their numbers in the page's table, or where there is no such table their names.
    """
    labels = {
        one.name: str(number) if is_numbered else hover_safe(one.name)
        for number, one in enumerate(comparison.shown, start=1)
    }
    if is_numbered:
        labels |= {name: f"{labels[name]}★" for name in comparison.starred}
    drawn = [one for one in comparison.ranked if one.evenness is not None]
    figure = go.Figure()
    reference, others = comparison.reference, [o for o in drawn if not o.is_reference]
    # Far behind, it would squeeze all the others into a corner.
    if reference.is_ranked and others and reference.recall < min(o.recall for o in others) / 2:
        drawn, text = others, f"← {reference.title}, at recall {reference.recall:.2f}"
        corner = {"x": 0, "y": 0, "xref": "paper", "yref": "paper", "xanchor": "left"}
        figure.add_annotation(corner, text=text, yanchor="bottom", showarrow=False)
    # A narrow axis would blow trifling differences up.
    recalls = [one.recall for one in drawn] or [0.0, 1.0]
    margin = max(0.015, (0.1 - np.ptp(recalls)) / 2)
    across = [min(recalls) - margin, max(recalls) + margin]
    upwards = [min([0.7, *(one.evenness or 0 for one in drawn)]) - 0.1, 1.04]
    # Choices at the same point share one label, such as a repair that changes nothing.
    at_point: dict[tuple[float, float], list[str]] = {}
    for one in drawn:
        at_point.setdefault((one.recall, one.evenness or 0), []).append(one.name)
    points = {names[0]: point for point, names in at_point.items()}
    places = _label_places(points, (across[1] - across[0], upwards[1] - upwards[0]))
    texts = {names[0]: ", ".join(labels[name] for name in names) for names in at_point.values()}
    for stage, (label, colour, symbol) in _MARKS.items():
        alike = [one for one in drawn if one.method.groups_needed == stage]
        figure.add_scatter(
            name=label,
            x=[one.recall for one in alike],
            y=[one.evenness for one in alike],
            mode="markers+text",
            marker={
                "color": colour,
                "symbol": symbol,
                "size": 11,
                "line_width": 2 if stage == "serving" else 0,
            },
            text=[f"<b>{texts.get(one.name, '')}</b>" for one in alike],
            textposition=[places.get(one.name, "top center") for one in alike],
            textfont_size=14 if is_numbered else 11,
            cliponaxis=False,
            hovertext=[
                f"{hover_safe(one.title)}<br>recall {one.recall:.2f}<br>"
                + "<br>".join(map(hover_safe, wrap(fairness_in_words(one), 60)))
                for one in alike
            ],
            hovertemplate="%{hovertext}<extra></extra>",
        )
    figure.add_hrect(
        EVEN[0],
        1,
        fillcolor=REPAIRED,
        opacity=0.12,
        line_width=0,
        annotation_text="the goal",
        annotation_position="bottom left",  # the answer is the rightmost mark in this band
    )
    figure.update_layout(
        xaxis={"title": "Recall: further right is more accurate", "range": across},
        yaxis={"title": "Least even figure: higher up is fairer", "range": upwards},
        legend={"orientation": "h", "y": 1, "yanchor": "bottom", "itemclick": False},
        showlegend=True,
        height=420,
        margin={"l": 0, "r": 8, "t": 36, "b": 0},
        hovermode="closest",
    )
    return figure


def _label_places(
    points: Mapping[str, tuple[float, float]], spans: tuple[float, float]
) -> dict[str, str]:
    """Each label on the side that is furthest from the other points and the earlier labels.

    `spans` are the lengths of the two axes.
    """
    spots = np.array(list(points.values())).reshape(-1, 2) / spans
    labels, places = np.empty((0, 2)), {}
    sides = _LABEL_DISTANCE * np.array(list(_SIDES.values()))
    for number, name in enumerate(points):
        taken = np.vstack([np.delete(spots, number, axis=0), labels])
        gaps = np.linalg.norm((spots[number] + sides)[:, None] - taken, axis=2)
        # Where there is ample room on several sides, the first wins.
        side = gaps.min(axis=1, initial=2 * _LABEL_DISTANCE).argmax()
        places[name] = list(_SIDES)[side]
        labels = np.vstack([labels, spots[number] + sides[side]])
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
