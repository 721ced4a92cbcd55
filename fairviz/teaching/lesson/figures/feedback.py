"""Segregation round by round in the simulated feedback loop."""

from collections.abc import Sequence

import plotly.graph_objects as go

from fairviz.features.plots.palette import ORIGINAL, REPAIRED
from fairviz.features.plots.trade_off import band
from fairviz.measure.catalogue import METRICS
from fairviz.measure.intervals import Estimate, show_estimate
from fairviz.teaching.lesson.figures import common


def feedback_figure(
    rounds: int, without: Sequence[Estimate], repaired: Sequence[Estimate]
) -> go.Figure:
    """The curves may stop short of `rounds`. A single point is just the start."""
    figure = common.canvas().update_layout(showlegend=False, margin_b=48)
    x = {"range": [-0.3, rounds * 1.27], "tickvals": list(range(rounds + 1))}
    x["title_text"] = "Rounds of suggestions"
    y = {"range": [-0.03, 1.02], "showgrid": True, "tickvals": [0, 0.25, 0.5, 0.75, 1]}
    y["ticktext"] = ["mixed 0", "0.25", "0.5", "0.75", "apart 1"]
    common.panel(figure, 1, "Simulation: segregation</b> assortativity<b>", ((0, 1), (0, 1)), x, y)
    curves = [
        ("without repair", without, ORIGINAL, "dash"),
        ("with repair", repaired, REPAIRED, None),
    ]
    if len(without) == 1:
        curves = [("at the start", without, ORIGINAL, None)]
    for name, values, colour, dash in curves:
        numbers, last = list(range(len(values))), values[-1].mean or 0
        figure.add_trace(band(numbers, values, colour))
        figure.add_scatter(
            x=numbers,
            y=[value.mean for value in values],
            mode="lines+markers",
            line={"color": colour, "dash": dash, "width": 3},
            marker_size=9,
            hovertext=[f"{name}: {show_estimate('assortativity', value)}" for value in values],
            hoverinfo="text",
        )
        figure.add_annotation(
            text=f"<b>{METRICS['assortativity'].show(last)}</b> {name}",
            **{"x": numbers[-1], "xanchor": "left", "xshift": 10, "y": last},
            showarrow=False,
        )
    return figure
