"""A forecast round by round: how divided the network is, and who has its links."""

import textwrap
from typing import Any

import numpy as np
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from fairviz.features.forecast.summary import Figure, Forecast
from fairviz.features.plots.palette import ORIGINAL, REPAIRED, group_colour
from fairviz.features.plots.text import hover_safe
from fairviz.features.plots.trade_off import band

_MOST_GROUPS = 6
_HEADROOM = 1.12


def forecast_figure(forecast: Forecast) -> go.Figure:
    """The whole network above and its groups below. The assumptions are part of the picture."""
    graph = forecast.graph
    drawn = sorted(forecast.figures[:-2], key=lambda one: one.group is not None)
    panels = {one.key: one.title[0].upper() + one.title[1:] for one in drawn}
    figure = make_subplots(2, 2, subplot_titles=list(panels.values()), vertical_spacing=0.18)
    sizes = np.bincount(graph.membership, minlength=len(graph.all_groups))
    largest = np.argsort(-sizes, kind="stable")[:_MOST_GROUPS].tolist()
    colours = {graph.all_groups[at]: group_colour(at) for at in sorted(largest)}
    for at, key in enumerate(panels):
        place, values = {"row": at // 2 + 1, "col": at % 2 + 1}, [0.0]
        for one in drawn:
            if one.key == key and (one.group is None or one.group in colours):
                values += _draw(figure, forecast, one, colours, place, is_named=at == 0)
        figure.update_yaxes(range=[_HEADROOM * min(values), _HEADROOM * max(values) or 1], **place)
    for name, colour in colours.items():
        marker = {"color": colour, "symbol": "square", "size": 11}
        figure.add_scatter(x=[None], y=[None], mode="markers", marker=marker, name=hover_safe(name))
    figure.update_yaxes(tickformat=".0%", row=2, col=2)
    figure.update_xaxes(title_text="Round", title_standoff=4, row=2)
    figure.update_xaxes(dtick=max(1, forecast.assumptions.rounds // 5))
    figure.update_annotations(font_size=14)

    text = forecast.assumed + " Dashed lines are without a fix."
    text += f" The {_MOST_GROUPS} largest groups are drawn." if len(sizes) > _MOST_GROUPS else ""
    lines = textwrap.wrap(text, 110)
    figure.add_annotation(
        text="<br>".join(map(hover_safe, lines)),
        **{"xref": "paper", "x": 0, "xanchor": "left", "align": "left", "font_size": 12},
        **{"yref": "paper", "y": 0, "yanchor": "top", "yshift": -48, "showarrow": False},
    )
    legend = {"orientation": "h", "x": 0, "y": 1.08, "yanchor": "bottom"}
    legend |= {"itemclick": False, "itemdoubleclick": False}  # an entry stands for several lines
    margin = {"l": 0, "r": 8, "t": 64, "b": 56 + 16 * len(lines)}
    return figure.update_layout(height=560, legend=legend, margin=margin)


def _draw(
    figure: go.Figure,
    forecast: Forecast,
    one: Figure,
    colours: dict[str, str],
    place: dict[str, Any],
    *,
    is_named: bool,
) -> list[float]:
    """Its line without the fix and with it. Returns the values that the axis must hold."""
    rounds, values = list(range(forecast.assumptions.rounds + 1)), list[float]()
    for is_fixed, runs in enumerate(forecast.sides.values()):
        curve, title = (
            forecast.curve(one, runs),
            ("No fix", forecast.settings.fixer.title)[is_fixed],
        )
        colour = (ORIGINAL, REPAIRED)[is_fixed] if one.group is None else colours[one.group]
        if one.group is None:
            figure.add_trace(band(rounds, curve, colour).update(showlegend=False), **place)
        figure.add_scatter(
            x=rounds,
            y=[value.mean for value in curve],
            mode="lines",
            # The dashes are the wider, so that they still show where the two lines coincide.
            line={"color": colour}
            | ({"width": 2} if is_fixed else {"width": 4, "dash": "6px,5px"}),
            name=hover_safe(title),
            showlegend=is_named,
            hovertext=[hover_safe(f"{one.label}, {title}: {one.show(at)}") for at in curve],
            hoverinfo="x+text",
            **place,
        )
        values += [end for at in curve for end in (at.low, at.mean, at.high) if end is not None]
    return values
