"""A sweep as Plotly figures. Each point carries its λ as `customdata`, for a click to use."""

from collections.abc import Sequence
from math import log10
from typing import Any

import numpy as np
import plotly.graph_objects as go

from fairviz.evaluation.catalogue import METRICS, Metric
from fairviz.evaluation.intervals import Estimate, show_estimate
from fairviz.evaluation.parity import EVEN
from fairviz.evaluation.yardstick import yardstick_of
from fairviz.pipeline.sweep import Evaluation
from fairviz.plots.palette import ORIGINAL, REPAIRED

_BAND = {REPAIRED: "rgba(124, 92, 219, 0.2)", ORIGINAL: "rgba(134, 142, 156, 0.18)"}
_EVEN_SHADE = "rgba(0, 158, 115, 0.12)"
_LANDING = "#d55e00"
# A logarithmic axis has no 0, so a lower DI is drawn here. The hover has its value.
_LEAST_DRAWN = 1 / 64
CLICK = "<br><i>Click to open in Explore</i><extra></extra>"


def metric_curve(
    name: str,
    metric: Metric,
    found: Sequence[Evaluation],
    stops: Sequence[float],
    current: float | None,
) -> go.Figure:
    """One metric against λ, with its 95% band, the original and the ideal.

    The axis has all `stops`, evenly spaced, so it stays put while `found` fills up.
    """
    before = found[0].before[name]
    places = [stops.index(at.lam) for at in found]
    after = [at.after[name] for at in found]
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
    texts = [f"λ = {at.lam:g}<br>{show_estimate(name, at.after[name])}" for at in found]
    figure.add_scatter(x=places, y=[at.mean for at in after], **_points(found, texts, current))
    # Whole powers of ten are enough to read the axis by; the hover has the rest.
    ticks = [n for n, lam in enumerate(stops) if lam in (0, 0.01, 0.1, 1, 10)]
    figure.update_xaxes(
        tickvals=ticks, ticktext=[f"{stops[n]:g}" for n in ticks], range=ends, zeroline=False
    )
    figure.update_yaxes(zeroline=False)
    finish(figure, metric.title, "λ", None, height=285)
    return figure.update_layout(title_subtitle_text=metric.term, margin_t=72)


def _fairness(stage: dict[str, Estimate]) -> Estimate:
    return stage[yardstick_of(stage).metric]


def is_plottable(stage: dict[str, Estimate]) -> bool:
    return _fairness(stage).mean is not None and stage["recall_at_k"].mean is not None


def fairness_against_recall(
    curve: Sequence[Evaluation],
    current: float | None,
    name: str,
    landing: tuple[str, Evaluation] | None = None,
) -> go.Figure:
    """The lists' fairness against their recall along λ. `landing` is a fix with no λ, by title."""
    figure, before = go.Figure(), curve[0].before
    is_ratio = yardstick_of(before).is_ratio
    curve = [at for at in curve if is_plottable(at.after)]
    texts = [f"λ = {at.lam:g}<br>{_both(at.after)}" for at in curve]
    # The ends show which way λ runs. Bars on every point would hide the curve.
    labelled = [at for at in curve if at is curve[0] or at is curve[-1] or at.lam == current]
    places = _crosses([at.after for at in curve], REPAIRED)
    figure.add_scatter(x=places["x"], y=places["y"], name=name, **_points(curve, texts, current))
    bars = _crosses([at.after for at in labelled], REPAIRED)
    figure.add_scatter(**bars, mode="lines", line_width=0, hoverinfo="skip", showlegend=False)
    marks = [("No fix", before, ORIGINAL, "x")]
    if landing is not None:
        marks.append((landing[0], landing[1].after, _LANDING, "star"))
    for title, stage, colour, symbol in marks:
        figure.add_scatter(
            **_crosses([stage] * is_plottable(stage), ORIGINAL),
            mode="markers",
            marker={"color": colour, "symbol": symbol, "size": 15},
            name=title,
            hovertemplate=f"{title}<br>{_both(stage)}<extra></extra>",
        )
    stages = [s for s in (*(m[1] for m in marks), *(at.after for at in curve)) if is_plottable(s)]
    for at in labelled:
        height = _fairness(at.after).mean
        figure.add_annotation(
            text=f"{'now: ' * (at.lam == current)}λ = {at.lam:g}",
            x=at.after["recall_at_k"].mean,
            y=log10(_drawn(height)) if is_ratio else height,
            ax=60 if at is curve[-1] else -60,
            ay=-28 if at is curve[0] or at is curve[-1] else 28,
            arrowwidth=1,
            standoff=7,
        )
    upwards = (_ratio_axis if is_ratio else _distance_axis)(figure, stages)
    # A narrow axis would blow a trifling loss of accuracy up into a cliff.
    recalls = [stage["recall_at_k"].mean or 0 for stage in stages] or [0.5]
    margin = max(0.12 * max(recalls), 0.01)
    figure.update_xaxes(range=[max(min(recalls) - margin, -0.005), max(recalls) + margin])
    titles = ("Recall: further right is more accurate", upwards)
    finish(figure, "Fairness against recall", *titles, height=470)
    legend = {"orientation": "h", "y": 1, "yanchor": "bottom", "itemclick": False}
    return figure.update_layout(showlegend=True, legend=legend, margin_t=70)


def _drawn(di: float | None) -> float:
    return max(di or 0, _LEAST_DRAWN)


def _distance_axis(figure: go.Figure, stages: Sequence[dict[str, Estimate]]) -> str:
    """With all that is within the margin of chance shaded. Gives the axis's title."""
    values = [_fairness(stage).mean or 0 for stage in stages]
    margin = float(np.mean([yardstick_of(s).even_range(s)[1] for s in stages] or [0]))
    top = max([0.05, 2 * margin, *values]) * 1.2
    bottom = min([0, *values]) - top / 8
    figure.update_yaxes(range=[bottom, top])
    figure.add_hrect(bottom, margin, fillcolor=_EVEN_SHADE, line_width=0, layer="below")
    _name_ends(figure, "the groups are shown different things", "even: as by chance")
    return "Distance above chance: lower is fairer"


def _name_ends(figure: go.Figure, top: str, bottom: str) -> None:
    for text, y, anchor in ((top, 1, "top"), (bottom, 0, "bottom")):
        figure.add_annotation(
            text=text, x=0, xref="paper", y=y, yref="paper", yanchor=anchor, showarrow=False
        )


def _ratio_axis(figure: go.Figure, stages: Sequence[dict[str, Estimate]]) -> str:
    """Logarithmic, so that 0.5 and 2 are equally far from 1, with the even range shaded."""
    values = [_drawn(_fairness(stage).mean) for stage in stages]
    ticks = [2.0**power for power in range(-6, 7)]
    figure.update_yaxes(
        type="log",
        range=[log10(min([0.5, *values]) / 1.25), log10(max([2, *values]) * 1.25)],
        tickvals=ticks,
        ticktext=[f"{tick:.2g}" for tick in ticks],
    )
    figure.add_hrect(*EVEN, fillcolor=_EVEN_SHADE, line_width=0, layer="below")
    _name_ends(figure, "favours other groups", "favours the own group")
    figure.add_annotation(text="even", x=0, xref="paper", y=0, showarrow=False)
    return "DI of suggestions: nearer 1 is fairer"


def _both(metrics: dict[str, Estimate]) -> str:
    wanted = (yardstick_of(metrics).metric, "recall_at_k", "recall_ratio", "least_exposure")
    names = (name for name in wanted if name in metrics)
    return "<br>".join(f"{METRICS[n].term} {show_estimate(n, metrics[n])}" for n in names)


def _points(found: Sequence[Evaluation], texts: list[str], current: float | None) -> dict[str, Any]:
    return {
        "mode": "lines+markers",
        "line": {"color": REPAIRED, "width": 2},
        "marker": {
            "color": REPAIRED,
            "opacity": 1,
            "line": {"width": 0},
            "size": [13 if at.lam == current else 7 for at in found],
            "symbol": ["diamond" if at.lam == current else "circle" for at in found],
        },
        "customdata": [[at.lam] for at in found],
        "hovertext": texts,
        "hovertemplate": "%{hovertext}" + CLICK,
    }


def _crosses(stages: Sequence[dict[str, Estimate]], colour: str) -> dict[str, Any]:
    trace: dict[str, Any] = {}
    is_ratio = all(yardstick_of(stage).is_ratio for stage in stages)
    for axis, values, least in (
        ("x", [stage["recall_at_k"] for stage in stages], 0),
        ("y", [_fairness(stage) for stage in stages], _LEAST_DRAWN if is_ratio else -1),
    ):
        ends = np.array([(v.low, v.mean, v.high) for v in values], dtype=float).reshape(-1, 3)
        low, mean, high = np.maximum(ends, least).T
        trace[axis] = mean.tolist()
        trace[f"error_{axis}"] = {
            "array": (high - mean).tolist(),
            "arrayminus": (mean - low).tolist(),
            "color": _BAND[colour],
            "thickness": 3,
            "width": 0,
        }
    return trace


def band(places: Sequence[float], values: Sequence[Estimate], colour: str) -> go.Scatter:
    defined = [
        (x, value) for x, value in zip(places, values, strict=True) if value.mean is not None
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
