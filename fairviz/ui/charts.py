"""Showing Plotly figures the same way on every page."""

from typing import TYPE_CHECKING, Any

import streamlit as st

from fairviz.features.plots import palette
from fairviz.io.export import table_bytes

if TYPE_CHECKING:
    import pandas as pd
    import plotly.graph_objects as go


def show_chart(
    figure: "go.Figure",
    *,
    key: str,
    data: "pd.DataFrame | None" = None,
    about: str | None = None,
    **options: Any,
) -> Any:
    """The chart, with buttons to save its image and `data`, and `about` as its help.

    `options` go to Streamlit.
    """
    config = {
        "displaylogo": False,
        "displayModeBar": True,
        "modeBarButtons": [["toImage"]],
        "toImageButtonOptions": {"filename": f"fairviz-{key}", "scale": 2},
    }
    buttons = {
        "bgcolor": "rgba(0,0,0,0)",
        "color": palette.ORIGINAL,
        "activecolor": palette.REPAIRED,
    }
    figure.update_layout(modebar=buttons, dragmode=False)
    with st.container(key=f"chart-{key}", gap=None):
        event = st.plotly_chart(figure, key=key, config=config, **options)
        below = st.container(horizontal=True, vertical_alignment="center")
        if about is not None:
            below.caption("What is this?", help=about, width="content")
        if data is not None:
            with below:
                data_button(data, key, key=f"{key}-data", about="this figure's numbers")
    return event


def data_button(data: "pd.DataFrame", name: str, *, key: str, about: str) -> None:
    """Saves `data` so that no spreadsheet runs a name as a formula."""
    st.download_button(
        "Data",
        lambda: table_bytes(data, "csv"),
        f"fairviz-{name}.csv",
        "text/csv",
        key=key,
        type="tertiary",
        icon=":material/download:",
        on_click="ignore",
        help=f"Save {about} as CSV",
    )
