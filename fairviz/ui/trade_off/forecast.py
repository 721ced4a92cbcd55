"""What rounds of suggestions would do to the network. It runs only when it is asked for."""

from dataclasses import replace
from typing import Any

import streamlit as st

from fairviz.features.forecast.figure import forecast_figure
from fairviz.features.forecast.loop import Assumptions, forecast_jobs
from fairviz.features.forecast.summary import Forecast
from fairviz.run.execution.bookkeeping import Pressed
from fairviz.setting import declared
from fairviz.ui import background, state
from fairviz.ui.charts import show_chart
from fairviz.ui.controls import bound
from fairviz.ui.text import plain

_TOPIC, _ASSUMED, _ASKED = Pressed("forecast"), "forecast-assumed", "forecast-asked"
_ABOUT = (
    "The Gini is 0 when all have equally many links, and near 1 when a few have them all. Bands "
    "are 95% intervals over the runs. Point at a group's line for its own."
)


def show() -> None:
    graph, settings = state.current_graph(), state.current_settings()
    st.subheader("What would these suggestions do to the network?", anchor=False)
    both = "" if settings.fixer.changes_nothing else ", without the fix and with it"
    st.caption(f"Simulate rounds in which some suggestions become links{both}.")
    row = st.container(horizontal=True, vertical_alignment="bottom")
    with row:
        _control("rounds")
        _control("accept", step=0.05, format="%g")
        if not graph.kind.has_items:
            _control("accept_across", step=0.05, format="%g", placeholder="The same")
    assumptions = replace(_assumed(), accept_across=None) if graph.kind.has_items else _assumed()
    jobs = forecast_jobs(graph, settings, assumptions)
    keys = [job.key for job in jobs]
    is_asked = st.session_state.get(_ASKED) == keys
    row.button(
        "Run the forecast",
        key="forecast-run",
        type="primary",
        disabled=is_asked,
        on_click=st.session_state.update,
        args=({_ASKED: keys},),
    )
    if not is_asked:
        background.cancel(_TOPIC)
        return
    runs = background.results(jobs, "Simulating", topic=_TOPIC)
    if all(map(background.is_ready, runs)):
        _result(Forecast(graph, settings, assumptions, runs))


def _assumed() -> Assumptions:
    assumptions: Assumptions = st.session_state.setdefault(_ASSUMED, Assumptions())
    return assumptions


def _control(name: str, **options: Any) -> None:
    declaration = declared(Assumptions)[name]
    least, most = map(declaration.kind, declaration.within or ())

    def write(value: Any) -> None:
        st.session_state[_ASSUMED] = replace(_assumed(), **{name: value})

    value = getattr(_assumed(), name)
    widget = bound(f"forecast-{name}", lambda: getattr(_assumed(), name), write)
    # A field can be emptied only if it starts empty, so the value goes in by its key.
    st.session_state.setdefault(widget["key"], value)
    options |= {"value": None} if declaration.default is None else {}
    st.number_input(
        declaration.label, least, most, help=declaration.help, width=200, **options, **widget
    )


def _result(forecast: Forecast) -> None:
    st.markdown(f"**{plain(forecast.answer)}**")
    show_chart(forecast_figure(forecast), key="forecast", data=forecast.table(), about=_ABOUT)
    for warning in forecast.proxies:
        st.warning(plain(warning))
