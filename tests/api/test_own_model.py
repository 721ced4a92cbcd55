"""A user's object as the predictor of every function, on every kind of graph."""

import re
import threading
from dataclasses import replace

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest
from scipy import sparse

import fairviz
from fairviz.measure.splits import make_split
from tests.api.objects import Boost, Paths, call, each_function, each_kind, graph_of, links_of


def spy(*, can_be_copied=True):
    """A model, and for each of its fits the graph, whether it was fitted before, and the thread."""
    fits = []

    class Spy(Paths):
        def fit(self, graph):
            fits.append((graph, hasattr(self, "scores"), threading.current_thread()))
            return super().fit(graph)

    model = Spy()
    model.lock = None if can_be_copied else threading.Lock()
    return model, fits


def held_out(graph, index):
    test = make_split(graph, 0, index).test
    pairs = set(map(tuple, test.pairs[test.linked]))
    return pairs | {(b, a) for a, b in pairs if graph.kind.is_symmetric}


@each_kind
@each_function
def test_it_is_fitted_afresh_on_each_training_graph(function, kind):
    graph, (model, fits) = graph_of(kind), spy()
    call(function, graph, predictor=model, fix="each-list")
    whole = links_of(graph)
    splits = [] if function == "suggest" else [whole - held_out(graph, at) for at in (0, 1)]
    assert all(len(links) < 0.85 * len(whole) for links in splits)
    assert sorted(sorted(links_of(seen)) for seen, *_ in fits) == sorted(
        map(sorted, [whole, *splits])
    )
    for seen, was_fitted, thread in fits:
        assert (seen.ids, seen.kind, seen.attributes) == (graph.ids, graph.kind, graph.attributes)
        assert not was_fitted and thread is threading.current_thread()
    assert not hasattr(model, "scores")


@each_kind
@pytest.mark.parametrize("fix", ["none", "reweight", Boost()], ids=["none", "reweight", "object"])
def test_a_model_that_remembers_every_link_that_it_saw_finds_no_held_out_one(kind, fix):
    class Memory:
        def fit(self, graph):
            self.seen = getattr(self, "seen", 0) + (graph.adjacency.toarray() > 0)
            return self

        def score(self, sources):
            return self.seen[sources]

    result = call("evaluate", graph_of(kind), predictor=Memory(), fix=fix)
    assert result.before["auc"].mean == result.after["auc"].mean == 0.5


def test_a_training_graph_has_no_columns_of_the_edges():
    graph = fairviz.load(
        "source,target,since\n"
        + "".join(f"{a},{(a + s) % 20},x\n" for a in range(20) for s in (1, 2)),
        nodes="id,team\n" + "".join(f"{a},{'ab'[a % 2]}\n" for a in range(20)),
        group="team",
    )
    model, fits = spy()
    call("evaluate", graph, predictor=model, fix="none")
    assert graph.edge_attributes and graph.examples and fits
    assert not any(seen.edge_attributes or seen.examples for seen, *_ in fits)


@pytest.mark.parametrize(
    ("function", "kind"),
    [("evaluate", "directed"), ("compare", "two-mode"), ("audit", "undirected")],
)
def test_one_that_cannot_be_copied_gets_the_same_figures(function, kind):
    copied, in_place = (
        call(function, graph_of(kind), predictor=spy(can_be_copied=can)[0], fix="calibrated")
        for can in (True, False)
    )
    assert in_place.to_frame().equals(copied.to_frame())


@each_kind
def test_its_lists_are_its_best_candidates(kind):
    graph = graph_of(kind)
    lists = call("suggest", graph, predictor=Paths(), fix="none").to_frame()
    links, scores = graph.adjacency.toarray() > 0, Paths().fit(graph).scores
    is_shown = links.any(axis=0) | (links.any(axis=1) & (not graph.item_count))
    scores[links | ~is_shown | np.eye(len(links), dtype=bool)] = -np.inf
    expected = [
        (graph.ids[owner], graph.ids[node], scores[owner, node])
        for owner in np.flatnonzero(links.any(axis=1))
        for node in np.argsort(-scores[owner])[:5]
    ]
    assert list(lists[["source", "target", "score"]].itertuples(index=False)) == expected


def returning(change):
    class Mine(Paths):
        def score(self, sources):
            return change(super().score(sources))

    return Mine()


@pytest.mark.parametrize(
    "change",
    [np.ndarray.tolist, sparse.csr_matrix, lambda rows: rows[:, 60:]],
    ids=["lists", "sparse", "items only"],
)
def test_scores_may_come_in_other_forms(change):
    plain, other = (
        call("suggest", graph_of("two-mode"), predictor=model, fix="none").to_frame()
        for model in (Paths(), returning(change))
    )
    assert other.equals(plain)


@pytest.mark.parametrize("fix", ["none", "each-list", "overall"])
def test_minus_infinity_is_never_suggested(fix):
    graph = graph_of("undirected")
    model = returning(lambda rows: np.where(np.arange(60) < 57, -np.inf, rows))
    lists = call("suggest", graph, predictor=model, fix=fix).to_frame()
    assert set(lists.target) == set(graph.ids[57:])


class Raises:
    def fit(self, graph):
        raise KeyError("age")


class ReturnsNothing:
    def fit(self, graph):
        pass


FAULTS = {
    r"Raises raised KeyError in fit: 'age'": Raises(),
    r"ReturnsNothing returned NoneType from fit": ReturnsNothing(),
    r"Mine raised ZeroDivisionError in score": returning(lambda _: 1 / 0),
    r"Mine returned the shape \(\d+, 59\) from score.* \(\d+, 60\)": returning(lambda r: r[:, 1:]),
    r"Mine returned a NoneType from score": returning(lambda _: None),
    r"Mine returned NaN or infinity": returning(lambda rows: rows * np.nan),
}


@each_function
@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_told_under_its_name(function, fault):
    if function == "compare":
        rows = call(function, graph_of("undirected"), predictor=FAULTS[fault], fix="none")
        errors = [row["error"] for row in rows.to_dict()["methods"].values()]
        assert re.search(fault, errors[0]) and errors[1:] == [None]
        return
    with pytest.raises(fairviz.FairvizError, match=fault) as error:
        call(function, graph_of("undirected"), predictor=FAULTS[fault], fix="none")
    assert (error.value.__cause__ is not None) == (" raised " in fault)


@each_function
@pytest.mark.parametrize(
    ("given", "message"), [(Paths, "Paths is a class"), (Boost(), "Boost has no method fit")]
)
def test_what_is_no_model_is_refused(function, given, message):
    with pytest.raises(fairviz.FairvizError, match=message):
        call(function, graph_of("undirected"), predictor=given)


@each_kind
def test_compare_measures_each_named_model_under_each_named_fix(kind):
    graph = graph_of(kind)
    models = {"mine": Paths(), "theirs": "pagerank", "broken": Raises()}
    fixes = {"boost": Boost(), "quota": "each-list"}
    rows = call("compare", graph, predictors=models, fixes=fixes).to_dict()["methods"]
    assert list(rows) == [
        *(model + fix for model in models for fix in ("", "+boost", "+quota")),
        "popularity",
    ]
    assert "'broken' (Raises)" in rows["broken"]["error"]
    for model in ("mine", "theirs"):
        for name, fix in fixes.items():
            alone = call("evaluate", graph, predictor=models[model], fix=fix).to_dict()
            assert rows[f"{model}+{name}"]["served"] == alone["served"]["after"]
            assert (
                rows[f"{model}+{name}"]["metrics"]["recall_at_k"] == alone["after"]["recall_at_k"]
            )
            assert rows[model]["served"] == alone["served"]["before"]


@pytest.mark.parametrize(
    "models",
    [[returning(np.positive), returning(np.negative)], {"popularity": Paths()}],
    ids=["one class twice", "the baseline's name"],
)
def test_two_models_never_share_a_name(models):
    with pytest.raises(fairviz.FairvizError, match="name"):
        call("compare", graph_of("undirected"), predictors=models, fixes="none")


@each_kind
@pytest.mark.parametrize("function", ["evaluate", "sweep", "compare", "audit"])
def test_each_splits_recall_is_the_one_counted_outside(function, kind):
    graph, expected = graph_of(kind), {}
    for index in (0, 1):
        training = replace(graph, adjacency=make_split(graph, 0, index).adjacency)
        lists = call("suggest", training, predictor=Paths(), fix="none").to_frame()
        shown, links = set(zip(lists.source, lists.target, strict=True)), training.adjacency
        is_shown = (links.sum(axis=0) > 0) | ((links.sum(axis=1) > 0) & (not graph.item_count))
        hits = pd.DataFrame(
            (a, (graph.ids[a], graph.ids[b]) in shown)
            for a, b in held_out(graph, index)
            if links[[a]].nnz and is_shown[b]
        )
        expected[index] = hits.groupby(0)[1].mean().mean()
    table = call(function, graph, predictor=Paths(), fix="none").to_frame(per_split=True)
    table = table[table.method == "Paths"] if function == "compare" else table
    recalls = table[table.metric == "recall_at_k"]
    assert set(recalls.split) == {0, 1}
    assert list(recalls.value) == pytest.approx(list(recalls.split.map(expected)))


@each_kind
@each_function
def test_the_plot_shows_its_figures(function, kind):
    graph, given = graph_of(kind), {"predictor": Paths(), "fix": Boost()}
    figures = call("evaluate", graph, **given).to_dict()
    served, recall = figures["served"]["after"], figures["after"]["recall_at_k"]["mean"]
    if function in ("sweep", "compare"):
        expected = recall
    elif graph.item_count:
        expected = 100 * served["overlap"]
    else:
        lists = call("suggest", graph, **given).to_frame()
        group = dict(zip(graph.ids, graph.membership, strict=True))
        expected = 100 * (lists.source.map(group) != lists.target.map(group)).mean()
    figure = call(function, graph, **given).plot()
    assert isinstance(figure, go.Figure)
    drawn = [value for trace in figure.data for axis in (trace.x, trace.y) for value in axis or ()]
    assert pytest.approx(expected) in drawn


@each_kind
def test_an_audit_recommends_a_fix_for_it_and_names_it_in_the_report(kind, tmp_path):
    audit = call("audit", graph_of(kind), predictor=Paths(), fix=Boost(), recommend=True)
    assert audit.to_dict()["recommendation"]
    report = audit.write_report(tmp_path / "report.html").read_text("utf-8")
    assert "Paths" in report and "Boost" in report and "object at 0x" not in report
