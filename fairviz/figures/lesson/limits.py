"""A small graph beside what its repair does to three metrics."""

import numpy as np
import plotly.graph_objects as go

from fairviz.figures.explore.drawing import force_layout
from fairviz.figures.lesson import parts
from fairviz.graph import Graph
from fairviz.graph.views import edge_list
from fairviz.study.lesson.outcome import Outcome
from fairviz.study.steps import Study

SHOWN_METRICS = ("assortativity", "di", "auc")


def drawing(study: Study) -> np.ndarray:
    return force_layout(study.graph.adjacency)


def limits_figure(graph: Graph, places: np.ndarray, found: Outcome, *, solved: bool) -> go.Figure:
    figure = parts.canvas()
    title = f"{graph.name} before repair"
    parts.panel(figure, 1, title, ((0, 0.62), (0, 1)), parts.HIDDEN, parts.HIDDEN)
    line = {"color": parts.FAINT, "width": 1}
    figure.add_trace(parts.links(places, edge_list(graph.adjacency)[0], line))
    for trace in parts.nodes(graph, places, 10):
        figure.add_trace(trace.update(name=f"group {trace.name}: {len(trace.x)} nodes"))
    for number, name, place in zip((2, 3, 4), SHOWN_METRICS, parts.METRIC_PLACES, strict=True):
        axes = parts.metric_panel(figure, number, name, parts.METRIC_NOTES[name], place)
        after = found.after[name] if solved else None
        figure.add_trace(parts.metric_bars(name, found.before[name], after, **axes))
    return figure
