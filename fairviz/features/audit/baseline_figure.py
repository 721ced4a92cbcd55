"""The chart of the change since a baseline: each ratio then and now, on a scale of logarithms."""

from dataclasses import dataclass
from math import ceil, inf, log2
from typing import TYPE_CHECKING

from fairviz.features.audit.baseline_change import Change
from fairviz.features.audit.wording.numbers import with_span
from fairviz.features.audit.wording.since import CHANGES, label
from fairviz.features.plots.palette import ORIGINAL, REPAIRED
from fairviz.features.plots.verdict import MARGIN, Mark, rows_axis
from fairviz.measure.intervals import Estimate
from fairviz.measure.judge import TOLERANCE, Tolerance

if TYPE_CHECKING:
    import plotly.graph_objects as go

_MOST_ROWS = 12
_MOST_DOUBLINGS = 4


@dataclass(frozen=True)
class Row:
    """A mark's label is its figure as text."""

    label: str
    outcome: str
    before: Mark
    now: Mark


@dataclass(frozen=True)
class Chart:
    """Positions run from 0 to 100. `low` to `high` is what the tolerance accepts."""

    title: str
    even: float
    low: float
    high: float
    ticks: dict[str, float]
    rows: tuple[Row, ...]


def chart_of(change: Change, tolerance: Tolerance = TOLERANCE) -> Chart | None:
    """A half and twice are equally far from even. Of many rows, those that changed are kept."""
    if not change.shifts:
        return None
    kept = sorted(
        change.shifts,
        key=lambda one: (
            one.figure.group is not None,
            one.outcome != "worse",
            one.outcome != "better",
        ),
    )[:_MOST_ROWS]
    shifts = [one for one in change.shifts if one in kept]
    ratios = [ratio for one in shifts for ratio in (one.before, one.now)]
    least = min(ratio.low or 0 for ratio in ratios)
    most = max(inf if ratio.high is None else ratio.high for ratio in ratios)
    down, up = (
        ceil(log2(min(max(end, 2), 2**_MOST_DOUBLINGS))) for end in (1 / max(least, 1e-9), most)
    )

    def position(ratio: float | None) -> float:
        doublings = up if ratio is None else min(log2(max(ratio, 2**-down)), up)
        return 100 * (doublings + down) / (down + up)

    def mark(ratio: Estimate, is_now: bool) -> Mark:
        value, low, high = map(position, (ratio.mean, ratio.low, ratio.high))
        return Mark(with_span(ratio), value, low, high, is_now)

    # A ratio beyond an end is drawn at that end.
    signs = {-down: "≤ " if least < 2**-down else "", up: "≥ " if most > 2**up else ""}
    ticks = {f"{signs.get(at, '')}{2.0**at:.3g}": position(2.0**at) for at in range(-down, up + 1)}
    left_off = len(change.shifts) - len(shifts)
    return Chart(
        "Nearer to 1 is fairer" + (f"; {left_off} not drawn" if left_off else ""),
        even=position(1),
        low=position(tolerance.low),
        high=position(tolerance.high),
        ticks=ticks,
        rows=tuple(
            Row(
                label(one, 10 if one.figure.basis else 22),
                CHANGES[one.outcome],
                mark(one.before, False),
                mark(one.now, True),
            )
            for one in shifts
        ),
    )


def change_figure(change: Change, tolerance: Tolerance = TOLERANCE) -> "go.Figure":
    import plotly.graph_objects as go

    figure = go.Figure()
    if (chart := chart_of(change, tolerance)) is None:
        figure.add_annotation(text="There are too few suggestions to tell.", showarrow=False)
        return figure.update_layout(height=180, xaxis_visible=False, yaxis_visible=False)
    for name, marks, offset, colour, symbol in (
        ("Baseline", [row.before for row in chart.rows], -0.16, ORIGINAL, "circle"),
        ("Now", [row.now for row in chart.rows], 0.16, REPAIRED, "diamond"),
    ):
        figure.add_scatter(
            name=name,
            x=[mark.value for mark in marks],
            y=[at + offset for at in range(len(marks))],
            error_x={
                "array": [mark.high - mark.value for mark in marks],
                "arrayminus": [mark.value - mark.low for mark in marks],
                "thickness": 2,
                "width": 0,
            },
            mode="markers",
            marker={"color": colour, "size": 10, "symbol": symbol},
            cliponaxis=False,
            text=[mark.label for mark in marks],
            hovertemplate="%{text}",
        )
    for at, row in enumerate(chart.rows):
        figure.add_annotation(
            x=1, xref="paper", xanchor="left", xshift=8, y=at, text=row.outcome, showarrow=False
        )
    figure.add_vrect(
        chart.low, chart.high, fillcolor="rgba(0,158,115,0.16)", line_width=0, layer="below"
    )
    figure.add_vline(chart.even, line={"color": ORIGINAL, "width": 1, "dash": "dot"}, layer="below")
    ticks = {"tickvals": list(chart.ticks.values()), "ticktext": list(chart.ticks)}
    return figure.update_layout(
        height=110 + 38 * len(chart.rows),
        margin=MARGIN | {"r": 130},
        legend={"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        xaxis=ticks
        | {"range": [0, 100], "title": chart.title, "fixedrange": True, "zeroline": False},
        yaxis=rows_axis([row.label for row in chart.rows]),
    )
