"""The Compare page: chosen methods on the same splits, shown as each finishes."""

from collections.abc import Hashable, Sequence
from typing import Any

import streamlit as st

from fairviz.comparison.methods import METHODS
from fairviz.comparison.pictures import picture
from fairviz.comparison.results import comparison_of, distinct_trials
from fairviz.execution.cache import MISSING
from fairviz.execution.job import Job, score_job
from fairviz.ui import background, sidebar, state
from fairviz.ui.compare import choice, results

_CANCELLED = "compare-cancelled"


def show() -> None:
    sidebar.show(without={"predictor", "fix"})
    graph, settings = state.current_graph(), state.current_settings()
    st.header("Which method suits this graph?", anchor=False)
    st.markdown(
        "A method is a model that predicts links, alone or after a change to the graph. "
        "The EMD repair aims at group fairness alone; the Laplacian repair also keeps similar "
        "nodes alike. All are tested on the same held-out links."
    )
    names = choice.show()
    buttons = st.container(horizontal=True, vertical_alignment="center")
    with buttons:
        choice.shortcuts()
    if not names:
        background.cancel()
        st.info("Choose two or more methods above, or start with the quick four.")
        return

    trials = distinct_trials(names, settings)
    scoring = [score_job(graph, trial) for trial in trials]
    drawing = {name: _picture_job(name) for name in names}
    # A method's picture follows its scores, whose embedding it can then reuse.
    jobs: dict[Hashable, Job] = {}
    for name in names:
        own = [score_job(graph, trial) for trial in METHODS[name].trials(settings)]
        jobs |= {job.key: job for job in (*own, drawing[name])}
    answers, cancelled = _run(list(jobs.values()), buttons)
    found = dict(zip(jobs, answers, strict=True))

    scores = {trial.key: found[job.key] for trial, job in zip(trials, scoring, strict=True)}
    comparison = comparison_of(graph, settings, names, scores)
    pictures = {name: found[job.key] for name, job in drawing.items()}
    results.show(comparison, pictures, unfinished="Cancelled" if cancelled else "Waiting…")


def _picture_job(name: str) -> Job:
    here = state.visit()
    trial = METHODS[name].trial(here.settings, 0)
    identity = (trial.scorer_key, here.projection)
    affinity = score_job(here.graph, trial).affinity
    return Job(picture, here.graph, (trial, here.projection), identity, affinity)


def _run(jobs: Sequence[Job], buttons: Any) -> tuple[list[Any], bool]:
    """What each job has given, and whether this very list is cancelled; any other runs again."""
    keys = [job.key for job in jobs]
    cancelled = st.session_state.get(_CANCELLED) == keys
    with buttons:
        control = st.empty()
        status = st.container()
    with status:
        if cancelled:
            background.cancel()
            found = background.peek(jobs)
            st.caption("Cancelled. What had finished is shown below.")
            background.show_failures(jobs, found)
        else:
            st.session_state.pop(_CANCELLED, None)
            found = background.results(jobs, "Measuring")
    if cancelled or any(result is MISSING for result in found):
        control.button(
            "Resume" if cancelled else "Cancel",
            key="compare-control",
            on_click=st.session_state.update,
            args=({_CANCELLED: None if cancelled else keys},),
        )
    return found, cancelled
