"""The predictors without vectors, against networkx and against their formulas."""

from dataclasses import replace
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import fairviz
from fairviz.graph import Kind
from fairviz.graph.factored import FactoredWeights
from fairviz.models import pagerank
from fairviz.models.candidates import Candidates
from fairviz.models.links import Links
from fairviz.models.lists import top_k_by_group
from fairviz.models.pagerank import DAMPING, LocalPageRank, PageRank
from fairviz.models.registry import PREDICTORS
from fairviz.models.scorer import Training
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial
from tests.graphs import follows, two_mode
from tests.models.scorers import Table

NETWORKX = {
    "popularity": nx.preferential_attachment,
    "common-neighbours": lambda graph, pairs: nx.common_neighbor_centrality(graph, pairs, alpha=1),
    "adamic-adar": nx.adamic_adar_index,
    "resource-allocation": nx.resource_allocation_index,
}
NAMES = [*NETWORKX, "pagerank"]
SIZE = 40
NODES = np.arange(SIZE)
PAIRS = np.random.default_rng(0).permutation(np.argwhere(~np.eye(SIZE, dtype=bool)))
sparse_and_dense = pytest.mark.parametrize("density", [0.08, 0.4])


def fit(name, weights):
    graph = SimpleNamespace(kind=Kind.UNDIRECTED)
    return PREDICTORS[name].fit(Training(graph, weights, None, None, 0))


def weighted(density, seed=0):
    """Weights over four orders of magnitude. The last node has no link."""
    random = np.random.default_rng(seed)
    upper = np.triu(random.random((SIZE, SIZE)) < density, 1) * 10 ** random.uniform(
        -3, 1, (SIZE, SIZE)
    )
    upper[:, -1] = 0
    return sparse.csr_array(upper + upper.T)


def formula(name, weights):
    weights = weights * weights.sum() / (weights**2).sum()
    degrees = weights.sum(axis=1)
    walk = weights / np.where(degrees, degrees, 1)[:, None]
    if name == "pagerank":
        powers = [np.linalg.matrix_power(0.7 * walk, step) for step in range(pagerank.STEPS + 1)]
        return 0.3 * sum(powers[:-1]) + powers[-1]
    return {
        "popularity": np.outer(degrees, degrees),
        "common-neighbours": weights @ weights,
        "adamic-adar": weights / np.log(degrees.clip(2)) @ weights,
        "resource-allocation": weights @ walk,
    }[name]


def assert_scores(scorer, expected, **tolerance):
    tolerance = {"rtol": 1e-6, "atol": 1e-15} | tolerance
    at = tuple(PAIRS.T)
    np.testing.assert_allclose(scorer.rows(NODES)[at], expected[at], **tolerance)
    np.testing.assert_allclose(scorer.scores(PAIRS), expected[at], **tolerance)


@sparse_and_dense
@pytest.mark.parametrize("name", NETWORKX)
def test_scores_are_those_of_networkx(name, density):
    adjacency, expected = weighted(density).sign(), np.zeros((SIZE, SIZE))
    for owner, node, score in NETWORKX[name](nx.Graph(adjacency), PAIRS.tolist()):
        expected[owner, node] = score
    assert_scores(fit(name, adjacency), expected)


@sparse_and_dense
def test_pagerank_converges_to_that_of_networkx(density):
    weights = weighted(density)
    graph = nx.Graph(weights)
    ranks = [nx.pagerank(graph, 0.7, {owner: 1}, tol=1e-12) for owner in graph]
    expected = np.array([list(row.values()) for row in ranks])
    assert_scores(pagerank.PageRank(Links(weights), steps=70), expected, atol=1e-9)


@sparse_and_dense
@pytest.mark.parametrize("name", NAMES)
def test_weights_count_whatever_their_unit_or_form(name, density):
    weights = weighted(density)
    for unit in (1, 1e-30, 1e30):
        assert_scores(fit(name, weights * unit), formula(name, weights.toarray()))
    outer = sparse.csr_array(sparse.eye_array(SIZE) + weighted(0.01, seed=1))
    product = (outer @ weights @ outer.T).toarray() * (1 - np.eye(SIZE))
    assert_scores(fit(name, FactoredWeights(outer, weights)), formula(name, product))


@pytest.mark.parametrize("name", NAMES)
def test_faint_links_change_scores_faintly(name):
    weights = weighted(0.08)[:-1, :-1] + sparse.csr_array(
        nx.to_numpy_array(nx.cycle_graph(SIZE - 1))
    )
    faint = weights + 1e-10 * weighted(0.9, seed=1)[:-1, :-1]
    before, after = (fit(name, one).rows(NODES[:-1]) for one in (weights, faint))
    np.testing.assert_allclose(after, before, atol=1e-5)


@sparse_and_dense
def test_local_pagerank_drops_only_what_is_spread_thinly(density):
    weights = weighted(density)
    links, whole = Links(weights), formula("pagerank", weights.toarray())
    assert_scores(pagerank.LocalPageRank(links, work=np.inf), whole)
    two_steps = pagerank.PageRank(links, steps=2).rows(NODES)
    local = pagerank.LocalPageRank(links, work=100 * links.degrees.sum())
    rows = local.rows(NODES)
    assert (rows <= whole + 1e-12).all() and (rows >= 0.3 * two_steps - 1e-12).all()
    assert rows.sum() < 0.99 * whole.sum()
    assert_scores(local, rows)
    assert_scores(
        pagerank.LocalPageRank(Links(weights * 1e6), work=100 * links.degrees.sum()), rows
    )


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("groups", [1, 3])
def test_shortlists_change_no_list_and_no_lot(name, groups, monkeypatch):
    monkeypatch.setattr("fairviz.models.links.MOST_DENSE_NODES", 0)
    monkeypatch.setattr("fairviz.models.links._MOST_ENTRIES", 5_000)
    monkeypatch.setattr("fairviz.models.neighbours._LEADERS", 7 * groups)
    graph = nx.disjoint_union(nx.barabasi_albert_graph(150, 2, seed=0), nx.caveman_graph(10, 3))
    adjacency = nx.to_scipy_sparse_array(graph, dtype=float)
    scorer, nodes = fit(name, adjacency), np.arange(len(graph))
    table, looked_at, rows = Table(scorer.rows(nodes)), [], scorer.rows
    scorer.rows = lambda owners: looked_at.extend(owners) or rows(owners)
    found, expected = (
        top_k_by_group(one, Candidates.of(adjacency), nodes % groups, 3, 5)
        for one in (scorer, table)
    )
    assert 0 < len(looked_at) < len(nodes)
    np.testing.assert_equal(list(map(vars, found)), list(map(vars, expected)))


def scorer_of(graph, predictor):
    return Pipeline(graph).scorer(Trial(Settings(fix="none", predictor=predictor)))


@pytest.mark.parametrize("model", [PageRank, LocalPageRank])
@pytest.mark.parametrize("graph", [follows(), two_mode()], ids=repr)
def test_pagerank_is_that_of_networkx(graph, model):
    weights = graph.adjacency.copy()
    weights.data = np.random.default_rng(0).uniform(1, 5, weights.nnz)
    network = nx.DiGraph(weights + weights.T if graph.item_count else weights)
    theirs = nx.pagerank(network, DAMPING, {7: 1}, tol=1e-12, max_iter=500)
    (ours,) = model(Links(weights, graph.kind), 80).rows(np.array([7]))
    # networkx sends a walk home from a node that follows nobody, which only scales the ranks.
    assert ours / ours.sum() == pytest.approx([theirs[n] for n in range(len(ours))], abs=1e-4)


def test_directed_paths_run_from_the_follower_to_the_candidate():
    graph = follows()
    dense, pairs = graph.adjacency.toarray(), np.argwhere(np.ones((20, 120)))
    out = dense.sum(axis=1)
    for name, expected in {
        "common-neighbours": dense @ dense,
        "resource-allocation": dense @ (dense / np.maximum(out, 1)[:, None]),
        "popularity": np.outer(out, dense.sum(axis=0)),
    }.items():
        scorer = scorer_of(graph, name)
        assert scorer.rows(np.arange(20)) == pytest.approx(expected[:20])
        assert scorer.scores(pairs) == pytest.approx(expected[:20].ravel())


def test_paths_to_items_pass_through_people_who_share_one():
    graph = two_mode()
    has = graph.adjacency.toarray()[:120, 120:]
    by_item, by_person = has / has.sum(axis=0), has / has.sum(axis=1, keepdims=True)
    for name, expected in {
        "common-neighbours": has @ has.T @ has,
        "resource-allocation": by_item @ has.T @ by_person,
    }.items():
        assert scorer_of(graph, name).rows(np.arange(120))[:, 120:] == pytest.approx(expected)


@pytest.mark.parametrize("name", PREDICTORS)
@pytest.mark.parametrize("graph", [follows(), two_mode()], ids=repr)
def test_a_predictor_lists_new_candidates_or_says_why_it_cannot(graph, name):
    dense = graph.adjacency.toarray()
    if PREDICTORS[name].refusal(graph):
        with pytest.raises(fairviz.FairvizError, match=r"[Cc]hoose (spectral, or|ease|blend)"):
            fairviz.evaluate(graph, predictor=name)
        return
    lists = Pipeline(graph).predictions(Trial(Settings(fix="none", predictor=name)))
    owners, shown = lists.pairs.T
    assert (lists.lengths[owners] == 10).all()
    assert not dense[owners, shown].any() and (owners != shown).all()
    assert set(owners) == set(np.flatnonzero(dense.any(axis=1)))
    assert shown.min() >= graph.first_item * bool(graph.item_count)


def test_a_node_that_follows_nobody_can_be_suggested():
    arcs = follows().adjacency.tolil()
    arcs[1:60, 119] = 1
    graph = replace(follows(), adjacency=arcs.tocsr())
    lists = Pipeline(graph).predictions(Trial(Settings(fix="none", predictor="popularity")))
    assert lists.pairs[0].tolist() == [0, 119] or graph.adjacency[0, 119]
    assert 119 in lists.pairs[:, 1] and 119 not in lists.owners


def test_walks_reach_new_items_in_a_large_graph_with_few_items():
    people, random = 8_000, np.random.default_rng(0)
    rows, items = np.nonzero(random.random((people, 60)) < 0.35)
    graph = replace(
        two_mode(item_groups=()),
        ids=tuple(map(str, [*range(people), *range(60)])),
        membership=np.concatenate([np.arange(people) % 2, np.full(60, 2)]),
        adjacency=sparse.csr_array((np.ones(len(rows)), (rows, people + items)), (8_060, 8_060)),
    )
    assert scorer_of(graph, "pagerank").rows(np.arange(3))[:, people:].all()
