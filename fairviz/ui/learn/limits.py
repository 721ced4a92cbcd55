"""Step 5: four graphs on which the repair disappoints."""

import pandas as pd

from fairviz.execution.job import Job
from fairviz.graph import Graph
from fairviz.lesson.figures.limits import SHOWN_METRICS, drawing, limits_figure
from fairviz.lesson.outcome import Outcome
from fairviz.pipeline.settings import Settings
from fairviz.ui.learn.stage import Stage, nearest, outcome_job, sample, shown

CASES = {"G1": "two crowds", "G2": "no bias", "G3": "lopsided", "G5": "three groups"}


def jobs() -> list[Job]:
    graphs = [sample(name) for name in CASES]
    return [*(outcome_job(g, Settings()) for g in graphs), *(Job(drawing, g) for g in graphs)]


def show(stage: Stage) -> None:
    stage.tell(
        "The workplace was a kind case. Here are four synthetic graphs with the settings of the "
        "paper that proposed the repair.\n\nThe first, G1, has two crowds that nearly match the "
        "two groups. Inside a crowd, who knows whom is pure chance."
    )
    graphs = {name: sample(name) for name in CASES}
    results = stage.wait(jobs())
    if not results:
        stage.offer_explore(graphs["G1"], Settings())
        return
    outcomes = dict(zip(CASES, results, strict=False))
    places = dict(zip(CASES, results[len(CASES) :], strict=True))
    name = stage.invite("Go through the other three graphs.").segmented_control(
        "Graph",
        list(CASES),
        default="G1",
        required=True,
        format_func=lambda name: f"{name}: {CASES[name]}",
        disabled=not stage.answered,
        label_visibility="collapsed",
    )
    graph, found = graphs[name], outcomes[name]
    before, after = outcomes["G1"].change("auc")
    options = {"None": 0.5, "About half": (before + 0.5) / 2, "Nearly all": before}
    more = "" if name == "G1" else f"\n\n{_MORALS[name](graph, found)}"
    stage.ask(
        f"On G1 accuracy is {before:.2f}, against a coin's 0.5. How much of that lead survives "
        "the repair?",
        list(options),
        nearest(options, after),
        f"On G1 it falls to {after:.2f}. The groups were the only pattern, so a fair model has "
        f"nothing left to predict.{more}",
    )
    stage.offer_explore(graph, found.settings)
    table = [
        {"graph": case, "metric": metric, "stage": when, **values[metric].to_dict()}
        for case, each in outcomes.items()
        for when, values in (("before", each.before), ("after", each.after))
        for metric in SHOWN_METRICS
    ]
    stage.draw(
        limits_figure(graph, places[name], found, solved=stage.answered),
        pd.DataFrame(table),
        "The full repair at λ = 0. Segregation measures how much links stay inside groups. DI and "
        f"accuracy are means over {found.settings.splits} tests, and noisy on graphs this small: "
        "point at a bar for its 95% interval.",
    )


def _no_bias(graph: Graph, found: Outcome) -> str:
    return (
        f"**G2 needs no repair.** Its crowds are mixed, and DI is {shown(found, 'di')[0]} already. "
        f"The repair adds {found.links_added:,} links all the same. Measure before you repair."
    )


def _lopsided(graph: Graph, found: Outcome) -> str:
    large, small = found.own_shares
    return (
        f"**G3 is lopsided.** The large group keeps {large:.0%} of its own rows, the small one "
        f"only {small:.0%}. The links now mix, yet DI reaches just {shown(found, 'di')[1]}, and "
        f"accuracy falls to {shown(found, 'auc')[1]}."
    )


def _three_groups(graph: Graph, found: Outcome) -> str:
    return (
        "**G5 has three groups,** so all move to a common middle, the *barycenter*. DI reaches "
        f"{shown(found, 'di')[1]}, but that takes {found.links_added:,} new links on top of "
        f"{graph.edge_count:,}, and accuracy falls to {shown(found, 'auc')[1]}."
    )


_MORALS = {"G2": _no_bias, "G3": _lopsided, "G5": _three_groups}
