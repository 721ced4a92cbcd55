"""A study's results as tables, under the user's own ids."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fairviz.graph.views import linked_nodes
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Pipeline, Trial
from fairviz.pipeline.sweep import Evaluation


def embedding_table(pipeline: Pipeline, settings: Settings) -> pd.DataFrame:
    """A row for each linked node: its id, its group and its vector in the repaired graph."""
    graph = pipeline.graph
    nodes = linked_nodes(graph.adjacency)
    vectors = pipeline.vectors(Trial(settings))[nodes]
    table = pd.DataFrame(vectors, columns=[f"x{n + 1}" for n in range(vectors.shape[1])])
    table.insert(0, "id", np.array(graph.ids, dtype=object)[nodes])
    table.insert(1, "group", np.array(graph.groups, dtype=object)[graph.membership[nodes]])
    return table


def coupling_table(pipeline: Pipeline, settings: Settings) -> pd.DataFrame:
    """A row for each match. A barycenter point goes by the node that it started at."""
    matching = pipeline.matching(Trial(settings))
    ids = np.array(pipeline.graph.ids, dtype=object)
    groups = np.array(pipeline.graph.groups, dtype=object)[pipeline.graph.membership]
    blocks, parts = matching.setup.blocks, []
    for number, (block, couplings) in enumerate(zip(blocks, matching.by_block, strict=True)):
        for problem, coupling in zip(block.problems, couplings, strict=True):
            plan = coupling.plan.tocoo()
            rows, columns = problem.source.nodes[plan.row], problem.target.nodes[plan.col]
            part = {
                "id": ids[rows],
                "group": groups[rows],
                "match": ids[columns],
                "match_group": groups[columns] if block.blend is None else "barycenter",
                "mass": plan.data,
                "cost": problem.cost_matrix()[plan.row, plan.col],
                "block": number + 1,
            }
            parts.append(pd.DataFrame(part))
    return pd.concat(parts, ignore_index=True)


def metrics_table(evaluations: Sequence[Evaluation]) -> pd.DataFrame:
    """A row for each metric of the original, and of the repair at each λ."""
    repaired = [("repaired", found.lam, found.after, found.converged) for found in evaluations]
    stages = [("original", np.nan, evaluations[0].before, True), *repaired]
    rows = [
        (stage, lam, name, found.mean, found.low, found.high, converged, found.reason or "")
        for stage, lam, metrics, converged in stages
        for name, found in metrics.items()
    ]
    columns = ["graph", "lam", "metric", "mean", "low", "high", "converged", "note"]
    return pd.DataFrame(rows, columns=columns)
