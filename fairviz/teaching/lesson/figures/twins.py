"""Two twins' lists, whom they borrow from, and what λ does to them and to group fairness."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from fairviz.features.plots.palette import ORIGINAL, REPAIRED
from fairviz.graph import Graph
from fairviz.teaching.lesson.figures import common
from fairviz.teaching.lesson.repair_effect import RepairEffect
from fairviz.teaching.lesson.twins import Borrowing, Example

_NAMED_LENDERS = 7
_SHADES = [[0, "rgba(135, 146, 168, 0.1)"], [1, "rgba(124, 92, 219, 0.45)"]]


def lists_figure(graph: Graph, example: Example, titles: Sequence[str]) -> go.Figure:
    """A panel for each stage, with the suggestions that both twins get at the top."""
    figure = common.canvas().update_layout(showlegend=False, margin={"t": 84, "b": 56})
    heads = common.ticks([f"<b>{graph.ids[node]}</b>" for node in example.nodes])
    x = heads | {"side": "top", "range": [-0.5, 1.5]}
    for at, (lists, served) in enumerate(zip(example.lists, example.served, strict=True)):
        both, length = {*lists[0]} & {*lists[1]}, max(map(len, lists))
        title = f"{titles[at]}</b><br>{len(both)} of {length} in common<b>"
        span, y = (0.345 * at, 0.345 * at + 0.31), common.HIDDEN | {"range": [length - 0.5, -0.5]}
        axes = common.panel(figure, at + 1, title, (span, (0, 1)), x, y, lift=30)
        shades = [[int(row < len(both))] * 2 for row in range(length)]
        figure.add_heatmap(
            z=shades, zmin=0, zmax=1, colorscale=_SHADES, showscale=False, xgap=2, ygap=2, **axes
        )
        for column, own in enumerate(lists):
            names = [graph.ids[node] for node in (*sorted(both), *sorted({*own} - both))]
            figure.add_scatter(
                x=[column] * len(names), y=list(range(len(names))), text=names, mode="text", **axes
            )
        fairness, agreement = served.parity.mean, served.estimates["agreement"].mean
        figure.add_annotation(
            text=f"All twins: agreement {agreement:.2f}<br>All lists: DI {fairness:.2f}",
            **{"x": span[0], "xref": "paper", "xanchor": "left", "align": "left"},
            **{"y": 0, "yref": "paper", "yanchor": "top", "yshift": -6},
            showarrow=False,
        )
    return figure.update_traces(hoverinfo="skip", textfont_size=14)


def twins_figure(
    graph: Graph,
    by_lam: Mapping[float, Borrowing],
    effects: Sequence[RepairEffect],
    lam: float,
    *,
    solved: bool,
) -> go.Figure:
    """`effects` has one for each λ. Until it is `solved`, the curves stop at the first."""
    figure = common.canvas().update_layout(margin_b=44, barmode="overlay", showlegend=False)
    _lenders(figure, graph, by_lam[lam])
    lams, here = list(by_lam), list(by_lam).index(lam)
    x = common.ticks([f"{stop:g}" for stop in lams]) | {"range": [-0.5, len(lams) - 0.5]}
    x["title_text"] = "λ"
    alike = [twins.in_common for twins in by_lam.values()]
    fairness = [effect.means("di_at_k")[1] for effect in effects]
    curves = (
        ("Borrowing they have in common", (0.61, 1), alike, ".0%"),
        ("Group fairness</b> DI of suggestions<b>", (0, 0.39), fairness, ".2f"),
    )
    for number, (title, height, values, form) in enumerate(curves, start=2):
        y = {"range": [0, 1.25], "tickvals": [0, 0.5, 1], "tickformat": form, "showline": True}
        axes = common.panel(figure, number, title, ((0.62, 1), height), x, y)
        _curve(figure, values if solved else values[:1], here, form, axes)
    _before(figure, effects[0].means("di_at_k")[0], axes)
    return figure


def _lenders(figure: go.Figure, graph: Graph, twins: Borrowing) -> None:
    totals = twins.shares.sum(axis=0)
    order = np.argsort(-totals, kind="stable")[: np.count_nonzero(totals > 1e-6)]
    named, rest = np.split(order, [_NAMED_LENDERS])
    labels, shares = [graph.ids[node] for node in named], twins.shares[:, named]
    if len(rest):
        labels.append(f"{len(rest)} more")
        shares = np.column_stack([shares, twins.shares[:, rest].sum(axis=1)])
    x = {"range": [-1.25, 1.25], "tickvals": [-0.5, 0.5], "side": "top", "zeroline": True}
    x |= {"ticktext": [f"<b>{graph.ids[node]}</b>" for node in twins.nodes], "tickangle": 0}
    y = common.ticks(labels) | {"range": [_NAMED_LENDERS + 0.5, -0.5]}
    common.panel(figure, 1, "Whose links they borrow", ((0, 0.53), (0, 0.94)), x, y, lift=29)
    for side, own in zip((-1, 1), shares, strict=True):
        figure.add_bar(
            x=side * own,
            y=list(range(len(own))),
            orientation="h",
            marker={"color": REPAIRED, "opacity": 1 if side < 0 else 0.6},
            text=[f"{share:.0%}" if share >= 0.005 else "" for share in own],
            textposition="outside",
            hoverinfo="skip",
        )


def _curve(
    figure: go.Figure, values: Sequence[float], here: int, form: str, axes: dict[str, Any]
) -> None:
    places = range(len(values))
    figure.add_scatter(
        x=list(places),
        y=values,
        mode="lines+markers+text",
        line={"color": REPAIRED, "width": 2},
        marker={
            "size": [15 if at == here else 7 for at in places],
            "symbol": ["diamond" if at == here else "circle" for at in places],
            "opacity": 1,
            "line_width": 0,
        },
        text=[f"<b>{values[at]:{form}}</b>" if at == here else "" for at in places],
        textposition="top center",
        hovertemplate=f"%{{y:{form}}}<extra></extra>",
        **axes,
    )


def _before(figure: go.Figure, value: float, axes: dict[str, Any]) -> None:
    on = {"xref": f"{axes['xaxis']} domain", "yref": axes["yaxis"]}
    line = {"color": ORIGINAL, "dash": "dash", "width": 2}
    figure.add_shape(type="line", x0=0, x1=1, y0=value, y1=value, line=line, layer="below", **on)
    figure.add_annotation(
        text=f"before repair: {value:.2f}", x=0.4, y=value, yshift=-12, showarrow=False, **on
    )
