"""A study's results as tables, under the user's own ids."""

from collections.abc import Mapping, Sequence
from typing import Any, cast

import numpy as np
import pandas as pd

from fairviz.criteria.values import Undefined
from fairviz.graph import Graph
from fairviz.graph.views import linked_nodes
from fairviz.io.export import group_names
from fairviz.run.measurement import Effect, Measurement
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial


def embedding_table(pipeline: Pipeline, settings: Settings) -> pd.DataFrame:
    """A row for each linked node: its id, its group and its vector in the repaired graph.

    Where the two ends of a link differ, `role` says for which of them the vector stands.
    """
    graph, trial = pipeline.graph, Trial(settings)
    nodes = linked_nodes(graph.adjacency)
    vectors = pipeline.vectors(trial)[nodes]
    labels = {}
    if not graph.kind.is_symmetric:
        shown = np.flatnonzero(graph.kind.may_be_shown(graph.adjacency))
        shown_vectors = cast(np.ndarray, pipeline.scorer(trial).shown_vectors)
        roles = ("person", "item") if graph.kind.has_items else ("follower", "followed")
        labels["role"] = np.repeat(roles, [len(nodes), len(shown)])
        nodes, vectors = np.append(nodes, shown), np.vstack([vectors, shown_vectors[shown]])
    ids, groups = _ids_and_groups(graph)
    numbers = {f"x{n + 1}": column for n, column in enumerate(vectors.T)}
    return pd.DataFrame({"id": ids[nodes], "group": groups[nodes], **labels, **numbers})


def embedding_rows(graph: Graph) -> int:
    """The length of `embedding_table`, known before any vector is."""
    shown = 0 if graph.kind.is_symmetric else graph.kind.may_be_shown(graph.adjacency).sum()
    return len(linked_nodes(graph.adjacency)) + int(shown)


def _ids_and_groups(graph: Graph) -> tuple[np.ndarray, np.ndarray]:
    return np.array(graph.ids, dtype=object), np.array(group_names(graph), dtype=object)


def coupling_table(pipeline: Pipeline, settings: Settings) -> pd.DataFrame:
    """A row for each match. A barycenter point goes by the node that it started at."""
    matching = pipeline.matching(Trial(settings))
    ids, groups = _ids_and_groups(pipeline.graph)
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


def split_table(
    labels: Sequence[str], measurements: Mapping[tuple[Any, ...], Measurement]
) -> pd.DataFrame:
    """A row for each metric on each split. A measurement's key fills the columns `labels`."""
    rows = [
        (*key, split, name, *((np.nan, one.reason) if isinstance(one, Undefined) else (one, "")))
        for key, measurement in measurements.items()
        for split, scores in enumerate(measurement.scores)
        for name, one in scores.values.items()
    ]
    return pd.DataFrame(rows, columns=[*labels, "split", "metric", "value", "reason"])


def metrics_table(effects: Sequence[Effect]) -> pd.DataFrame:
    """A row for each metric of the original, and of the repair at each λ.

    The names of the served lists' figures begin with "served_". The others are means over splits.
    """
    repaired = [("repaired", effect.lam, effect.after) for effect in effects]
    rows = [
        (stage, lam, name, one.mean, one.low, one.high, side.converged, one.reason or "")
        for stage, lam, side in [("original", np.nan, effects[0].before), *repaired]
        for name, one in side.all_estimates.items()
    ]
    columns = ["graph", "lam", "metric", "mean", "low", "high", "converged", "note"]
    return pd.DataFrame(rows, columns=columns)
