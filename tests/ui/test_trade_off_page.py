"""The Trade-off page under Streamlit's AppTest, with its jobs run in place."""

import json

import pytest
from streamlit.testing.v1 import AppTest

import fairviz
from fairviz.run.execution.cache import MISSING
from fairviz.run.settings import STOPS, Settings
from fairviz.run.steps import Pipeline
from fairviz.ui import background, shell
from fairviz.ui.state import Visit
from tests.graphs import follows, two_mode

KARATE = fairviz.load("karate")
PIPELINE = Pipeline(KARATE)
FOLDS = ("more-measures", "paper-measures", "theory")


@pytest.fixture
def draw(monkeypatch):
    def run(*opened, is_done=lambda settings: True, graph=KARATE, **settings):
        pipeline = PIPELINE if graph is KARATE else Pipeline(graph)

        def ask(jobs, _topic):
            run.asked |= {job.work.__name__ for job in jobs}
            return [
                job.work(pipeline, *job.arguments)
                if is_done(getattr(job.arguments[0], "settings", job.arguments[0]))
                else MISSING
                for job in jobs
            ]

        run.asked, run.pages = set(), []
        monkeypatch.setattr(background, "ask", ask)
        monkeypatch.setattr(shell, "go_to", run.pages.append)
        app = AppTest.from_string(
            "from fairviz.ui.trade_off.page import show\nshow()", default_timeout=120
        )
        app.session_state["visit"] = Visit(graph, settings=Settings(**{"splits": 2} | settings))
        for key in opened:
            app.session_state[key] = True
        assert not app.run().exception and not app.error
        return app

    return run


def figures(app):
    return [json.loads(chart.proto.spec) for chart in app.get("plotly_chart")]


def served(result, stage="after"):
    return result.to_dict()["served"][stage]


def words(elements):
    return " ".join(element.value for element in elements).replace("\\", "")


def test_the_answer_the_curve_and_the_map_are_those_of_evaluate(draw):
    app = draw()
    alike, curve, chart = figures(app)
    expected = fairviz.sweep(KARATE, splits=2)
    was, now = (served(expected[0], stage)["di_at_k"] for stage in ("before", "after"))
    assert f"DI from {was:.2f} to {now:.2f}" in app.main.markdown[0].value
    assert curve["layout"]["yaxis"]["type"] == "log"
    assert curve["data"][0]["x"] == pytest.approx([at.after["recall_at_k"].mean for at in expected])
    assert curve["data"][0]["y"] == pytest.approx([served(at)["di_at_k"] for at in expected])
    assert curve["data"][0]["customdata"] == [[lam] for lam in STOPS]

    assert alike["data"][0]["x"] == pytest.approx([served(at)["agreement"] for at in expected])
    others = [trace["customdata"][0][0] for trace in alike["data"][2:]]
    assert others == ["none", "calibrated", "reweight", "each-list", "overall"]

    squares = chart["data"][-1]
    di = served(fairviz.evaluate(KARATE, lam=0.2, strength=0.6, splits=2))["di_at_k"]
    assert f"<b>{di:.2f}</b>" in squares["text"][squares["customdata"].index([0.2, 0.6])]
    assert draw.asked == {"served", "scores"} and len(app.warning) <= 1


def test_a_fix_without_lambda_is_set_against_the_repair_which_the_keyboard_opens(draw):
    app = draw(fix="each-list")
    point = figures(app)[0]["data"][-2]
    result = fairviz.evaluate(KARATE, fix="each-list", splits=2)
    assert point["name"] == f"Re-rank each list: recall {result.after['recall_at_k'].mean:.2f}"
    assert point["x"] + point["y"] == [served(result)["agreement"], served(result)["di_at_k"]]
    assert "has no λ" in words(app.caption)
    app.selectbox(key="map-setting").set_value((0.2, 0.6)).run()
    chosen = app.session_state["visit"].settings
    assert (draw.pages, chosen.fix, chosen.lam, chosen.strength) == (
        ["explore"],
        "repair",
        0.2,
        0.6,
    )


def test_the_folds_hold_the_other_curves_and_the_theory(draw):
    app = draw(*FOLDS, fix="none")
    terms = [figure["layout"]["title"]["subtitle"]["text"] for figure in figures(app)[3:]]
    assert {"NDCG", "roughness", "paper's DI", "paper's AUC"} <= set(terms)
    assert draw.asked == {"served", "scores", "decisions"} and "No fix is chosen" in words(
        app.caption
    )


def test_a_predictor_without_probabilities_says_what_is_undefined(draw):
    app = draw(*FOLDS, predictor="common-neighbours")
    assert "paper's DI" in next(t for c in app.caption if "Undefined" in (t := words([c])))
    assert "gives no probability" in words(app.markdown) and draw.asked == {"served", "scores"}


def test_a_clearly_better_predictor_is_named_and_one_click_away(draw):
    app = draw(predictor="popularity", splits=5, is_done=lambda settings: settings.lam == 0)
    (button,) = (one for one in app.main.button if one.label.startswith("Use "))
    assert f"{button.label.removeprefix('Use ')} finds clearly more" in words(app.warning)
    said = words(app.warning)
    button.click().run()
    for name in ("popularity", app.session_state["visit"].settings.predictor):
        recall = fairviz.evaluate(KARATE, predictor=name, fix="none").before["recall_at_k"].mean
        assert f"{recall:.0%}" in said
    assert "clearly more" not in words(app.warning)


def test_the_map_fills_in_and_claims_nothing_meanwhile(draw):
    app = draw(is_done=lambda settings: settings.lam < 0.05, keep_even=True)
    assert "λ buys" not in words(app.caption) and "equal DI" not in words(app.caption)
    assert {lam for lam, at in figures(app)[2]["data"][-1]["customdata"] if at} == {0, 0.01}
    assert "still filling in" in words(app.markdown) and app.get("progress")


def test_a_directed_graph_has_the_same_first_picture(draw):
    app = draw(graph=follows(40), splits=1, is_done=lambda settings: settings.lam == 0)
    expected = served(fairviz.evaluate(follows(40), splits=1))
    curve = figures(app)[0]["data"][0]
    assert curve["x"] + curve["y"] == [expected["agreement"], expected["di_at_k"]]


def test_lists_of_items_are_judged_by_their_overlap_and_get_no_theory(draw):
    graph = two_mode(60, 30, item_groups=())
    app = draw(*FOLDS, graph=graph, splits=1, is_done=lambda settings: settings.lam == 0)
    expected = served(fairviz.evaluate(graph, splits=1))["overlap"]
    assert figures(app)[0]["data"][0]["y"] == [pytest.approx(expected)]
    assert "NDCG of 'b'" in " ".join(app.table[0].value[" "]).replace("\\", "")
    assert "DI" not in words(app.main.markdown) and draw.asked == {"served", "scores"}


def test_under_limits_the_curve_is_drawn_and_a_forecast_runs_only_on_request(draw):
    given = {"fix": "overall", "top_k": 3, "protect": ("club",)}

    def is_done(one):
        first_stop = (one.fix, one.lam, one.strength) == ("repair", 0, "auto")
        return first_stop or one.fix in ("none", "overall")

    app = draw(is_done=is_done, **given)
    assert "measured without your limits" in words(app.caption)
    assert "run_once" not in draw.asked
    app.number_input(key="forecast-rounds").set_value(2)
    app.number_input(key="forecast-accept_across").set_value(0.5).run()
    app.button(key="forecast-run").click().run()
    expected = fairviz.simulate(KARATE, rounds=2, accept_across=0.5, **given).to_dict()
    assert expected["answer"] in words(app.markdown)
    drawn = [trace["y"] for trace in figures(app)[2]["data"] if trace.get("hovertext")]
    assert drawn[1][1:] == [one["assortativity"]["mean"] for one in expected["after"]]
