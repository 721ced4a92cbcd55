"""A sweep as Plotly figures. For a click, a point's `customdata` is its λ or its fix's name."""

from collections.abc import Sequence
from itertools import cycle
from math import log10
from typing import Any

import numpy as np
import plotly.graph_objects as go

from fairviz.criteria.criterion import Criterion
from fairviz.criteria.tally import EVEN
from fairviz.features.plots.palette import ORIGINAL, REPAIRED
from fairviz.features.plots.text import hover_safe
from fairviz.measure.catalogue import METRICS, Metric
from fairviz.measure.intervals import Estimate, show_estimate
from fairviz.measure.served_wording import band_cell
from fairviz.run.measurement import Effect, Measurement

_BAND = {REPAIRED: "rgba(124, 92, 219, 0.2)", ORIGINAL: "rgba(134, 142, 156, 0.18)"}
_EVEN_SHADE = "rgba(0, 158, 115, 0.12)"
_OTHER_FIX = "#d55e00"
# Open, since fixes that reach the goal often lie on top of each other.
_SYMBOLS = ("square-open", "triangle-up-open", "circle-open", "star-open", "triangle-down-open")
# What group fairness can be drawn against: the figure's title, and that of its axis.
AGAINST = {
    "agreement": (
        "Group fairness against individual fairness",
        "Agreement: further right, like people get more alike lists",
    ),
    "recall_at_k": ("Group fairness against recall", "Recall: further right is more accurate"),
}
# A logarithmic axis has no 0, so a lower ratio is drawn here. The hover has its value.
_LEAST_DRAWN = 1 / 64


def metric_curve(
    name: str,
    metric: Metric,
    effects: Sequence[Effect],
    stops: Sequence[float],
    current: float | None,
) -> go.Figure:
    """One metric against λ, with its 95% band, the original and the ideal.

    The axis has all `stops`, evenly spaced, so it stays put while `effects` fill up.
    """
    before, lams = effects[0].before.leading[name], [effect.lam for effect in effects]
    places = [stops.index(lam) for lam in lams]
    after = [effect.after.leading[name] for effect in effects]
    ends = [-0.5, len(stops) - 0.5]
    figure = go.Figure([band(ends, [before] * 2, ORIGINAL), band(places, after, REPAIRED)])
    for value, colour, dash in ((before.mean, ORIGINAL, "dash"), (metric.ideal, ORIGINAL, "dot")):
        line = {"color": colour, "dash": dash, "width": 2 if dash == "dash" else 1}
        figure.add_scatter(x=ends, y=[value] * 2, mode="lines", line=line, hoverinfo="skip")
    # The label of the original goes on the side of its line that the curve is not on.
    shift = -9 if (after[len(after) // 2].mean or 0) > (before.mean or 0) else 9
    for text, y, x, dy in (("no fix", before.mean, 0.5, shift), ("ideal", metric.ideal, 1, 9)):
        if y is not None:
            figure.add_annotation(text=text, x=x, xref="paper", y=y, yshift=dy, showarrow=False)
    texts = [hover_safe(show_estimate(name, figure)) for figure in after]
    figure.add_scatter(x=places, y=[at.mean for at in after], **_points(lams, texts, current))
    # Whole powers of ten are enough to read the axis by; the hover has the rest.
    ticks = [n for n, lam in enumerate(stops) if lam in (0, 0.01, 0.1, 1, 10)]
    figure.update_xaxes(
        tickvals=ticks, ticktext=[f"{stops[n]:g}" for n in ticks], range=ends, zeroline=False
    )
    figure.update_yaxes(zeroline=False)
    finish(figure, metric.title, "λ", None, height=285)
    return figure.update_layout(title_subtitle_text=metric.term, margin_t=72)


def _recall(side: Measurement) -> str:
    mean = side.estimates["recall_at_k"].mean
    return "recall undefined" if mean is None else f"recall {mean:.2f}"


def fairness_against(
    metric: str,
    unfixed: Measurement,
    curve: Sequence[Measurement],
    others: Sequence[Measurement] = (),
    current: float | None = None,
) -> go.Figure:
    """The served lists' group fairness against a metric of `AGAINST`, along λ and for `others`."""

    def plottable(sides: Sequence[Measurement]) -> list[Measurement]:
        return [s for s in sides if None not in (s.served.parity.mean, s.leading[metric].mean)]

    def with_recall(text: str, side: Measurement) -> str:
        return text if metric == "recall_at_k" else f"{text}: {_recall(side)}"

    figure, curve = go.Figure(), plottable(curve)
    # The ends show which way λ runs. Bars on every point would hide the curve.
    labelled = [s for s in curve if s is curve[0] or s is curve[-1] or s.settings.lam == current]
    if curve:
        places, name = _crosses(curve, metric, REPAIRED), curve[0].settings.fixer.title
        points = _points([s.settings.lam for s in curve], list(map(_hover, curve)), current)
        figure.add_scatter(x=places["x"], y=places["y"], name=f"{name}, at each λ", **points)
        bars = _crosses(labelled, metric, REPAIRED)
        figure.add_scatter(**bars, mode="lines", line_width=0, hoverinfo="skip", showlegend=False)
    marks = [(unfixed, "x-thin-open"), *zip(others, cycle(_SYMBOLS))]
    for side, symbol in (mark for mark in marks if plottable(mark[:1])):
        fix, lam = side.settings.fixer, side.settings.lam
        title = hover_safe(fix.title) + (f", λ = {lam:g}" if fix.uses_transport and lam else "")
        colour = ORIGINAL if side is unfixed else _OTHER_FIX
        figure.add_scatter(
            **_crosses([side], metric, ORIGINAL),
            mode="markers",
            marker={"color": colour, "symbol": symbol, "size": 12, "line_width": 2.5},
            name=with_recall(title, side),
            customdata=[[fix.name]],
            hovertext=[f"{title}<br>{_hover(side)}"],
            hovertemplate="%{hovertext}<extra></extra>",
        )
    for side in labelled:
        is_now, is_last = side.settings.lam == current, side is curve[-1]
        figure.add_annotation(
            text=with_recall(f"{'now ' if is_now else ''}λ = {side.settings.lam:g}", side),
            x=side.leading[metric].mean,
            y=log10(_drawn(side)),
            # Each has its own direction, so that labels stay apart even if the points coincide.
            ax=0 if side is curve[0] else 64 if is_last else -64,
            ay=-44 if side is curve[0] else 26,
            arrowwidth=1,
            standoff=7,
        )
    sides, criterion = plottable([unfixed, *others, *curve]), unfixed.served.criterion
    _ratio_axis(figure, list(map(_drawn, sides)), criterion)
    # A narrow axis would blow a trifling loss up into a cliff.
    values = [side.leading[metric].mean or 0 for side in sides] or [0.5]
    margin = max(0.08 * max(values), 0.2 * float(np.ptp(values)), 0.01)
    figure.update_xaxes(range=[max(min(values) - margin, -0.005), max(values) + margin])
    upwards = f"{criterion.term[0].upper()}{criterion.term[1:]}: nearer 1 is fairer"
    finish(figure, *AGAINST[metric], upwards, height=450)
    legend = {"orientation": "h", "y": 0, "yref": "container", "yanchor": "bottom"}
    legend |= {"itemclick": False, "itemdoubleclick": False}
    return figure.update_layout(showlegend=True, legend=legend)


def _drawn(side: Measurement) -> float:
    return max(side.served.parity.mean or 0, _LEAST_DRAWN)


def _ratio_axis(figure: go.Figure, values: Sequence[float], criterion: Criterion) -> None:
    """Logarithmic, so that 0.5 and 2 are equally far from 1, with the goal shaded."""
    ticks = [2.0**power for power in range(-6, 7)]
    low, high, top = min([0.8, *values]), max([1.1, *values]), EVEN[1]
    room = (high / low) ** 0.3 * 1.1  # for the labels
    low, high = low / room, high * room
    ticks += [0.7, 1.4] if high / low < 8 else []
    if not criterion.above:
        ticks, high, top = sorted({*ticks, 0.6, 0.7, 0.8, 0.9}), 1.15, 1
    figure.update_yaxes(
        type="log",
        range=[log10(low), log10(high)],
        tickvals=ticks,
        ticktext=[f"{tick:.2g}" for tick in ticks],
    )
    figure.add_hrect(EVEN[0], top, fillcolor=_EVEN_SHADE, line_width=0, layer="below")
    left = {"x": 0, "xref": "paper", "showarrow": False}
    figure.add_annotation(
        left, text=f"the goal for the {criterion.name}", y=log10(EVEN[0] * top) / 2
    )
    for text, y, anchor in ((criterion.above, 1, "top"), (criterion.below, 0, "bottom")):
        if text:
            figure.add_annotation(left, text=text, y=y, yref="paper", yanchor=anchor)


def _hover(side: Measurement) -> str:
    figures, verdict = side.leading, side.served.verdict
    wanted = (side.served.criterion.metric, "least_exposure", *AGAINST, "recall_ratio")
    lines = [f"{METRICS[n].term} {show_estimate(n, figures[n])}" for n in wanted if n in figures]
    lines.append(f"worst band {band_cell(side.served.worst_band)}")
    goal = "reached" if verdict.reached else "missed"
    return "<br>".join(map(hover_safe, [*lines, f"goal {goal}; tolerance: {verdict.word}"]))


def _points(lams: Sequence[float], texts: list[str], current: float | None) -> dict[str, Any]:
    return {
        "mode": "lines+markers",
        "line": {"color": REPAIRED, "width": 2},
        "marker": {
            "color": REPAIRED,
            "opacity": 1,
            "line": {"width": 0},
            "size": [13 if lam == current else 7 for lam in lams],
            "symbol": ["diamond" if lam == current else "circle" for lam in lams],
        },
        "customdata": [[lam] for lam in lams],
        "hovertext": [f"λ = {lam:g}<br>{text}" for lam, text in zip(lams, texts, strict=True)],
        "hovertemplate": "%{hovertext}<extra></extra>",
    }


def _crosses(sides: Sequence[Measurement], metric: str, colour: str) -> dict[str, Any]:
    trace: dict[str, Any] = {}
    for axis, values, least in (
        ("x", [side.leading[metric] for side in sides], 0),
        ("y", [side.served.parity for side in sides], _LEAST_DRAWN),
    ):
        ends = np.array([(v.low, v.mean, v.high) for v in values], dtype=float).reshape(-1, 3)
        low, mean, high = np.maximum(ends, least).T
        trace[axis] = mean.tolist()
        trace[f"error_{axis}"] = {
            "array": np.nan_to_num(high - mean).tolist(),
            "arrayminus": np.nan_to_num(mean - low).tolist(),
            "color": _BAND[colour],
            "thickness": 3,
            "width": 0,
        }
    return trace


def band(places: Sequence[float], values: Sequence[Estimate], colour: str) -> go.Scatter:
    defined = [
        (x, value) for x, value in zip(places, values, strict=True) if value.high is not None
    ]
    outline = [(x, value.high) for x, value in defined] + [(x, v.low) for x, v in defined[::-1]]
    return go.Scatter(
        x=[x for x, _ in outline],
        y=[y for _, y in outline],
        fill="toself",
        fillcolor=_BAND[colour],
        mode="none",
        hoverinfo="skip",
    )


def finish(figure: go.Figure, title: str, x: str, y: str | None, *, height: int) -> go.Figure:
    figure.update_layout(
        title={"text": title, "font_size": 15},
        xaxis_title={"text": x, "standoff": 10},
        yaxis_title=y,
        height=height,
        margin={"l": 0, "r": 8, "t": 36, "b": 0},
        showlegend=False,
        hovermode="closest",
    )
    return figure
