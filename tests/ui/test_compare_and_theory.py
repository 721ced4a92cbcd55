"""The pages' scripts, with their jobs done on the spot."""

import json
import shlex

import pytest
from click.testing import CliRunner
from streamlit.testing.v1 import AppTest

import fairviz
from fairviz.cli.main import main
from fairviz.run.execution.worker import Failure
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline
from fairviz.run.trial import Trial
from fairviz.ui import background, shell
from fairviz.ui.state import Visit
from tests.graphs import block_graph, two_mode


@pytest.fixture
def draw(monkeypatch):
    """Every job of the fix `reweight` fails."""

    def run(module, graph, address=(), **settings):
        pipeline = Pipeline(graph)

        def answer(job):
            if job.arguments[0].settings.fix == "reweight":
                return Failure("no room")
            return job.work(pipeline, *job.arguments)

        monkeypatch.setattr(background, "ask", lambda jobs, _topic: list(map(answer, jobs)))
        app = AppTest.from_string(f"from {module} import show\nshow()", default_timeout=120)
        app.session_state["visit"] = Visit(
            graph, command_words=(graph.name,), settings=Settings(lam=0.1, splits=2, **settings)
        )
        app.query_params.update(address)
        assert not app.run().exception
        return app

    return run


def test_a_failed_method_stands_beside_the_others_results(draw):
    app = draw("fairviz.ui.compare.page", block_graph((16, 14), 0))
    table = app.table[0].value
    assert table["Notes"].iloc[3] == "**Failed:** no room"
    assert [row for row, cell in enumerate(table["Recall"]) if cell == "–"] == [3, 8]
    assert table["Choice"].iloc[-1].endswith("Popularity")
    assert app.table[1].value.iloc[-1, -1] == "no\u00a0vectors"
    assert "Try again" in [button.label for button in app.button]


@pytest.mark.parametrize(
    ("address", "settings"),
    [
        ({"fixes": "calibrated"}, {"strength": 1.0, "predictor": "cne", "fix": "overall"}),
        ({"fixes": ""}, {"keep_even": True, "seed": 4, "top_k": 3}),
        ({"methods": "spectral-emd,spectral-laplacian"}, {"strength": 0.5}),
    ],
)
def test_the_command_repeats_the_table_and_a_button_opens_the_answer(
    draw, monkeypatch, address, settings
):
    graph, pages = fairviz.load("karate"), []
    monkeypatch.setattr(shell, "go_to", pages.append)
    app = draw("fairviz.ui.compare.page", graph, {"predictors": "spectral"} | address, **settings)
    printed = CliRunner().invoke(main, [*shlex.split(app.code[0].value)[1:], "--json"])
    record = json.loads(printed.stdout)
    rows = record["methods"] | {"popularity": record["reference"]}
    for row, (_, line) in zip(rows.values(), app.table[0].value.iterrows(), strict=True):
        served, recall = row["served"], row["metrics"]["recall_at_k"]["mean"]
        shown = [line[name].split("**")[1] for name in ("DI", "Agreement", "Recall")]
        assert shown == [f"{x:.2f}" for x in (served["di_at_k"], served["agreement"], recall)]
        assert row["title"] in line["Choice"]

    button = next(one for one in app.button if one.label.endswith("in Explore"))
    (row,) = (row for row in rows.values() if button.label == f"Open {row['title']} in Explore")
    assert f"is {row['title']} (" in record["verdict"]
    button.click().run()
    opened = Pipeline(graph).served(Trial(app.session_state["visit"].settings))
    assert (pages, opened.parity.mean) == (["explore"], row["served"]["di_at_k"])


def test_the_theory_follows_the_chosen_group(draw):
    app = draw("fairviz.ui.theory", block_graph((20, 10, 10), 0))
    assert "for two groups and this graph has 3" in app.info[0].value
    assert app.table[0].value["Original"][0].endswith("**Holds**  \n20 and 20 nodes")
    app.selectbox[0].select("b").run()
    assert app.table[0].value["Original"][0].endswith("**Fails**  \n10 and 30 nodes")


def test_items_without_groups_are_offered_only_what_has_a_meaning(draw):
    app = draw("fairviz.ui.compare.page", two_mode(60, 30, item_groups=()))
    table = app.table[0].value
    assert len(table) == 7 and "Overlap" in table and "Worst cell" not in table
    offered = " ".join(str(pills.proto.options) for pills in app.main.get("button_group"))
    assert "Calibrated" in offered and "Re-rank" not in offered and "CNE" not in offered
    assert not any("nine" in button.label for button in app.button)
