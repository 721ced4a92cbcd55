"""The Audit page, through Streamlit's AppTest. All data is synthetic."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.testing.v1 import AppTest

import fairviz
from fairviz.features.audit import search
from fairviz.io import Document
from fairviz.run.execution.cache import MISSING
from fairviz.run.execution.worker import Failure
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline
from fairviz.ui import background, state
from fairviz.ui.audit import lists
from fairviz.ui.audit.state import BASELINE, AuditState
from tests.features.audit.helpers import all_pairs, population

GRAPH = population(["a", "b"] * 20, floor=["up"] * 20 + ["down"] * 20)
SCORES = all_pairs(GRAPH, lambda a, b, noise: (3 * noise + (a % 2 == b % 2)).round(6))
SETTINGS = Settings(top_k=4, splits=1, predictor="resource-allocation", fix="none")
# Everyone was shown three of its own group, twice each, and then one of the other.
LOG = pd.DataFrame(
    [
        (f"n{at:03}", f"n{(at + step) % 40:03}", rank)
        for at in range(40)
        for rank, step in [(1, 2), (2, 4), (3, 6)] * 2 + [(4, 7)]
    ],
    columns=["source", "target", "rank"],
)


def script():
    from fairviz.ui.audit.page import show

    show()


@pytest.fixture
def asked(monkeypatch):
    """The names of the work that the page asks for, none of which ever finishes."""
    names = set()

    def ask(jobs, topic="page"):
        names.update(job.work.__name__ for job in jobs)
        return [MISSING] * len(jobs)

    monkeypatch.setattr(background, "ask", ask)
    return names


def test_findings_open_first_and_nothing_else_computes(asked):
    app = AppTest.from_function(script, default_timeout=60).run()
    assert not app.exception
    assert asked == {"_examine", "on_split"}
    assert "Training the model" in app.get("progress")[0].proto.text


def test_a_person_from_explore_opens_people_and_it_stays_open(asked):
    app = AppTest.from_function(script, default_timeout=60)
    app.session_state["open_person"] = "Data 02"
    app.run().run()
    assert not app.exception
    assert "most_affected" in asked and "_examine" not in asked
    assert "open_person" not in app.session_state


@pytest.fixture
def opened(monkeypatch):
    """Opens a section on a model's file, with every job run at once."""
    pipeline, done = Pipeline(GRAPH), {}

    def at_once(jobs, topic="page"):
        for job in jobs:
            if job.key not in done:
                try:
                    done[job.key] = job.work(pipeline, *job.arguments)
                except fairviz.FairvizError as error:  # It comes from another process.
                    done[job.key] = pickle.loads(pickle.dumps(Failure(error._note, False)))
        return [done[job.key] for job in jobs]

    def open_page(table, section="Findings", settings=SETTINGS, others=(), **choices):
        app = AppTest.from_function(script, default_timeout=60)
        files = dict(others)
        if table is not None:
            files["scores", "model"], choices["kind"] = csv(table), "scores"
        app.session_state["visit"] = state.Visit(GRAPH, settings=settings)
        app.session_state["audit-state"] = AuditState(files=files, section=section, **choices)
        assert not app.run().exception
        return app

    monkeypatch.setattr(background, "ask", at_once)
    return open_page


def csv(table):
    return Document("mine.csv", table.to_csv(index=False).encode())


def words(elements):
    return " ".join(one.value for one in elements).replace("\\", "").replace("\u2060", "")


def rows(table, *columns):
    return table[list(columns)].values.tolist()


def test_a_question_about_an_upload_has_buttons(opened, monkeypatch):
    freed = []
    monkeypatch.setattr(MemoryUploadedFileManager, "remove_file", lambda *ids: freed.append(ids))
    both = csv(pd.concat([LOG.assign(model="old")[::2], LOG.assign(model="new")]))
    app = opened(None, kind="scores")
    app.file_uploader[0].set_value((both.name, both.content, "text/csv")).run()
    assert len(freed) == 1 and "Which is right?" in words(app.markdown)
    app.button(key="audit-answer-1").click().run()
    assert not app.exception and not app.error and "Outside the tolerance" in words(app.header)
    assert app.session_state["audit-state"].request.model.options.only == "model=new"
    app.button(key="audit-remove-model").click().run()
    assert not app.session_state["audit-state"].options


def test_a_log_opens_with_its_verdict_and_each_way_to_count(opened):
    app = opened(LOG)
    assert "Outside the tolerance" in words(app.header)
    figures = {one.label: one.value for one in app.metric}
    # A node has 18 candidates in the other group and 19 in its own.
    seen = 2 / np.log2([2, 3, 4])
    for label, odds in {
        "DI": 1 / 3,
        "DI by impression": 1 / 6,
        "DI by position": 1 / np.log2(5) / seen.sum(),
    }.items():
        assert figures[label] == f"{odds * 19 / 18:.2f}"
    assert "Agreement" in figures


def test_people_has_the_uploaded_lists_and_the_scores_of_the_download(opened):
    app = opened(SCORES, "People")
    node, (_, audited, reranked) = app.subheader[0].value, app.dataframe
    both = pd.concat([SCORES, SCORES.rename(columns={"source": "target", "target": "source"})])
    best = both[both["source"] == node].nlargest(4, "score")
    assert rows(audited.value, "node", "score") == rows(best, "target", "score")
    handed = fairviz.suggest(GRAPH, scores=SCORES, top_k=4).to_frame().query("source == @node")
    assert rows(reranked.value, "node", "score") == rows(handed, "target", "score")
    assert rows(handed, "target") != rows(best, "target")


def test_people_has_all_rows_of_a_log_that_is_longer_than_the_top_k(opened):
    app = opened(LOG, "People", Settings(top_k=2))
    assert app.dataframe[1].value["node"].tolist() == ["n002", "n004", "n006", "n007"]


def test_people_has_the_scores_that_the_own_model_hands_out(opened):
    app = opened(None, "People")
    node = app.subheader[0].value
    every = fairviz.suggest(GRAPH, predictor="resource-allocation", fix="none", top_k=4).to_frame()
    handed = every[every["source"] == node]
    assert app.dataframe[1].value["score"].tolist() == pytest.approx(handed["score"].tolist())


def test_the_report_names_those_whose_lists_are_reranked_or_says_why_not(opened):
    app = opened(SCORES, "Report", name_people=True, recommend=False)
    assert "names nobody" in words(app.info)
    app.session_state["visit"].settings = Settings(top_k=4, fix="each-list")
    assert not app.run().info
    both = (fairviz.suggest(GRAPH, scores=SCORES, top_k=4, fix=f) for f in ("none", "each-list"))
    before, after = (one.to_frame().groupby("source")["target"] for one in both)
    new = (after.agg(set) - before.agg(set)).map(len)
    report = app.get("iframe")[0].proto.srcdoc
    assert "whose lists change most" in report and new.idxmax() in report
    assert [node for node in new.index[new == 0] if node in report] == []


def test_a_log_offers_no_lists_in_which_nothing_changed(opened, monkeypatch):
    monkeypatch.setattr(search, "_can_train", lambda *_: False)  # trying each repair is slow
    app = opened(LOG, "Recommendation")
    assert "Score more candidates" in words(app.subheader)
    assert not [one for one in app.get("download_button") if "re-ranked" in one.proto.label]
    assert [one.label for one in app.button if one.proto.type == "primary"] == ["Go to the report"]


def test_the_lists_to_download_keep_to_the_limits_and_are_spread_as_advised(opened, monkeypatch):
    monkeypatch.setattr(search, "_can_train", lambda *_: False)
    made = []
    monkeypatch.setattr(lists.summary, "findings", lambda handout: made.append(handout.table) or [])
    given = {"top_k": 4, "eligible": ("target.id != 'n000'",), "protect": ("floor",)}
    app = opened(SCORES, "Recommendation", Settings(fix="none", splits=1, **given))
    assert app.radio(key="audit-rerank").options == ["Re-rank overall (advised)"]
    monkeypatch.undo()  # `suggest` words its answer with the same function
    expected = fairviz.suggest(GRAPH, scores=SCORES, spread=True, **given).to_frame()
    assert rows(made[-1], "source", "target") == rows(expected, "source", "target")


def test_a_baseline_is_compared_and_a_refused_one_loses_nothing(opened):
    even = LOG.assign(target=[f"n{(int(s[1:]) + 1 + r) % 40:03}" for s, _, r in LOG.values])
    earlier = fairviz.audit(GRAPH, scores=even, recommend=False).to_dict()

    def since(content):
        return opened(LOG, others={BASELINE: Document("may.json", content.encode())})

    assert "clearly worse than in may.json" in words(since(json.dumps(earlier)).markdown)
    earlier["model"]["rule"] = "top-k"
    for content, why in (("<html>", "not the JSON"), (json.dumps(earlier), "another rule")):
        app = since(content)
        assert why in words(app.error) and "Outside the tolerance" in words(app.header)


def test_the_page_opens_with_the_verdict_on_a_retrained_model(opened):
    even = all_pairs(GRAPH, lambda a, b, noise: 3 * noise)
    worse = all_pairs(GRAPH, lambda a, b, noise: noise + 2 * (a % 2 == b % 2))
    app = opened(even, others={("scores", "retrained"): csv(worse)})
    assert "Outside the tolerance" in words(app.header)
    assert app.subheader[0].value.startswith("After retraining")
