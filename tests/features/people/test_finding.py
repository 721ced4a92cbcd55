"""Search, recommendations and the figure."""

from dataclasses import replace

import networkx as nx
import pytest

from fairviz.features.people.figure import MOST_A_SIDE, neighbourhood_figure
from fairviz.features.people.person import person
from fairviz.features.people.recommendations import recommendations
from fairviz.features.people.search import Directory
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial
from tests.graphs import block_graph, graph_of

NAMES = ("Joanna", "Anna Lee", "ANNA", "Zoë", "", "1", "a.*", "Ann")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("anna", ([2, 1, 0], 3)),
        (" ann ", ([7, 1, 2], 4)),
        ("zoe", ([3], 1)),
        ("1", ([1, 5], 2)),  # the id comes before a label that reads the same
        ("4", ([4], 1)),
        (".*", ([6], 1)),
        ("nobody", ([], 0)),
        ("  ", ([], 0)),
    ],
)
def test_search(text, expected):
    graph = replace(block_graph((4, 4), 0), attributes={"Name": NAMES})
    assert Directory(graph).find(text, limit=3) == expected


def test_recommendations_are_unlinked_nodes_and_cross_groups_after_repair():
    graph = block_graph((30, 30), 1, inside=0.4, across=0.01)
    pipeline, settings = Pipeline(graph), Settings(dimensions=4)
    across = {}
    for fix in ("none", "repair"):
        across[fix] = 0
        for node in range(0, 60, 3):
            others, scores = zip(
                *recommendations(pipeline, Trial(replace(settings, fix=fix)), node), strict=True
            )
            assert len(set(others)) == 10
            assert not {node, *graph.adjacency[[node]].indices} & set(others)
            assert list(scores) == sorted(scores, reverse=True)
            across[fix] += sum(graph.membership[list(others)] != graph.membership[node]) / 200
    assert across["none"] < 0.1 < 0.35 < across["repair"]


def test_nobody_to_recommend():
    pipeline = Pipeline(graph_of(nx.complete_graph(4).edges, "aabba"))
    for node in (0, 4):  # linked to all, and isolated
        assert recommendations(pipeline, Trial(Settings().unfixed), node) == ()


def test_the_figure_is_bounded_and_names_stay_text():
    graph = block_graph((40, 40), 0, inside=0.7)
    graph = replace(graph, groups=("<i>a", "<i>b"), attributes={"label": ("<a href=x>%{x}",) * 80})
    result = person(Pipeline(graph), Settings(floor=0), 0)
    assert min(result.link_count, result.added_count) > MOST_A_SIDE
    figure = neighbourhood_figure(result, Directory(graph))
    assert sum(len(trace.x) for trace in figure.data if "markers" in trace.mode) == 33
    assert not any(markup in str(figure.to_dict()) for markup in ("<a", "<i>", "%{x}"))
