"""No command or writer loses an input, and no output fails in silence."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import fairviz
from fairviz.cli.main import main
from fairviz.io.export import xlsx_file
from fairviz.run.steps import Pipeline
from tests.io.helpers import EDGE_CSV, NODE_CSV

FILES = {
    "edges.csv": EDGE_CSV,
    "edges.nodes.csv": NODE_CSV,
    "scores.csv": "source,target,score\n1,5,0.9\n1,4,0.2\n2,6,0.3\n8,1,0.4\n",
}
GRAPH = "edges.csv --nodes edges.nodes.csv"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)
    Path("inner").mkdir()
    Path("link.csv").symlink_to("edges.csv")
    Path("link.html").symlink_to("scores.csv")
    Path("hard.csv").hardlink_to("edges.csv")
    Path("link.fairviz").symlink_to("edges.nodes.csv")


@pytest.fixture
def no_work(monkeypatch):
    for step in ("predictions", "repair", "served"):
        monkeypatch.setattr(Pipeline, step, lambda *_: pytest.fail("the work began"))


def run(line):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False)


def is_unharmed():
    return all(Path(name).read_text() == text for name, text in FILES.items())


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"suggest {GRAPH} --out edges.csv", "replace the input edges.csv"),
        (f"suggest {GRAPH} --scores scores.csv --out ./scores.csv", "replace the input scores.csv"),
        (f"evaluate {GRAPH} --out inner/../edges.nodes.csv", "replace the input"),
        (f"sweep {GRAPH} --out link.csv", "replace the input"),
        (f"compare {GRAPH} --out hard.csv", "replace the input"),
        (f"audit {GRAPH} --scores scores.csv --out link.html", "replace the input"),
        (f"study save {GRAPH} --out link.fairviz", "replace the input"),
        (f"repair {GRAPH} --out edges.nodes.csv", "replace the input"),
        (f"repair {GRAPH} --out-coupling edges.csv", "replace the input"),
        ("repair karate --out a.csv --out-coupling inner/../a.csv", "another output"),
        ("repair karate --out a.csv --out-embedding a.nodes.csv", "another output"),
        ("suggest karate --out none/a.csv", "no folder none"),
        (f"suggest karate --out {'a' * 300}.csv", "Cannot write"),
        ("reproduce --quick --out edges.csv/inside", "edges.csv is no folder"),
        ("suggest karate --out a.xlsx", "needs 340"),
        (f"suggest {GRAPH} --scores scores.csv --directed --out a.xlsx", "needs 4"),
        ("repair karate --out a.xlsx", "needs 78"),
        ("repair karate --out-embedding a.xlsx", "needs 34"),
    ],
)
def test_an_output_is_refused_before_the_work(line, cause, no_work, monkeypatch):
    monkeypatch.setattr(xlsx_file, "MAX_ROWS", 4)
    before = sorted(os.listdir())  # noqa: PTH208
    result = run(line)
    assert result.exit_code == 2 and cause in result.stderr
    assert is_unharmed() and sorted(os.listdir()) == before  # noqa: PTH208


def test_the_table_that_goes_beside_a_graph_replaces_no_input(no_work):
    Path("edges.csv").rename("ties.csv")
    result = run("repair ties.csv --nodes edges.nodes.csv --out edges.csv")
    assert "replace the input edges.nodes.csv" in result.stderr and result.exit_code == 2


def test_repair_keeps_each_original_of_its_own_graph():
    Path("edges.csv").chmod(0o600)
    result = run(f"repair {GRAPH} --out edges.csv")
    assert result.exit_code == 0 and "edges.original.csv" in result.stderr
    assert Path("edges.original.csv").stat().st_mode == Path("edges.csv").stat().st_mode
    assert Path("edges.nodes.original.csv").read_text() == NODE_CSV
    once = Path("edges.csv").read_text()
    assert "added" in once

    assert run(f"repair {GRAPH} --out link.csv").exit_code == 0
    assert Path("edges.original.csv").read_text() == EDGE_CSV
    assert Path("edges.original-2.csv").read_text() == once


def test_pythons_writers_know_their_inputs(monkeypatch, tmp_path):
    graph = fairviz.load(fairviz.load("edges.csv", nodes="edges.nodes.csv"), merge={"red": "pink"})
    lists, repair = fairviz.suggest(graph, scores="scores.csv"), fairviz.repair(graph)
    audit = fairviz.audit(graph, scores="scores.csv", recommend=False)
    monkeypatch.chdir("inner")
    for write, name in (
        (lists.save, "edges.csv"),
        (lists.save, "scores.csv"),
        (audit.write_report, "link.html"),
        (lambda path: fairviz.save(repair, path), "edges.nodes.csv"),
    ):
        with pytest.raises(fairviz.FairvizError, match="replace the input"):
            write(tmp_path / name)
    monkeypatch.chdir(tmp_path)
    assert is_unharmed()
    with pytest.warns(UserWarning, match="Kept the original"):
        fairviz.save(repair, "edges.csv")
    assert Path("edges.original.csv").read_text() == EDGE_CSV


@pytest.mark.skipif(sys.platform == "win32", reason="it limits the size of files")
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_standard_output_that_is_cut_short_is_an_error(unbuffered):
    script = "import resource as r; from fairviz.cli.main import main; "
    script += "r.setrlimit(r.RLIMIT_FSIZE, (20, 20)); main()"
    with Path("out.txt").open("wb") as file:
        done = subprocess.run(
            [sys.executable, "-B", "-c", script, "inspect", "--help"],
            stdout=file,
            stderr=subprocess.PIPE,
            env=os.environ | {"PYTHONUNBUFFERED": unbuffered},
            text=True,
            check=False,
        )
    assert done.returncode == 2
    assert done.stderr.startswith("Error: Cannot write all of the standard output: File too large")
    assert len(done.stderr.splitlines()) == 1
