"""The address, and study files on the page, through Streamlit's AppTest."""

from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from fairviz.io import Document
from fairviz.measure.catalogue import METRICS
from fairviz.resources import ROOT
from fairviz.run.execution.cache import MISSING
from fairviz.run.execution.job import score_job
from fairviz.run.execution.scheduler import JobScheduler
from fairviz.run.settings import STOPS, Settings
from fairviz.run.steps import Pipeline, Scores
from fairviz.run.trial import Trial, trials
from fairviz.samples import EXAMPLE_FILES, load_sample
from fairviz.studyfile import launch
from fairviz.studyfile.file import SavedStudy, study_bytes
from fairviz.ui import background, shell, state
from fairviz.ui.audit.state import AuditState
from tests.studyfile import sample

PAGES = [name for name in shell.PAGES if (ROOT / "pages" / f"{name}.py").exists()]
VIEW = {name: str(value) for name, value in sample.SETTINGS.items()} | {"projection": "umap"}
del VIEW["published_cut"]


@pytest.fixture(autouse=True)
def scheduler(monkeypatch):
    """A scheduler that never computes, and lists what it is asked for."""
    idle = JobScheduler(1)
    idle.close()
    idle.asked, ask = [], idle.ask
    idle.ask = lambda name, jobs, topic: idle.asked.extend(jobs) or ask(name, jobs, topic)
    monkeypatch.setattr(background, "shared_scheduler", lambda: idle)
    return idle


def visitor(page="data", **address):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=60)
    app.query_params.update(address)
    app.switch_page(f"pages/{page}.py").run()
    assert not app.exception
    return app


def address_alone():
    import streamlit as st

    from fairviz.ui import address

    if "visit" not in st.session_state:
        address.restore()
    address.record()


def here(app):
    return app.session_state["visit"]


def address_of(app):
    return {name: v[-1] if isinstance(v, list) else v for name, v in app.query_params.items()}


def text(elements):
    return " ".join(e.value for e in elements).replace("\\", "").replace("\u2060", "")


def upload(app, *files):
    app.file_uploader[0].set_value([(*file, "text/plain") for file in files]).run()
    assert not app.exception


@pytest.mark.parametrize("page", PAGES)
@pytest.mark.parametrize("graph", ["karate", "blocks:sizes=20,15,10:p=0.4,0.05:seed=3"])
def test_the_address_restores_the_view_and_stays_as_it_is(page, graph):
    app = visitor(page, graph=graph, **VIEW)
    assert here(app).page == shell.PAGES[page]
    assert here(app).graph.digest == load_sample(graph).digest
    assert (here(app).settings, here(app).projection) == (
        Settings.from_keywords(**sample.SETTINGS),
        "umap",
    )
    written = {name.replace("embedder", "predictor"): text for name, text in VIEW.items()}
    assert address_of(app).items() >= (written | {"graph": graph}).items()
    assert "The address has" not in text(app.warning)


@pytest.mark.parametrize(
    "changes",
    [{}, {"lam": 0.1}, {"strength": 1}, {"floor": 0.5}, {"lam": 0.1, "strength": 1}, {"top_k": 5},
     {"fix": "calibrated"}, {"fix": "calibrated", "strength": 1}, {"fix": "each-list", "lam": 2},
     {"keep_even": True}],
    ids=str,
)  # fmt: skip
def test_a_written_address_gives_the_same_settings_again(changes):
    first, second = (AppTest.from_function(address_alone, default_timeout=60) for _ in range(2))
    here(first.run()).settings = settings = replace(state.LANDING_SETTINGS, **changes)
    second.query_params.update(address_of(first.run()))
    assert here(second.run()).settings == settings
    assert set(changes) <= set(address_of(second))
    assert changes or not address_of(second)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *(("lam", bad) for bad in ("", "high", "-1", "nan", "inf", "1e999")),
        *(("seed", bad) for bad in ("1.5", "-1", "9" * 5000)),
        *(("graph", bad) for bad in ("", "nothing", "G1:seed=x", "blocks:sizes=9999999,9:p=1,1")),
        ("graph", "blocks:sizes=5,5:p=0,0"),
        ("two_sided", "maybe"),
        ("keep_even", "true"),
        ("embedder", "x" * 5000),
        ("metric", "x"),
        ("projection", "x"),
        ("dimensions", "1"),
        ("neighbours", "0"),
        ("splits", "101"),
        ("p", "nan"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_value_falls_back_with_a_notice_and_spares_the_rest(name, value):
    app = AppTest.from_function(address_alone)
    app.query_params.update({name: value, "strength": "0.5"})
    (notice,) = here(app.run(timeout=60)).notices
    assert here(app).settings == replace(state.LANDING_SETTINGS, lam=0.1, strength=0.5)
    assert (here(app).recipe, here(app).projection) == ("workplace", state.LANDING_PROJECTION)
    assert notice.startswith(f"The address has {name}=")
    assert len(notice) < 400
    assert address_of(app) == {"lam": "0.1", "strength": "0.5"}


def test_of_two_settings_that_exclude_each_other_the_first_stays():
    app = visitor(published_cut="true", two_sided="true", lam="![a](b)")
    assert "](" not in app.warning[0].value
    assert (here(app).settings.published_cut, here(app).settings.two_sided) == (True, False)
    assert "two_sided=true" in text(app.warning)


def test_the_address_names_no_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("mine.fairviz", "karate"):
        (tmp_path / name).write_bytes(sample.FILE.read_bytes())
    for path in ("mine.fairviz", tmp_path / "mine.fairviz", EXAMPLE_FILES[0].paths[0], "G1:/../x"):
        app = visitor(graph=str(path))
        assert here(app).recipe == "workplace"
        assert "cannot be used" in text(app.warning)
    assert here(visitor(graph="karate")).graph.node_count == 34


def test_an_upload_empties_the_address_and_reaches_nobody_else():
    app = visitor(graph="karate", lam="0.5")
    # Under a sample's name, which must not make it that sample.
    upload(app, ("karate", b"source,target,source_group,target_group\nx,y,p,q\ny,z,q,p\n"))
    app.button(key="data-use").click().run()
    assert here(app).graph.ids == ("x", "y", "z")
    assert address_of(app) == {}
    assert here(visitor(graph="karate")).graph.node_count == 34


def doctored():
    graph, settings = load_sample("karate"), Settings(lam=0.5, splits=2)
    wanted = [t for lam in STOPS for t in trials(replace(settings, lam=lam))]
    scores = replace(Pipeline(graph).scores(wanted[0]), values=dict.fromkeys(METRICS, 0.123))
    results = tuple((trial, scores) for trial in [*wanted, *trials(settings.unfixed)])
    return SavedStudy(graph=graph, settings=settings, projection="tsne", results=results)


def test_a_study_feeds_its_visitor_and_no_other(scheduler):
    saved, app = doctored(), visitor()
    upload(app, ("Mine.FAIRVIZ", study_bytes(saved)))
    assert (here(app).page, address_of(app)) == ("Explore", {})
    assert (here(app).settings, here(app).projection) == (saved.settings, "tsne")
    assert here(app).command_words == ("Mine.FAIRVIZ", "--graph-only")
    # A file has no served lists, so these are always computed.
    pipeline, whole = Pipeline(saved.graph), [Trial(saved.settings), Trial(saved.settings.unfixed)]
    for trial in whole:
        scheduler.results.put(score_job(saved.graph, trial).key, pipeline.served(trial))
    shared_bytes = scheduler.results.bytes
    app.switch_page("pages/trade-off.py").run()
    assert "0.123" in app.get("plotly_chart")[1].proto.spec
    stored = {score_job(saved.graph, trial).key for trial, _ in saved.results}
    assert not stored & {job.key for job in scheduler.asked}
    assert scheduler.results.bytes == shared_bytes

    other = visitor("trade-off", graph="karate", lam="0.5", splits="2")
    assert not other.get("plotly_chart")
    app.button(key="recompute-study").click().run()
    assert not app.get("plotly_chart")


def test_what_is_saved_is_what_this_visitor_asked_for_and_has_finished(scheduler):
    app = visitor("trade-off", graph="karate", splits="1")
    graph, settings = here(app).graph, here(app).settings
    seen, later, foreign = (
        Trial(replace(settings, **change), 0) for change in ({}, {"lam": 1}, {"seed": 9})
    )
    scores = Scores(dict.fromkeys(METRICS, 0.5))
    scheduler.results.put(score_job(graph, seen).key, scores)
    app.run()
    scheduler.results.drop(score_job(graph, seen).key)
    assert scheduler.results.peek(score_job(graph, seen).key) is MISSING
    for trial in (later, foreign):
        scheduler.results.put(score_job(graph, trial).key, scores)
    assert {trial for trial, _ in here(app).results.finished(scheduler.results)} == {seen, later}


def test_the_page_says_that_an_own_model_is_not_saved():
    app = visitor("trade-off", graph="karate")
    assert "does not hold" not in text(app.caption)
    app.session_state["audit-state"] = AuditState(
        files={("scores", "model"): Document("a.csv", b"")}
    )
    assert "does not hold your model's files" in text(app.run().caption)


def test_a_refused_study_changes_nothing():
    app = visitor(graph="karate")
    upload(app, ("cut.fairviz", sample.FILE.read_bytes()[:200]))
    assert "cut.fairviz: this is a damaged study file" in text(app.error)
    upload(app, ("a.fairviz", sample.FILE.read_bytes()), ("b.csv", b"a,b"))
    assert "Upload it alone" in text(app.error)
    assert (here(app).recipe, here(app).settings) == ("karate", state.LANDING_SETTINGS)


def test_a_server_started_on_a_study_opens_it_unless_the_address_names_a_view(monkeypatch):
    monkeypatch.setattr(launch, "opened", (replace(doctored(), made_by="0.0.1"), "old.fairviz"))
    app = visitor()
    assert (here(app).graph.name, here(app).results.opened) == ("karate", {})
    assert "results are from fairviz 0.0.1" in text(app.warning)
    assert here(visitor(graph="G1")).recipe == "G1"
