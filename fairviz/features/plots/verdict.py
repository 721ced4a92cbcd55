"""The picture of a verdict: each model's figure and its interval, against the tolerance."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf
from typing import TYPE_CHECKING, Any

from fairviz.features.plots.palette import ORIGINAL, REPAIRED
from fairviz.features.plots.text import hover_safe
from fairviz.measure.findings import Findings
from fairviz.measure.judge import TOLERANCE, Tolerance

if TYPE_CHECKING:
    import plotly.graph_objects as go

_BAND = {"fillcolor": "rgba(0,158,115,0.16)", "line_width": 0, "layer": "below"}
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
    for row, mark in enumerate(scale.marks):
        text = f"{mark.value:.0f}% ({mark.low:.0f} to {mark.high:.0f})"
        errors = {"array": [mark.high - mark.value], "arrayminus": [mark.value - mark.low]}
        figure.add_scatter(
            x=[mark.value],
            y=[row],
            error_x=errors | {"thickness": 3, "width": 7},
            mode="markers",
            marker={
                "color": REPAIRED if mark.is_after else ORIGINAL,
                "size": 12,
                "symbol": "diamond" if mark.is_after else "circle",
            },
            cliponaxis=False,
            hovertemplate=f"{text}<extra></extra>",
        )
        side = "left" if mark.value < 15 else "right" if mark.value > 85 else "center"
        figure.add_annotation(
            x=mark.value, y=row, text=text, showarrow=False, yshift=20, xanchor=side
        )
    figure.add_vrect(scale.low, scale.high, **_BAND)
    figure.add_vline(scale.even, line={"color": ORIGINAL, "width": 1, "dash": "dot"}, layer="below")
    figure.add_annotation(
        x=min(scale.even, 65), y=1, yref="paper", yanchor="bottom", showarrow=False,
        text="even, and the tolerance",
    )  # fmt: skip
    count = len(scale.marks)
    return figure.update_layout(
        height=120 + 60 * count,
        margin=MARGIN,
        showlegend=False,
        xaxis={"range": [0, 100], "title": scale.title, "ticksuffix": "%", "fixedrange": True},
        yaxis=rows_axis([mark.label for mark in scale.marks]) | {"range": [count - 0.6, -0.7]},
    )
