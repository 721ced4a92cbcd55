"""A small graph beside what its repair does to three metrics."""

import numpy as np
import plotly.graph_objects as go

from fairviz.features.plots.network_layout import force_layout
from fairviz.graph import Graph
from fairviz.graph.views import edge_list
from fairviz.run.steps import Pipeline
from fairviz.teaching.lesson.figures import common
from fairviz.teaching.lesson.repair_effect import RepairEffect

SHOWN_METRICS = ("di_at_k", "least_exposure", "recall_at_k")


def drawing(pipeline: Pipeline) -> np.ndarray:
    return force_layout(pipeline.graph.adjacency)


def limits_figure(
    graph: Graph, places: np.ndarray, effect: RepairEffect, *, solved: bool
) -> go.Figure:
    figure = common.canvas()
    title = f"{graph.name} before repair"
    common.panel(figure, 1, title, ((0, 0.58), (0, 1)), common.HIDDEN, common.HIDDEN)
    line = {"color": common.FAINT, "width": 1}
    figure.add_trace(common.links(places, edge_list(graph.adjacency)[0], line))
    for trace in common.nodes(graph, places, 10):
        figure.add_trace(trace.update(name=f"group {trace.name}: {len(trace.x)} nodes"))
    for position, name in enumerate(SHOWN_METRICS):
        axes = common.metric_panel(figure, position, name)
        figure.add_trace(common.metric_bars(name, effect, solved=solved, **axes))
    return figure
