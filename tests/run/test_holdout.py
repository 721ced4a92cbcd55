"""Splits by time and the user's own test links, against counts made from the served lists."""

import json
import shlex

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import fairviz
from fairviz.cli.main import main
from fairviz.measure.cuts import cuts
from fairviz.run.holdout import SEES_FUTURE, split_note
from fairviz.run.settings import Settings

KINDS = ["undirected", "directed", "two-mode"]
GROUPS = {f"p{node}": "xy"[node % 2] for node in range(80)}
PLAIN = {"fix": "none", "predictor": "spectral"}


def history(kind, count=600):
    """Different pairs of nodes that are near on a ring, in the order that they formed."""
    random = np.random.default_rng(1)
    source = random.integers(80, size=5_000)
    target = (source + random.choice([-1, 1], 5_000) * random.geometric(0.12, 5_000)) % 80
    ends = np.column_stack([source, target])[source != target]
    ends = pd.DataFrame(np.sort(ends) if kind == "undirected" else ends).drop_duplicates()[:count]
    shown = "i" if kind == "two-mode" else "p"
    links = {"source": "p" + ends[0].astype(str), "target": shown + ends[1].astype(str)}
    return pd.DataFrame(links).assign(t=range(count)).reset_index(drop=True)


def load(links, kind="undirected", **options):
    return fairviz.load(links, nodes=GROUPS, kind=kind, **options)


def recall_by_hand(lists, later, kind):
    pairs = list(zip(later.source, later.target, strict=True))
    pairs += [pair[::-1] for pair in pairs] if kind == "undirected" else []
    pairs = [pair for pair in pairs if pair[0] in set(lists.source)]  # A newcomer gets no list.
    shown = set(zip(lists.source, lists.target, strict=True))
    return pd.Series([pair in shown for pair in pairs]).groupby([a for a, _ in pairs]).mean().mean()


def run(*words):
    return CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    links = history("undirected")
    for name, rows in {"all": links, "past": links[:480], "later": links[480:]}.items():
        rows.to_csv(f"{name}.csv", index=False)
    pd.Series(GROUPS, name="group").rename_axis("id").to_csv("nodes.csv")
    return links


@pytest.mark.parametrize("kind", KINDS)
def test_a_cut_and_test_links_give_the_recall_of_the_lists_that_the_past_would_get(kind):
    links = history(kind)
    past, later = load(links[:480], kind), links[480:]
    expected = recall_by_hand(fairviz.suggest(past, **PLAIN).to_frame(), later, kind)

    timed = load(links.sample(frac=1, random_state=0), kind, time="t")
    by_time = fairviz.evaluate(timed, split="time", splits=1, **PLAIN).before["recall_at_k"]
    by_file = fairviz.evaluate(past, test=later, **PLAIN).before["recall_at_k"]

    assert by_time.mean == pytest.approx(expected)
    assert by_file == by_time
    assert by_file.low < expected - 0.02 < expected + 0.02 < by_file.high


def test_successive_cuts_test_each_link_once_and_never_part_a_time():
    links = history("undirected")
    found = list(cuts(load(links, time="t")))
    assert [(cut.past.nnz // 2, len(cut.later)) for cut in found[:3]] == [
        (480, 120),
        (384, 96),
        (307, 77),
    ]
    by_year = load(links.assign(t=2020 + links.t // 200), time="t")
    assert [(cut.starts, len(cut.later)) for cut in cuts(by_year)] == [("2022", 200), ("2021", 200)]
    result = fairviz.evaluate(by_year, split="time", **PLAIN)
    assert "2 successive cuts" in " ".join(str(result).split())


def test_later_rows_of_an_old_link_do_not_reach_the_past():
    links = history("directed").assign(weight=1)
    again = links[:50].assign(t=1_000, weight=99)
    (plain, *_), (repeated, *_) = (
        cuts(load(rows, "directed", time="t")) for rows in (links, pd.concat([links, again]))
    )
    assert (plain.past != repeated.past).nnz == 0
    weighed = next(cuts(load(links.assign(weight=3), "directed", time="t")))
    assert set(weighed.past.data) == {3}


def test_a_users_model_sees_nothing_of_the_test_links():
    seen = []

    class Spy:
        def fit(self, graph):
            seen.append((graph.edge_count, graph._test, graph.edge_attributes, graph.time_by))
            self.size = graph.node_count
            return self

        def score(self, sources):
            return np.ones((len(sources), self.size))

    links = history("undirected")
    fairviz.evaluate(load(links[:480], time="t"), test=links[480:], predictor=Spy(), fix="none")
    assert seen and all(one == (480, None, {}, "") for one in seen)


def test_pairs_that_cannot_be_tested_are_reported_and_change_nothing():
    links = history("undirected")
    past, later = load(links[:480]), links[480:].assign(label=1)
    old = links[:7].rename(columns={"source": "target", "target": "source"}).assign(label=1)
    absent = pd.DataFrame({"source": "p0", "target": ["p39", "p40", "p41"], "label": 0})
    stranger = pd.DataFrame({"source": ["p0"], "target": ["nobody"], "label": 1})
    mixed = pd.concat([later, later, old, absent, stranger]).drop(columns="t")

    clean, result = (fairviz.evaluate(past, test=one, **PLAIN) for one in (later, mixed))

    assert result.before["recall_at_k"] == clean.before["recall_at_k"]
    for count in ("120 links", "7 pairs already", "1 pair with a node", "3 pairs marked"):
        assert count in " ".join(result.to_dict()["notes"])


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("all.csv --split time", "--time t"),
        ("all.csv --test later.csv", "already has its 120 pairs"),
        ("past.csv --test later.csv --time t --split time", "not both"),
        ("past.csv --split test", "--test"),
        ("past.csv --test nodes.csv", "source,target"),
        ("past.csv --test later.csv --out later.csv", "later.csv"),
    ],
)
def test_refusals(files, words, cause):
    result = run("evaluate", *words.split(), "--nodes", "nodes.csv")
    assert result.exit_code == 2
    assert cause in " ".join(result.stderr.split())


@pytest.mark.parametrize(
    ("options", "columns", "no_link"),
    [
        ({"transpose": True}, {}, None),
        ({"source_column": "target", "target_column": "source"}, {}, None),
        ({"only": "type=follow"}, {"type": "follow"}, {"type": "block"}),
        ({"linked": "ok"}, {"ok": "yes"}, {"ok": "no"}),
        ({}, {"weight": 1}, {"weight": 0}),
    ],
)
def test_test_links_are_read_as_the_graphs_own_were(options, columns, no_link):
    links = history("directed").drop(columns="t")
    expected = fairviz.evaluate(load(links[:480], "directed"), test=links[480:560], **PLAIN)
    if no_link is None:
        links = links.assign(source=links.target, target=links.source)
    past, later = (rows.assign(**columns) for rows in (links[:480], links[480:560]))
    later = pd.concat([later, links[560:].assign(**no_link)]) if no_link else later
    graph = load(past, "directed", **options)
    found = fairviz.evaluate(graph, test=later, **PLAIN)
    assert found.before["recall_at_k"] == expected.before["recall_at_k"]


def test_regrouping_a_study_keeps_its_test_links(files):
    words = ["past.csv", "--nodes", "nodes.csv", "--fix", "none", "--test", "later.csv"]
    run("study", "save", *words, "--stops", "0.1", "--out", "kept.fairviz")
    fresh, kept = (
        json.loads(run("evaluate", *graph, "--merge", "x=z", "--json").stdout)["before"]
        for graph in (words, ["kept.fairviz"])
    )
    assert kept == fresh


def test_a_few_test_links_give_no_interval():
    links = history("directed")
    few = fairviz.evaluate(load(links[:480], "directed"), test=links[480:487], **PLAIN)
    assert few.before["recall_at_k"].reason


def test_newcomers_are_those_whose_links_all_come_later():
    links = history("undirected")
    is_later = (links.t >= 560) | links.source.isin(["p3", "p9"]) | links.target.isin(["p3", "p9"])
    nodes = {node: {"group": group, "desk": int(node[1:])} for node, group in GROUPS.items()}
    past = fairviz.load(links[~is_later], nodes=nodes, group="group")
    blend = {"predictor": "blend", "features": "desk", "fix": "none"}
    lists = fairviz.suggest(past, **blend).to_frame()
    expected = recall_by_hand(lists[lists.source.isin(["p3", "p9"])], links[is_later], "undirected")
    found = fairviz.evaluate(past, test=links[is_later], **blend).before["newcomer_recall"]
    assert found.mean == pytest.approx(expected) != 0


def test_a_merged_group_column_is_still_no_feature():
    graph = load(history("undirected"), merge={"x": "z"})
    with pytest.raises(fairviz.FairvizError, match="is protected"):
        fairviz.suggest(graph, predictor="blend", features="group")


def test_only_a_random_split_of_a_graph_with_times_is_offered_the_other():
    links = history("undirected")
    dated = links.assign(t=pd.date_range("2020-01-01", periods=600)).rename(columns={"t": "met"})
    for graph in (load(links, time="t"), load(links), load(dated)):
        assert split_note(graph, Settings()).code == SEES_FUTURE
    assert split_note(load(links.rename(columns={"t": "floor"})), Settings()) is None
    assert split_note(load(links, time="t"), Settings(split="time")).code != SEES_FUTURE


def test_every_command_tests_on_the_same_links(files):
    expected = recall_by_hand(
        fairviz.suggest(load(files[:480]), **PLAIN).to_frame(), files[480:], "undirected"
    )
    for how in ("past.csv --test later.csv", "all.csv --time t --split time --splits 1"):
        words = [*how.split(), "--nodes", "nodes.csv", "--json"]
        evaluated, swept, compared, audited = (
            json.loads(run(*command.split(), *words).stdout)
            for command in (
                "evaluate --fix each-list",
                "sweep --lam 0 --fix each-list",
                "compare --fix each-list",
                "audit --fix none --no-recommendation",
            )
        )
        recall = evaluated["before"]["recall_at_k"]
        assert recall["mean"] == pytest.approx(expected)
        assert evaluated["settings"]["splits"] == 1
        assert audited["model"]["recall_at_k"] == recall["mean"]
        for other in (swept, compared):
            assert json.dumps(recall["low"]) in json.dumps(other)
        again = run(*shlex.split(audited["command"])[1:], "--json")
        assert json.loads(again.stdout)["model"] == audited["model"]


def test_a_file_of_scores_is_tested_on_the_users_links_and_cannot_be_split_by_time(files):
    past = load(files[:480], time="t")
    best = fairviz.suggest(past, fix="none", predictor="pagerank", top_k=30).to_frame()
    expected = recall_by_hand(best[best["rank"] <= 10], files[480:], "undirected")
    scores = best[["source", "target"]].assign(score=100 - best["rank"])

    audit = fairviz.audit(past, scores=scores, test=files[480:], recommend=False, fix="none")

    assert audit.to_dict()["model"]["recall_at_k"] == pytest.approx(expected)
    with pytest.raises(fairviz.FairvizError, match="cannot retrain"):
        fairviz.audit(past, scores=scores, split="time", recommend=False)


@pytest.mark.parametrize(
    "how", ["past.csv --test later.csv", "all.csv --time t --split time --splits 1"]
)
def test_a_study_keeps_the_test_and_its_intervals(files, how):
    words = [*how.split(), "--nodes", "nodes.csv", "--fix", "each-list"]
    run("study", "save", *words, "--stops", "0.1", "--out", "kept.fairviz")
    fresh, kept = run("evaluate", *words, "--json"), run("evaluate", "kept.fairviz", "--json")
    assert "used as saved" in kept.stderr
    for key in ("before", "after", "by_group", "settings"):
        assert json.loads(kept.stdout)[key] == json.loads(fresh.stdout)[key]


def test_a_studys_results_do_not_answer_for_other_test_links(files):
    files[540:].to_csv("last.csv", index=False)
    words = ["past.csv", "--nodes", "nodes.csv", "--fix", "none"]
    run("study", "save", *words, "--test", "later.csv", "--stops", "0.1", "--out", "kept.fairviz")
    fresh, kept = (
        json.loads(run("evaluate", *graph, "--test", "last.csv", "--json").stdout)["before"]
        for graph in (words, ["kept.fairviz"])
    )
    assert kept == fresh


def test_the_office_sample(real_data):
    office = fairviz.load("office")
    assert (office.node_count, office.edge_count, len(office.groups)) == (232, 4_274, 12)
    contacts = pd.read_csv(real_data / "office/workplace_InVS15_tij.dat.gz", sep=" ", header=None)
    first = contacts.groupby([contacts[[1, 2]].min(axis=1), contacts[[1, 2]].max(axis=1)])[0].min()
    assert list(map(int, office.edge_attributes["time"])) == first.tolist()
