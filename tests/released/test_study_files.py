"""Study files that a release wrote open whole. Never write them again.

All graphs are synthetic. Release 0.1.0 wrote two of version 1: measured.fairviz has real results
of all three treatments, and those of made-up.fairviz are invented, to hold undefined values and a
solver that did not converge. Release 0.2.0 wrote one of version 3, with results, for each kind of
graph. test_commands.py holds what `study show` prints of each.
"""

import json
import zipfile

import networkx as nx
import pytest

from tests.released import answers

VERSION_3 = ("undirected.fairviz", "directed.fairviz", "two-mode.fairviz")
FILES = ("measured.fairviz", "made-up.fairviz", *VERSION_3)


def stored(file, member):
    with zipfile.ZipFile(answers.DATA / "inputs" / file) as archive:
        return json.loads(archive.read(member))


def present(attributes, at):
    return {name: column[at] for name, column in attributes.items() if column[at]}


@pytest.mark.parametrize("file", FILES)
def test_every_node_link_and_attribute_comes_out(file, tmp_path):
    answers.printed(f"repair {file} --graph-only --strength 0 --out out.graphml", tmp_path)
    found, graph = nx.read_graphml(tmp_path / "out.graphml"), stored(file, "graph.json")
    nodes, edges = graph["nodes"], graph["edges"]
    people = len(nodes["id"]) - (graph.get("items") or {}).get("count", 0)
    ids = [name if at < people else f"item:{name}" for at, name in enumerate(nodes["id"])]
    assert (list(found), found.size()) == (ids, len(edges["source"]))
    assert found.is_directed() == (graph.get("kind") == "directed")
    # The groups of items are numbered after those of people.
    groups = graph["groups"] + (graph.get("items") or {}).get("groups", [])
    for at, node in enumerate(ids):
        expected = present(nodes["attributes"], at) | {"group": groups[nodes["group"][at]]}
        assert expected.items() <= {k: str(v) for k, v in found.nodes[node].items()}.items()
    for at, (source, target) in enumerate(zip(edges["source"], edges["target"], strict=True)):
        link = found.edges[ids[source], ids[target]]
        assert link["weight"] == edges["weight"][at]
        expected = present(edges["attributes"], at)
        assert expected.items() <= {k: str(v) for k, v in link.items()}.items()


@pytest.mark.parametrize(
    ("file", "source"),
    list(zip(VERSION_3, (answers.FILES, answers.DIRECTED, answers.TWO_MODE), strict=True)),
)
def test_its_graph_is_the_one_that_it_was_saved_from(file, source, tmp_path):
    saved, read = (answers.printed(f"inspect {graph}", tmp_path) for graph in (file, source))
    sentences = dict.fromkeys(("notes", "doubts", "examples", "plan"))
    assert saved | sentences == read | sentences


@pytest.mark.parametrize("file", FILES)
def test_its_settings_are_a_commands_defaults(file, tmp_path):
    settings = stored(file, "study.json")["settings"]
    shown = answers.printed(f"study show {file}", tmp_path)
    assert settings.items() <= shown["settings"].items()
    assert answers.printed(f"repair {file}", tmp_path)["lam"] == settings["lam"]
    assert answers.printed(f"repair {file} --graph-only", tmp_path)["lam"] == 0


def test_evaluating_it_gives_the_stored_figures_whether_reused_or_computed_again(tmp_path):
    settings = stored(FILES[0], "study.json")["settings"]
    printed = answers.printed(f"evaluate {FILES[0]}", tmp_path)
    assert settings.items() <= printed["settings"].items()
    for stage, treatment in (("before", "original"), ("after", "repair")):
        first, second = (
            result["values"]
            for result in stored(FILES[0], "results.json")
            if (result["treatment"], result["settings"]) == (treatment, settings)
        )
        for name in ("di", "auc", "consistency", "assortativity", "edges_added"):
            mean = (first[name] + second[name]) / 2
            assert printed[stage][name]["mean"] == pytest.approx(mean, abs=0.01)


@pytest.mark.parametrize("file", [FILES[0], *VERSION_3])
def test_saving_it_again_keeps_graph_and_settings(file, tmp_path):
    result = answers.run(f"study save {file} --stops 0 --out again.fairviz", tmp_path)
    assert result.exit_code == 0, result.output
    old, new = (answers.printed(f"study show {f}", tmp_path) for f in (file, "again.fairviz"))
    for part in ("graph", "settings", "projection"):
        assert new[part] == old[part]
