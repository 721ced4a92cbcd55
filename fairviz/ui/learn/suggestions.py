"""Step 1: a recommender on a segregated network, and what DI says of it."""

import numpy as np
import pandas as pd

from fairviz.execution.job import Job
from fairviz.graph.mixing import mixing_matrix
from fairviz.lesson.figures.suggestions import suggestions_figure
from fairviz.lesson.suggestions import suggestions
from fairviz.pipeline.settings import Settings
from fairviz.ui.learn.stage import Stage, nearest, sample

_OPTIONS = {"As often": 1.0, "Half as often": 0.5, "Almost never": 0.05}


def jobs() -> list[Job]:
    return [Job(suggestions, sample("workplace"), (Settings(),))]


def show(stage: Stage) -> None:
    graph, settings = sample("workplace"), Settings()
    mixing = mixing_matrix(graph.adjacency, graph.membership)
    stage.offer_explore(graph, settings)
    stage.tell(
        f"Here are {graph.node_count} made-up colleagues. Of the links between them, "
        f"{np.trace(mixing) / mixing.sum():.0%} join two people of the same gender.\n\n"
        "A **recommender** learns from those links and suggests who should know whom, as in "
        "“people you may know”. It is never told anyone's gender."
    )
    if not (results := stage.wait(jobs())):
        return
    [found] = results
    stage.ask(
        "Compared with two people of the same gender, how often does it suggest a man and a woman "
        "to each other?",
        list(_OPTIONS),
        nearest(_OPTIONS, found.di),
        f"It suggests {found.within:.1%} of same-gender pairs and {found.across:.1%} of mixed "
        "pairs: the links gave gender away.\n\n"
        f"The ratio, {found.di:.2f}, is called **disparate impact (DI)**. It is our measure of "
        "**group fairness**, and an even-handed recommender scores 1.",
    )
    controls = stage.invite("Pick other people, and see on which side their suggestions fall.")
    # The person to start with is the one whose suggestions are split most like everyone's.
    differ = graph.membership[:, None] != graph.membership
    across, total = (found.suggested & differ).sum(axis=1), found.suggested.sum(axis=1)
    typical = np.hypot(across - across.mean(), total - total.mean()).argmin()
    person = controls.selectbox(
        "Person",
        range(graph.node_count),
        int(typical),
        graph.ids.__getitem__,
        disabled=not stage.answered,
        label_visibility="collapsed",
        width=200,
    )
    if stage.answered:
        own = ~differ[person] & (np.arange(graph.node_count) != person)
        controls.markdown(
            f"gets **{found.suggested[person, own].mean():.0%}** of their own gender suggested, "
            f"and **{found.suggested[person, differ[person]].mean():.0%}** of the other."
        )
    table = {
        "id": graph.ids,
        "gender": graph.attributes["gender"],
        "team": graph.attributes["team"],
        f"suggested to {graph.ids[person]}": found.suggested[person],
    }
    stage.draw(
        suggestions_figure(graph, person, found if stage.answered else None),
        pd.DataFrame(table),
        "A pair counts as suggested when the model scores it 0.5 or more, whether or not the two "
        f"are linked already. The bars average {settings.splits} models, each trained on a random "
        "four fifths of the links; the rings are those of the first. The graph is synthetic.",
    )
