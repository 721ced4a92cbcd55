"""Step 3: strength from 0 to 1, and the groups merge in the embedding."""

from pathlib import Path

import pandas as pd

from fairviz.execution.job import Job
from fairviz.lesson.figures.merging import SHOWN_METRICS, merging_figure, pictures
from fairviz.pipeline.settings import Settings
from fairviz.ui.learn.stage import Stage, nearest, outcome_job, sample, shown

STAGES = tuple(Settings(strength=tenths / 10) for tenths in range(11))
_OPTIONS = {"0.5 to 0.6": 0.55, "0.6 to 0.8": 0.7, "Above 0.8": 0.85}


def jobs() -> list[Job]:
    graph = sample("workplace")
    return [Job(pictures, graph, (STAGES,)), *(outcome_job(graph, at) for at in STAGES)]


def show(stage: Stage) -> None:
    graph = sample("workplace")
    stage.offer_explore(graph, STAGES[-1])
    stage.tell(
        f"Back to the {graph.node_count} colleagues. The recommender's model gives each a "
        "position, worked out from their links: an **embedding**. In it, men and women stand "
        "apart.\n\nThe repair's **strength** goes from 0 (borrow nothing) to 1 (borrow in full)."
    )
    if not (results := stage.wait(jobs())):
        return
    places, *outcomes = results
    full = outcomes[-1]
    accuracy, fairness = shown(full, "auc"), shown(full, "di")
    stage.ask(
        f"The model's **accuracy** at finding real links is {accuracy[0]}, where a coin gets 0.5. "
        "What is left of it at full strength?",
        list(_OPTIONS),
        nearest(_OPTIONS, full.change("auc")[1]),
        f"Accuracy only slips to {accuracy[1]}, while the two groups merge and DI rises from "
        f"{fairness[0]} to {fairness[1]}.\n\nThe model can no longer tell the genders apart, but "
        "it still sees the teams, and teams predict links well.",
    )
    stage.invite("Press Play under the picture, or drag the strength yourself.")
    script = Path(__file__).with_name("keys.js").read_text(encoding="utf-8")
    stage.words.html(f"<script>{script}</script>", unsafe_allow_javascript=True)
    tables = [
        pd.DataFrame({"id": graph.ids, "gender": graph.attributes["gender"], "x": x, "y": y})
        .assign(strength=found.settings.strength)
        .assign(**{name: found.after[name].mean for name in SHOWN_METRICS})
        for (x, y), found in zip(places.transpose(0, 2, 1), outcomes, strict=True)
    ]
    stage.draw(
        merging_figure(graph, places, outcomes, playable=stage.answered),
        pd.concat(tables),
        "Each mark is a person. The model is trained afresh at each strength, with λ = 0, and its "
        "many dimensions are flattened to two. Group leakage is how well gender can be guessed "
        "from all of those dimensions; below 0.5 is no fairer than 0.5. The bars are means over "
        f"{full.settings.splits} tests on links that were held out. With the keyboard on Play, "
        "the arrow keys change the strength.",
    )
