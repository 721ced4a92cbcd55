"""Directed and two-mode studies.

The files of version 3 hold one split before and after the repair.
Never write them again: they stand for users' files.
"""

from dataclasses import replace

import pytest

from fairviz.errors import FairvizError
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial
from fairviz.samples import load_sample
from fairviz.studyfile.file import SavedStudy, read_study, study_bytes
from tests.graphs import follows, two_mode
from tests.studyfile.sample import FILE, changed, members
from tests.studyfile.test_damage import paths, refusal
from tests.studyfile.test_format import again, whole

DIRECTED = FILE.with_name("version-3-directed.fairviz").read_bytes()
TWO_MODE = FILE.with_name("version-3-two-mode.fairviz").read_bytes()


def with_items(graph):
    items = (graph.item_count, graph.item_groups, graph.item_group_by, graph.item_categories)
    return (*whole(graph), graph.kind, *items)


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
    assert with_items(saved.graph) == with_items(graph)
    for (_, scores), record in zip(saved.results, members(data)["results.json"], strict=True):
        assert scores.groups.counts.given.ravel().tolist() == record["groups"]["places"]
        assert list(scores.groups.distances) == record["groups"]["distance"]
        assert len(scores.groups.distances) == 2 * graph.kind.has_items
    assert len(saved.results) == 2


@pytest.mark.parametrize(
    "graph",
    [follows(40), two_mode(40, 20), two_mode(40, 20, item_groups=())],
    ids=["directed", "two-mode", "items without groups"],
)
def test_graph_and_scores_come_back_exactly(graph):
    trials = [Trial(Settings(fix=fix, lam=0), 0) for fix in ("none", "repair")]
    results = tuple((trial, Pipeline(graph).scores(trial)) for trial in trials)
    saved = again(SavedStudy(graph=graph, settings=Settings(), results=results))
    assert with_items(saved.graph) == with_items(graph)
    assert saved.reusable() == {trial.key: (trial, scores) for trial, scores in results}


def test_names_and_edge_attributes_come_back():
    graph = load_sample("job-board")
    graph = replace(graph, edge_attributes={"day": tuple(map(str, range(graph.edge_count)))})
    assert with_items(again(SavedStudy(graph=graph, settings=Settings())).graph) == with_items(
        graph
    )


@pytest.mark.parametrize(
    ("data", "path", "value", "cause"),
    [
        (DIRECTED, ("study.json", "version"), 2, "unknown key 'kind'"),
        (DIRECTED, ("graph.json", "kind"), "signed", "kind is unknown"),
        (DIRECTED, ("graph.json", "kind"), "undirected", "once each and in order"),
        (DIRECTED, ("graph.json", "kind"), "two-mode", "items must be an object"),
        (DIRECTED, ("graph.json", "edges", "target", 0), 0, "from a node to itself"),
        (DIRECTED, ("results.json", 0, "groups", "distance"), [0.1], "more entries"),
        (TWO_MODE, ("graph.json", "kind"), "directed", "only a two-mode graph has items"),
        (TWO_MODE, ("graph.json", "edges", "source", -1), 24, "from a person to an item"),
        (TWO_MODE, ("graph.json", "edges", "target", 0), 23, "from a person to an item"),
        (TWO_MODE, ("graph.json", "items", "count"), 36, "both people and items"),
        (TWO_MODE, ("graph.json", "items", "groups"), ["b", "a"], "items.groups has an empty"),
        (TWO_MODE, ("graph.json", "items", "groups"), ["a", "b", "c"], "none empty"),
        (TWO_MODE, ("graph.json", "items", "groups"), [], "position outside"),
        (TWO_MODE, ("graph.json", "items", "categories"), [["x"]], "a list for each item"),
        (TWO_MODE, ("graph.json", "items", "categories", 0), [""], "empty name"),
        (TWO_MODE, ("graph.json", "nodes", "id", 25), "0", "repeated or misplaced"),
        (TWO_MODE, ("graph.json", "nodes", "group", 0), 2, "a person in a group of items"),
        (TWO_MODE, ("graph.json", "nodes", "group", 24), 0, "an item is in a group of people"),
        (TWO_MODE, ("results.json", 0, "groups", "candidates", 0), 1, "people in lists"),
        (TWO_MODE, ("results.json", 0, "groups", "candidates", -1), 1, "lists of items"),
        (TWO_MODE, ("results.json", 0, "groups", "distance", 0), 1.5, "outside -1 to 1"),
        (TWO_MODE, ("results.json", 0, "groups", "ndcg"), [], "each a share or null"),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else ascii(value)[-30:],
)
def test_each_fault_is_named(data, path, value, cause):
    assert cause in refusal(changed(path, value, data))


def test_any_value_in_a_new_field_is_refused_or_gives_a_study_that_saves():
    new = [
        path
        for path in paths(members(TWO_MODE))
        if {"kind", "items", "distance", "ndcg"} & set(path)
        and not any(key in range(1, 99) for key in path)
    ]
    assert len(new) > 10
    for path in new:
        for value in (None, True, -1, 0.5, 10**400, "", [], [[]], {"a": {}}):
            try:
                saved = read_study(changed(path, value, TWO_MODE), "mine.fairviz")
            except FairvizError:
                continue
            assert study_bytes(saved)
