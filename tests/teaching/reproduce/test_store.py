import json
from dataclasses import replace

import pytest

from fairviz.criteria.values import Undefined
from fairviz.run.execution.runner import LocalRunner
from fairviz.run.settings import Settings
from fairviz.run.steps import Scores, Trial
from fairviz.samples import load_sample
from fairviz.teaching.reproduce import measurements
from fairviz.teaching.reproduce.findings import reproduce
from fairviz.teaching.reproduce.measurements import Measurement
from fairviz.teaching.reproduce.plan import QUICK, Row, plan
from fairviz.teaching.reproduce.store import Store
from fairviz.teaching.reproduce.tables import long_table, markdown

MEASUREMENT = Measurement(load_sample("G1"), Trial(Settings(), 0))
SCORES = Scores({"auc": 1 / 3, "di": Undefined("no link")}, converged=False)


@pytest.fixture
def store(tmp_path):
    store = Store(tmp_path)
    store.write(MEASUREMENT, SCORES)
    return store


def test_scores_come_back_exactly(store):
    assert (
        store.read(Measurement(load_sample("G1"), Trial(Settings(lam=0, splits=9), split=0)))
        == SCORES
    )


@pytest.mark.parametrize(
    "change",
    [
        {"lam": 0.1},
        {"floor": 0},
        {"strength": 0.5},
        {"published_cut": True},
        {"two_sided": True},
        {"metric": "cosine"},
        {"neighbours": 4},
        {"predictor": "cne"},
        {"dimensions": 4},
        {"seed": 1},
    ],
    ids=str,
)
def test_other_settings_are_another_measurement(store, change):
    assert store.read(replace(MEASUREMENT, trial=Trial(Settings(**change), 0))) is None


def test_so_are_another_graph_split_treatment_and_release(store, monkeypatch):
    namesake = replace(load_sample("G1:seed=1"), name=MEASUREMENT.graph.name)
    assert store.read(replace(MEASUREMENT, graph=namesake)) is None
    assert store.read(replace(MEASUREMENT, trial=Trial(Settings(), 1))) is None
    assert store.read(replace(MEASUREMENT, trial=Trial(Settings(fix="random"), 0))) is None
    monkeypatch.setattr(measurements, "__version__", "another")
    assert store.read(MEASUREMENT) is None


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text[:40],
        lambda text: "[]",
        lambda text: json.dumps(json.loads(text) | {"format": 0}),
        lambda text: json.dumps(json.loads(text) | {"key": "another"}),
        lambda text: json.dumps(json.loads(text) | {"values": {"auc": None}}),
    ],
)
def test_a_damaged_measurement_is_computed_again(store, tmp_path, damage):
    (path,) = tmp_path.iterdir()
    path.write_text(damage(path.read_text()))
    results, reused = store.complete([MEASUREMENT], LocalRunner())
    assert reused == 0 and "rb" in results[MEASUREMENT.key].values
    assert store.read(MEASUREMENT) == replace(results[MEASUREMENT.key], groups=None)


def test_tables_say_what_is_undefined_and_what_did_not_converge(store):
    values = {"auc": 0.5, "rb": 0.5, "consistency": 1.0, "di": Undefined("no link")}
    store.write(MEASUREMENT, Scores(values, converged=False))
    done = reproduce([Row("methods", "dblp", "cne-emd", (MEASUREMENT,))], store, LocalRunner())
    text = markdown(done.findings)
    assert "undefined: no link [1.29]" in text and "0.50 [0.77]" in text
    assert "| 0† " in text and "did not converge" in text
    assert long_table(done.findings).set_index("metric").loc["di", "note"] == "no link"


def test_curves_leave_the_published_cut_where_it_would_delete_the_graph():
    rows = plan(["curves"], ["G4", "G5"], QUICK)
    cut = {
        (row.network, row.measurements[0].trial.settings.published_cut) for row in rows if row.lam
    }
    assert cut == {("G4", True), ("G5", False)}


def test_more_graphs_keep_the_earlier_ones_and_another_seed_shares_none():
    def digests(**changes):
        row = plan(["generated"], ["G1"], replace(QUICK, **changes))[0]
        return {measurement.graph.digest for measurement in row.measurements}

    assert digests(graphs=2) < digests(graphs=3)
    assert not digests(graphs=3) & digests(graphs=3, seed=1)
