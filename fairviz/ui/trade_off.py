"""The Trade-off page: every metric against λ."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import streamlit as st

from fairviz.evaluation.catalogue import HEADLINE, METRICS
from fairviz.execution.job import score_job
from fairviz.pipeline.settings import STOPS
from fairviz.pipeline.sweep import Evaluation, cautions, evaluation_of, trials
from fairviz.pipeline.tables import metrics_table
from fairviz.plots.trade_off import fairness_against_accuracy, metric_curve
from fairviz.ui import background, shell, sidebar, state, theory
from fairviz.ui.charts import show_chart

if TYPE_CHECKING:
    import plotly.graph_objects as go


def show() -> None:
    sidebar.show(without={"projection"})
    settings = state.current_settings()
    st.header("What does fairness cost?", anchor=False)
    st.markdown(
        "Each point is the repair at one λ, tested on links that were held out first. Bands and "
        f"bars are 95% intervals over {settings.splits} splits, and the diamond is the current λ. "
        "**Click a point** to open it in Explore."
    )
    stops = sorted({*STOPS, settings.lam})
    with st.container(key="steady"):
        found = _finished(stops)
    if not found:
        st.info("The curves appear here as each λ is measured. You can leave and come back.")
        return
    for caution in cautions(found):
        st.warning(caution)

    wide, narrow = st.columns([2, 3], gap="medium")
    with wide:
        _chart(
            fairness_against_accuracy(found, settings.lam), "fairness-accuracy", found, "di", "auc"
        )
    with narrow:
        _curves(HEADLINE, found, stops, across=2)
    _keyboard_choice(stops)
    st.subheader("More measures", anchor=False)
    _curves([name for name in METRICS if name not in HEADLINE], found, stops, across=3)
    theory.show()


def _finished(stops: Sequence[float]) -> list[Evaluation]:
    """The stops whose every split is in, in order of λ."""
    graph, settings = state.current_graph(), state.current_settings()
    nearest = sorted(stops, key=lambda lam: abs(stops.index(lam) - stops.index(settings.lam)))
    at = [replace(settings, lam=lam) for lam in nearest]
    wanted = [*trials(settings.unfixed), *(trial for stop in at for trial in trials(stop))]
    results = background.results([score_job(graph, trial) for trial in wanted], "Measuring each λ")
    count = settings.splits
    before, *after = (results[start : start + count] for start in range(0, len(results), count))
    found = [
        evaluation_of(graph, stop, before, scores)
        for stop, scores in zip(at, after, strict=True)
        if all(map(background.is_ready, [*before, *scores]))
    ]
    return sorted(found, key=lambda evaluation: evaluation.lam)


def _curves(
    names: Sequence[str], found: list[Evaluation], stops: Sequence[float], *, across: int
) -> None:
    for start in range(0, len(names), across):
        for column, name in zip(st.columns(across), names[start : start + across], strict=False):
            with column:
                figure = metric_curve(name, found, stops, state.current_settings().lam)
                _chart(figure, name, found, name)


def _chart(figure: "go.Figure", key: str, found: list[Evaluation], *names: str) -> None:
    table = metrics_table(found)
    event = show_chart(
        figure,
        key=key,
        data=table[table["metric"].isin(names)],
        about=" ".join(METRICS[name].meaning for name in names),
        on_select="rerun",
        selection_mode="points",
    )
    for point in event.selection.points:
        if point.get("customdata"):
            _open(point["customdata"][0])


def _keyboard_choice(stops: Sequence[float]) -> None:
    lam = st.pills("Or open a λ in Explore from here", stops, format_func="{:g}".format)
    if lam is not None:
        _open(lam)


def _open(lam: float) -> None:
    state.change_settings(lam=lam)
    shell.go_to("explore")
