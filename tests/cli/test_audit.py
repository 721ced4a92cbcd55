"""`fairviz audit` and its report, from files to exit codes."""

import html
import json
import re
import shlex
from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner

import fairviz
from fairviz.cli.main import main
from fairviz.fixes.registry import FIXES
from fairviz.graph.views import edge_list
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial
from fairviz.studyfile.file import SavedStudy, study_bytes
from tests.features.audit.helpers import scores_text
from tests.graphs import block_graph

pytestmark = pytest.mark.usefixtures("shared_steps")

MARKUP = "<script>alert(1)</script> {{ 7*7 }}"
QUICK = ("--splits", "2", "--no-recommendation")


def audit(*words, code=0):
    result = CliRunner().invoke(main, ["audit", *map(str, words)], catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


def record(*words):
    return json.loads(audit(*words, "--json").stdout)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Eighty made-up people, one of them with no group, and two models."""
    folder, shape = tmp_path_factory.mktemp("private folder"), block_graph([44, 36], 1)
    names = [f"O'Secret {n}" for n in range(80)]
    teams = [("red", MARKUP)[group] for group in shape.membership]
    teams[1] = ""
    rows = [
        f"{name},{team},{('north', 'south')[n % 2]},{20 + n},{names[5 + n % 3]}\n"
        for n, (name, team) in enumerate(zip(names, teams, strict=True))
    ]
    (folder / "people.csv").write_text("id,team,site,age,manager\n" + "".join(rows))
    edges = [f"{names[a]},{names[b]}\n" for a, b in edge_list(shape.adjacency)[0]]
    (folder / "links.csv").write_text("source,target\n" + "".join(edges) + "O'Secret 3,Secret X\n")
    graph = fairviz.load(folder / "links.csv", nodes=folder / "people.csv", group="team")
    (folder / "biased.csv").write_text(scores_text(graph) + "Secret Y,O'Secret 4,0.5,1\n")
    (folder / "fair.csv").write_text(scores_text(graph, bias=0))
    return folder


@pytest.fixture
def graph(folder):
    return [folder / "links.csv", "--nodes", folder / "people.csv", "--group", "team"]


def test_json_has_the_same_shape_for_every_kind_of_model(folder, graph):
    own, supplied = (
        record(*graph, *QUICK),
        record(*graph, *QUICK, "--scores", folder / "biased.csv"),
    )
    assert own["model"].keys() == supplied["model"].keys() == own["after"].keys()
    for answer in (own, supplied):
        di = answer["model"]["di"]
        assert di.keys() == {"mean", "low", "high"}
        assert di["low"] < di["mean"] < di["high"] < 0.8
        assert answer["outcome"] == "outside"
    assert (supplied["model"]["file"]["unknown"], supplied["after"]) == (1, None)
    assert [each["by"] for each in own["model"]["intersections"]] == ["team × site"]


def test_embeddings_that_give_the_groups_away_are_found_out(tmp_path):
    graph, random = fairviz.load("G1"), np.random.default_rng(0)
    noise = random.normal(size=(graph.node_count, 4))
    for name, vectors in (
        ("leaky", noise + 2 * (2 * graph.membership[:, None] - 1)),
        ("blind", noise),
    ):
        rows = [" ".join(map(str, [node, *v])) for node, v in zip(graph.ids, vectors, strict=True)]
        (tmp_path / name).write_text("\n".join([f"{len(rows) - 5} 4", *rows[5:]]))
    answer = record(
        "G1", *QUICK, "--embeddings", tmp_path / "leaky", "--retrained", tmp_path / "blind"
    )
    assert answer["model"]["di"]["high"] < 0.2
    assert answer["after"]["di"]["low"] < 1 < answer["after"]["di"]["high"]
    assert "leaky shows nothing to 5 members" in " ".join(answer["cautions"])


def test_an_intersection_agrees_with_grouping_by_both_columns(folder, graph):
    words = (*graph, *QUICK, "--scores", folder / "biased.csv")
    crossed, banded = record(*words, "--intersect", "SITE", "--intersect", "age")["model"][
        "intersections"
    ]
    grouped = record(*words, "--group", "site")["model"]
    assert crossed["di"] == pytest.approx(grouped["di"])
    assert len(crossed["matrix"]) == 10
    cells = {frozenset(cell["groups"]): cell for cell in grouped["by_group"]["matrix"]}
    for cell in crossed["matrix"]:
        same = cells[frozenset(cell["groups"])]
        assert (cell["links"], cell["pairs"]) == (same["links"], same["pairs"])
        assert cell["rate"] == pytest.approx(same["rate"])
        assert cell["ratio"] == pytest.approx(same["ratio"])
    assert any(group["name"].endswith("and over") for group in banded["groups"])


def test_a_missed_tolerance_can_fail_a_pipeline(folder, graph, tmp_path):
    biased, fair = ((*graph, *QUICK, "--scores", folder / f"{n}.csv") for n in ("biased", "fair"))
    audit(*biased)
    audit(*biased, "--fail-on", "outside", "--out", tmp_path / "still.html", code=3)
    assert (tmp_path / "still.html").exists()
    audit(*biased, "--fail-on", "inconclusive", "--tolerance", "0.2", "5")
    audit(*biased, "--fail-on", "outside", "--retrained", folder / "fair.csv")
    audit(*fair, "--fail-on", "outside", "--tolerance", "0.99", "1.01")
    audit(*fair, "--fail-on", "inconclusive", "--tolerance", "0.99", "1.01", code=3)


@pytest.mark.parametrize("has_scores", [False, True])
def test_the_printed_command_gives_the_same_report(
    folder, graph, monkeypatch, tmp_path, has_scores
):
    words = ["--seed", "4", "--splits", "2", "--lam", "0.05", "--top-k", "4", "--intersect", "age"]
    words += ["--tolerance", "0.7", "1.3", "--goal", "0.01", "--spare", "links", "--name-people"]
    words += ["--given", "site", "--title", MARKUP, "--author", "A & B", "--purpose", "To test."]
    if has_scores:
        words += ["--scores", folder / "biased.csv", "--retrained", folder / "fair.csv"]
        words += ["--rule", "top-k", "--directed", "--model-separator", ",", "--no-recommendation"]
    first = record(*graph, *words, "--out", tmp_path / "first.html")
    report = (tmp_path / "first.html").read_text(encoding="utf-8")
    assert "private folder" not in report + json.dumps(first)
    monkeypatch.chdir(folder)
    command = html.unescape(re.search(r'<pre id="command">(.*?)</pre>', report)[1])
    assert record(*shlex.split(command)[2:]) == first
    again = (folder / "report.html").read_text(encoding="utf-8")
    assert again.partition("<h1>")[2] == report.partition("<h1>")[2]  # the date comes before


def test_by_default_no_individual_is_named(folder, graph, tmp_path):
    words = (
        *graph,
        *QUICK,
        "--intersect",
        "manager",
        "--scores",
        folder / "biased.csv",
        "--out",
        tmp_path / "r.html",
    )
    result = audit(*words, "--json")
    report = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "Secret Y" in result.stderr  # the auditor is still told
    assert "Secret" not in report + result.stdout
    assert "Left out 1 pair of" in report

    people = record(*words, "--name-people")["people"]
    assert len(people) == 20
    assert people[0]["id"] in html.unescape((tmp_path / "r.html").read_text(encoding="utf-8"))


def test_the_report_stands_alone_and_keeps_text_as_text(graph, tmp_path):
    answer = record(*graph, *QUICK, "--out", tmp_path / "r.html", "--title", "<img src=x>")
    report = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert not re.search(r"<script|<link|<img|href=|url\(|@import|https?:", report)
    assert html.escape(MARKUP) in report
    assert answer["finding"] in report[: report.index("The figures")]
    for part in (
        answer["graph"]["digest"],
        "one notion of fairness",
        "training data, not real ties",
    ):
        assert part in report


def test_a_graph_too_small_to_split_can_have_its_scores_audited(tmp_path):
    (tmp_path / "g.csv").write_text("source,target,source_group,target_group\na,b,x,x\nb,c,x,y\n")
    (tmp_path / "s.csv").write_text("source,target,score\na,b,7\na,c,3\n")
    result = audit(tmp_path / "g.csv", "--scores", tmp_path / "s.csv", "--out", tmp_path / "r.html")
    assert result.stdout.startswith("NO VERDICT.")
    assert "the groups cannot be compared" in " ".join(result.stdout.split())
    audit(tmp_path / "g.csv", "--scores", tmp_path / "s.csv", "--fail-on", "outside", code=3)
    result = audit(tmp_path / "g.csv", "--scores", tmp_path / "s.csv", "--threshold", "2")
    assert result.stdout.startswith("NO VERDICT.")


def test_an_approximate_repair_is_said_to_be(tmp_path):
    audit("G1", *QUICK, "--solver", "blocks", "--out", tmp_path / "r.html")
    assert "repair is approximate" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_a_study_files_results_do_not_enter_a_report(tmp_path):
    graph, settings = fairviz.load("karate"), Settings(splits=1)
    scores = Pipeline(graph).scores(Trial(settings, 0))
    edited = replace(scores, values=dict.fromkeys(scores.values, 0.4321))
    wanted = [Trial(replace(settings, fix=fix), at) for fix in FIXES for at in (0, 99)]
    study = SavedStudy(graph=graph, settings=settings, results=tuple((t, edited) for t in wanted))
    (tmp_path / "edited.fairviz").write_bytes(study_bytes(study))
    words = ["evaluate", str(tmp_path / "edited.fairviz"), "--json"]
    assert "0.4321" in CliRunner().invoke(main, words).stdout
    answer = record(tmp_path / "edited.fairviz")
    assert answer["recommendation"]["after"] and "0.4321," not in json.dumps(answer)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--scores", "absent.csv"], "no such file"),
        (["--scores", "a", "--embeddings", "b"], "not both"),
        (["--retrained", "a"], "needs --scores"),
        (["--tolerance", "1.25", "0.8"], "lower end"),
        (["--threshold", "nan"], "give a number"),
        (["--threshold", "5"], "gives probabilities"),
        (["--threshold", "0.4", "--predictor", "popularity", "--splits", "1"], "no probability"),
        (["--rule", "listed"], "what was shown"),
        (["--given", "shoe"], "no column 'shoe'"),
        (["--title", "x" * 101], "Shorten it"),
        (["--top-k", "0"], "from 1 to 100"),
        (["--goal", "1.2"], "between 0 and 1"),
        (["--intersect", "shoe"], "no column 'shoe'"),
        (["--out", "report.pdf"], "print it from a browser"),
    ],
)
def test_bad_input_exits_with_2(words, message):
    assert message in audit("workplace", *words, code=2).stderr


@pytest.mark.parametrize("rule", ["top-k", "threshold"])
def test_the_command_in_the_advice_makes_the_lists_of_the_advised_settings(rule):
    words = ("G1", "--splits", 2, "--top-k", 5, "--seed", 3, "--rule", rule, "--goal", 0.6)
    printed = " ".join(audit(*words).stdout.split())
    options = re.search("“fairviz suggest” with the same graph and “(.+?)”", printed)[1]
    made = CliRunner().invoke(main, ["suggest", "G1", *options.split(), "--json"])
    advised = record(*words)["advice"]["settings"] | {"top_k": 5, "seed": 3}
    assert json.loads(made.stdout) == fairviz.suggest("G1", **advised).to_dict()


def test_the_advised_command_takes_nothing_but_the_graph_from_a_study(tmp_path):
    study = tmp_path / "saved.fairviz"
    saved = SavedStudy(graph=fairviz.load("G1"), settings=Settings(top_k=5, two_sided=True))
    study.write_bytes(study_bytes(saved))
    words = (study, "--splits", 2, "--top-k", 10, "--goal", 0.6)
    options = re.search("same graph and “(.+?)”", " ".join(audit(*words).stdout.split()))[1]
    made = CliRunner().invoke(main, ["suggest", str(study), *options.split(), "--json"])
    expected = fairviz.suggest("G1", **record(*words)["advice"]["settings"]).to_dict()
    assert json.loads(made.stdout)["settings"] == expected["settings"]


def test_no_command_follows_the_advice_to_use_a_retrained_model(folder, graph):
    words = (*graph, "--splits", 2, "--scores", folder / "biased.csv", "--tolerance", 0.6, 1.7)
    assert "same graph and model" in " ".join(audit(*words).stdout.split())
    printed = " ".join(audit(*words, "--retrained", folder / "fair.csv").stdout.split())
    assert "Use the retrained model" in printed
    assert "fairviz suggest" not in printed


def test_two_results_of_one_fix_are_told_apart_and_the_same_result_is_given_once():
    words = ("G1", "--splits", 2, "--goal", 0.6)
    printed = " ".join(audit(*words, "--rule", "threshold").stdout.split())
    assert len(set(re.findall(r"With the fix “The paper's repair (\(.+?\))”", printed))) == 2
    assert record("workplace", "--splits", 2)["advice"]["settings"]["fix"] == "overall"
    idle = ("--fix", "overall", "--spread", "--strength", "auto")
    assert "Also measured" not in audit("workplace", "--splits", 2, *idle).stdout
