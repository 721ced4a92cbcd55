"""A forecast round by round: how divided the network is, and who has its links."""

import textwrap

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from fairviz.features.forecast.summary import Forecast
from fairviz.features.plots.palette import ORIGINAL, REPAIRED, group_colour
from fairviz.features.plots.text import hover_safe
from fairviz.features.plots.trade_off import band

_MOST_GROUPS = 6


def forecast_figure(forecast: Forecast) -> go.Figure:
    """Dashed lines are without the fix. The assumptions are part of the picture."""
    graph, panels = forecast.graph, {one.key: one.title for one in forecast.figures[:-2]}
    titles = [title[0].upper() + title[1:] for title in panels.values()]
    figure = make_subplots(2, 2, subplot_titles=titles, vertical_spacing=0.2)
    sizes = [int((graph.membership == at).sum()) for at in range(len(graph.all_groups))]
    largest = sorted(range(len(sizes)), key=lambda at: -sizes[at])[:_MOST_GROUPS]
    colours = {graph.all_groups[at]: group_colour(at) for at in largest}
    rounds, named = list(range(forecast.assumptions.rounds + 1)), set()
    for one in forecast.figures[:-2]:
        if one.group is not None and one.group not in colours:
            continue
        row, column = divmod(list(panels).index(one.key), 2)
        place = {"row": row + 1, "col": column + 1}
        for is_fixed, (title, runs) in enumerate(forecast.sides.items()):
            curve, colour = forecast.curve(one, runs), (ORIGINAL, REPAIRED)[is_fixed]
            name = title if one.group is None else one.group
            if one.group is None:
                figure.add_trace(band(rounds, curve, colour).update(showlegend=False), **place)
            is_named = one.group is None or is_fixed == len(forecast.sides) - 1
            figure.add_scatter(
                x=rounds,
                y=[value.mean for value in curve],
                mode="lines",
                line={"color": colours.get(one.group or "", colour), "width": 2.5}
                | {"dash": None if is_fixed else "dash"},
                name=hover_safe(name),
                showlegend=is_named and (one.group, name) not in named,
                legendrank=1 if one.group is None else 2,
                hovertext=[hover_safe(f"{one.label}, {title}: {one.show(at)}") for at in curve],
                hoverinfo="x+text",
                **place,
            )
            named |= {(one.group, name)} if is_named else set()
        figure.update_yaxes(rangemode="tozero", **place)
    figure.update_yaxes(tickformat=".0%", row=2, col=1)
    figure.update_xaxes(title_text="Round", title_standoff=4, row=2)
    figure.update_xaxes(dtick=max(1, len(rounds) // 6)).update_annotations(font_size=14)
    only = f" The {_MOST_GROUPS} largest groups are drawn." if len(sizes) > _MOST_GROUPS else ""
    lines = textwrap.wrap(forecast.assumed + only, 110)
    figure.add_annotation(
        text="<br>".join(map(hover_safe, lines)),
        **{"xref": "paper", "x": 0, "xanchor": "left", "align": "left", "font_size": 12},
        **{"yref": "paper", "y": 0, "yanchor": "top", "yshift": -48, "showarrow": False},
    )
    legend = {"orientation": "h", "x": 0, "y": 1.08, "yanchor": "bottom"}
    margin = {"l": 0, "r": 8, "t": 64, "b": 56 + 16 * len(lines)}
    return figure.update_layout(height=560, legend=legend, margin=margin)
