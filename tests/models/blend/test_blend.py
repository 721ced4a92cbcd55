"""The blend's inputs, its probabilities, and what it must never read."""

from dataclasses import replace
from functools import cache

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import fairviz
from fairviz.models.blend import evidence, link_scores
from fairviz.models.blend.paths import count_paths, step
from fairviz.models.lists import top_k
from fairviz.run.cautions import rival_settings
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline
from fairviz.run.trial import Trial
from tests.graphs import block_graph, follows, two_mode

BLEND = Settings(fix="none", predictor="blend")


@cache
def workplace():
    return Pipeline(fairviz.load("workplace"))


def recall(pipeline, predictor):
    return pipeline.experiment(Trial(replace(BLEND, predictor=predictor), 0)).accuracy.recall


def test_paths_are_counted_as_dense_products_count_them():
    random = np.random.default_rng(0)
    first, second, last = random.random((3, 20, 20)) * (random.random((3, 20, 20)) < 0.3)
    pairs = random.integers(20, size=(300, 2))
    counts = count_paths(*(step(sparse.csr_array(m), 1, 2) for m in (first, second, last)), pairs)
    two = first @ second * (1 - np.eye(20))
    expected = np.array([one[*pairs.T] for one in (two, two @ last.T, two**2 @ last.T)])
    assert np.allclose(counts[:, 0], expected, atol=1e-5)
    assert np.allclose(counts[:, 1], expected * [[4], [8], [32]], atol=1e-4)


def test_it_finds_more_links_than_its_inputs_and_knows_how_many():
    assert recall(workplace(), "blend") > max(
        recall(workplace(), name) for name in ("spectral", "pagerank", "resource-allocation")
    )
    tested = workplace().experiment(Trial(BLEND, 0))
    expected = tested.scorer.probabilities(tested.lists.pairs).sum()
    assert expected == pytest.approx(tested.accuracy.is_listed.sum(), rel=0.2)


def test_every_way_to_ask_for_a_score_gives_the_same():
    scorer, owners = workplace().scorer(Trial(BLEND, 0)), np.arange(0, 300, 7)
    rows = scorer.rows(owners)
    pairs = np.column_stack([owners.repeat(300), np.tile(np.arange(300), len(owners))])
    assert np.allclose(scorer.scores(pairs), rows.ravel(), atol=1e-4)
    shortlisted, bounds = scorer.shortlists(owners)
    is_inside = shortlisted.toarray() != 0
    assert np.array_equal(rows[is_inside], shortlisted.toarray()[is_inside])
    assert (np.where(is_inside, -np.inf, rows) <= bounds[:, None]).all()


def test_a_random_graph_gives_it_nothing_to_be_sure_of():
    """An input that contained its own answer would make some links look certain."""
    graph = block_graph([60, 60], 0, inside=0.1, across=0.1)
    tested = Pipeline(graph).experiment(Trial(BLEND, 0))
    assert tested.scorer.probabilities(tested.lists.pairs).mean() == pytest.approx(0.022, abs=0.012)


def test_the_groups_change_no_score():
    graph = block_graph([30, 30], 0, inside=0.3, across=0.05)
    shuffled = replace(graph, membership=np.random.default_rng(0).permutation(graph.membership))
    one, other = (Pipeline(g).scorer(Trial(BLEND)).rows(np.arange(60)) for g in (graph, shuffled))
    assert np.array_equal(one, other)


def test_it_learns_that_links_are_returned():
    arcs = nx.DiGraph(nx.gnm_random_graph(150, 600, seed=0))
    nx.set_node_attributes(arcs, {node: str(node % 2) for node in arcs}, "group")
    assert recall(Pipeline(fairviz.load(arcs, kind="directed")), "blend") > 0.7


def test_the_shortlist_is_of_eligible_pairs_and_the_rest_are_ordered(monkeypatch):
    monkeypatch.setattr(evidence, "_LONGEST", 8)
    monkeypatch.setattr(link_scores, "_MOST_LINKS", 12)  # so that there are hubs too
    graph = follows(80)
    level = np.arange(80) % 4
    pipeline = Pipeline(replace(graph, attributes={"level": tuple(map(str, level))}))
    trial = Trial(replace(BLEND, eligible=("target.level > source.level",)))
    scorer, candidates = pipeline.scorer(trial), pipeline.candidates(trial)
    pairs = np.column_stack(scorer.shortlists(np.arange(80))[0].nonzero())
    new = pairs[~candidates.is_linked(pairs)]
    assert (level[new[:, 1]] > level[new[:, 0]]).all() and np.bincount(new[:, 0]).max() == 8
    lists = top_k(scorer, candidates, 60, 0)
    assert np.array_equal(lists.filled.sum(axis=1), candidates.sizes(lists.owners))
    assert len(np.unique(lists.scores[lists.filled])) > 2 * len(new)


@pytest.mark.parametrize(
    "network", [nx.path_graph(3), nx.star_graph(6), nx.Graph([(0, 1), (2, 3)])], ids=str
)
def test_a_tiny_graph_gets_lists(network):
    nx.set_node_attributes(network, {node: str(node % 2) for node in network}, "group")
    lists = Pipeline(fairviz.load(network)).predictions(Trial(BLEND))
    assert len(lists.pairs) == 2 * len(list(nx.non_edges(network)))
    assert np.isfinite(lists.scores).all()


@pytest.mark.parametrize(
    ("graph", "slower"), [(follows(20), []), (follows(200), ["blend"]), (two_mode(), ["ease"])]
)
def test_a_slower_rival_is_tried_only_where_it_applies_and_can_lead(graph, slower):
    models = [one.model for one in rival_settings(graph, Settings())]
    assert [one.name for one in models if not one.is_quick] == slower
