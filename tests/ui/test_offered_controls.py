"""The sidebar leaves out the controls that would change nothing."""

import pytest
from streamlit.testing.v1 import AppTest

import fairviz
from fairviz.run.execution.cache import MISSING
from fairviz.run.settings import Settings
from fairviz.ui import background
from fairviz.ui.audit.state import AuditState
from fairviz.ui.state import Visit


@pytest.fixture
def offered(monkeypatch):
    """The settings that a page has controls for, before any result is in."""
    monkeypatch.setattr(background, "ask", lambda jobs, *_: [MISSING] * len(jobs))

    def run(page, address=(), audit=(), **settings):
        script = f"from fairviz.ui.{page}.page import show\nshow()"
        app = AppTest.from_string(script, default_timeout=120)
        app.session_state["visit"] = Visit(fairviz.load("karate"), settings=Settings(**settings))
        app.session_state["audit-state"] = AuditState(**dict(audit))
        app.query_params.update(address)
        assert not app.run().exception
        kinds = ("selectbox", "multiselect", "number_input", "slider", "toggle")
        keys = (one.key for kind in kinds for one in getattr(app.sidebar, kind))
        return {key.removeprefix("setting-") for key in keys}

    return run


def test_compare_offers_what_one_of_its_rows_reads(offered):
    optional = {"lam", "keep_even", "dimensions", "p", "features", "projection"}
    for predictors, fixes, wanted in (
        ("adamic-adar", "each-list", set()),
        ("adamic-adar,blend", "each-list,calibrated", {"lam", "features"}),
        ("spectral", "repair", {"lam", "keep_even", "dimensions", "projection"}),
    ):
        assert offered("compare", {"predictors": predictors, "fixes": fixes}) & optional == wanted


def test_the_audit_of_a_file_offers_fairvizs_model_only_where_it_advises(offered):
    optional = {"fix", "predictor", "metric", "lam", "floor"}
    assert offered("audit") & optional == optional
    assert offered("audit", audit={"kind": "scores"}) & optional == {"fix"}
    advising = offered("audit", audit={"kind": "scores", "section": "Recommendation"})
    assert advising & optional == {"fix", "predictor", "metric"}


def test_the_papers_cut_takes_the_place_of_the_floor_and_of_the_two_sided_repair(offered):
    rules = {"floor", "two_sided", "published_cut"}
    assert offered("audit", published_cut=True) & rules == {"published_cut"}
