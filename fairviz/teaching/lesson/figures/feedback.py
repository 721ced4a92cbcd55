"""Segregation round by round in the simulated feedback loop."""

from collections.abc import Sequence

import plotly.graph_objects as go

from fairviz.features.plots.palette import ORIGINAL, REPAIRED
from fairviz.features.plots.trade_off import band
from fairviz.measure.catalogue import METRICS
from fairviz.measure.intervals import Estimate, show_estimate
from fairviz.teaching.lesson.figures import common

# The height of a label, on the axis of segregation.
_LINE_OF_TEXT = 0.06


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
    ends = [values[-1].mean or 0 for _, values, _, _ in curves]
    # Each label moves away from the other, if the curves end close together.
    shift = max(0, _LINE_OF_TEXT - abs(ends[0] - ends[-1])) / 2 if len(ends) > 1 else 0
    shifts = (shift, -shift) if ends[0] >= ends[-1] else (-shift, shift)
    for (name, values, colour, dash), last, away in zip(curves, ends, shifts, strict=False):
        numbers = list(range(len(values)))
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
            **{"x": numbers[-1], "xanchor": "left", "xshift": 10, "y": last + away},
            showarrow=False,
        )
    return figure
