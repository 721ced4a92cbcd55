"""The yardstick: a plain Streamlit page with Plotly charts, which computes nothing.

Without an argument it has one small chart. Given a file of arrays, it has a slider and the
Explore page's eight charts, redrawn by a rerun.
"""

import sys
from typing import Any

import plotly.graph_objects as go
import streamlit as st


@st.cache_resource
def arrays(path: str) -> dict[str, Any]:
    import numpy as np

    return dict(np.load(path))


def eight_charts(path: str) -> None:
    stop = st.slider("stop", 0, 13)
    shown = {name: array for name, array in arrays(path).items() if name[0] == str(stop % 2)}
    columns = st.columns(3)
    for place, (name, array) in enumerate(shown.items()):
        if array.shape[1] == 2:
            trace = go.Scatter(x=array[:, 0], y=array[:, 1], mode="markers")
        else:
            trace = go.Heatmap(z=array)
        layout = {"title": f"stop {stop}", "height": 350}
        columns[place % 3].plotly_chart(go.Figure(trace, layout), key=name[1:])


st.set_page_config(layout="wide")
if len(sys.argv) > 1:
    eight_charts(sys.argv[1])
else:
    st.plotly_chart(go.Figure(go.Bar(y=[2, 3, 1])))
