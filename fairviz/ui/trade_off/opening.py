"""Charts whose points open Explore at their setting."""

from typing import TYPE_CHECKING

from fairviz.run.settings import Settings
from fairviz.ui import shell, state
from fairviz.ui.charts import show_chart

if TYPE_CHECKING:
    import pandas as pd
    import plotly.graph_objects as go


def open_in_explore(base: Settings, lam: float, strength: float | None = None) -> None:
    chosen = base.strength if strength is None else strength
    state.change_settings(fix=base.fix, lam=lam, strength=chosen)
    shell.go_to("explore")


def clickable_chart(
    figure: "go.Figure", base: Settings, *, key: str, data: "pd.DataFrame", about: str
) -> None:
    """A point's `customdata` is its λ and perhaps its strength; the rest is as in `base`."""
    for trace in (trace for trace in figure.data if trace.customdata is not None):
        trace.hovertemplate += "<br><i>Click to open in Explore</i>"
    event = show_chart(
        figure, key=key, data=data, about=about, on_select="rerun", selection_mode="points"
    )
    for point in event.selection.points:
        if chosen := point.get("customdata"):
            open_in_explore(base, *chosen)
