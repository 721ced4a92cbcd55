"""One eight-node graph as tools and people save it, and the real networks from their raw files."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from fairviz.cli.inspect import inspect
from fairviz.errors import FairvizError
from fairviz.io.summary import summarise
from fairviz.loading import load
from tests.io.helpers import on_terminal

FOLDER = Path(__file__).parent / "cases"
CASES = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", CASES)
def test_case(name):
    case = CASES[name]
    words = [str(FOLDER / name / case["graph"]), "--json"]
    words += ["--nodes", str(FOLDER / name / case["nodes_file"])] if "nodes_file" in case else []
    words += ["--group", case["group"]] if "group" in case else []
    result = CliRunner().invoke(inspect, words)
    if "result" not in case:
        assert isinstance(result.exception, FairvizError)
        assert all(word in on_terminal(result.exception) for word in case["error_mentions"])
        return
    assert result.exception is None
    found = json.loads(result.stdout)
    for key, expected in case["result"].items():
        assert found[key] == pytest.approx(expected, abs=1e-6), key


@pytest.mark.parametrize(
    ("edges", "nodes", "group", "counts", "sizes", "assortativity"),
    [
        ("polblogs/polblogs.gml", None, "value", (1490, 16715, 266), [732, 758], 0.811),
        ("facebook/facebook_combined.txt", "facebook/node_genders.txt", None, (4035, 86703, 29),
         [1531, 2504], 0.088),
        ("dblp/author-author.csv", "dblp/countries.csv", None, (3980, 6585, 190),
         [25, 113, 866, 897, 2079], 0.835),
        ("deezer/edges.csv", "deezer/target.csv", None, (28281, 92752, 0), [12538, 15743], 0.030),
    ],
)  # fmt: skip
def test_real_network(real_data, edges, nodes, group, counts, sizes, assortativity):
    found = summarise(load(real_data / edges, nodes=nodes and real_data / nodes, group=group))
    assert (found["nodes"], found["edges"], found["isolated"]) == counts
    assert sorted(found["groups"].values()) == sizes
    assert found["assortativity"] == pytest.approx(assortativity, abs=5e-4)
