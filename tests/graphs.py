"""Small seeded graphs, and the method written out densely as the tests' independent truth."""

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.spatial.distance import cdist

import fairviz


def block_network(sizes, seed, *, weighted=False, inside=0.5, across=0.08):
    """A connected networkx graph whose node attribute `team` is the block."""
    chances = np.where(np.eye(len(sizes)), inside, across).tolist()
    network = nx.Graph(nx.stochastic_block_model(sizes, chances, seed=seed).edges)
    nx.add_path(network, range(sum(sizes)))
    teams = np.repeat(list("abcdefghijklmnopqr")[: len(sizes)], sizes).tolist()
    nx.set_node_attributes(network, dict(enumerate(teams)), "team")
    if weighted:
        random = np.random.default_rng(seed)
        for _, _, edge in network.edges(data=True):
            edge["weight"] = float(random.uniform(0.5, 3))
    return network


def block_graph(sizes, seed, **options):
    return fairviz.Graph.from_networkx(block_network(sizes, seed, **options), group="team")


def graph_of(edges, teams):
    """`teams` has a letter for each node 0, 1, …"""
    network = nx.Graph(edges)
    network.add_nodes_from((node, {"team": team}) for node, team in enumerate(teams))
    return fairviz.Graph.from_networkx(network, group="team")


def group_rows(graph):
    dense = graph.adjacency.toarray()
    return [dense[graph.membership == group] for group in range(len(graph.groups))]


def similar_pairs(rows, neighbours=3):
    """(i, j) for each row i and each of its nearest others j."""
    distances = cdist(rows, rows, "sqeuclidean").round(9)
    return [
        (i, j)
        for i in range(len(rows))
        for j in [j for j in np.argsort(distances[i], kind="stable") if j != i][:neighbours]
    ]


def differences(rows, neighbours=3):
    """`D` with `‖D·P‖² = tr(Pᵀ L P) / len(rows)`."""
    pairs = similar_pairs(rows, neighbours)
    matrix = np.zeros((max(len(pairs), 1), len(rows)))
    for line, (i, j) in enumerate(pairs):
        matrix[line, i], matrix[line, j] = 1, -1
    return matrix / np.sqrt(2 * len(rows))


def borrowed_rows(graph, plan):
    """For two groups: `P0` and `P1` stacked in node order, and each node's own share."""
    first, second = group_rows(graph)
    borrowed = np.zeros(graph.adjacency.shape)
    borrowed[graph.membership == 0] = len(first) * plan @ second
    borrowed[graph.membership == 1] = len(second) * plan.T @ first
    return borrowed, (np.bincount(graph.membership) / graph.node_count)[graph.membership, None]


def follows(size=120, seed=0, inside=0.16, across=0.03):
    """A directed graph of two groups. Its last five nodes follow nobody."""
    random, membership = np.random.default_rng(seed), (np.arange(size) % 3 == 0).astype(int)
    arcs = random.random((size, size)) < np.where(membership[:, None] == membership, inside, across)
    np.fill_diagonal(arcs, False)
    arcs[-5:] = False
    return fairviz.Graph(
        ids=tuple(map(str, range(size))),
        groups=("a", "b"),
        membership=membership,
        adjacency=sparse.csr_array(arcs),
        kind="directed",
    )


def two_mode(people=120, items=60, seed=0, lean=3.0, item_groups=("high", "low")):
    """People and items share ids. Each group has half of the items `lean` times as often."""
    random = np.random.default_rng(seed)
    groups, halves = (np.arange(people) % 3 == 0).astype(int), np.arange(items) % 2
    same_taste = random.integers(3, size=(people, 1)) == np.arange(items) % 3
    chances = 0.04 * np.where(groups[:, None] == halves, lean, 1) * np.where(same_taste, 4, 1)
    matrix = np.zeros((people + items,) * 2)
    matrix[:people, people:] = random.random(chances.shape) < chances
    return fairviz.Graph(
        ids=tuple(map(str, [*range(people), *range(items)])),
        groups=("a", "b"),
        membership=np.concatenate([groups, 2 + halves * bool(item_groups)]),
        adjacency=sparse.csr_array(matrix),
        kind="two-mode",
        item_count=items,
        item_groups=item_groups,
        item_group_by="pay" if item_groups else "",
        item_categories=tuple((f"taste {item % 3}",) for item in range(items)),
    )
