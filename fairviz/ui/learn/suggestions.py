"""Step 1: a recommender on a segregated network, and what DI says of it."""

import numpy as np
import pandas as pd

from fairviz.graph.mixing import mixing_matrix
from fairviz.run.execution.job import Job
from fairviz.teaching.lesson.figures.suggestions import suggestions_figure
from fairviz.teaching.lesson.suggestions import suggestions
from fairviz.ui.learn.stage import AT_PARITY, Stage, nearest, sample

_OPTIONS = {"As often": 1.0, "A quarter less": 0.75, "Almost never": 0.05}


def jobs() -> list[Job]:
    return [Job(suggestions, sample("workplace"), (AT_PARITY.unfixed,))]


def show(stage: Stage) -> None:
    graph, settings = sample("workplace"), AT_PARITY
    mixing = mixing_matrix(graph.adjacency, graph.membership)
    stage.offer_explore(graph, settings)
    stage.tell(
        f"Here are {graph.node_count} made-up colleagues. Of the links between them, "
        f"{np.trace(mixing) / mixing.sum():.0%} join two people of the same gender.\n\n"
        f"A **recommender** learns from those links and shows everyone a list of {settings.top_k} "
        "strangers, as in “people you may know”. It is never told anyone's gender."
    )
    if not (results := stage.wait(jobs())):
        return
    lists, rates = results[0], results[0].rates
    stage.ask(
        "Compared with a stranger of your own gender, how often does one of the other get into "
        "your list?",
        list(_OPTIONS),
        nearest(_OPTIONS, rates.di),
        f"It lists {rates.within:.1%} of the strangers of one's own gender and {rates.across:.1%} "
        "of the others: the links gave gender away.\n\n"
        f"The ratio, {rates.di:.2f}, is the **disparate impact (DI) of suggestions**. It is our "
        "measure of **group fairness**, and 1 means even, or **parity**.",
    )
    controls = stage.invite("Pick other people, and see on which side their suggestions fall.")
    # The person to start with is the one whose suggestions are split most like everyone's.
    differ = graph.membership[:, None] != graph.membership
    across, total = (lists.suggested & differ).sum(axis=1), lists.suggested.sum(axis=1)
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
        controls.markdown(
            f"is shown **{total[person] - across[person]}** of their own gender and "
            f"**{across[person]}** of the other."
        )
    table = {
        "id": graph.ids,
        "gender": graph.attributes["gender"],
        "team": graph.attributes["team"],
        f"suggested to {graph.ids[person]}": lists.suggested[person],
    }
    stage.draw(
        suggestions_figure(graph, person, lists if stage.answered else None),
        pd.DataFrame(table),
        "A list holds the best-scored people whom its owner is not linked to, and the bars count "
        "everybody's lists. DI sets each list against a lottery among its owner's own strangers, "
        "so it can differ a little from the ratio of the bars. The graph is synthetic.",
    )
