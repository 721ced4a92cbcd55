"""The map as a Plotly figure. Each point carries its λ and strength as `customdata`."""

from collections.abc import Sequence
from math import log
from typing import Any

import numpy as np
import plotly.graph_objects as go

from fairviz.evaluation.yardstick import Yardstick
from fairviz.plots.palette import ORIGINAL, REPAIRED
from fairviz.plots.trade_off import CLICK, finish
from fairviz.trade_off.parity_map import LAMS, STRENGTHS, Cell, offset, parity_line

# Clear at parity and never opaque, so that the page's own text colour holds on both themes.
_COLOURS = [
    (0, "rgba(230, 140, 0, 0.6)"),
    (0.5, "rgba(230, 140, 0, 0)"),
    (0.5, "rgba(43, 131, 198, 0)"),
    (1, "rgba(43, 131, 198, 0.6)"),
]
_TICKS = (0.25, 0.5, 1, 2, 4)


def _shown(value: float | None) -> str:
    return "–" if value is None else f"{value:.2f}"


def describe(cell: Cell, yardstick: Yardstick) -> str:
    harm = "; costs a group its exposure" * cell.costs_exposure
    return (
        f"λ = {cell.lam:g}, strength {cell.strength:g}: "
        f"{yardstick.name} {yardstick.show(cell.fairness)}, recall {_shown(cell.recall)}{harm}"
    )


def _scale(shades: np.ndarray, yardstick: Yardstick) -> dict[str, Any]:
    """A ratio errs both ways. A distance is clear wherever it is within chance."""
    if yardstick.is_ratio:
        ticks = [log(tick) for tick in _TICKS]
        colours, words = _COLOURS, ["¼<br>own group", "½", "1<br>even", "2", "4<br>other groups"]
    else:
        # A least range, so that noise is not painted as a great difference.
        ticks = [0, max(float(np.nan_to_num(shades).max()), 0.05)]
        colours, words = [(0, _COLOURS[1][1]), (1, _COLOURS[0][1])], ["even", "further apart"]
    bar = {"colorbar_tickvals": ticks, "colorbar_ticktext": words}
    return {"zmin": ticks[0], "zmax": ticks[-1], "colorscale": colours, **bar}


def map_figure(cells: Sequence[Cell], yardstick: Yardstick) -> go.Figure:
    rows = (0.0, *STRENGTHS)
    shades = np.full((len(rows), len(LAMS)), np.nan)
    for cell in cells:
        if (shade := offset(cell, yardstick)) is not None:
            shades[rows.index(cell.strength), LAMS.index(cell.lam)] = shade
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
            "title": {"text": f"Bold: {yardstick.name}. Below: recall", "side": "top"},
            "len": 0.8,
            "thickness": 10,
            "outlinewidth": 0,
            "tickangle": 0,
        },
    )
    figure.update_traces(**_scale(shades, yardstick))
    line = parity_line(cells, yardstick)
    figure.add_scatter(
        x=list(range(len(LAMS))),
        y=[line.get(lam) for lam in LAMS],
        mode="lines+markers",
        line={"color": REPAIRED, "width": 4},
        marker={"color": REPAIRED, "size": 10},
        opacity=0.6,
        customdata=[[lam, line.get(lam)] for lam in LAMS],
        hovertemplate="Parity: λ = %{customdata[0]}, strength about %{y}" + CLICK,
    )
    # Streamlit reports no click on a heatmap, so each cell has an unseen point.
    figure.add_scatter(
        x=[LAMS.index(cell.lam) for cell in cells],
        y=[cell.strength for cell in cells],
        mode="markers+text",
        marker={"symbol": "square", "size": 6, "color": "rgba(0, 0, 0, 0)"},
        text=[
            f"<b>{yardstick.show(c.fairness)}</b>{'⚠' * c.costs_exposure}<br>{_shown(c.recall)}"
            for c in cells
        ],
        customdata=[[cell.lam, cell.strength] for cell in cells],
        hovertext=[describe(cell, yardstick) for cell in cells],
        hovertemplate="%{hovertext}" + CLICK,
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
