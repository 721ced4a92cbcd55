"""The pages under Streamlit's AppTest."""

import pytest
from streamlit.testing.v1 import AppTest

from fairviz.resources import ROOT
from fairviz.run.settings import Settings
from fairviz.ui.fallback import usable_settings
from fairviz.ui.shell import PAGES
from tests.graphs import follows, two_mode

pytestmark = pytest.mark.usefixtures("no_workers")

LEFT_OVER = Settings(predictor="node2vec", fix="each-list", two_sided=True, top_k=7)


def start(page="explore", **address):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
    app.query_params.update({"graph": "karate", "splits": "2", **address})
    app.run()
    return app if page == "explore" else app.switch_page(f"pages/{page}.py").run()


@pytest.mark.parametrize("page", PAGES)
def test_every_page_opens(page):
    app = start(page)
    assert (list(app.exception), list(app.error)) == ([], [])
    assert app.session_state["visit"].page == PAGES[page]


def control(widgets, name):
    """A widget's key gains a number whenever something else changes its setting."""
    return next(one for one in widgets if one.key.rstrip("-0123456789") == f"setting-{name}")


def test_settings_follow_the_visitor():
    app = start()
    control(app.toggle, "strength-auto").set_value(False).run()
    control(app.slider, "strength").set_value(0.4).run()
    control(app.selectbox, "metric").set_value("cosine").run()
    app.switch_page("pages/data.py").run().switch_page("pages/trade-off.py").run()
    assert control(app.slider, "strength").value == 0.4
    assert control(app.selectbox, "metric").value == "cosine"


def test_the_sidebar_hides_what_the_fix_and_the_predictor_ignore():
    app = start(fix="each-list", predictor="pagerank")
    keys = {widget.key for kind in ("slider", "toggle", "number_input") for widget in app.get(kind)}
    assert keys == {"setting-top_k", "setting-splits", "setting-seed"}
    assert "FairDrop" not in control(app.selectbox, "fix").options
    control(app.selectbox, "fix").set_value("calibrated").run()
    assert control(app.toggle, "strength-auto").value


def test_a_setting_that_the_graph_cannot_take_is_refused_and_undone():
    app = start(graph="blocks:sizes=3000,3000:p=0.002,0.0002")
    control(app.selectbox, "solver").set_value("exact").run()
    assert "exact solver takes at most" in app.warning[0].value
    assert control(app.selectbox, "solver").value == "auto"


def test_only_what_has_no_meaning_falls_back_and_each_has_a_notice():
    notices = []
    assert usable_settings(two_mode(item_groups=()), LEFT_OVER, notices) == Settings(top_k=7)
    assert len(notices) == 3
    assert usable_settings(follows(), LEFT_OVER, []) == Settings(fix="each-list", top_k=7)


def test_an_address_falls_back_and_the_sidebar_offers_only_what_can_be_used():
    app = start(graph="job-board", predictor="node2vec", two_sided="true", fix="fairdrop")
    assert (list(app.exception), list(app.error), len(app.warning)) == ([], [], 3)
    assert "Node2Vec" not in app.selectbox(key="setting-predictor").options
    assert "setting-two_sided" not in {toggle.key for toggle in app.toggle}
    assert app.number_input(key="setting-neighbours").label == "Number of similar people"
