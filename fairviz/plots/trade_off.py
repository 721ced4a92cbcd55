"""A sweep as Plotly figures. Each point carries its λ as `customdata`, for a click to use."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from fairviz.evaluation.catalogue import METRICS
from fairviz.evaluation.intervals import Estimate, show_estimate
from fairviz.pipeline.sweep import Evaluation
from fairviz.plots.palette import ORIGINAL, REPAIRED

_BAND = {REPAIRED: "rgba(124, 92, 219, 0.2)", ORIGINAL: "rgba(134, 142, 156, 0.18)"}
_CLICK = "<br><i>Click to open in Explore</i><extra></extra>"


def metric_curve(
    name: str, found: Sequence[Evaluation], stops: Sequence[float], current: float
) -> go.Figure:
    """One metric against λ, with its 95% band, the original and the ideal.

    The axis has all `stops`, evenly spaced, so it stays put while `found` fills up.
    """
    metric, before = METRICS[name], found[0].before[name]
    places = [stops.index(at.lam) for at in found]
    after = [at.after[name] for at in found]
    ends = [-0.5, len(stops) - 0.5]
    figure = go.Figure([band(ends, [before] * 2, ORIGINAL), band(places, after, REPAIRED)])
    for value, colour, dash in ((before.mean, ORIGINAL, "dash"), (metric.ideal, ORIGINAL, "dot")):
        line = {"color": colour, "dash": dash, "width": 2 if dash == "dash" else 1}
        figure.add_scatter(x=ends, y=[value] * 2, mode="lines", line=line, hoverinfo="skip")
    labels = {"original": (before.mean, 0, "left"), "ideal": (metric.ideal, 1, "right")}
    for text, (value, side, anchor) in labels.items():
        if value is not None:
            figure.add_annotation(
                text=text, x=side, xref="paper", xanchor=anchor, y=value, yshift=9, showarrow=False
            )
    texts = [f"λ = {at.lam:g}<br>{show_estimate(name, at.after[name])}" for at in found]
    figure.add_scatter(x=places, y=[at.mean for at in after], **_points(found, texts, current))
    # Whole powers of ten are enough to read the axis by; the hover has the rest.
    ticks = [n for n, lam in enumerate(stops) if lam in (0, 0.01, 0.1, 1, 10)]
    figure.update_xaxes(
        tickvals=ticks, ticktext=[f"{stops[n]:g}" for n in ticks], range=ends, zeroline=False
    )
    figure.update_yaxes(zeroline=False)
    return _finish(figure, f"{metric.title} ({metric.term})", "λ", None, height=250)


def fairness_against_accuracy(found: Sequence[Evaluation], current: float) -> go.Figure:
    """DI against AUC along the sweep, with intervals on both."""
    figure = go.Figure()
    before = found[0].before
    figure.add_scatter(
        **_crosses([before], ORIGINAL),
        mode="markers+text",
        marker={"color": ORIGINAL, "symbol": "x", "size": 13},
        text=["original"],
        textposition="middle right",
        hovertemplate=f"Original<br>{_both(before)}<extra></extra>",
    )
    texts = [f"λ = {at.lam:g}<br>{_both(at.after)}" for at in found]
    figure.add_scatter(
        **_crosses([at.after for at in found], REPAIRED), **_points(found, texts, current)
    )
    for at in found:
        x, y = at.after["auc"].mean, at.after["di"].mean
        if at.lam == current and y is not None:
            figure.add_annotation(
                text=f"now: λ = {current:g}", x=x, y=y, ax=70, ay=24, arrowwidth=1
            )
    figure.add_hline(1, line={"color": ORIGINAL, "dash": "dot", "width": 1})
    figure.add_annotation(
        text="ideal: DI = 1", x=1, xref="paper", xanchor="right", y=1, yshift=9, showarrow=False
    )
    # A narrow axis would blow a trifling loss of accuracy up into a cliff.
    areas = [metrics["auc"] for metrics in (before, *(at.after for at in found))]
    low, high = min(a.low or 0 for a in areas), max(a.high or 1 for a in areas)
    margin = max(0.015, (0.12 - (high - low)) / 2)
    figure.update_xaxes(range=[low - margin, high + margin])
    titles = ("Accuracy (AUC): further right is better", "Group fairness (DI): nearer 1 is better")
    return _finish(figure, "Fairness against accuracy", *titles, height=540)


def _both(metrics: dict[str, Estimate]) -> str:
    return "<br>".join(f"{METRICS[n].term} {show_estimate(n, metrics[n])}" for n in ("di", "auc"))


def _points(found: Sequence[Evaluation], texts: list[str], current: float) -> dict[str, Any]:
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
        "hovertemplate": "%{hovertext}" + _CLICK,
    }


def _crosses(stages: Sequence[dict[str, Estimate]], colour: str) -> dict[str, Any]:
    trace: dict[str, Any] = {}
    for axis, name in (("x", "auc"), ("y", "di")):
        values = [stage[name] for stage in stages]
        trace[axis] = [value.mean for value in values]
        trace[f"error_{axis}"] = {
            "array": [(value.high or 0) - (value.mean or 0) for value in values],
            "arrayminus": [(value.mean or 0) - (value.low or 0) for value in values],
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


def _finish(figure: go.Figure, title: str, x: str, y: str | None, *, height: int) -> go.Figure:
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
