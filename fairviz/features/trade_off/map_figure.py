"""The map as a Plotly figure. Each point carries its λ and strength as `customdata`."""

from bisect import bisect_left
from collections.abc import Sequence
from math import log
from typing import Any

import numpy as np
import plotly.graph_objects as go

from fairviz.criteria.criterion import Criterion
from fairviz.criteria.tally import GOAL
from fairviz.features.plots.palette import ORIGINAL, REPAIRED
from fairviz.features.plots.trade_off import finish
from fairviz.features.trade_off.parity_map import LAMS, STRENGTHS, Square, aim, offset, parity_line

# Clear at parity and never opaque, so that the page's own text colour holds on both themes.
_COLOURS = [
    (0, "rgba(230, 140, 0, 0.6)"),
    (0.5, "rgba(230, 140, 0, 0)"),
    (0.5, "rgba(43, 131, 198, 0)"),
    (1, "rgba(43, 131, 198, 0.6)"),
]
_BOTH_WAYS = {0.25: "¼<br>own group", 0.5: "½", 1: "1<br>even", 2: "2", 4: "4<br>other groups"}
_ONE_WAY = {0.5: "0.5<br>far apart", 0.7: "0.7", GOAL: f"{GOAL:g}<br>even"}


def _shown(value: float | None) -> str:
    return "–" if value is None else f"{value:.2f}"


def describe(square: Square, criterion: Criterion) -> str:
    goal = "; reaches the goal" if square.reached else ""
    harm = "; costs a group its exposure" if square.costs_exposure else ""
    return (
        f"λ = {square.lam:g}, strength {square.strength:g}: "
        f"{criterion.name} {_shown(square.fairness)}, recall {_shown(square.recall)}{goal}{harm}"
    )


def _label(square: Square) -> str:
    mark = "⚠" if square.costs_exposure else "✓" if square.reached else ""
    return f"<b>{_shown(square.fairness)}</b>{mark}<br>{_shown(square.recall)}"


def _scale(criterion: Criterion) -> dict[str, Any]:
    colours, words = _COLOURS, _BOTH_WAYS
    if not criterion.above:
        colours, words = [(0, _COLOURS[0][1]), (1, _COLOURS[1][1])], _ONE_WAY
    ticks = [log(ratio / aim(criterion)) for ratio in words]
    bar = {"colorbar_tickvals": ticks, "colorbar_ticktext": list(words.values())}
    return {"zmin": ticks[0], "zmax": ticks[-1], "colorscale": colours, **bar}


def _staircase(strengths: Sequence[float | None]) -> tuple[list[float], list[float | None]]:
    """In each column, the edge between the two squares that the strength lies between.

    A line at the strength itself would run through the squares' figures.
    """
    rows = (0.0, *STRENGTHS)
    above = [None if at is None else max(bisect_left(rows, at), 1) for at in strengths]
    edges = [row and (rows[row - 1] + rows[row]) / 2 for row in above]
    x = [column + side for column in range(len(edges)) for side in (-0.5, 0.5)]
    return x, [edge for edge in edges for _ in range(2)]


def map_figure(squares: Sequence[Square], criterion: Criterion) -> go.Figure:
    rows = (0.0, *STRENGTHS)
    shades = np.full((len(rows), len(LAMS)), np.nan)
    for square in squares:
        if (shade := offset(square, criterion)) is not None:
            shades[rows.index(square.strength), LAMS.index(square.lam)] = shade
    figure = go.Figure()
    figure.add_heatmap(
        y=rows,
        z=shades.tolist(),
        xgap=2,
        ygap=2,
        hoverinfo="skip",
        colorbar={
            # Above the map, since beside it a phone would have no room for the squares.
            "orientation": "h",
            "y": 1,
            "yanchor": "bottom",
            "title": {"text": f"Bold: {criterion.name}. Below: recall", "side": "top"},
            "len": 0.8,
            "thickness": 10,
            "outlinewidth": 0,
            "tickangle": 0,
        },
    )
    figure.update_traces(**_scale(criterion))
    line = parity_line(squares, criterion)
    x, y = _staircase([line.get(lam) for lam in LAMS])
    figure.add_scatter(
        x=x, y=y, mode="lines", line={"color": REPAIRED, "width": 3}, hoverinfo="skip"
    )
    # Streamlit reports no click on a heatmap, so each square has an unseen point.
    figure.add_scatter(
        x=[LAMS.index(square.lam) for square in squares],
        y=[square.strength for square in squares],
        mode="markers+text",
        marker={"symbol": "square", "size": 6, "color": "rgba(0, 0, 0, 0)"},
        text=[_label(square) for square in squares],
        customdata=[[square.lam, square.strength] for square in squares],
        hovertext=[describe(square, criterion) for square in squares],
        hovertemplate="%{hovertext}<extra></extra>",
    )
    plain = {"showgrid": False, "zeroline": False, "linecolor": ORIGINAL}
    # The ticks name λ, since with a level colour bar Plotly draws the axis title on the squares.
    ticks = {"tickvals": list(range(len(LAMS))), "ticktext": [f"λ<br>{lam:g}" for lam in LAMS]}
    figure.update_xaxes(range=[-0.5, len(LAMS) - 0.5], **ticks, **plain)
    names = ["no fix", *(f"{strength:g}" for strength in STRENGTHS)]
    figure.update_yaxes(range=[-0.1, 1.1], tickvals=rows, ticktext=names, **plain)
    figure.update_layout(hoverdistance=80)
    finish(figure, "", "", "Repair strength", height=520)
    return figure.update_layout(margin={"t": 100, "b": 56, "l": 64})
