import runpy

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from fairviz.errors import FairvizError
from fairviz.io import ReadOptions, read_graph
from fairviz.resources import SAMPLE_DATA
from fairviz.samples import CATALOGUE, EXAMPLE_FILES, is_sample, load_sample


def content(path):
    if path.suffix == ".xlsx":
        return {name: sheet.to_dict() for name, sheet in pd.read_excel(path, None).items()}
    if path.suffix == ".graphml":
        return nx.node_link_data(nx.read_graphml(path), edges="edges")
    return path.read_text()


def test_the_files_are_what_their_generator_writes(tmp_path):
    generator = runpy.run_path(str(SAMPLE_DATA / "generate.py"))
    generator["write_workplace"](tmp_path)
    generator["write_job_board"](tmp_path)
    generator["write_mentoring"](tmp_path)
    generator["write_examples"](tmp_path)
    shipped = [path for path in SAMPLE_DATA.glob("*.*") if path.suffix != ".py"]
    assert {path.name for path in shipped} == {path.name for path in tmp_path.iterdir()}
    for path in shipped:
        assert content(path) == content(tmp_path / path.name), path.name


def test_the_workplace_has_bias_and_structure_beyond_it():
    graph = load_sample("workplace")
    network = graph.to_networkx()
    degrees = np.array([degree for _, degree in network.degree])
    assert (graph.group_by, graph.group_sizes) == ("gender", {"man": 178, "woman": 122})
    assert set(graph.attributes) == {"gender", "office", "age", "team"}
    assert nx.is_connected(network)
    assert 14 < degrees.mean() < 18 and degrees.max() > 2.5 * degrees.mean()
    assert 0.55 < nx.attribute_assortativity_coefficient(network, "gender") < 0.7
    assert nx.attribute_assortativity_coefficient(network, "team") > 0.7
    # Teams are mixed, so that knowing the team says little about gender.
    shares = pd.crosstab(
        graph.attributes["team"], np.array(graph.attributes["gender"]), normalize="index"
    )
    assert shares["woman"].between(0.25, 0.55).all()


def test_karate_is_that_of_networkx():
    graph = load_sample("karate")
    assert graph.group_sizes == {"Mr. Hi": 17, "Officer": 17}
    np.testing.assert_array_equal(
        graph.adjacency.toarray(), nx.to_numpy_array(nx.karate_club_graph())
    )


@pytest.mark.parametrize("example", EXAMPLE_FILES, ids=lambda example: example.title)
@pytest.mark.parametrize("named", [True, False], ids=["group given", "group guessed"])
def test_every_example_is_the_same_graph(example, named):
    expected = nx.read_graphml(SAMPLE_DATA / "example.graphml")
    edges, nodes = (*example.paths, None)[:2]
    graph = read_graph(
        edges, nodes=nodes, options=ReadOptions(group=(example.group,) if named else ())
    )
    assert [graph.groups[at] for at in graph.membership] == [
        expected.nodes[node]["gender"] for node in graph.ids
    ]
    assert set(graph.ids) == set(expected)
    np.testing.assert_array_equal(graph.adjacency.toarray(), nx.to_numpy_array(expected, graph.ids))


@pytest.mark.parametrize("name", [name for name in CATALOGUE if CATALOGUE[name].kind != "real"])
def test_names_ignore_case(name):
    assert is_sample(name.swapcase())
    assert load_sample(name.swapcase()).name == name


@pytest.mark.parametrize("name", ["", "G6", "blocks", "karate.csv", "G1.csv", "C:\\G1", "../dblp"])
def test_other_names_are_not_samples(name):
    assert not is_sample(name)
    with pytest.raises(FairvizError, match="Choose one of workplace, karate"):
        load_sample(name)
