"""Each fix's change in recall, against links with the bias and links without it."""

from collections.abc import Mapping, Sequence

import plotly.graph_objects as go

from fairviz.features.plots.palette import ORIGINAL, REPAIRED
from fairviz.measure.intervals import show_estimate
from fairviz.teaching.lesson.figures import common
from fairviz.teaching.lesson.parity_gain import Gain, Trade

_TITLES = (
    "Held-out links</b><br>with the preference<b>",
    "New links</b><br>without it<b>",
    "New links</b><br>evened out<b>",
)


def parity_gain_figure(trades: Mapping[str, Trade], shown: int) -> go.Figure:
    """The first `shown` of the three kinds of links, on one scale."""
    figure = common.canvas().update_layout(margin={"l": 205, "t": 52, "b": 52}, showlegend=False)
    columns = list(zip(*((t.held_out, t.unbiased, t.evened) for t in trades.values()), strict=True))
    changes = [one.change for column in columns for one in column]
    low, high = min(one.low or 0 for one in changes), max(one.high or 0 for one in changes)
    x = {"range": [min(low, 0) - 0.04, max(high, 0) + 0.06], "tickformat": ".0%", "nticks": 4}
    x |= {"zeroline": True, "zerolinecolor": ORIGINAL, "title_text": "Change in accuracy"}
    labels = [f"{title}<br>DI of suggestions {t.di.mean:.2f}" for title, t in trades.items()]
    y = common.ticks(labels) | {"range": [len(labels) - 0.5, -0.7]}
    for at in range(shown):
        place = ((0.35 * at, 0.35 * at + 0.3), (0, 1))
        axes = common.panel(figure, at + 1, _TITLES[at], place, x, y | {"visible": not at})
        figure.add_trace(_changes(columns[at], REPAIRED if at else ORIGINAL, axes))
    return figure


def _changes(gains: Sequence[Gain], colour: str, axes: dict[str, str]) -> go.Scatter:
    means = [one.change.mean or 0 for one in gains]
    margins = [(one.change.high or 0) - mean for one, mean in zip(gains, means, strict=True)]
    return go.Scatter(
        x=means,
        y=list(range(len(gains))),
        error_x={"array": margins, "color": colour, "thickness": 2},
        mode="markers+text",
        marker={"color": colour, "size": 13},
        text=[f"<b>{one.percent}</b>" for one in gains],
        textposition="top center",
        hovertext=[f"recall {show_estimate('recall_at_k', one.recall)}" for one in gains],
        hoverinfo="text",
        **axes,
    )
