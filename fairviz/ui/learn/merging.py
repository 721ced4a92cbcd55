"""Step 3: strength from 0 to 1. The groups merge in the embedding, and the lists overshoot."""

from dataclasses import asdict

import pandas as pd

from fairviz.execution.job import Job
from fairviz.lesson.figures.merging import SHOWN_METRICS, merging_figure, pictures
from fairviz.lesson.figures.suggestions import narrowing_figure
from fairviz.lesson.outcome import Outcome
from fairviz.lesson.suggestions import Narrowing, narrowing
from fairviz.pipeline.settings import Settings
from fairviz.ui.learn.stage import AT_PARITY, Stage, nearest, outcome_job, sample, shown

LATER = ("why?",)
STAGES = tuple(Settings(strength=tenths / 10) for tenths in range(11))
_OPTIONS = {"Still too low": 0.7, "About 1": 1.0, "Far above 1": 1.5}


def jobs() -> list[Job]:
    graph = sample("workplace")
    return [
        Job(pictures, graph, (STAGES,)),
        Job(narrowing, graph, (STAGES[-1],)),
        *(outcome_job(graph, at) for at in (AT_PARITY, *STAGES)),
    ]


def show(stage: Stage) -> None:
    graph = sample("workplace")
    stage.offer_explore(graph, STAGES[-1])
    if not stage.part:
        stage.tell(
            f"Back to the {graph.node_count} colleagues. The model gives each a position, worked "
            "out from their links, and men and women stand apart. Its **accuracy** is the share "
            "of some hidden links that its lists find.\n\nThe repair's **strength** goes from 0 "
            "(borrow nothing) to 1 (borrow in full)."
        )
    if not (results := stage.wait(jobs())):
        return
    places, narrowed, at_parity, *outcomes = results
    if stage.part:
        _explain(stage, narrowed, at_parity)
        return
    full = outcomes[-1]
    accuracy = shown(full, "recall_at_k")
    stage.ask(
        f"The repair's authors take DI over all pairs, and at full strength that is "
        f"{shown(full, 'di')[1]}. What is the DI of suggestions?",
        list(_OPTIONS),
        nearest(_OPTIONS, full.change("di_at_k")[1]),
        f"It is {shown(full, 'di_at_k')[1]}. The repair **overshoots**: lists now favour the other "
        f"gender, and accuracy falls from {accuracy[0]} to {accuracy[1]}.\n\nAll the while the two "
        "groups merge in the picture, and the paper's DI looks better and better.",
    )
    stage.invite("Press Play, or drag the strength. Where are the suggestions even?")
    tables = [
        pd.DataFrame({"id": graph.ids, "gender": graph.attributes["gender"], "x": x, "y": y})
        .assign(strength=found.settings.strength)
        .assign(**{name: found.change(name)[1] for name in SHOWN_METRICS})
        for (x, y), found in zip(places.transpose(0, 2, 1), outcomes, strict=True)
    ]
    stage.draw(
        merging_figure(graph, places, outcomes, playable=stage.answered),
        pd.concat(tables),
        "Each mark is a person. The model is trained afresh at each strength, with λ = 0, and its "
        "many dimensions (the embedding) are flattened to two. The bars are means over "
        f"{full.settings.splits} tests, each with a fifth of the links held out. With the keyboard "
        "on Play, Shift and the arrow keys change the strength.",
    )


def _explain(stage: Stage, found: Narrowing, at_parity: Outcome) -> None:
    within = found.linked.within / found.pairs.within
    across = found.linked.across / found.pairs.across
    stage.words.markdown(
        f"Of the same-gender pairs that the model rates as likely, {within:.0%} are **linked "
        f"already**. Of the mixed ones, only {across:.0%} are.\n\nThe paper's DI counts them, but "
        "nobody is suggested a person they know. Among strangers mixed pairs lead, and at the top "
        "of the lists they lead further.\n\nSo we go on with the **automatic strength**, the least "
        f"that brings the DI to 1. Here it is {shown(at_parity, 'strength')[1]}, with a DI of "
        f"{shown(at_parity, 'di_at_k')[1]} and accuracy {shown(at_parity, 'recall_at_k')[1]}."
    )
    stage.draw(
        narrowing_figure(found, at_parity.settings.top_k),
        pd.DataFrame(asdict(found)).T.reset_index(names="among"),
        "The repair at full strength. A pair is rated as likely if the model gives it a "
        "probability of 0.5 or more, and is linked already if the model was trained on that link. "
        f"All figures are means over {at_parity.settings.splits} tests.",
    )
