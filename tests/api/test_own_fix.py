"""A user's object as the fix of every function, on every kind of graph."""

import re
from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

import fairviz
from fairviz.measure.splits import make_split
from tests.api.objects import Boost, Paths, call, each_function, each_kind, graph_of, links_of


def returning(change):
    class Mine(Boost):
        def transform(self, graph):
            return change(super().transform(graph), graph)

    return Mine()


@each_kind
@each_function
def test_the_model_learns_from_each_training_graph_as_the_fix_left_it(function, kind):
    graph, given, learnt = graph_of(kind), [], []

    class Spy(Paths):
        def fit(self, graph):
            learnt.append(graph.adjacency.toarray())
            return super().fit(graph)

    fix = returning(lambda weights, graph: given.append(graph) or weights)
    call(function, graph, predictor=Spy(), fix=fix)
    splits = [] if function == "suggest" else [make_split(graph, 0, at) for at in (0, 1)]
    assert sorted(sorted(links_of(one)) for one in given) == sorted(
        sorted(links_of(one)) for one in (graph, *splits)
    )
    for one in given:
        assert any(np.array_equal(Boost().transform(one), weights) for weights in learnt)


FORMS = {
    "graph": lambda weights, graph: replace(graph, adjacency=sparse.csr_array(weights)),
    "sparse": lambda weights, _: sparse.coo_matrix(weights),
    "with loops": lambda weights, _: weights + np.eye(len(weights)),
    "people by items": lambda w, g: w[: g.first_item, g.first_item :] if g.item_count else w,
}


@each_kind
@pytest.mark.parametrize("form", FORMS)
def test_it_may_return_a_graph_or_any_matrix(kind, form):
    graph = graph_of(kind)
    fixed = fairviz.repair(graph, fix=returning(FORMS[form])).graph
    assert np.array_equal(fixed.adjacency.toarray(), Boost().transform(graph))


def test_the_candidates_remain_those_of_the_real_graph():
    graph = graph_of("undirected")
    # It drops every real link and adds every other, which are then the only ones that score.
    fix = returning(lambda weights, _: 1.0 * (weights == 0))

    class Weights(Paths):
        def fit(self, graph):
            self.scores = -graph.adjacency.toarray()
            return self

    lists = call("suggest", graph, predictor=Weights(), fix=fix).to_frame()
    assert len(lists) == 5 * graph.node_count and set(lists.score) == {-1}


FAULTS = {
    "raised ZeroDivisionError in transform": lambda *_: 1 / 0,
    "returned a NoneType from transform": lambda *_: None,
    r"returned the shape \(59, 60\)": lambda weights, _: weights[1:],
    "returned a graph with other nodes": lambda *_: fairviz.load("karate"),
    "returned from transform no link": lambda weights, _: 0 * weights,
    "returned from transform negative": lambda weights, _: -weights,
    "returned from transform negative, infinite or NaN": lambda weights, _: weights * np.nan,
    "returned from transform weights that are not symmetric": lambda weights, _: np.triu(weights),
}


@each_function
@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_told_under_its_name(function, fault):
    given = {"predictor": "popularity", "fix": returning(FAULTS[fault])}
    if function == "compare":
        rows = call(function, graph_of("undirected"), **given).to_dict()["methods"]
        assert re.search(f"The fix Mine {fault}", rows["popularity+Mine"]["error"])
        assert rows["popularity"]["error"] is None
        return
    with pytest.raises(fairviz.FairvizError, match=f"The fix Mine {fault}"):
        call(function, graph_of("undirected"), **given)


def test_links_must_run_from_people_to_items():
    with pytest.raises(fairviz.FairvizError, match=r"Mine .* from a person to an item"):
        call("suggest", graph_of("two-mode"), fix=returning(lambda weights, _: weights + weights.T))


@each_function
def test_what_is_no_fix_is_refused(function):
    with pytest.raises(fairviz.FairvizError, match="Paths has no method transform"):
        call(function, graph_of("undirected"), fix=Paths())
