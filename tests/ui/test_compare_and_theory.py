"""The pages' scripts, with their jobs done on the spot."""

import pytest
from streamlit.testing.v1 import AppTest

from fairviz.run.execution.worker import Failure
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline
from fairviz.ui import background
from fairviz.ui.state import Visit
from tests.graphs import block_graph, two_mode


@pytest.fixture
def draw(monkeypatch):
    """Every job of the fix `reweight` fails."""

    def run(module, graph):
        pipeline = Pipeline(graph)

        def answer(job):
            if job.arguments[0].settings.fix == "reweight":
                return Failure("no room")
            return job.work(pipeline, *job.arguments)

        monkeypatch.setattr(background, "ask", lambda jobs, _topic: list(map(answer, jobs)))
        app = AppTest.from_string(f"from {module} import show\nshow()", default_timeout=120)
        app.session_state["visit"] = Visit(graph, settings=Settings(lam=0.1, splits=2))
        assert not app.run().exception
        return app

    return run


def test_a_failed_method_stands_beside_the_others_results(draw):
    app = draw("fairviz.ui.compare.page", block_graph((16, 14), 0))
    table = app.table[0].value
    assert table["Notes"].iloc[3] == "**Failed:** no room"
    assert [row for row, cell in enumerate(table["Recall"]) if cell == "–"] == [3, 8]
    assert table["Choice"].iloc[-1].endswith("Popularity")
    assert table["Group leakage"].iloc[-1] == "no\u00a0vectors"
    assert "Try again" in [button.label for button in app.button]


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
