"""Step 6: accepted suggestions become links, and the model learns from them."""

from dataclasses import replace
from typing import Any

import pandas as pd

from fairviz.features.forecast.loop import Assumptions, forecast_jobs
from fairviz.features.forecast.summary import Forecast, Runs
from fairviz.measure.intervals import Estimate
from fairviz.run.execution.job import Job
from fairviz.teaching.lesson.figures.feedback import feedback_figure
from fairviz.ui.learn.stage import AT_PARITY, Stage, nearest, sample

GRAPHS = {"G1": "G1", "workplace": "Workplace"}
OPENNESS = {1.0: "as often", 0.5: "half as often", 0.25: "a quarter"}
_SETTINGS, _USUAL = replace(AT_PARITY, top_k=5), Assumptions(accept=0.2, runs=3)


def jobs(name: str = "G1", openness: float = 1.0) -> list[Job]:
    assumptions = replace(_USUAL, accept_across=_USUAL.accept * openness)
    return forecast_jobs(sample(name), _SETTINGS, assumptions)


def _curves(name: str, runs: Runs) -> list[list[Estimate]]:
    """The assortativity without the repair and with it."""
    forecast = Forecast(sample(name), _SETTINGS, _USUAL, runs)
    return [forecast.curve(forecast.figures[0], side) for side in forecast.sides.values()]


def show(stage: Stage) -> None:
    stage.tell(
        "Accepted suggestions become links, and the recommender learns from those too. To see "
        "where that leads we track **segregation**, which is 0 when links ignore the groups and 1 "
        "when none crosses between them."
    )
    row = stage.invite("Make people warier of the other group, or change the graph.")
    shared: dict[str, Any] = {
        "required": True,
        "disabled": not stage.answered,
        "label_visibility": "collapsed",
    }
    row.markdown("Across groups, accept", width="content")
    openness = row.segmented_control(
        "Acceptance across groups",
        OPENNESS,
        default=1.0,
        format_func=OPENNESS.__getitem__,
        **shared,
    )
    name = row.segmented_control(
        "Graph", GRAPHS, default="G1", format_func=GRAPHS.__getitem__, **shared
    )
    stage.offer_explore(sample(name), AT_PARITY)

    # The question stays up while another choice is simulated.
    if first := stage.wait(jobs()):
        unfixed, fixed = ([one.mean or 0.0 for one in curve] for curve in _curves("G1", first))
        start, end, end_repaired = unfixed[0], unfixed[-1], fixed[-1]
        options = {"It does not fall": start, "It halves": start / 2, "It vanishes": 0.0}
        stage.ask(
            f"G1's segregation is {start:.2f}. People accept anyone equally, and nothing is "
            f"repaired. What happens in {_USUAL.rounds} rounds?",
            list(options),
            nearest(options, end),
            f"G1 reaches {end:.2f}: people can only accept whom they are shown. With the repair it "
            f"falls to {end_repaired:.2f}.\n\nThat is no law. The workplace, with its mixed teams, "
            "opens up nearly as much unaided. If its people are wary, fair lists change little.",
        )
    stage.words.container(key="lesson-assumptions").caption(
        f"**A simulation, not a forecast.** Each round the model learns afresh, and everyone sees "
        f"its top {_SETTINGS.top_k} new suggestions and accepts each with a {_USUAL.accept:.0%} "
        "chance. Links form in no other way and never break. Borrowed links only train the model."
    )
    if not first or not (runs := stage.wait(jobs(name, openness), topic="choice")):
        return
    without, repaired = (values if stage.answered else values[:1] for values in _curves(name, runs))
    table = [
        {"model": model, "round": number, **value.to_dict()}
        for model, values in (("without repair", without), ("with repair", repaired))
        for number, value in enumerate(values)
    ]
    stage.draw(
        feedback_figure(_USUAL.rounds, without, repaired),
        pd.DataFrame(table),
        f"The assortativity of the real links, as a mean of {_USUAL.runs} runs with its 95% band. "
        "The repair is at λ = 0, and its automatic strength is found anew each round. Both graphs "
        "are synthetic.",
    )
