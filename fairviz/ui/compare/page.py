"""The Compare page: chosen predictors and fixes on the same splits, shown as each finishes."""

from collections.abc import Hashable, Sequence

import streamlit as st

from fairviz.features.compare.measuring import comparison_of, needed_trials
from fairviz.features.compare.methods import Method
from fairviz.features.compare.pictures import picture
from fairviz.fixes.registry import WITH_LIMITS
from fairviz.models.embedding.projection import SLOW_PROJECTIONS
from fairviz.run.cautions import rival_settings
from fairviz.run.execution.job import Job, score_job
from fairviz.run.trial import Trial, trials
from fairviz.ui import background, sidebar, state
from fairviz.ui.compare import choice, results


def show() -> None:
    graph, settings = state.current_graph(), state.current_settings()
    st.header("Which predictor and which fix suit this graph?", anchor=False)
    buttons = st.container(horizontal=True, vertical_alignment="center", gap="xsmall")
    with buttons:
        chosen = choice.show()
    methods = chosen.methods
    sidebar.show(
        without={"predictor", "fix", *([] if _drawn(methods) else ["projection"])},
        measured=[method.settings(settings) for method in methods],
    )
    if not methods:
        background.cancel()
        st.info("Choose at least one predictor under “Predictors and fixes”.")
        return

    with st.container(key="status-compare-limits"):
        if settings.limits_set:
            st.caption(
                f"Only “{WITH_LIMITS.title}” keeps to your limits. The rest go without them."
            )

    # The quick predictors come last. They are tried, as on other pages, in case one does better.
    rivals = rival_settings(graph, methods[0].settings(settings))
    every = [*needed_trials(methods, settings), *(one for r in rivals for one in trials(r))]
    drawing = {method.name: _picture_job(method.trial(settings, 0)) for method in _drawn(methods)}
    scoring = {trial.key: score_job(graph, trial) for trial in every}
    jobs: dict[Hashable, Job] = {job.key: job for job in (*scoring.values(), *drawing.values())}
    with buttons:
        answers = background.results(list(jobs.values()), "Measuring each fix")
    cancelled = background.is_cancelled(list(jobs.values()))
    by_key = dict(zip(jobs, answers, strict=True))

    scores = {key: by_key[job.key] for key, job in scoring.items()}
    comparison = comparison_of(graph, settings, methods, scores)
    pictures = {name: by_key[job.key] for name, job in drawing.items()}
    command = chosen.command(state.visit().command_words, settings)
    results.show(comparison, pictures, command, unfinished="Cancelled" if cancelled else "Waiting…")


def _drawn(methods: Sequence[Method]) -> list[Method]:
    """The first with each embedding: a re-ranking has that of its predictor."""
    first: dict[Hashable, Method] = {}
    for method in methods:
        if method.model.has_vectors:
            first.setdefault(method.trial(state.current_settings(), 0).scorer_key, method)
    return list(first.values())


def _picture_job(trial: Trial) -> Job:
    here = state.visit()
    identity = (trial.scorer_key, here.projection)
    affinity = score_job(here.graph, trial).affinity
    is_slow = here.projection in SLOW_PROJECTIONS
    return Job(picture, here.graph, (trial, here.projection), identity, affinity, is_slow)
