"""Holding out links before anything is repaired or learned."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fairviz.errors import FairvizError
from fairviz.graph import Graph, Kind
from fairviz.graph.pairs import PossibleLinks
from fairviz.graph.views import edge_list, from_edge_list, linked_nodes
from fairviz.models.candidates import Candidates
from fairviz.models.examples import MAX_TRAINING_EDGES, LabelledPairs, draw_examples, labelled

HELD_OUT_SHARE = 0.2
# More pairs than these change no figure by more than its noise.
UNIFORM_PAIRS = 100_000
FEWEST_LINKS = 5
_JACKKNIFE_GROUPS, FEWEST_IN_JACKKNIFE = 20, 10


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
    owners: np.ndarray  # the nodes that have a row before any are held out at random
    # Each node's group in a jackknife. A random split needs none, since it can be repeated.
    jackknife: np.ndarray | None = None
    # Unless the split is random: all later links, with those at nodes that had none before.
    later: np.ndarray | None = None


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
    if min(len(edges), free) < FEWEST_LINKS or not len(spare):
        raise FairvizError(
            f"{graph.name} has {len(edges):,} links and {free:,} unlinked pairs: too few to hold "
            f"some out and test a predictor. Use a graph with at least {FEWEST_LINKS} of each."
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
        degree_matched=_by_degree(graph.adjacency, graph.kind, edges[kept], len(held), random),
        seed=own_seed,
        kind=graph.kind,
        owners=linked_nodes(graph.adjacency),
    )


def testable(adjacency: sparse.csr_array, kind: Kind, links: np.ndarray) -> np.ndarray:
    """Those of the links whose nodes a model of this graph knows. Newcomers are measured apart."""
    return np.asarray(links[Candidates.of(adjacency, kind).could_list(links)])


def allows_jackknife(links: np.ndarray) -> bool:
    """Whether enough nodes have a test link of their own. An undirected link counts at one end."""
    return len(np.unique(links[:, 0])) >= FEWEST_IN_JACKKNIFE


def given_split(graph: Graph, past: sparse.csr_array, later: np.ndarray, seed: int) -> Split:
    """The model is the one that `past` would get as a whole graph, so nothing later shapes it."""
    random, kind = np.random.default_rng([seed, len(later)]), graph.kind
    held = testable(past, kind, later)
    known = past + from_edge_list(held, np.ones(len(held)), graph.node_count, kind)
    groups = np.random.default_rng(seed).permutation(graph.node_count) % _JACKKNIFE_GROUPS
    return Split(
        adjacency=past,
        train=draw_examples(past, seed, kind),
        test=labelled(held, PossibleLinks(known, kind).draw_unlinked(len(held), random)),
        uniform=PossibleLinks(past, kind).draw(UNIFORM_PAIRS, random),
        degree_matched=_by_degree(known, kind, edge_list(past, kind)[0], len(held), random),
        seed=seed,
        kind=kind,
        owners=linked_nodes(past),
        jackknife=groups if allows_jackknife(held) else None,
        later=later,
    )


def _by_degree(
    links: sparse.csr_array, kind: Kind, edges: np.ndarray, count: int, random: np.random.Generator
) -> np.ndarray:
    """Up to `count` non-links between random ends of `edges`, with repeats (Aiyappa et al.)."""
    shape = (3 * count + 1_000, 2)
    if kind.is_symmetric:
        drawn = random.choice(edges.ravel(), shape)
    else:
        drawn = edges[random.integers(len(edges), size=shape), [0, 1]]
    is_free = (drawn[:, 0] != drawn[:, 1]) & (links[drawn[:, 0], drawn[:, 1]] == 0)
    return np.asarray(drawn[is_free][:count])
