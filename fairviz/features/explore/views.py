"""The data that the Explore page is drawn from. Each of the three views is a background job."""

from typing import Any

import numpy as np
from scipy import sparse

from fairviz.features.explore.ordering import node_order
from fairviz.features.explore.pooling import MAX_BINS, Axis, make_axis, pool
from fairviz.features.explore.wire import pack_real, pack_whole
from fairviz.features.plots.network_layout import both_ways, force_layout, shown_nodes
from fairviz.features.plots.projection import project
from fairviz.fixes.links import count_changes
from fairviz.graph.factored import FactoredWeights, Weights
from fairviz.graph.mixing import assortativity
from fairviz.graph.views import edge_list, linked_nodes
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial
from fairviz.transport.problem import CouplingProblem

ViewData = dict[str, Any]

_DRAWN_LINKS = 8_000
_DRAWN_ADDED_LINKS = 500


def scene(pipeline: Pipeline, settings: Settings) -> ViewData:
    """All that λ does not change: axes, costs, the original matrix and the drawing."""
    graph, trial = pipeline.graph, Trial(settings)
    nodes = drawn_nodes(pipeline)
    drawn = graph.adjacency[nodes][:, nodes]
    links = np.random.default_rng(0).permutation(edge_list(drawn, graph.kind)[0])
    rows, columns = _graph_axes(pipeline)
    return {
        "axis": rows.describe(),
        **({"columns": columns.describe()} if graph.kind.has_items else {}),
        "usualWeight": float(np.median(graph.adjacency.data)),
        "original": _adjacency_heatmap(pipeline, graph.adjacency),
        **(_costs(pipeline, trial) if trial.fix.uses_transport else {"matchings": []}),
        "nodes": nodes.tolist(),
        "nodeGroups": pack_whole(graph.membership[nodes]),
        "hasList": pack_whole(np.isin(nodes, drawn_owners(pipeline))),
        "linkedCount": len(_order(pipeline)),
        "places": pack_real(force_layout(both_ways(drawn))),
        "links": pack_whole(links[:_DRAWN_LINKS]),
        "allLinks": len(links) <= _DRAWN_LINKS and len(nodes) == len(_order(pipeline)),
    }


def _costs(pipeline: Pipeline, trial: Trial) -> ViewData:
    blocks, matchings = pipeline.setup(trial).blocks, []
    for problem in blocks[0].problems:
        rows, columns = _matching_axes(pipeline, problem, len(blocks[0].problems))
        sums, _ = pool(sparse.csr_array(problem.cost_matrix()), rows, columns)
        cells = np.outer(rows.sizes, columns.sizes)
        matchings.append(
            {
                "rows": rows.describe(),
                "columns": columns.describe(),
                "cost": pack_real(sums / cells),
                "range": np.quantile(sums / cells, [0, 0.98]).tolist(),
                "meanCost": float(sums.sum() / cells.sum()),
            }
        )
    return {"matchings": matchings, "blended": blocks[0].blend is not None, "blocks": len(blocks)}


def frame(pipeline: Pipeline, settings: Settings) -> ViewData:
    """The whole graph as the model learns from it at one λ, and any matching behind that."""
    graph, trial = pipeline.graph, Trial(settings)
    repair = pipeline.repair(settings) if trial.fix.fix_graph else None
    matching = repair._matching if repair and trial.fix.uses_transport else None
    fixed = pipeline.fixed(trial, matching)
    mixing = None if graph.kind.has_items else assortativity(fixed.weights, graph.membership)
    view: ViewData = {
        "repaired": _adjacency_heatmap(pipeline, fixed.weights),
        "added": pack_whole(_strongest_added(pipeline, fixed.weights)),
        "addedCount": count_changes(fixed.weights, graph.adjacency, graph.kind)[0],
        "assortativity": mixing,
        "isWeighted": fixed.multipliers is not None,
        "cautions": repair._cautions if repair else [],
    }
    if matching is None:
        return view
    problems, couplings = matching.setup.blocks[0].problems, []
    for problem, coupling in zip(problems, matching.by_block[0], strict=True):
        sums, strongest = pool(coupling.plan, *_matching_axes(pipeline, problem, len(problems)))
        shares = pack_real(sums / sums.sum(axis=1, keepdims=True))
        couplings.append(
            {"values": shares, "strongest": pack_whole(strongest), "cost": coupling.cost}
        )
    return view | {"couplings": couplings, "gap": matching.gap, "converged": matching.converged}


def picture(pipeline: Pipeline, trial: Trial, projection: str) -> ViewData:
    """The embedding in the plane, aligned with the original's. Only nodes with a list have one."""
    nodes, owners = drawn_nodes(pipeline), drawn_owners(pipeline)
    points = np.zeros((len(nodes), 2))
    points[np.searchsorted(nodes, owners)] = project(pipeline, trial, projection, owners)
    return {"points": pack_real(points)}


def named_nodes(scene: ViewData) -> set[int]:
    """The nodes that a hover over this scene, or over a re-ranker's heatmaps, can name."""
    axes = [scene[side] for side in ("axis", "columns") if side in scene]
    axes += [one[side] for one in scene.get("matchings", ()) for side in ("rows", "columns")]
    on_axes = (node for axis in axes for row in axis["members"] for node in row)
    return {*scene.get("nodes", ()), *on_axes}


def _order(pipeline: Pipeline) -> np.ndarray:
    return pipeline.cache.get(pipeline.key("order"), lambda: node_order(pipeline.graph))


def drawn_nodes(pipeline: Pipeline) -> np.ndarray:
    """Those of the network and the embeddings, in rising order."""
    links = pipeline.graph.adjacency
    return pipeline.cache.get(pipeline.key("shown"), lambda: shown_nodes(both_ways(links)))


def drawn_owners(pipeline: Pipeline) -> np.ndarray:
    """Those of them that get a list."""
    return np.intersect1d(drawn_nodes(pipeline), linked_nodes(pipeline.graph.adjacency))


def _graph_axes(pipeline: Pipeline) -> tuple[Axis, Axis]:
    """People against items, or else the same order both ways, so that the diagonal means "own"."""
    graph, order = pipeline.graph, _order(pipeline)
    nodes, is_item = np.arange(graph.node_count), order >= graph.first_item
    rows = make_axis(nodes, order[~is_item], graph.membership)
    return rows, make_axis(nodes, order[is_item], graph.membership) if is_item.any() else rows


def _matching_axes(
    pipeline: Pipeline, problem: CouplingProblem, problems: int
) -> tuple[Axis, Axis]:
    # Every group's coupling is sent, so many groups share a fixed number of rows.
    bins = int(np.clip(2 * MAX_BINS // problems, 4, MAX_BINS))
    order, membership = _order(pipeline), pipeline.graph.membership
    return (
        make_axis(problem.source.nodes, order, membership, bins),
        make_axis(problem.target.nodes, order, membership),
    )


def _adjacency_heatmap(pipeline: Pipeline, weights: Weights) -> ViewData:
    rows, columns = _graph_axes(pipeline)
    sums, strongest = pool(weights, rows, columns)
    heatmap = {"values": pack_real(sums / np.outer(rows.sizes, columns.sizes))}
    is_named = rows.named and columns.named
    return heatmap | {"strongest": pack_whole(strongest)} if is_named else heatmap


def _strongest_added(pipeline: Pipeline, weights: Weights) -> np.ndarray:
    """The heaviest added links between shown nodes, as pairs of places in the list of those."""
    nodes = drawn_nodes(pipeline)
    if isinstance(weights, FactoredWeights):
        weights = weights.above(0)
    drawn = weights[nodes][:, nodes]
    original = pipeline.graph.adjacency[nodes][:, nodes].astype(bool)
    pairs, values = edge_list(
        sparse.csr_array(drawn - drawn.multiply(original)), pipeline.graph.kind
    )
    # Equal weights are common; shuffling keeps the choice among them from favouring early ids.
    shuffled = np.random.default_rng(0).permutation(len(values))
    count = min(_DRAWN_ADDED_LINKS, len(values))
    return (
        pairs[shuffled[np.argpartition(-values[shuffled], count - 1)[:count]]] if count else pairs
    )
