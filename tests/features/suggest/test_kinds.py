"""Lists that are handed out for directed and two-mode graphs, counted again from the table."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import fairviz
from tests.graphs import follows, two_mode


def test_the_distance_that_is_reported_is_that_of_the_table():
    graph = two_mode()
    result = fairviz.suggest(graph, fix="none")
    table = result.to_frame()
    shares = pd.crosstab(table.source.astype(int) % 3 == 0, table.target, normalize="index")
    distance = shares.diff().iloc[1].abs().sum() / 2
    assert result.to_dict()["after"]["list_distance"] == pytest.approx(distance)
    assert re.search(rf"lists +{distance:.3f}", str(result))
    assert not graph.adjacency[table.source.astype(int), 120 + table.target.astype(int)].any()


def test_even_item_groups_do_not_pass_for_the_same_items():
    graph = two_mode(lean=8)
    halves = np.arange(graph.item_count) < 30  # groups of items that have nothing to do with it
    membership = np.concatenate([graph.membership[:120], 2 + halves])
    result = fairviz.suggest(replace(graph, membership=membership), fix="each-list").to_dict()
    assert all(0.9 < cell["ratio"] < 1.11 for cell in result["after"]["cells"])
    assert not result["reached"]
    assert any("does not reach the goal: the overlap is" in note for note in result["notes"])


def test_nodes_that_follow_nobody_get_no_list_and_the_notes_say_so():
    result = fairviz.suggest(follows(), fix="each-list")
    assert set(result.to_frame().source) == set(map(str, range(115)))
    assert any("no list for the 5 nodes" in note for note in result.to_dict()["notes"])


@pytest.mark.parametrize("graph", [follows(), two_mode()], ids=repr)
def test_own_scores_are_for_their_source_only(graph):
    pairs = [(str(u), str(v), u + v / 100) for u in range(40) for v in range(41, 60)]
    scores = pd.DataFrame(pairs, columns=["source", "target", "score"])
    table = fairviz.suggest(graph, scores=scores).to_frame()
    assert set(table.source) == set(scores.source)
    assert len(table.merge(scores)) == len(table)


def test_own_scores_of_items_without_groups_cannot_be_reranked():
    scores = pd.DataFrame({"source": ["1", "2"], "target": ["2", "2"], "score": [0.3, 0.4]})
    with pytest.raises(fairviz.FairvizError, match="retrain your model"):
        fairviz.suggest(two_mode(item_groups=()), scores=scores)
