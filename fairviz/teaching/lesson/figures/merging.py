"""The embedding as the repair's strength rises: an animation that runs in the browser."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from fairviz.features.plots.palette import REPAIRED
from fairviz.graph import Graph
from fairviz.models.embedding.projection import fit_projection
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial
from fairviz.teaching.lesson.figures import common
from fairviz.teaching.lesson.repair_effect import RepairEffect

PROJECTION = "groups"
SHOWN_METRICS = ("di_at_k", "di", "recall_at_k")
_FRAME_MILLISECONDS = 550


def pictures(pipeline: Pipeline, stages: Sequence[Settings]) -> np.ndarray:
    """(stages, N, 2): the embedding under each of these settings, in the original's axes."""
    original = pipeline.vectors(Trial(stages[0].unfixed))
    fitted = fit_projection(
        PROJECTION, original, seed=stages[0].seed, membership=pipeline.graph.membership
    )
    return np.array([fitted.place(pipeline.vectors(Trial(at))) for at in stages])


def merging_figure(
    graph: Graph, places: np.ndarray, effects: Sequence[RepairEffect], *, playable: bool
) -> go.Figure:
    """Unless it is `playable`, the figure holds its first frame alone."""
    figure = common.canvas()
    figure.update_layout(legend={"x": 0.58, "xanchor": "right", "y": 1, "yanchor": "top"})
    low, high = places.min(axis=(0, 1)), places.max(axis=(0, 1))
    x, y = (
        {"range": [start - 0.15, end + 0.15], "showticklabels": False}
        for start, end in zip(low, high, strict=True)
    )
    x["title_text"] = "← the direction in which the groups differ most →"
    common.panel(figure, 1, "What the model sees", ((0, 0.58), (0.17, 1)), x, y)
    axes = [common.metric_panel(figure, at, name) for at, name in enumerate(SHOWN_METRICS)]

    def traces(stage: int) -> list[Any]:
        bars = [
            common.metric_bars(name, effects[stage], solved=playable, **on)
            for name, on in zip(SHOWN_METRICS, axes, strict=True)
        ]
        return [*common.nodes(graph, places[stage], 9, opacity=0.85), *bars]

    figure.add_traces(traces(0))
    if playable:
        names = [f"{effect.settings.strength:g}" for effect in effects]
        figure.frames = [go.Frame(data=traces(at), name=name) for at, name in enumerate(names)]
        figure.update_layout(_controls(names))
    return figure


def _controls(names: Sequence[str]) -> dict[str, Any]:
    def move(frames: Sequence[str], milliseconds: int) -> dict[str, Any]:
        timing = {
            "mode": "immediate",
            "frame": {"duration": milliseconds, "redraw": False},
            "transition": {"duration": 0.8 * milliseconds, "easing": "linear"},
        }
        return {"method": "animate", "args": [list(frames), timing]}

    play = {"label": "▶ Play", **move(names, _FRAME_MILLISECONDS)}
    slider = {
        "steps": [{"label": name, **move([name], 200)} for name in names],
        "currentvalue": {"prefix": "Repair strength: "},
        "activebgcolor": REPAIRED,
        "bgcolor": REPAIRED,
        "pad": {"t": 0, "b": 0, "l": 90},
        **{"x": 0, "len": 0.58, "y": 0.1, "yanchor": "top"},
    }
    menu = {"type": "buttons", "buttons": [play], "showactive": False, "borderwidth": 0}
    place = {"x": 0, "xanchor": "left", "y": 0.05, "yanchor": "top"}
    return {"sliders": [slider], "updatemenus": [menu | place]}
