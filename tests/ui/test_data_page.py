"""The Data page, driven through Streamlit's AppTest."""

import shlex

import pytest
from click.testing import CliRunner
from streamlit.testing.v1 import AppTest

from fairviz.cli.inspect import inspect
from fairviz.errors import FairvizError
from fairviz.resources import ROOT
from fairviz.samples import EXAMPLE_FILES, load_sample
from fairviz.ui import shell, state
from fairviz.ui.data import samples
from tests.io.cleaning.test_building import PEOPLE
from tests.io.formats.test_formats import PACKED, TEXTS
from tests.io.helpers import (
    ARCS,
    EDGE_CSV,
    GROUPS,
    NODE_CSV,
    WEIGHTED,
    edges_of,
    groups_of,
    node_rows,
    zipped,
)
from tests.io.ratings import ITEMS, TWO_MODE

pytestmark = pytest.mark.usefixtures("no_workers")


@pytest.fixture
def app(monkeypatch):
    # Explore would start to repair the graph, which these tests do not need.
    monkeypatch.setattr(shell, "go_to", lambda name: None)
    opened = AppTest.from_file(str(ROOT / "pages" / "data.py"), default_timeout=60)
    monkeypatch.setattr(shell, "show", lambda draw: draw())
    yield opened.run()
    assert not opened.exception


def upload(app, files):
    contents = [
        (n, c.encode() if isinstance(c, str) else c, "text/plain") for n, c in files.items()
    ]
    app.file_uploader[0].set_value(contents).run()


def choose(app, name, value):
    app.get_by_key(f"data-{name}").set_value(value).run()
    assert not app.exception


def use(app):
    app.button(key="data-use").click().run()
    return app.session_state["visit"].graph


def error(app):
    return text(app.error)


def text(elements):
    return "\n".join(one.value for one in elements).replace("\\", "").replace("\u2060", "")


def test_a_preview_replaces_the_graph_only_on_request(app):
    upload(app, {"people.csv": NODE_CSV, "mail.csv": EDGE_CSV})
    assert app.metric[0].value == "8"
    assert [len(frame.value) for frame in app.dataframe] == [10, 8]
    assert app.session_state["visit"].graph.name == "workplace"
    graph = use(app)
    assert (edges_of(graph), groups_of(graph)) == (WEIGHTED, GROUPS)
    assert app.session_state["visit"].recipe is None


def test_a_question_has_its_control_and_coded_groups_can_be_named(app):
    nodes = "id,team\n" + node_rows("{i},{t}").replace("red", "0").replace("blue", "1")
    upload(app, {"people.csv": nodes, "mail.csv": EDGE_CSV})
    assert "shifted by one" in text(app.warning)
    choose(app, "files-id_offset", 1)
    choose(app, "files-name of 0", "red")
    choose(app, "files-name of 1", "blue")
    assert "is linked to 2" in text(app.markdown)
    assert all(w in app.code[0].value for w in ("--merge 0=red --merge 1=blue", "--id-offset 1"))
    graph = use(app)
    assert (edges_of(graph), groups_of(graph)) == (WEIGHTED, GROUPS)


def test_files_can_come_one_at_a_time_and_another_network_starts_afresh(app):
    upload(app, {"mail.csv": EDGE_CSV})
    assert "which group each node is in" in error(app)
    upload(app, {"people.csv": NODE_CSV})
    assert use(app).name == "mail.csv"
    upload(app, {"other.gml": TEXTS["GML, Newman"]})
    assert use(app).name == "other.gml"
    assert app.session_state["visit"].command_words[:3] == ("other.gml", "--group", "team")


@pytest.mark.parametrize(
    "files",
    [
        {"a.gml": "graph ["},
        {"a.csv": ""},
        {"a.csv": "karate"},
        {"a.csv": EDGE_CSV, "b.csv": NODE_CSV.replace("blue", "red")},
        {"a.csv": EDGE_CSV, "b.csv": EDGE_CSV},
        {"a.csv": NODE_CSV},
    ],
)
def test_the_graph_in_use_stays_after_a_failure(app, files):
    upload(app, files)
    assert app.error or app.warning
    assert "--" not in error(app) + text(app.warning)
    assert "data-use" not in [button.key for button in app.button]
    assert app.session_state["visit"].graph.name == "workplace"


def test_a_graph_that_cannot_be_repaired_is_refused_in_place(app, monkeypatch):
    def refuse(graph, settings):
        raise FairvizError("Too large.")

    monkeypatch.setattr(state, "check_repairable", refuse)
    upload(app, {"a.csv": EDGE_CSV, "b.csv": NODE_CSV})
    assert use(app).name == "workplace"
    assert error(app) == "Too large."


def test_pasted_text_is_never_a_path(app, tmp_path):
    (tmp_path / "g.gml").write_text(TEXTS["GML, Newman"])
    for links, nodes in ((str(tmp_path / "g.gml"), ""), (EDGE_CSV, node_rows("{a} {t}"))):
        app.text_area(key="data-paste-links").set_value(links)
        app.text_area(key="data-paste-nodes").set_value(nodes)
        next(button for button in app.button if button.label == "Read the text").click().run()
        if not nodes:
            assert "only one column" in error(app)
            app.button(key="data-remove-0").click().run()
    assert edges_of(use(app)) == WEIGHTED


def test_an_ambiguous_file_is_asked_about(app):
    upload(app, {"a.csv": "source;target;weight\n1;5;1,234\n", "b.csv": NODE_CSV})
    assert "weight 1.234" in text(app.markdown)
    choose(app, "files-decimal", "comma")
    assert edges_of(use(app)) == {("1", "5"): 1.234}


@pytest.mark.parametrize(
    ("files", "choices"),
    [
        ({"a.csv": EDGE_CSV, "b.csv": PEOPLE},
         {"weight": False, "source_column": "weight", "group": "site",
          "keep unknown": True, "merge below": 2}),
        ({"a.csv": "1,8\n" + EDGE_CSV, "b.csv": PEOPLE},
         {"skip_rows": 1, "also": ["age"], "bands on age": True, "bands at age": "40"}),
        ({"a.xlsx": PACKED["workbook"]}, {}),
        ({"a.zip": zipped({"x.csv": EDGE_CSV, "y.csv": EDGE_CSV[:-9]}), "b.csv": NODE_CSV},
         {"sheet": "a.zip [y.csv]"}),
    ],
)  # fmt: skip
def test_the_shown_command_reads_the_same_graph(app, tmp_path, monkeypatch, files, choices):
    upload(app, files)
    for name, value in choices.items():
        choose(app, f"files-{name}", value)
    graph = use(app)
    monkeypatch.chdir(tmp_path)
    for name, content in files.items():
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    monkeypatch.setattr("fairviz.cli.inspect._report", lambda graph: [graph.digest])
    result = CliRunner().invoke(inspect, shlex.split(app.code[0].value)[2:])
    assert result.stdout.split()[0] == graph.digest


def test_tiny_groups_are_flagged_and_merged(app):
    upload(app, {"a.csv": EDGE_CSV, "b.csv": PEOPLE})
    choose(app, "files-group", "site")
    assert "2 tiny groups" in app.warning[0].value
    app.button(key="data-merge-tiny").click().run()
    assert not app.warning
    choose(app, "files-merge these", ["north"])
    choose(app, "files-merge name", "up")
    app.button(key="data-files-merge").click().run()
    assert use(app).group_sizes == {"other": 2, "south": 2, "up": 4}


def test_regrouping_brings_back_the_nodes_that_were_left_out(app):
    upload(app, {"a.csv": EDGE_CSV, "b.csv": PEOPLE})
    assert use(app).node_count == 7
    choose(app, "page-tab", "current")
    choose(app, "current-group", "site")
    assert use(app).node_count == 8
    choose(app, "page-tab", "files")
    assert app.selectbox(key="data-files-group").value == "sex"


def test_regrouping_the_landing_sample_cuts_age_into_bands(app):
    choose(app, "page-tab", "current")
    choose(app, "current-group", "age")
    assert len(use(app).groups) == 3
    visit = app.session_state["visit"]
    assert (visit.recipe, visit.command_words) == (
        None,
        ("workplace", "--group", "age", "--bands", "age=3"),
    )


@pytest.mark.parametrize("at", range(len(EXAMPLE_FILES)))
def test_example_files_open(app, at):
    app.button(key=f"data-example-{at}").click().run()
    assert use(app).name == EXAMPLE_FILES[at].paths[0].name


def test_samples_and_a_failed_download(app, monkeypatch):
    choose(app, "page-tab", "samples")
    choose(app, "samples-sample", "karate")
    assert (use(app).node_count, app.session_state["visit"].recipe) == (34, "karate")

    def offline(name):
        raise FairvizError("No connection.")

    monkeypatch.setattr(samples, "load_sample", offline)
    choose(app, "samples-sample", "polblogs")
    assert error(app) == "No connection."
    assert app.session_state["visit"].graph.name == "karate"


def test_generator(app):
    choose(app, "page-tab", "generator")
    choose(app, "generator-preset", "G4")
    assert use(app).digest == load_sample("G4").digest
    for name, value in {"blocks": 4, "size 0": 20, "chance 0 3": 0.5, "seed": 3}.items():
        choose(app, f"generator-{name}", value)
    graph = use(app)
    assert graph.node_count == 170
    assert load_sample(app.session_state["visit"].recipe).digest == graph.digest
    choose(app, "generator-size 0", 10**7)
    assert "block's size" in error(app)


def test_one_click_keeps_the_directions(app):
    upload(app, {"arcs.csv": ARCS, "nodes.csv": NODE_CSV})
    assert app.metric[1].value == "6"
    app.get_by_key("data-directed").click().run()
    assert app.metric[1].value == "8"
    assert "--kind directed" in app.code[0].value


def test_people_and_items_are_told_apart(app):
    ratings, people = TWO_MODE["named"]
    upload(app, {"movies.csv": ITEMS, "ratings.csv": ratings, "users.csv": people})
    figures = {metric.label: metric.value for metric in app.metric}
    assert figures == {"People": "4", "Items": "8", "Links": "12", "Without links": "1"}
    choose(app, "files-item_group", "studio")
    assert "--items movies.csv" in app.code[0].value
    app.get_by_key("data-use").click().run()
    choose(app, "page-tab", "current")
    assert app.get_by_key("data-current-item_group").value == "studio"
