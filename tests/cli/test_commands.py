import json
import socket
import subprocess
import sys

import networkx as nx
import pandas as pd
import pytest
from click.testing import CliRunner

import fairviz
from fairviz.cli.main import COMMANDS, main
from fairviz.cli.serve import streamlit_arguments

pytestmark = pytest.mark.threads


def run(*words):
    return CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)


def test_repair_reports_and_writes_what_python_gives(tmp_path):
    files = {name: tmp_path / f"{name}.csv" for name in ("graph", "coupling", "embedding")}
    result = run(
        *("repair", "karate", "--lam", 0.1, "--floor", 0.1, "--json", "--out", files["graph"]),
        *("--out-coupling", files["coupling"], "--out-embedding", files["embedding"]),
    )
    found = json.loads(result.stdout)
    expected = fairviz.repair(fairviz.load("karate"), lam=0.1, floor=0.1)

    for name in ("cost", "roughness", "objective", "gap", "converged"):
        assert found[name] == getattr(expected, name)
    assert found["seconds"] > 0
    assert found["edges"] == {"before": 78, "after": expected.graph.edge_count}
    assert found["assortativity"]["after"] == pytest.approx(expected.graph.assortativity)
    edges = pd.read_csv(files["graph"], dtype={"source": str, "target": str})
    written = nx.from_pandas_edgelist(edges, edge_attr="weight")
    assert nx.to_numpy_array(written, expected.graph.ids) == pytest.approx(
        expected.graph.adjacency.toarray()
    )
    assert (edges["kind"] == "original").sum() == 78
    coupling = pd.read_csv(files["coupling"])
    assert (coupling["mass"] * coupling["cost"]).sum() == pytest.approx(expected.cost)
    assert pd.read_csv(files["embedding"], dtype=str)["id"].tolist() == list(expected.graph.ids)


def test_evaluate_and_sweep_agree_with_python_and_each_other(tmp_path):
    shared = ("G1", "--splits", 2, "--seed", 3, "--json")
    one = json.loads(run("evaluate", *shared, "--lam", 0.1).stdout)
    many = json.loads(run("sweep", *shared, "--lam", "0,0.1", "--out", tmp_path / "m.csv").stdout)
    expected = fairviz.evaluate(fairviz.load("G1"), lam=0.1, splits=2, seed=3).to_dict()

    assert one["before"] == many["before"] == expected["before"]
    assert one["after"] == many["stops"][1]["after"] == expected["after"]
    for name in ("auc", "di", "consistency", "rb"):
        assert one["after"][name]["low"] < one["after"][name]["mean"] <= one["after"][name]["high"]
    table = pd.read_csv(tmp_path / "m.csv").query("metric == 'auc' and lam == 0.1")
    assert table["mean"].item() == pytest.approx(one["after"]["auc"]["mean"])


def test_a_fix_without_lambda_says_so_and_has_one_row():
    words = ("karate", "--splits", 1, "--predictor", "adamic-adar", "--lam")
    swept = run("sweep", *words, "0,1", "--fix", "each-list")
    table = swept.stdout.split("\n\n")[1]
    assert [line.split()[0] for line in table.splitlines() if line[0] != "["] == [
        "lam",
        "original",
        "any",
    ]
    assert "λ has no effect with --fix each-list" in swept.stderr
    assert "no effect" not in run("sweep", *words, "0,1").stderr
    unfixed = run("evaluate", *words, 0, "--fix", "none")
    assert ["On", "splits", "no", "fix", "ideal"] in map(str.split, unfixed.stdout.splitlines())
    assert "worst cell" in unfixed.stdout
    assert "no effect" not in unfixed.stderr


@pytest.mark.parametrize(
    ("words", "shown"),
    [
        (["repair", "karate"], "adds 100 links"),
        (["evaluate", "karate", "--splits", 2, "--embedder", "node2vec"], "consistency"),
        (["sweep", "karate", "--splits", 2, "--lam", 0, "--lam", 2], "original"),
    ],
)
def test_plain_output(words, shown):
    result = run(*words)
    assert result.exit_code == 0
    assert shown in result.stdout


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["repair", "karate", "--lam", "nan"], "lam is nan"),
        (["repair", "karate", "--two-sided", "--published-cut"], "Turn off either"),
        (["repair", "karate", "--out", "graph.pdf"], "no known format"),
        (["repair", "karate", "--out", "no/such/folder/graph.csv"], "no folder"),
        (["evaluate", "karate", "--splits", 0], "splits is 0"),
        (["evaluate", "missing.csv"], "missing.csv"),
        (["sweep", "karate", "--lam", "0,x"], "give numbers"),
    ],
)
def test_bad_input_exits_with_2_and_one_message(words, cause):
    result = run(*words)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(command):
    assert run(command, "--help").stdout.startswith("Usage:")


def test_a_busy_port_gets_a_message():
    with socket.create_server(("127.0.0.1", 0)) as busy:
        result = run("--port", busy.getsockname()[1])
    assert result.exit_code == 2
    assert "--port" in result.stderr


def test_the_server_is_private_unless_told_otherwise():
    flags = streamlit_arguments("127.0.0.1", 8501, ())
    assert {"--server.address=127.0.0.1", "--browser.gatherUsageStats=false"} <= set(flags)
    assert "--server.allowedHosts=*" not in flags
    assert "--server.allowedHosts=*" not in streamlit_arguments("0.0.0.0", 8501, ("class.example",))


@pytest.mark.parametrize(
    ("given", "name"),
    [
        ("lab.example:8501", "lab.example"),
        ("https://lab.example/fairviz", "lab.example"),
        ("[fd00::2]:8501", "fd00::2"),
        ("fd00::2", "fd00::2"),
    ],
)
def test_a_host_may_be_given_as_a_browser_shows_it(given, name):
    assert f"--server.allowedHosts={name}" in streamlit_arguments("0.0.0.0", 8501, (given,))


def test_a_base_path_is_a_plain_path():
    assert "--server.baseUrlPath=a/b" in streamlit_arguments("127.0.0.1", 8501, (), "/a/b")
    result = run("serve", "--base-path", "https://lab.example.org/fairviz")
    assert (result.exit_code, "such as /fairviz" in result.stderr) == (2, True)


@pytest.mark.slow
def test_neither_umap_nor_gensim_loads_before_it_is_needed():
    script = (
        "import sys, fairviz, fairviz.ui.explore.page;"
        "fairviz.evaluate(fairviz.load('karate'), lam=0.1, splits=1);"
        "print([name for name in ('umap', 'gensim') if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
