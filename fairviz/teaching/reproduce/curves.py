"""The paper's curves over λ as one page that needs no network."""

from collections.abc import Sequence
from itertools import groupby
from math import ceil

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from fairviz.features.plots.palette import group_colour, group_symbol
from fairviz.measure.catalogue import METRICS
from fairviz.measure.intervals import show_estimate
from fairviz.teaching.reproduce.findings import Finding
from fairviz.wording import counted

_ORDER = ("assortativity", "rb", "auc", "di", "consistency")
_COLUMNS = 3


def curves_figure(findings: Sequence[Finding]) -> go.Figure:
    """A panel a network. Each network's findings are its original, then one for each λ."""
    panels = [list(rows) for _, rows in groupby(findings, lambda finding: finding.network)]
    columns = min(_COLUMNS, len(panels))
    rows = ceil(len(panels) / columns)
    titles = [_title(panel[-1]) for panel in panels]
    figure = make_subplots(rows, columns, subplot_titles=titles, vertical_spacing=0.3 / rows)
    named = set()
    for number, (original, *stops) in enumerate(panels):
        place = {"row": number // columns + 1, "col": number % columns + 1}
        for name in original.ours:
            figure.add_traces(
                _curve(name, original, stops, in_legend=name not in named),
                rows=place["row"],
                cols=place["col"],
            )
            named.add(name)
    figure.update_xaxes(type="category", title={"text": "λ", "standoff": 4})
    figure.update_yaxes(matches="y")
    figure.update_layout(
        title={
            "text": "Node2Vec after the repair, as λ grows",
            "subtitle_text": "Bars are 95% intervals. Dashed lines are the original graph.",
        },
        template="plotly_white",
        height=200 + 340 * rows,
        margin={"t": 120},
    )
    return figure


def curves_page(findings: Sequence[Finding]) -> str:
    figure = curves_figure(findings)
    return str(
        figure.to_html(include_plotlyjs=True, div_id="curves", config={"displaylogo": False})
    )


def _title(finding: Finding) -> str:
    runs = "split" if "auc" in finding.ours else "graph"
    return f"{finding.network}, {counted(finding.runs, runs)}, {finding.variant}"


def _curve(
    name: str, original: Finding, stops: Sequence[Finding], *, in_legend: bool
) -> list[go.Scatter]:
    metric, position = METRICS[name], _ORDER.index(name)
    colour, values = group_colour(position), [stop.ours[name] for stop in stops]
    shared = {"x": [f"{stop.lam:g}" for stop in stops], "legendgroup": name}
    before = go.Scatter(
        **shared,
        y=[original.ours[name].mean] * len(stops),
        mode="lines",
        line={"color": colour, "dash": "dash", "width": 1},
        showlegend=False,
        hovertemplate=f"original {metric.term} %{{y:.2f}}<extra></extra>",
    )
    after = go.Scatter(
        **shared,
        y=[value.mean for value in values],
        error_y={
            "array": [(value.high or 0) - (value.mean or 0) for value in values],
            "arrayminus": [(value.mean or 0) - (value.low or 0) for value in values],
            "thickness": 1,
        },
        name=f"{metric.title} ({metric.term})",
        mode="lines+markers",
        line={"color": colour},
        marker={"symbol": group_symbol(position), "size": 9},
        showlegend=in_legend,
        hovertext=[f"{metric.term} {show_estimate(name, value)}" for value in values],
        hovertemplate="λ = %{x}<br>%{hovertext}<extra></extra>",
    )
    return [before, after]
