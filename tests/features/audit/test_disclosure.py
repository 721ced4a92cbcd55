"""A reader who solves the published counts as a linear system learns nothing of a few people."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import null_space

import fairviz
from fairviz.features.audit.disclosure import safe_sets
from tests.features.audit.helpers import first_page, population

COLUMNS = ["office", "site", "contract"]


def determines_a_few(sets):
    """By trying every one to four people. A sum over them is determined if it is orthogonal to all
    that the equations leave free, that is, if their rows of the null space are dependent."""
    kinds, counts = np.unique(np.array(sets, dtype=float), axis=1, return_counts=True)
    free = np.pad(null_space(kinds), ((0, 0), (0, 4)))
    for size in range(1, 5):
        every = combinations(np.flatnonzero(counts < 5), size)
        some = [one for one in every if counts[list(one)].sum() < 5]
        if some and np.linalg.svd(free[np.array(some)], compute_uv=False)[:, -1].min() < 1e-8:
            return True
    return False


def roster(seed):
    """Its sites are its offices but for a few people, and few of them are temps."""
    random = np.random.default_rng(seed)
    size = random.integers(40, 90)
    office = random.choice(["north", "south", "east"], size, p=[0.5, 0.35, 0.15])
    site = np.where(random.random(size) < 0.06, np.roll(office, 1), office)
    return pd.DataFrame(
        {
            "groups": random.choice(["red", "blue"], size),
            "office": office,
            "site": [f"{one} HQ" for one in site],
            "contract": random.choice(["permanent", "temp"], size, p=[0.8, 0.2]),
        }
    )


def log_of(graph, owners, seed=0):
    random, linked = np.random.default_rng(seed), graph.adjacency.toarray() + np.eye(len(graph.ids))
    rows = [
        (graph.ids[owner], graph.ids[shown], rank)
        for owner in owners
        for rank, shown in enumerate(random.permutation(np.flatnonzero(linked[owner] == 0))[:4], 1)
    ]
    return pd.DataFrame(rows, columns=["source", "target", "rank"])


def published(record, people):
    """The people behind each row and each side of a cell, in every table of the JSON."""
    sets = {"all": np.ones(len(people), dtype=bool)}
    for model in filter(None, (record["model"], record["after"])):
        for table in (model["by_group"], *model["intersections"]):
            column = table["by"].partition(" × ")[2]
            labels = people.groups + " × " + people[column] if column else people.groups
            names = [one["name"] for one in table["groups"]]
            for name in names + [name for cell in table["matrix"] for name in cell["groups"]]:
                sets[name] = (labels == name).to_numpy()
                assert sets[name].any()
    return np.array(list(sets.values()))


def test_no_figure_of_a_few_people_follows_from_the_json():
    exposed = shown = 0
    for seed in range(12):
        people = roster(seed)
        graph = population(**people)
        # Some have no list, and the retrained model serves others.
        has_list = np.random.default_rng(seed).random((2, len(people))) < 0.9
        logs = [log_of(graph, np.flatnonzero(one), seed) for one in has_list]
        record = fairviz.audit(
            graph, scores=logs[0], retrained=logs[1], intersect=COLUMNS, recommend=False
        ).to_dict()
        sets = published(record, people)
        assert not any(determines_a_few(sets[:, among]) for among in (sets[0], *has_list)), seed
        shown += len(sets) - 3
        every = pd.concat([pd.get_dummies(people.groups + people[c]) for c in COLUMNS], axis=1)
        exposed += determines_a_few([sets[0], *every.loc[:, every.sum() >= 5].to_numpy().T])
    assert exposed >= 10  # a least size for each row alone would not do
    assert shown >= 4 * 12


def test_a_set_is_withheld_only_if_it_must_be():
    random, refused = np.random.default_rng(0), 0
    for _ in range(40):
        sets = random.random((5, random.integers(14, 24))) < 0.5
        everybody = np.ones(sets.shape[1], dtype=bool)
        expected = []
        for at, one in enumerate(sets):
            expected += [] if determines_a_few([everybody, *sets[expected], one]) else [at]
        assert safe_sets(sets, [everybody]) == expected
        refused += len(sets) - len(expected)
    assert 10 < refused < 100


@pytest.fixture(scope="module")
def one_temp():
    contract = ["temp"] + ["permanent"] * 59 + ["temp", "permanent"] * 30
    shift = ["night"] * 2 + ["day"] * 118
    graph = population(["red"] * 60 + ["blue"] * 60, contract=contract, shift=shift)
    log = log_of(graph, range(120))
    # The blue temps are shown only each other.
    is_temp = log.source.isin(graph.ids[60::2])
    others = {name: np.roll(graph.ids[60::2], -at) for at, name in enumerate(graph.ids[60::2])}
    log.loc[is_temp, "target"] = [others[a][b] for a, b in log[is_temp][["source", "rank"]].values]
    return graph, {"scores": log, "recommend": False}


def test_withholding_changes_no_figure(one_temp):
    graph, options = one_temp
    hidden, named = (
        fairviz.audit(graph, intersect="contract", given="shift", name_people=naming, **options)
        .to_dict()["model"]
        for naming in (False, True)
    )  # fmt: skip
    (some,), (every,) = hidden["intersections"], named["intersections"]
    assert [one["name"] for one in some["groups"]] == ["blue × permanent", "blue × temp"]
    for key in ("groups", "matrix"):
        assert all(one in every[key] for one in some[key]) and len(some[key]) < len(every[key])
    assert some["worst_served"] in (None, every["worst_served"])
    assert hidden["by_group"] == named["by_group"]
    # With the cells that are shown, these would give the pairs of the one temp, or of two people.
    for withheld, true in ((some, every), (hidden["given"][0], named["given"][0])):
        assert withheld["di"]["mean"] is None and true["di"]["mean"] > 0


def test_only_subgroups_that_were_asked_for_reach_the_first_page(tmp_path):
    graph = population(["red", "blue"] * 60, remote=["yes"] * 40 + ["no"] * 80)
    log = log_of(graph, range(120))
    log = log[~log.target.isin(graph.ids[:40])]
    asked, picked = (
        fairviz.audit(graph, scores=log, intersect=one, recommend=False) for one in ("remote", None)
    )
    assert "“red × remote: yes”" in first_page(asked, tmp_path)
    assert "×" not in first_page(picked, tmp_path) + str(picked)
    report = (tmp_path / "report.html").read_text("utf-8")
    assert "red × remote: yes" in report and "× yes" not in report


def test_the_recall_of_a_few_people_is_withheld_and_their_groups_fairness_is_not():
    graph = population(["red"] * 30 + ["blue"] * 30)
    log = log_of(graph, range(60)).rename(columns={"rank": "score"})
    log["label"] = (log.score == 1) & log.source.isin(graph.ids[:32])
    audit = fairviz.audit(graph, scores=log, rule="listed", model_form="scores", recommend=False)
    model = audit.to_dict()["model"]
    assert model["recall_at_k"] == 1
    assert [(one["nodes"], one["recall_at_k"]) for one in model["by_group"]["groups"]] == [
        (30, None)
    ] * 2
