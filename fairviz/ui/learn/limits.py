"""Step 5: three graphs on which the repair disappoints, one in each part."""

import pandas as pd

from fairviz.graph import Graph
from fairviz.run.execution.job import Job
from fairviz.teaching.lesson.figures.limits import SHOWN_METRICS, drawing, limits_figure
from fairviz.teaching.lesson.repair_effect import RepairEffect
from fairviz.ui.learn.stage import AT_PARITY, Stage, effect_job, nearest, sample, shown

CASES = ("G1", "G3", "G5")
LATER = ("a minority", "three groups")
_OPTIONS = {"Little": 0.1, "About half": 0.5, "Nearly all": 1.0}


def jobs() -> list[Job]:
    graphs = [sample(name) for name in CASES]
    return [*(effect_job(g, AT_PARITY) for g in graphs), *(Job(drawing, g) for g in graphs)]


def show(stage: Stage) -> None:
    graph = sample(CASES[stage.part])
    stage.offer_explore(graph, AT_PARITY)
    if not stage.part:
        stage.tell(
            "The workplace was a kind case. Here are three synthetic graphs with the settings of "
            "the paper that proposed the repair.\n\nThe first, G1, has two crowds that nearly "
            "match the two groups. Inside a crowd, who knows whom is pure chance."
        )
    if not (results := stage.wait(jobs())):
        return
    effect, places = results[stage.part], results[len(CASES) + stage.part]
    if stage.part:
        stage.words.markdown((_minority, _three_groups)[stage.part - 1](graph, effect))
    else:
        _ask(stage, effect)
    table = [
        {"metric": name, "stage": side, **figure.to_dict()}
        for name in SHOWN_METRICS
        for side, figure in zip(("before", "after"), effect.estimates(name), strict=True)
    ]
    stage.draw(
        limits_figure(graph, places, effect, solved=stage.answered),
        pd.DataFrame(table),
        "The repair at λ = 0 with the automatic strength. DI and exposure are of the lists that "
        "people get. A group's exposure is its places in all lists, divided by those that a "
        f"lottery would give it. Accuracy is a mean over {effect.settings.splits} tests. Graphs "
        "this small are noisy: point at DI or accuracy for its 95% interval.",
    )


def _ask(stage: Stage, effect: RepairEffect) -> None:
    (before, after), chance = effect.means("recall_at_k"), effect.recall_by_lot
    stage.ask(
        f"On G1 accuracy is {before:.2f}, and lists drawn by lot would get {chance:.2f}. How much "
        "of that lead survives the repair?",
        list(_OPTIONS),
        nearest(_OPTIONS, (after - chance) / (before - chance)),
        f"The DI of suggestions reaches {shown(effect, 'di_at_k')[1]}, but accuracy falls to "
        f"{after:.2f}. The crowds were the only pattern, so a fair model has little left to "
        "predict.\n\nThe workplace still had its teams.",
    )


def _minority(graph: Graph, effect: RepairEffect) -> str:
    (large, small), fairness = effect.own_shares, shown(effect, "di_at_k")
    before, after = (side.served.groups.exposure[graph.groups[1]].mean for side in effect.sides)
    return (
        f"**G3's minority loses its exposure.** It had {before:.0%} of its fair share of the "
        f"suggestions, and the repair leaves it {after:.0%}.\n\nThe large group keeps {large:.0%} "
        f"of its own rows and the small one only {small:.0%}, so the minority does most of the "
        f"moving.\n\nThe overall DI rises from {fairness[0]} to {fairness[1]} and hides this harm. "
        "Always check each group."
    )


def _three_groups(graph: Graph, effect: RepairEffect) -> str:
    accuracy, exposure = shown(effect, "recall_at_k"), effect.after.served.findings.tally.exposure
    return (
        "**G5 has three groups,** so all move towards a common middle. The DI of suggestions "
        f"reaches {shown(effect, 'di_at_k')[1]}, yet one group gets {exposure.min():.0%} of its "
        f"share and another {exposure.max():.0%}.\n\nThat takes "
        f"{effect.links_added:,} new links on top of {graph.edge_count:,}. Accuracy falls from "
        f"{accuracy[0]} to {accuracy[1]}, where lists drawn by lot get {effect.recall_by_lot:.2f}."
    )
