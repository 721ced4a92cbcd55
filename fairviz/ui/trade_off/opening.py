"""Charts whose points open Explore at their setting."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from fairviz.run.settings import Settings
from fairviz.ui import shell
from fairviz.ui.charts import show_chart

if TYPE_CHECKING:
    import pandas as pd
    import plotly.graph_objects as go


def at_point(base: Settings, lam: float, strength: float | None = None) -> Settings:
    if strength is None:
        return replace(base, lam=lam)
    return replace(base, lam=lam, strength=strength, keep_even=False)


def clickable_chart(
    figure: "go.Figure",
    base: Settings,
    others: Sequence[Settings] = (),
    *,
    key: str,
    data: "pd.DataFrame",
    about: str,
) -> None:
    """A point's `customdata` names the fix of one of `others`, or holds `at_point`'s arguments."""
    for trace in (trace for trace in figure.data if trace.customdata is not None):
        trace.hovertemplate += "<br><i>Click to open in Explore</i>"
    event = show_chart(
        figure, key=key, data=data, about=about, on_select="rerun", selection_mode="points"
    )
    by_fix = {one.fixer.name: one for one in others}
    for point in event.selection.points:
        if chosen := point.get("customdata"):
            shell.open_in_explore(by_fix.get(chosen[0]) or at_point(base, *chosen))
