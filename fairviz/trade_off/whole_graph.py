"""Who and what the whole graph's lists hold: the glass ceiling, and the items' audiences.

They name nodes and items, so they are taken with no links held out and have no intervals.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from fairviz.evaluation import ceiling
from fairviz.evaluation.audiences import Audiences, item_audiences
from fairviz.execution.job import Job
from fairviz.execution.runner import Runner
from fairviz.graph import Graph, Kind
from fairviz.graph.views import display_names, linked_nodes
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Pipeline, Trial
from fairviz.pipeline.sweep import Evaluation, Section, WholeGraph
from fairviz.prediction.lists import MOST_MEASURED, Lists
from fairviz.wording import quoted

_MOST_NAMED = 10
_STAGES = ("before", "after")


def with_whole_graph(
    found: Evaluation, graph: Graph, settings: Settings, runner: Runner
) -> Evaluation:
    """The evaluation with what its kind of graph adds, if anything."""
    if graph.kind not in _BY_KIND:
        return found
    (count, describe), trial = _BY_KIND[graph.kind], Trial(replace(settings, lam=found.lam))
    jobs = [Job(count, graph, (one,), one.lists_key) for one in (trial.unfixed, trial)]
    counts = dict(zip(_STAGES, runner.run(jobs), strict=True))
    over = "the whole graph's lists"
    if len(linked_nodes(graph.adjacency)) > MOST_MEASURED:
        over = f"a sample of {MOST_MEASURED:,} of {over}"
    described = describe(graph, counts, f"{over}, with no links held out", trial)
    return replace(found, whole_graph=described)


def _stages(trial: Trial) -> Sequence[str]:
    return _STAGES[:1] if trial.settings.fix == "none" else _STAGES


def _lists(pipeline: Pipeline, trial: Trial) -> Lists:
    owners = pipeline.candidates(trial).sample(MOST_MEASURED, trial.settings.seed)
    return pipeline.lists(trial, owners)


def _tops(pipeline: Pipeline, trial: Trial) -> ceiling.Tops:
    weights = sparse.csr_array(pipeline.weights(trial))
    return ceiling.tops_of(pipeline.graph, weights, _lists(pipeline, trial))


def _by_item(pipeline: Pipeline, trial: Trial) -> Audiences:
    return item_audiences(pipeline.graph, _lists(pipeline, trial))


def _glass_ceiling(
    graph: Graph, found: dict[str, ceiling.Tops], over: str, trial: Trial
) -> WholeGraph:
    sizes = ceiling.top_sizes(int(graph.kind.may_be_shown(graph.adjacency).sum())).tolist()

    def named(shares: np.ndarray) -> dict[str, list[float]]:
        return dict(zip(graph.groups, shares.T.tolist(), strict=True))

    followed, suggested = (
        named(found["before"].followed),
        {s: named(found[s].suggested) for s in _STAGES},
    )
    fixed = named(found["after"].followed) if trial.fix.fix_graph else None
    lines, stages = {"most followed": followed}, _stages(trial)
    about = (
        "The glass ceiling: each group's share of the top nodes, whose number is in brackets. The "
        "last column is its share of all nodes with a link. "
    )
    if fixed:
        lines["most followed, fixed graph"] = fixed
        about += (
            "A fix changes nobody's real followers. In the fixed graph, which the model learns "
            "from, a weakened or faint link counts as part of a follower. "
        )
    lines |= {"most suggested" + f", {s}" * (len(stages) > 1): suggested[s] for s in stages}
    tops = (f"top {top:.0%} ({size:,})" for top, size in zip(ceiling.TOPS, sizes, strict=True))
    rows: list[tuple[str, ...]] = [("group", "share of the", *tops)]
    for name in graph.groups:
        rows += [(quoted(name), t, *(f"{x:.0%}" for x in of[name])) for t, of in lines.items()]
    about += f"Suggestions are counted over {over}."
    record = {
        "taken_over": over,
        "tops": list(ceiling.TOPS),
        "nodes": sizes,
        "most_followed": followed,
        "most_followed_in_fixed_graph": fixed,
        "most_suggested": suggested,
    }
    return WholeGraph({"glass_ceiling": record}, [Section(about, rows)])


def _audiences(graph: Graph, by_item: dict[str, Audiences], over: str, trial: Trial) -> WholeGraph:
    ids, names = graph.ids[graph.first_item :], display_names(graph)[graph.first_item :]
    stages = _stages(trial)
    labels = [{"id": one, "name": name} for one, name in zip(ids, names, strict=True)]
    record: dict[str, Any] = {"taken_over": over, "items": _differing(graph, by_item, labels)}
    record["categories"] = []
    if any(graph.item_categories):
        summed = {stage: one.by_label(graph.item_categories) for stage, one in by_item.items()}
        labels = [{"name": name} for name in summed["before"][0]]
        record["categories"] = _differing(graph, {s: one for s, (_, one) in summed.items()}, labels)
    sections = []
    for key, head, form, unit in (
        ("items", "item", ".0%", "the share of each group that is shown the item"),
        ("categories", "category", ".2f", "the category's places in an average list of each group"),
    ):
        columns = [(stage, group) for stage in stages for group in graph.groups]
        heads = (quoted(group) + f" {stage}" * (len(stages) > 1) for stage, group in columns)
        rows = [
            (
                _title(one, record[key]),
                *("-" if (x := one[s][g]) is None else format(x, form) for s, g in columns),
            )
            for one in record[key]
        ]
        if rows:
            when = ", before the fix or after it" * (len(stages) > 1)
            about = (
                f"The {key} whose audiences differ most{when}. Figures are {unit}, counted over "
                f"{over}. Some differ by chance alone."
            )
            sections.append(Section(about, [(head, *heads), *rows]))
    return WholeGraph({"audiences": record}, sections)


def _differing(
    graph: Graph, found: dict[str, Audiences], labels: Sequence[dict[str, str]]
) -> list[dict[str, Any]]:
    """The most different before the fix, then any others that are so after it."""
    first, then = (found[stage].most_different(_MOST_NAMED).tolist() for stage in _STAGES)

    def rates(one: Audiences, column: int) -> dict[str, float | None]:
        told = zip(graph.groups, one.rates[:, column].tolist(), one.lists, strict=True)
        return {name: rate if has_lists else None for name, rate, has_lists in told}

    return [
        labels[column] | {stage: rates(one, column) for stage, one in found.items()}
        for column in dict.fromkeys(first + then[: _MOST_NAMED // 2])
    ]


def _title(one: dict[str, Any], among: Sequence[dict[str, Any]]) -> str:
    is_shared = sum(other["name"] == one["name"] for other in among) > 1
    return quoted(one["name"]) + (f" ({quoted(one['id'])})" if is_shared else "")


# The job that counts, and what describes its results.
_BY_KIND: dict[Kind, tuple[Callable[..., Any], Callable[..., WholeGraph]]] = {
    Kind.DIRECTED: (_tops, _glass_ceiling),
    Kind.TWO_MODE: (_by_item, _audiences),
}
