"""The sidebar and the settings on graphs that are not undirected."""

from fairviz.run.settings import Settings
from fairviz.ui.fallback import usable_settings
from tests.graphs import follows, two_mode
from tests.ui.test_pages import start

LEFT_OVER = Settings(predictor="node2vec", fix="each-list", two_sided=True, top_k=7)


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
