"""The study file: version 1 stays readable, and nothing is lost on the way."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as some

import fairviz
from fairviz.criteria.values import Undefined
from fairviz.graph.views import edge_list
from fairviz.run.settings import SETTINGS, Settings
from fairviz.run.steps import Pipeline, Trial
from fairviz.samples import load_sample
from fairviz.studyfile.file import SavedStudy, read_study, study_bytes
from tests.graphs import block_graph, follows, two_mode
from tests.studyfile import sample
from tests.studyfile.sample import DIRECTED, TWO_MODE


def whole(graph):
    kept = (graph.name, graph.group_by, graph.notes, graph.digest, graph.kind)
    items = (graph.item_count, graph.item_groups, graph.item_group_by, graph.item_categories)
    return (*kept, *items, list(graph.attributes.items()), list(graph.edge_attributes.items()))


def again(saved):
    return read_study(study_bytes(saved), "again.fairviz")


def test_version_1_opens():
    saved = read_study(sample.FILE.read_bytes(), "old.fairviz")
    graph = saved.graph
    assert (graph.name, graph.group_by, graph.notes) == ("shifts.csv", "shift", sample.NOTES)
    assert (graph.ids, graph.groups) == (sample.IDS, sample.GROUPS)
    assert graph.membership.tolist() == sample.MEMBERSHIP
    assert (graph.attributes, graph.edge_attributes) == (sample.ATTRIBUTES, sample.EDGE_ATTRIBUTES)
    assert [(*ends, w) for ends, w in zip(*edge_list(graph.adjacency), strict=True)] == sample.EDGES
    assert saved.settings.to_dict().items() >= sample.SETTINGS.items()
    assert (saved.projection, saved.made_by) == ("umap", "0.1.0")
    for (trial, scores), expected in zip(saved.results, sample.RESULTS, strict=True):
        values = {n: v.reason if isinstance(v, Undefined) else v for n, v in scores.values.items()}
        assert (trial.split, scores.converged, values) == expected[1:]
        assert trial.settings == replace(
            saved.settings, fix=expected[0].replace("original", "none")
        )


def test_what_is_written_comes_back_whole_and_is_always_the_same_bytes():
    saved = read_study(sample.FILE.read_bytes(), "old.fairviz")
    data = study_bytes(saved)
    notes = [{"doubt": False, "parts": [{"private": note}]} for note in sample.NOTES]
    added = {"kind": "undirected", "items": None, "notes": notes}
    assert sample.members(data)["graph.json"] == sample.members()["graph.json"] | added
    assert again(saved).settings == saved.settings
    assert sorted(map(repr, again(saved).results)) == sorted(map(repr, saved.results))
    assert study_bytes(replace(saved, results=saved.results[::-1])) == data
    assert data[10:14] == b"\x00\x00\x21\x00"  # the first member's time: 1 January 1980


@pytest.mark.parametrize("name", SETTINGS)
def test_a_file_that_lacks_a_setting_opens_with_its_default(name):
    saved = read_study(sample.FILE.read_bytes(), "old.fairviz")
    members = sample.members(study_bytes(saved))
    del members["study.json"]["settings"][name]
    expected = replace(saved.settings, **{name: SETTINGS[name].default})
    assert read_study(sample.zipped(members), "older.fairviz").settings == expected


@pytest.mark.parametrize("name", ["workplace", "karate", "nine", "G5:seed=3"])
def test_samples_come_back_whole(name):
    graph = load_sample(name)
    assert whole(again(SavedStudy(graph=graph, settings=Settings())).graph) == whole(graph)


@settings(derandomize=True, database=None, deadline=None, max_examples=40)
@given(some.lists(some.text(), min_size=4, max_size=4), some.floats(5e-324, 1e100))
def test_any_text_and_weight_come_back(texts, weight):
    graph = block_graph((2, 2), 0)
    graph = replace(
        graph,
        adjacency=graph.adjacency * weight,
        attributes={texts[0]: tuple(texts), "a": tuple(texts[::-1])},
        edge_attributes={texts[1]: (texts[2],) * graph.edge_count},
        name=texts[3],
        notes=tuple(texts),
    )
    assert whole(again(SavedStudy(graph=graph, settings=Settings())).graph) == whole(graph)


@pytest.mark.parametrize(
    ("graph", "fixes"),
    [
        (block_graph((10, 8), 1), ["repair", "random"]),
        (follows(40), ["repair"]),
        (two_mode(40, 20), ["repair"]),
        (two_mode(40, 20, item_groups=()), ["repair"]),
    ],
    ids=["undirected", "directed", "two-mode", "items without groups"],
)
def test_scores_come_back_exactly_and_only_this_release_reuses_them(graph, fixes, monkeypatch):
    pipeline, chosen = Pipeline(graph), Settings(lam=0.1, p=2)
    trials = [Trial(replace(chosen, fix=fix), 1) for fix in ("none", *fixes)]
    results = tuple((trial, pipeline.scores(trial)) for trial in trials)
    saved = again(SavedStudy(graph=graph, settings=chosen, results=results))
    assert whole(saved.graph) == whole(graph)
    assert saved.reusable() == {trial.key: (trial, scores) for trial, scores in results}
    monkeypatch.setattr(fairviz, "__version__", "99.0")
    assert saved.reusable() == {}
    assert "computed again" in saved.results_note()


def test_results_that_lack_a_metric_are_not_reused():
    saved = read_study(sample.FILE.read_bytes(), "old.fairviz")
    saved = replace(saved, made_by=fairviz.__version__)
    assert saved.reusable() == {}
    assert "lack some figures" in saved.results_note()


def test_version_2_opens():
    """The file is of `study save karate`, with the options below, and is never written anew."""
    data = sample.FILE.with_name("version-2.fairviz").read_bytes()
    saved = read_study(data, "old.fairviz")
    options = {"fix": "calibrated", "strength": "auto", "predictor": "pagerank", "top_k": 5}
    assert saved.settings == Settings(**options, splits=2)
    assert saved.graph.digest == load_sample("karate").digest
    stored = sample.members(data)["results.json"]
    for (trial, scores), record in zip(saved.results, stored, strict=True):
        assert (trial.settings.fix, trial.split) == (record["settings"]["fix"], record["split"])
        assert scores.values["di_at_k"] == record["values"]["di_at_k"]
        assert scores.groups.counts.given.ravel().tolist() == record["groups"]["places"]
    assert len(stored) == 4


@pytest.mark.parametrize(
    ("data", "graph"),
    [
        (DIRECTED, follows(24, inside=0.4, across=0.1)),
        (TWO_MODE, two_mode(24, 12)),
    ],
    ids=["directed", "two-mode"],
)
def test_version_3_opens(data, graph):
    saved = read_study(data, "old.fairviz")
    assert whole(saved.graph) == whole(graph)
    for (_, scores), record in zip(
        saved.results, sample.members(data)["results.json"], strict=True
    ):
        assert scores.groups.counts.given.ravel().tolist() == record["groups"]["places"]
        assert list(scores.groups.distances) == record["groups"]["distance"]
        assert len(scores.groups.distances) == 2 * graph.kind.has_items
    assert len(saved.results) == 2


def test_names_and_edge_attributes_come_back():
    graph = load_sample("job-board")
    graph = replace(graph, edge_attributes={"day": tuple(map(str, range(graph.edge_count)))})
    assert whole(again(SavedStudy(graph=graph, settings=Settings())).graph) == whole(graph)
