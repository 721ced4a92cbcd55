"""A tiny repair from rows to new rows, with every number written out."""

from collections.abc import Callable, Sequence

import numpy as np
import plotly.graph_objects as go

from fairviz.features.plots.palette import ORIGINAL, REPAIRED
from fairviz.graph import Graph
from fairviz.teaching.lesson.by_hand import Worked
from fairviz.teaching.lesson.figures import common

# Explore's hues. They are translucent, so that the page's text colour reads on them in any theme.
_LINKS, _COST, _MATCH = "135, 146, 168", "79, 150, 148", "124, 92, 219"
_LEFT, _MIDDLE, _RIGHT = (0, 0.27), (0.345, 0.545), (0.66, 1)


def by_hand_figure(graph: Graph, worked: Worked, person: int, shown: int) -> go.Figure:
    """The network, and the first `shown` of the five tables."""
    figure = common.canvas().update_layout(margin={"t": 52, "b": 28})
    names, split = graph.ids, len(worked.costs)
    marked = [f"<b>▸ {n}</b>" if shown > 3 and at == person else n for at, n in enumerate(names)]
    day, night = marked[:split], names[split:]
    _network(figure, graph, worked, (_LEFT, (0, 0.474)), solved=shown > 4)

    def table(
        number: int,
        title: str,
        place: tuple[common.Span, common.Span],
        values: np.ndarray,
        labels: tuple[Sequence[str], Sequence[str]],
        hue: str,
        write: Callable[[float], str] = _short,
    ) -> None:
        if number > shown:
            return
        x = common.ticks(labels[1]) | {"side": "top", "range": [-0.5, len(labels[1]) - 0.5]}
        y = common.ticks(labels[0]) | {"range": [len(labels[0]) - 0.5, -0.5]}
        axes = common.panel(figure, number + 1, f"{number} · {title}", place, x, y, lift=26)
        figure.add_traces(_cells(values, hue, write, axes))

    table(1, "Rows: who knows whom", (_LEFT, (0.57, 1)), worked.rows, (marked, names), _LINKS)
    costs = (_MIDDLE, (0.68, 1))
    table(2, "Cost: how unlike", costs, worked.costs, (day, night), _COST, "{:g}".format)
    table(3, "Coupling: tokens", (_MIDDLE, (0.1, 0.42)), worked.tokens, (day, night), _MATCH)
    terms = worked.terms(person)
    labels = [f"+ {share * len(names)}/{len(names)} of {names[owner]}" for share, owner in terms]
    labels = [labels[0].removeprefix("+ "), *labels[1:], f"<b>= new {names[person]}</b>"]
    values = np.vstack([worked.rows[[owner for _, owner in terms]], worked.new_rows[person]])
    place = (_RIGHT, (max(0.58, 1 - 0.08 * len(values)), 1))
    table(4, f"{names[person]}'s new row", place, values, (labels, names), _LINKS)
    table(5, "All repaired rows", (_RIGHT, (0, 0.43)), worked.new_rows, (marked, names), _LINKS)
    return figure


def _short(value: float) -> str:
    """Nothing for 0, and .44 for 0.44: the cells are narrow."""
    return f"{round(value, 2):g}".removeprefix("0")


def _cells(
    values: np.ndarray, hue: str, write: Callable[[float], str], axes: dict[str, str]
) -> list[go.Heatmap | go.Scatter]:
    row, column = np.indices(values.shape).reshape(2, -1)
    shades = go.Heatmap(
        z=values,
        zmin=0,
        zmax=max(1, values.max()),
        colorscale=[[0, f"rgba({hue}, 0.08)"], [1, f"rgba({hue}, 0.7)"]],
        showscale=False,
        xgap=2,
        ygap=2,
        hoverinfo="skip",
        **axes,
    )
    texts = [write(value) for value in values.ravel().tolist()]
    options = {"mode": "text", "textfont_size": 14, "hoverinfo": "skip", "showlegend": False}
    return [shades, go.Scatter(x=column, y=row, text=texts, **options, **axes)]


def _network(
    figure: go.Figure,
    graph: Graph,
    worked: Worked,
    place: tuple[common.Span, common.Span],
    *,
    solved: bool,
) -> None:
    count, split = graph.node_count, len(worked.costs)
    # On a circle no link passes behind a node. The first group takes the left side.
    angles = np.pi + 2 * np.pi * (np.arange(count) - (split - 1) / 2) / count
    places = np.column_stack([np.cos(angles), np.sin(angles)])
    x, y = (common.HIDDEN | {"range": [-reach, reach]} for reach in (1.55, 1.5))
    common.panel(figure, 1, "The network", place, x, y)
    if solved:
        added = np.argwhere(np.triu((worked.repaired > 0) & (worked.rows == 0)))
        line = {"color": REPAIRED, "width": 1, "dash": "dot"}
        figure.add_trace(common.links(places, added, line, "link added by the repair"))
    linked = np.argwhere(np.triu(worked.rows))
    figure.add_trace(common.links(places, linked, {"color": ORIGINAL, "width": 2.5}))
    for trace in common.nodes(graph, places, 15):
        figure.add_trace(trace.update(name=f"{trace.name} shift"))
    x, y = (places * [1.35, 1.27]).T
    figure.add_scatter(x=x, y=y, mode="text", text=graph.ids, hoverinfo="skip", showlegend=False)
