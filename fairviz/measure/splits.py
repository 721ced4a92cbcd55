"""Holding out links before anything is repaired or learned."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fairviz.errors import FairvizError
from fairviz.graph import Graph, Kind
from fairviz.graph.pairs import PossibleLinks
from fairviz.graph.views import edge_list, from_edge_list, linked_nodes
from fairviz.models.examples import MAX_TRAINING_EDGES, LabelledPairs, labelled

HELD_OUT_SHARE = 0.2
# More pairs than these change no figure by more than its noise.
UNIFORM_PAIRS = 100_000
_FEWEST = 5


@dataclass(frozen=True, eq=False)
class Split:
    """`adjacency` is the training graph; `uniform` are pairs of any linked nodes, edge or not."""

    adjacency: sparse.csr_array
    train: LabelledPairs
    test: LabelledPairs
    uniform: np.ndarray
    degree_matched: np.ndarray  # non-links whose ends are drawn by training degree
    seed: int  # for whatever is learned on this split
    kind: Kind
    owners: np.ndarray  # the nodes that have a row in the whole graph


def make_split(graph: Graph, seed: int, index: int) -> Split:
    """Hold out a fifth of the edges and as many non-edges, independently for each index."""
    random = np.random.default_rng([seed, index])
    edges, weights = edge_list(graph.adjacency, graph.kind)
    possible = PossibleLinks(graph.adjacency, graph.kind)
    free = possible.count - len(edges)
    order = random.permutation(len(edges))
    # Each group keeps an edge, or a tiny one would vanish from the training graph. Where links
    # have a direction, it keeps one that leaves it and one that reaches it.
    roles = [0, 0 if graph.kind.is_symmetric else len(graph.all_groups)]
    _, first = np.unique((graph.membership[edges[order]] + roles).ravel(), return_index=True)
    spare = np.delete(order, first // 2)
    if min(len(edges), free) < _FEWEST or not len(spare):
        raise FairvizError(
            f"{graph.name} has {len(edges):,} links and {free:,} unlinked pairs: too few to hold "
            f"some out and test a predictor. Use a graph with at least {_FEWEST} of each."
        )

    held = spare[: round(HELD_OUT_SHARE * len(edges))]
    kept = order[~np.isin(order, held)]
    taught = kept[:MAX_TRAINING_EDGES]
    absent = possible.draw_unlinked(len(held) + len(taught), random)
    # A very dense graph has too few non-edges, and shares them in the same proportion.
    absent_held = max(1, round(len(absent) * len(held) / (len(held) + len(taught))))
    uniform, own_seed = possible.draw(UNIFORM_PAIRS, random), int(random.integers(2**31))
    return Split(
        adjacency=from_edge_list(edges[kept], weights[kept], graph.node_count, graph.kind),
        train=labelled(edges[taught], absent[absent_held:]),
        test=labelled(edges[held], absent[:absent_held]),
        uniform=uniform,
        degree_matched=_by_degree(graph, edges[kept], len(held), random),
        seed=own_seed,
        kind=graph.kind,
        owners=linked_nodes(graph.adjacency),
    )


def _by_degree(
    graph: Graph, edges: np.ndarray, count: int, random: np.random.Generator
) -> np.ndarray:
    """Up to `count` non-links between random ends of `edges`, with repeats (Aiyappa et al.)."""
    shape = (3 * count + 1_000, 2)
    if graph.kind.is_symmetric:
        drawn = random.choice(edges.ravel(), shape)
    else:
        drawn = edges[random.integers(len(edges), size=shape), [0, 1]]
    is_free = (drawn[:, 0] != drawn[:, 1]) & (graph.adjacency[drawn[:, 0], drawn[:, 1]] == 0)
    return np.asarray(drawn[is_free][:count])
