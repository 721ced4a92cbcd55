"""Added links are traced to the matches that they came from.

The hand-worked graph is the path 1 –2– 0 –1– 2 –4– 3, with groups {0, 1} and {2, 3}. Rows 0 and 3
share node 2, and rows 1 and 2 share node 0, so those are matched, and each new row is half its
own and half its match's. The one added link is 1–3: node 1 takes 4/2 from node 2, and node 3
takes 2/2 from node 0.
"""

from dataclasses import astuple

import numpy as np
import pytest

from fairviz.features.people import most_affected
from fairviz.features.people import person as person_module
from fairviz.features.people.origins import borrowing, origins
from fairviz.features.people.person import person
from fairviz.features.people.search import Directory
from fairviz.features.people.tables import added_table
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial
from tests.graphs import block_graph, follows, graph_of, two_mode

EDGES = [(0, 1, {"weight": 2}), (0, 2, {"weight": 1}), (2, 3, {"weight": 4})]
PATH = graph_of(EDGES, "aabba")  # node 4 is isolated


@pytest.mark.parametrize(
    ("options", "weight", "expected"),
    [
        ({}, 1.5, [(2, 3, 1), (1, 0, 0.5)]),
        ({"strength": 0.5}, 0.75, [(2, 3, 0.5), (1, 0, 0.25)]),
        ({"two_sided": True}, 1.75, [(2, 3, 1), (1, 0, 0.5), (2, 0, 0.25)]),
        ({"published_cut": True}, 1, [(2, 3, 2 / 3), (1, 0, 1 / 3)]),
        # Node 3 now takes only 0.4, which the cut would not have kept.
        ({"published_cut": True, "strength": 0.4}, 1, [(2, 3, 1)]),
    ],
)
def test_the_hand_worked_link_from_both_ends(options, weight, expected):
    mirrored = [(far, near, part) for near, far, part in expected]
    for node, other, parts in ((1, 3, expected), (3, 1, mirrored)):
        result = person(Pipeline(PATH), Settings(**options), node)
        link = next(link for link in result.added if link.other == other)
        assert link.after == pytest.approx(weight)
        np.testing.assert_allclose([astuple(origin) for origin in link.origins], parts)


def test_the_hand_worked_node_in_words():
    result = person(Pipeline(PATH), Settings(), 1)
    assert (result.own_share, result.matches) == (0.5, ((2, 0.5),))
    assert (result.across_before, result.across_after) == (0, pytest.approx(6 / 11))
    assert added_table(result, Directory(PATH)).values.tolist() == [
        ["3", "b", 1.5, "1's match 2 (67%); 3's match 0 (33%)"]
    ]


def test_the_hand_worked_list_leaves_out_the_isolated_node():
    listed = most_affected(Pipeline(PATH), Settings())
    assert listed["id"].tolist() == ["1", "3", "0", "2"]
    np.testing.assert_allclose(listed["change"], [6 / 11, 0.4, 11 / 39, 23 / 85])
    np.testing.assert_allclose(listed["across_before"], [0, 0, 1 / 3, 1 / 5])
    assert listed["added"].tolist() == [1, 1, 0, 0]
    assert most_affected(Pipeline(PATH), Settings(), 2)["id"].tolist() == ["1", "3"]


def test_nothing_is_borrowed_by_an_isolated_node_or_at_strength_zero():
    for settings, node in ((Settings(), 4), (Settings(strength=0), 1)):
        result = person(Pipeline(PATH), settings, node)
        assert (result.own_share, result.matches, result.added) == (1, (), ())


@pytest.mark.parametrize("sizes", [(9, 6), (6, 5, 4)])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"strength": 0.6, "floor": 0},
        {"two_sided": True},
        {"two_sided": True, "floor": 0, "strength": 0.7},
        {"two_sided": True, "metric": "jaccard"},
        {"published_cut": True},
        {"published_cut": True, "metric": "hamming"},
        {"metric": "hamming", "lam": 0},
        {"metric": "jaccard", "strength": 0.8},
        {"metric": "cosine"},
        {"metric": "euclidean"},
        {"solver": "blocks"},
    ],
    ids=str,
)
def test_origins_add_up_and_the_list_agrees_with_the_repaired_graph(sizes, options):
    pipeline = Pipeline(block_graph(sizes, 3, weighted=True))
    settings = Settings(**{"lam": 0.02} | options)
    repair = pipeline.repair(settings)
    before, after = pipeline.graph.adjacency.toarray(), repair.graph.adjacency.toarray()
    transfer, added = repair.transfer.toarray(), (after > 0) & (before == 0)
    assert added.any()
    for node, other in np.argwhere(added):
        result = origins(pipeline.graph, borrowing(pipeline, settings), settings, node, other)
        assert result.weights.sum() == pytest.approx(after[node, other], rel=1e-9)
        assert before[result.near, result.far].all()
        assert transfer[node, result.near[result.near != node]].all()
        assert transfer[other, result.far[result.far != other]].all()

    for row in most_affected(pipeline, settings).itertuples():
        at = int(row.id)
        assert (row.added, row.removed) == (added[at].sum(), (after[at][before[at] > 0] == 0).sum())
        new = after[at] / after[at].sum() if after[at].any() else 0
        assert row.change == pytest.approx(1 - np.minimum(before[at] / before[at].sum(), new).sum())

    one = person(pipeline, settings, int(added.sum(axis=1).argmax()))
    assert one.own_share + sum(share for _, share in one.matches) == pytest.approx(1)
    assert {link.other for link in one.added} == set(np.flatnonzero(added[one.node]))
    for link in one.added:
        assert sum(o.weight for o in link.origins) + link.rest == pytest.approx(link.after)


def test_calibrated_weights_are_the_borrowed_ones_times_the_factor_shown():
    pipeline = Pipeline(block_graph((30, 20), 3, inside=0.4, across=0.02))
    repaired = pipeline.repair(Settings(strength=0.3)).graph.adjacency.toarray()
    result = person(pipeline, Settings(fix="calibrated", strength=0.3), 0)
    assert result.added
    assert len(set(result.multipliers)) == 2
    for link in (*result.links, *result.added):
        factor = result.multipliers[pipeline.graph.membership[link.other]]
        assert link.after == pytest.approx(factor * repaired[0, link.other])
    for link in result.added:
        assert sum(o.weight for o in link.origins) + link.rest == pytest.approx(link.after)


def test_under_a_fix_to_the_lists_the_most_affected_are_those_whose_lists_change():
    pipeline = Pipeline(block_graph((30, 20), 3, inside=0.4, across=0.02))
    settings = Settings(fix="each-list", predictor="adamic-adar", top_k=5)
    trials = Trial(settings.unfixed), Trial(settings)
    before, after = (pipeline.predictions(one).pairs[:, 1].reshape(-1, 5) for one in trials)
    listed = most_affected(pipeline, settings)
    assert listed["change"].iloc[0] > 0
    for row in listed.itertuples():
        at = int(row.id)
        assert row.change == len(set(after[at]) - set(before[at])) / 5
        assert row.across_after == np.mean((after[at] < 30) != (at < 30))


def test_lists_are_bounded_and_keep_the_heaviest(monkeypatch):
    pipeline, settings = Pipeline(block_graph((9, 6), 3)), Settings(lam=1, floor=0)
    whole = person(pipeline, settings, 0)
    monkeypatch.setattr(person_module, "MOST_ROWS", 2)
    part = person(pipeline, settings, 0)
    assert part.added_count == len(whole.added) > 2
    heaviest = sorted((link.after for link in whole.added), reverse=True)[:2]
    assert [link.after for link in part.added] == pytest.approx(heaviest)


@pytest.mark.parametrize("graph", [follows(), two_mode()], ids=repr)
def test_an_added_link_comes_from_matches_who_have_it(graph):
    result = person(Pipeline(graph), Settings.from_keywords(fix="calibrated", lam=0.1), 3)
    assert result.added
    for link in result.added:
        assert sum(one.weight for one in link.origins) + link.rest == pytest.approx(link.after)
        assert all(graph.adjacency[one.near, link.other] for one in link.origins)
