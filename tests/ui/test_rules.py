"""The sidebar's rules and limits, drawn without a page so that no model is trained."""

from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

import fairviz
from fairviz.features.compare.choice import Choice
from fairviz.models.eligibility.syntax import Column, Values
from fairviz.run.settings import Settings
from fairviz.samples.mentoring import RULES, SCHEME
from fairviz.studyfile.file import SavedStudy, read_study, study_bytes
from fairviz.ui.fallback import with_known_columns
from fairviz.ui.rules.draft import Draft, columns, counterparts

pytestmark = pytest.mark.usefixtures("no_workers")

GRAPH = fairviz.load("mentoring")


def sidebar_alone():
    import streamlit as st

    from fairviz.ui import address, sidebar, state

    if "visit" not in st.session_state:
        address.restore()
    st.session_state["rules"] = True
    sidebar.show()
    address.record()
    st.session_state["notices"], state.visit().notices = state.visit().notices, []


def start(**address):
    app = AppTest.from_function(sidebar_alone, default_timeout=120)
    app.query_params.update({"graph": "mentoring", **address})
    return app.run()


def widget(widgets, name):
    return next(one for one in widgets if one.key.rstrip("-0123456789") == name)


def settings(app):
    assert list(app.exception) == []
    return app.session_state["visit"].settings


def text(elements):
    return " ".join(one.value for one in elements).replace("\\", "").replace("\u2060", "")


def test_a_built_rule_is_counted_before_it_is_added_and_names_those_left_short():
    network = GRAPH.to_networkx()
    level = dict(zip(GRAPH.ids, map(int, GRAPH.attributes["level"]), strict=True))
    linked = [node for node, degree in network.degree if degree]
    left = {a: sum(level[b] > level[a] and b not in network[a] for b in linked) for a in linked}

    app = start()
    widget(app.selectbox, "rule-left").set_value(Column("target", "level")).run()
    widget(app.selectbox, "rule-operator").set_value(">")
    widget(app.selectbox, "rule-right").set_value(Column("source", "level")).run()
    assert settings(app).eligible == ()
    assert f"The rules allow {sum(left.values()):,} of" in text(app.markdown)
    assert set(app.dataframe[0].value["id"]) == {node for node in left if left[node] < 10}

    app.button(key="rule-add").click().run()
    assert (settings(app).eligible, widget(app.text_input, "rule-text").value) == (RULES[:1], "")
    app.button(key=f"rule-remove-{RULES[0]}").click().run()
    assert settings(app).eligible == ()


@pytest.mark.parametrize(
    ("rule", "message"),
    [("target.levle > 2", "nearest is 'level'"), ("target.level < source.level", "No pair")],
)
def test_a_bad_rule_shows_its_message_and_loses_nothing(rule, message):
    app = start(eligible=list(RULES))
    widget(app.text_input, "rule-text").set_value(rule)
    app.button(key="rule-add").click().run()
    assert message in text(app.error)
    assert (settings(app).eligible, widget(app.text_input, "rule-text").value) == (RULES, rule)


def test_limits_are_set_shared_and_dropped_with_a_notice():
    app = start(eligible=[RULES[0], "target.age > 1", RULES[1]], protect="origin", top_k="3")
    assert "no column 'age'" in app.session_state["notices"][0]
    widget(app.text_input, "setting-cap").set_value("5").run()
    widget(app.text_input, "setting-cap").set_value("team").run()
    assert "needs whole numbers" in text(app.error)
    assert settings(app) == replace(settings(app), **SCHEME)
    assert settings(start(**app.query_params)) == settings(app)

    widget(app.selectbox, "setting-fix").set_value("each-list").run()
    assert (settings(app).limits_set, settings(app).eligible) == ([], RULES)
    assert len(app.session_state["notices"]) == 1
    assert [one.key.rstrip("-0123456789") for one in app.text_input] == ["rule-text"]


def test_a_moved_slider_is_not_counted_as_a_limit():
    app = start(eligible=list(RULES), cap="50", evenness="0.5")
    assert settings(app).evenness == 0.5
    assert "In force: 2 rules and 1 limit." in text(app.caption)


def test_another_graph_keeps_only_what_its_columns_can_serve():
    given, notices = Settings(**SCHEME, least="level", features=("skills",)), []
    kept = with_known_columns(fairviz.load("workplace"), given, notices)
    assert kept == Settings(fix="overall", top_k=3, cap=5, eligible=RULES[1:])
    assert len(notices) == 4


def test_a_study_file_keeps_the_rules_and_limits():
    saved = SavedStudy(graph=GRAPH, settings=Settings(**SCHEME, least="level", spread=True))
    opened = read_study(study_bytes(saved), "scheme.fairviz")
    assert with_known_columns(opened.graph, opened.settings, []) == saved.settings


def test_includes_asks_for_an_entry_of_a_list():
    skills, draft = Column("target", "skills"), Draft("")
    assert Values(("hiring",)) in counterparts(columns(GRAPH), skills)
    for part, chosen in (("left", skills), ("operator", "in"), ("right", Values(("hiring",)))):
        draft.choose(part, chosen)
    assert draft.text == '"hiring" in target.skills'


def test_compare_gives_limits_only_to_the_command_whose_fix_honours_them():
    choice = Choice(predictors=["spectral"], fixes=["repair", "overall"])
    assert choice.command(["mentoring"], Settings(fix="overall", cap=5)).splitlines() == [
        "fairviz compare mentoring --predictor spectral --fix overall --cap 5",
        "fairviz compare mentoring --predictor spectral --fix repair",
    ]
