"""The predictors on directed and two-mode graphs, against networkx and dense formulas."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import fairviz
from fairviz.models.embedding import EmbedOptions, embed
from fairviz.models.links import Links
from fairviz.models.pagerank import DAMPING, LocalPageRank, PageRank
from fairviz.models.registry import PREDICTORS
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial
from tests.graphs import follows, two_mode

GRAPHS = [follows(), two_mode()]


def scorer_of(graph, predictor):
    return Pipeline(graph).scorer(Trial(Settings(fix="none", predictor=predictor)))


@pytest.mark.parametrize("model", [PageRank, LocalPageRank])
@pytest.mark.parametrize("graph", GRAPHS, ids=repr)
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


def test_spectral_vectors_span_the_leading_singular_vectors():
    graph = two_mode(lean=6)
    embedding = embed(
        "spectral", graph.adjacency, graph.membership, options=EmbedOptions(dimensions=4),
        kind=graph.kind,
    )  # fmt: skip
    has = graph.adjacency.toarray()[:120, 120:]
    rows, columns = ((d + 0.1 * d.mean()) ** -0.5 for d in (has.sum(axis=1), has.sum(axis=0)))
    left, values, right = np.linalg.svd(rows[:, None] * has * columns)
    expected = (left[:, :4] * values[:4]) @ right[:4] * np.sqrt(120 * 60)
    product = embedding.vectors[:120] @ embedding.shown_vectors[120:].T
    assert np.linalg.norm(product - expected) < 0.05 * np.linalg.norm(expected)


@pytest.mark.parametrize("graph", GRAPHS, ids=repr)
def test_a_predictor_lists_new_candidates_or_says_why_it_cannot(graph):
    dense = graph.adjacency.toarray()
    for name, predictor in PREDICTORS.items():
        if predictor.refusal(graph):
            with pytest.raises(fairviz.FairvizError, match=r"[Cc]hoose (spectral, or|ease|blend)"):
                fairviz.evaluate(graph, predictor=name)
            continue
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
