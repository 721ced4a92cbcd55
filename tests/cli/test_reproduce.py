import json
import signal
import subprocess
import sys
import time

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import fairviz
from fairviz.cli.main import main
from fairviz.features.compare.methods import PAPER_METHODS

pytestmark = pytest.mark.threads

SMALL = ("--experiment", "assortativity", "--network", "workplace")


def invoke(*words):
    return CliRunner().invoke(main, ["reproduce", *map(str, words)], catch_exceptions=False)


def run(folder, *words):
    result = invoke("--out", folder, "--json", *words)
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def rows(found, **wanted):
    return [row for row in found["results"] if wanted.items() <= row.items()]


@pytest.fixture(scope="module")
def quick(tmp_path_factory):
    folder = tmp_path_factory.mktemp("quick")
    return folder, run(folder, "--quick")


def test_quick_runs_every_experiment_on_synthetic_graphs(quick):
    _, found = quick
    generated = {"G3", "G5"}
    for experiment, networks in {
        "assortativity": {"workplace"},
        "methods": {"workplace"},
        "generated": generated,
        "curves": {"workplace", *generated},
    }.items():
        assert {row["network"] for row in rows(found, experiment=experiment)} == networks
    assert tuple(row["variant"] for row in rows(found, experiment="methods")) == PAPER_METHODS
    assert not any(row["published"] for row in rows(found, network="workplace"))
    assert found["pieces"]["reused"] == 0


def test_a_method_scores_as_in_the_python_interface(quick):
    expected = fairviz.evaluate(
        fairviz.load("workplace"), embedder="cne", lam=1, published_cut=True, splits=2
    )
    for variant, stage in (("cne", expected.before), ("cne-laplacian", expected.after)):
        (row,) = rows(quick[1], variant=variant)
        for name in ("auc", "rb", "di", "consistency"):
            assert row["ours"][name] == pytest.approx(stage[name].to_dict())


def test_random_is_not_the_unrepaired_graph_again(quick):
    (random,), (plain,) = (rows(quick[1], variant=name) for name in ("random", "node2vec"))
    assert random["ours"]["di"]["mean"] > plain["ours"]["di"]["mean"]


def test_generated_graphs_are_averaged_over_different_draws(quick):
    by_networkx = []
    for seed in range(2):
        graph = fairviz.load(f"G3:seed={seed}")
        cut = nx.from_scipy_sparse_array(fairviz.repair(graph, published_cut=True).graph.adjacency)
        nx.set_node_attributes(cut, dict(enumerate(graph.membership.tolist())), "group")
        by_networkx.append(nx.attribute_assortativity_coefficient(cut, "group"))
    (row,) = rows(quick[1], experiment="generated", network="G3", variant="published cut")
    assert row["ours"]["assortativity"]["mean"] == pytest.approx(np.mean(by_networkx))
    assert row["published"] == {"assortativity": -0.03, "rb": 0.43}


def test_the_files_hold_the_printed_figures(quick):
    folder, found = quick
    (row,) = rows(found, experiment="generated", network="G5", variant="published cut")
    ours = row["ours"]["rb"]["mean"]
    table = pd.read_csv(folder / "figures.csv").set_index(["experiment", "network", "variant"])
    written = table[table["metric"] == "rb"].T["generated", "G5", "published cut"]
    assert list(np.ravel(written.loc[["mean", "published"]])) == pytest.approx([ours, 0.91])
    text = (folder / "tables.md").read_text(encoding="utf-8")
    (line,) = (line for line in text.splitlines() if "[0.32]" in line)
    assert line.startswith("| G5") and f"| {ours:.2f} ± " in line and "[0.91]" in line
    page = (folder / "curves.html").read_text(encoding="utf-8")
    assert "G5, 2 graphs, floor 0.25" in page and "<script src=" not in page


def test_a_second_run_computes_nothing(quick):
    folder, first = quick
    again = run(folder, "--quick")
    assert again["results"] == first["results"]
    assert again["pieces"] == {"computed": 0, "reused": first["pieces"]["computed"]}


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("interruption", ["SIGINT", "SIGKILL"])
def test_an_interrupted_run_carries_on(tmp_path, quick, interruption):
    words = ["--quick", "--experiment", "methods"]
    command = [sys.executable, "-m", "fairviz", "reproduce", "--out", tmp_path, *words]

    def pieces():
        return {path: path.stat().st_mtime_ns for path in tmp_path.glob("pieces/*.json")}

    # Far more splits than can finish; the first two are those of a quick run.
    with subprocess.Popen(
        [*command, "--splits", "100"],
        stderr=subprocess.PIPE,
        text=True,
        # A shell starts background jobs, test runs among them, with Ctrl-C ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while len(pieces()) < 2 and process.poll() is None:
            time.sleep(0.02)
        process.send_signal(getattr(signal, interruption))
        said = process.stderr.read()
    assert process.returncode != 0 and "Traceback" not in said
    assert ("carries on" in said) == (interruption == "SIGINT")
    assert not (tmp_path / "tables.md").exists()

    kept = pieces()
    resumed = run(tmp_path, *words)
    assert resumed["pieces"]["reused"] >= 2
    assert kept.items() <= pieces().items()
    for row, whole in zip(resumed["results"], rows(quick[1], experiment="methods"), strict=True):
        for name, value in row["ours"].items():
            assert value == pytest.approx(whole["ours"][name])


def test_without_json_it_prints_the_tables(tmp_path):
    result = invoke("--out", tmp_path / "new" / "folder", *SMALL)
    assert result.stdout == (tmp_path / "new/folder/tables.md").read_text(encoding="utf-8")
    assert "Computed 10 measurements" in result.stderr


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--experiment", "methods", "--network", "G1"], "'methods' does not run on G1"),
        (["--network", "nowhere"], "polblogs"),
        (["--splits", "0"], "--splits"),
        (["--seed", "-1", *SMALL], "seed is -1"),
        (["--out", "file/below", *SMALL], "is no folder that you may write to"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(tmp_path, monkeypatch, words, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").touch()
    result = invoke(*words)
    assert result.exit_code == 2 and message in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["file"]


def test_a_cluster_gives_the_local_result(tmp_path, quick):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1, processes=False, host="127.0.0.1", protocol="tcp://", dashboard_address=None
    ) as cluster:
        found = run(tmp_path, *SMALL, "--scheduler", cluster.scheduler_address)
        assert cluster.scheduler.n_tasks > found["pieces"]["computed"] > 0
    assert found["results"] == rows(quick[1], experiment="assortativity")
