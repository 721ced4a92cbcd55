"""Step 3: strength from 0 to 1. The groups merge in the embedding, and the lists overshoot."""

from dataclasses import asdict

import pandas as pd

from fairviz.run.execution.job import Job
from fairviz.run.settings import Settings
from fairviz.teaching.lesson.figures.merging import SHOWN_METRICS, merging_figure, pictures
from fairviz.teaching.lesson.figures.suggestions import narrowing_figure
from fairviz.teaching.lesson.repair_effect import RepairEffect
from fairviz.teaching.lesson.suggestions import Narrowing, narrowing
from fairviz.ui.learn.stage import AT_PARITY, Stage, effect_job, nearest, sample, shown

LATER = ("why?",)
STAGES = tuple(Settings(strength=tenths / 10) for tenths in range(11))
_OPTIONS = {"Still too low": 0.7, "About 1": 1.0, "Far above 1": 1.5}


def jobs() -> list[Job]:
    graph = sample("workplace")
    return [
        Job(pictures, graph, (STAGES,)),
        Job(narrowing, graph, (STAGES[-1],)),
        *(effect_job(graph, at) for at in (AT_PARITY, *STAGES)),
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
    places, narrowed, at_parity, *effects = results
    if stage.part:
        _explain(stage, narrowed, at_parity)
        return
    full = effects[-1]
    accuracy = shown(full, "recall_at_k")
    stage.ask(
        f"The repair's authors take DI over all pairs, and at full strength that is "
        f"{shown(full, 'di')[1]}. What is the DI of suggestions?",
        list(_OPTIONS),
        nearest(_OPTIONS, full.means("di_at_k")[1]),
        f"It is {shown(full, 'di_at_k')[1]}. The repair **overshoots**: lists now favour the other "
        f"gender, and accuracy falls from {accuracy[0]} to {accuracy[1]}.\n\nAll the while the two "
        "groups merge in the picture, and the paper's DI looks better and better.",
    )
    stage.invite("Press Play, or drag the strength. Where are the suggestions even?")
    tables = [
        pd.DataFrame({"id": graph.ids, "gender": graph.attributes["gender"], "x": x, "y": y})
        .assign(strength=effect.settings.strength)
        .assign(**{name: effect.means(name)[1] for name in SHOWN_METRICS})
        for (x, y), effect in zip(places.transpose(0, 2, 1), effects, strict=True)
    ]
    stage.draw(
        merging_figure(graph, places, effects, playable=stage.answered),
        pd.concat(tables),
        "Each mark is a person. The model is trained afresh at each strength, with λ = 0, and its "
        "many dimensions (the embedding) are flattened to two. The DI of suggestions is of the "
        "lists that people get. The paper's DI and accuracy are means over "
        f"{full.settings.splits} tests, each with a fifth of the links held out. With the keyboard "
        "on Play, Shift and the arrow keys change the strength.",
    )


def _explain(stage: Stage, narrowed: Narrowing, at_parity: RepairEffect) -> None:
    within = narrowed.linked.within / narrowed.pairs.within
    across = narrowed.linked.across / narrowed.pairs.across
    stage.words.markdown(
        f"Of the same-gender pairs that the model rates as likely, {within:.0%} are **linked "
        f"already**. Of the mixed ones, only {across:.0%} are.\n\nThe paper's DI counts them, but "
        "nobody is suggested a person they know. Among strangers mixed pairs lead, and at the top "
        "of the lists they lead further.\n\nSo we go on with the **automatic strength**, the least "
        f"that brings the DI to 1. Here it is {at_parity.after.served.strength:.2f}, with a DI of "
        f"{shown(at_parity, 'di_at_k')[1]} and accuracy {shown(at_parity, 'recall_at_k')[1]}."
    )
    stage.draw(
        narrowing_figure(narrowed, at_parity.settings.top_k),
        pd.DataFrame(asdict(narrowed)).T.reset_index(names="among"),
        "The repair at full strength. A pair is rated as likely if the model gives it a "
        "probability of 0.5 or more. All figures are of the model that makes the lists, which "
        "learns from every link. The paper's DI is also taken over all pairs, but is a mean over "
        f"{at_parity.settings.splits} tests, and so may differ a little from the first figure.",
    )
