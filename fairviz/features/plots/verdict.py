"""The picture of a verdict: each model's figure and its interval, against the tolerance."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf
from textwrap import wrap
from typing import TYPE_CHECKING, Any

from fairviz.features.plots.palette import ORIGINAL, REPAIRED
from fairviz.features.plots.text import hover_safe
from fairviz.measure.findings import Findings
from fairviz.measure.judge import TOLERANCE, Tolerance

if TYPE_CHECKING:
    import plotly.graph_objects as go

_BAND = {"fillcolor": "rgba(0,158,115,0.2)", "line_width": 0, "layer": "below"}
_LABEL_WIDTH = 22
MARGIN = {"l": 0, "r": 0, "t": 30, "b": 0}


@dataclass(frozen=True)
class Mark:
    label: str
    value: float
    low: float
    high: float
    is_after: bool


@dataclass(frozen=True)
class Scale:
    """All in per cent. `low` to `high` is what the tolerance accepts."""

    even: float
    low: float
    high: float
    marks: tuple[Mark, ...]
    title: str
    short_title: str


def share_at(di: float, even: float) -> float:
    """The share of suggestions across groups that a DI amounts to."""
    return 1.0 if di == inf else di * even / (di * even + 1 - even)


def scale_of(sides: Mapping[str, Findings], tolerance: Tolerance = TOLERANCE) -> Scale | None:
    """None if the first has no interval. A later side that is due another share is left out."""
    first = next(iter(sides.values()))
    of_items, even = first.criterion.compares_items, first.tally.shares_across[1]
    if not first.parity.has_interval:
        return None

    def percent(ratio: float) -> float:
        return 100 * (min(ratio, 1) if of_items else share_at(ratio, even))

    marks = []
    for at, (label, side) in enumerate(sides.items()):
        ratio = side.parity.estimate
        if ratio.low is not None and abs(side.tally.shares_across[1] - even) < 0.005:
            value, high = (inf if end is None else end for end in (ratio.mean, ratio.high))
            marks.append(Mark(label, percent(value), percent(ratio.low), percent(high), at > 0))
    titles = ("Suggestions from another group", "From another group")
    if of_items:
        titles = ("In common, against random groups", "Overlap")
    return Scale(percent(1), percent(tolerance.low), percent(tolerance.high), tuple(marks), *titles)


def rows_axis(names: list[str]) -> dict[str, Any]:
    # Positions with tick labels, as Plotly would read names like 0 and 1 as numbers.
    return {
        "tickvals": list(range(len(names))),
        "ticktext": [hover_safe(name) for name in names],
        "range": [len(names) - 0.5, -0.5],
        "showgrid": False,
        "zeroline": False,
        "automargin": True,
        "fixedrange": True,
    }


def verdict_figure(sides: Mapping[str, Findings], tolerance: Tolerance = TOLERANCE) -> "go.Figure":
    """`sides` are by their labels, with the model as it is first."""
    import plotly.graph_objects as go

    figure = go.Figure()
    if (scale := scale_of(sides, tolerance)) is None:
        figure.add_annotation(text="There are too few suggestions to tell.", showarrow=False)
        return figure.update_layout(height=180, xaxis_visible=False, yaxis_visible=False)
    labels = []
    for row, mark in enumerate(scale.marks):
        text = f"{mark.value:.0f}% ({mark.low:.0f} to {mark.high:.0f})"
        name = "<br>".join(
            map(hover_safe, wrap(mark.label, _LABEL_WIDTH, max_lines=2, placeholder="…"))
        )
        labels.append(f"{name}<br><b>{text}</b>")
        errors = {"array": [mark.high - mark.value], "arrayminus": [mark.value - mark.low]}
        figure.add_scatter(
            x=[mark.value],
            y=[row],
            error_x=errors | {"thickness": 3, "width": 7},
            mode="markers",
            marker={
                "color": REPAIRED if mark.is_after else ORIGINAL,
                "size": 13,
                "symbol": "diamond" if mark.is_after else "circle",
            },
            cliponaxis=False,
            hovertemplate=f"{text}<extra></extra>",
        )
    figure.add_vrect(scale.low, scale.high, **_BAND)
    figure.add_vline(scale.even, line={"color": ORIGINAL, "width": 1, "dash": "dot"}, layer="below")
    # No text stands among the marks, so none can collide with them: each row's is on its axis.
    left, right = _span(scale)
    place = (scale.even - left) / (right - left)
    side = "left" if place < 0.22 else "right" if place > 0.78 else "center"
    figure.add_annotation(
        x=scale.even, y=1, yref="paper", yanchor="bottom", xanchor=side, showarrow=False,
        text="even and tolerance",
    )  # fmt: skip
    return figure.update_layout(
        height=72 + 50 * max(len(labels), 2),
        margin=MARGIN | {"r": 34},  # room for the button that saves the picture
        showlegend=False,
        xaxis={
            "range": [left, right],
            "title": {"text": scale.title, "standoff": 12},
            "ticksuffix": "%",
            "tickangle": 0,
            "zeroline": False,
            "automargin": True,
            "fixedrange": True,
        },
        yaxis=rows_axis(labels) | {"ticktext": labels, "ticklabelstandoff": 10},
    )


def _span(scale: Scale) -> tuple[float, float]:
    """The part of the axis that holds the tolerance and every interval, with some room."""
    ends = [scale.low, scale.high, *(end for one in scale.marks for end in (one.low, one.high))]
    room = max(max(ends) - min(ends), 1) / 4
    return max(min(ends) - room, 0), min(max(ends) + room, 100)
