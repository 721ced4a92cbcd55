"""The lists' metrics against trec_eval, networkx and plain counting."""

from collections import Counter
from itertools import product

import networkx as nx
import numpy as np
import pytest
import pytrec_eval
from sklearn.metrics import roc_auc_score

import fairviz
from fairviz.criteria.tally import Tally, unevenness
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial
from tests.graphs import block_graph, follows, two_mode


@pytest.fixture(scope="module", params=[(3, 5_000), (10, 5_000), (10, 40)], ids=str)
def case(request):
    """Sparse enough for some nodes to lose every link. The last case samples its lists."""
    k, most = request.param
    pipeline = Pipeline(block_graph((45, 30, 12), 1, inside=0.06, across=0.01))
    trial = Trial(Settings(fix="none", top_k=k, seed=6), 0)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("fairviz.models.lists.MOST_MEASURED", most)
        experiment, scores = pipeline.experiment(trial), pipeline.scores(trial)
        lists = dict(
            zip(
                experiment.lists.owners.tolist(),
                experiment.lists.pairs[:, 1].reshape(-1, k).tolist(),
                strict=True,
            )
        )
    training = nx.from_scipy_sparse_array(experiment.split.adjacency)
    assert list(nx.isolates(training))
    training.remove_nodes_from(list(nx.isolates(training)))
    assert len(lists) == min(most, len(training))
    return pipeline.graph, training, lists, scores, k


def test_recall_and_ndcg_are_trec_evals(case):
    graph, training, lists, scores, k = case
    whole = nx.from_scipy_sparse_array(graph.adjacency)
    held = {u: set(whole[u]) & set(nx.non_neighbors(training, u)) for u in lists}
    truth = {str(u): {str(v): 1 for v in others} for u, others in held.items() if others}
    run = {str(u): {str(v): -float(at) for at, v in enumerate(row)} for u, row in lists.items()}
    by_owner = pytrec_eval.RelevanceEvaluator(truth, {f"recall.{k}", f"ndcg_cut.{k}"}).evaluate(run)
    for ours, theirs in (("recall_at_k", f"recall_{k}"), ("ndcg_at_k", f"ndcg_cut_{k}")):
        assert (
            0
            < scores.values[ours]
            == pytest.approx(np.mean([q[theirs] for q in by_owner.values()]))
        )
    for group, recall in enumerate(scores.groups.recalls):
        own = [q[f"recall_{k}"] for u, q in by_owner.items() if graph.membership[int(u)] == group]
        assert recall == (pytest.approx(np.mean(own)) if own else None)


def test_rates_are_those_counted_pair_by_pair(case):
    graph, training, lists, scores, k = case
    group = graph.membership
    pairs = [(u, v) for u in lists for v in nx.non_neighbors(training, u)]
    listed = np.array([v in lists[u] for u, v in pairs])
    owner, shown = group[np.array(pairs)].T
    assert listed.sum() == sum(map(len, lists.values()))
    chance = np.array([k / len(list(nx.non_neighbors(training, u))) for u, _ in pairs])

    def over_due(among):
        return listed[among].sum() / chance[among].sum()

    di = over_due(owner != shown) / over_due(owner == shown)
    assert scores.values["di_at_k"] == pytest.approx(di)
    for a, b in product(range(3), repeat=2):
        cell = over_due((owner == a) & (shown == b))
        assert scores.groups.counts.cells[a, b] == pytest.approx(cell)
    exposures = [over_due(shown == g) for g in range(3)]
    assert scores.values["least_exposure"] == pytest.approx(min(exposures))

    got = Counter(v for row in lists.values() for v in row)
    places = np.array([got[node] for node in training])
    gini = np.abs(places[:, None] - places).mean() / (2 * places.mean())
    assert scores.values["exposure_gini"] == pytest.approx(gini)


def test_knowing_who_is_popular_fools_auc_and_not_the_corrected_one():
    network = nx.expected_degree_graph(np.geomspace(4, 90, 500), seed=0, selfloops=False)
    nx.set_node_attributes(network, {node: "ab"[node % 2] for node in network}, "team")
    pipeline = Pipeline(fairviz.Graph.from_networkx(network, group="team"))
    trial = Trial(Settings(fix="none", predictor="popularity"), 0)
    values, experiment = pipeline.scores(trial).values, pipeline.experiment(trial)
    assert values["auc"] > 0.7
    assert values["auc_degree_corrected"] == pytest.approx(0.5, abs=0.04)

    test, absent = experiment.split.test, experiment.split.degree_matched
    assert not pipeline.graph.adjacency[absent[:, 0], absent[:, 1]].any()
    pairs = np.concatenate([test.pairs[test.linked], absent])
    area = roc_auc_score(np.arange(len(pairs)) < test.linked.sum(), experiment.scorer.scores(pairs))
    assert values["auc_degree_corrected"] == pytest.approx(area)


def test_a_small_cell_is_too_few_to_tell_and_cannot_be_the_worst():
    groups = fairviz.evaluate(block_graph((60, 4), 0, inside=0.3), splits=2).to_dict()["by_group"]
    cells = {(cell["source"], cell["target"]): cell for cell in groups["before"]["cells"]}
    assert cells["b", "b"]["expected_places"] < 30 < cells["a", "b"]["expected_places"]
    assert (cells["b", "b"]["mean"], cells["b", "b"]["reason"]) == (None, "too few to tell")
    told = [cell["mean"] for cell in cells.values() if cell["mean"] is not None]
    assert groups["before"]["worst_cell"]["mean"] == max(told, key=unevenness)


def test_a_search_can_order_any_tally():
    pairs = np.full((2, 2), 10)
    only_across, nothing = Tally(pairs, 1 - np.eye(2, dtype=int)), Tally(pairs, 0 * pairs)
    assert (only_across.di_or_limit, nothing.di_or_limit) == (np.inf, 1)


@pytest.mark.parametrize("graph", [follows(), two_mode()], ids=repr)
def test_recall_counts_a_held_out_link_for_its_source_only(graph):
    pipeline, trial = Pipeline(graph), Trial(Settings(fix="none"), 0)
    lists, trained = pipeline.predictions(trial), pipeline.adjacency(trial).toarray()
    held = (graph.adjacency.toarray() > trained) & (trained.any(axis=0) | trained.any(axis=1))
    recalls = {
        owner: held[owner, row].sum() / held[owner].sum()
        for owner, row in zip(lists.owners, lists.pairs[:, 1].reshape(-1, 10), strict=True)
        if held[owner].any()
    }
    values = pipeline.scores(trial).values
    assert values["recall_at_k"] == pytest.approx(np.mean(list(recalls.values())))
    if graph.item_count:
        a, b = ([r for o, r in recalls.items() if graph.membership[o] == g] for g in (0, 1))
        assert values["recall_ratio"] == pytest.approx(np.mean(b) / np.mean(a))


def test_items_without_groups_have_no_exposure_and_no_di():
    result = fairviz.evaluate(two_mode(item_groups=()), splits=1).to_dict()
    assert not {"di_at_k", "di", "assortativity", "least_exposure"} & result["after"].keys()
    assert result["by_group"]["after"]["exposure"] == {}
    assert result["by_group"]["after"]["recall_at_k"].keys() == {"a", "b"}
