"""The recommendation, on made-up scores whose best setting is known, and on a real search."""

from dataclasses import replace

import pytest

import fairviz
from fairviz.auditing import search
from fairviz.auditing.assembly import findings_of
from fairviz.auditing.predictions import Decision
from fairviz.auditing.report import report_html
from fairviz.auditing.request import Goal, Request, Tolerance
from fairviz.auditing.wording.advice import advice
from fairviz.evaluation.catalogue import METRICS
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Scores
from tests.auditing.helpers import model_file, run_for, scores_text
from tests.graphs import block_graph

GRAPH = block_graph([30, 20], 0)


def recommend(di, goal=None, graph=GRAPH, splits=5):
    """`di(trial)` is a repair's DI. Accuracy falls with every setting, and links with the floor."""
    asked = []

    def scores(trial):
        chosen, values = trial.settings, dict.fromkeys(METRICS, 0.9)
        if chosen.fix == "none":
            return Scores(values | {"di": 0.5, "edges_added": 0.0})
        auc = (
            0.9 - 0.1 * chosen.strength - chosen.lam / 4 - 0.01 * (chosen.two_sided + chosen.floor)
        )
        values |= {"di": di(trial), "auc": auc, "edges_added": 200 - 100 * chosen.floor}
        return Scores(values)

    def run(jobs, label):
        asked.append([job.arguments[0] for job in jobs])
        return list(map(scores, asked[-1]))

    return search.recommend(graph, Settings(splits=splits), goal or Goal(), Decision(), run), asked


def test_the_cheapest_setting_that_meets_the_goal_is_chosen():
    found, _ = recommend(lambda trial: 0.5 + 0.6 * trial.settings.strength)
    assert (found.status, found.settings) == ("confirmed", Settings(strength=0.75, floor=0))
    assert found.price["auc"].mean == pytest.approx(-0.075)
    assert recommend(lambda trial: 0.95, Goal(spare="links"))[0].settings.floor == 1


@pytest.mark.parametrize(("splits", "confirming"), [(1, 3), (5, 5), (100, 97)])
def test_confirmation_is_on_splits_that_the_search_did_not_see(splits, confirming):
    found, (_, *searching, last) = recommend(lambda trial: 0.95, splits=splits)
    seen = {trial.split for stage in searching for trial in stage}
    assert seen.isdisjoint(trial.split for trial in last)
    assert [trial.settings for trial in last] == [found.settings] * confirming
    for name in ("lam", "strength", "floor", "two_sided"):
        assert len({getattr(one.settings, name) for one in found.tried}) > 1


@pytest.mark.parametrize(
    ("di", "status", "words"),
    [
        (lambda trial: 0.95 if trial.split > 50 else 0.7, "unconfirmed", "misses the goal"),
        (lambda trial: 0.95 if trial.split else 0.8, "likely", "on average"),
        (lambda trial: 0.5 + 0.2 * trial.settings.strength, "unreachable", "None of 41 settings"),
        (lambda trial: 1.5, "unreachable", "No setting that was tried reaches the goal"),
    ],
)
def test_a_goal_that_is_not_reached_is_said_so(di, status, words):
    found, _ = recommend(di)
    audit = findings_of(GRAPH, Settings(splits=1), Request(), run_for(GRAPH))
    assert found.status == status
    assert words in " ".join(advice(replace(audit, recommendation=found)))


def test_advice_on_a_supplied_model_says_whose_figures_they_are():
    found, _ = recommend(lambda trial: 0.95)
    biased, fair = (model_file(scores_text(GRAPH, 1_000, bias=bias)) for bias in (1, 0))

    def lines(**files):
        request = Request(tolerance=Tolerance(0.5, 2), **files)
        audit = findings_of(GRAPH, Settings(), request, run_for(GRAPH))
        return advice(replace(audit, recommendation=replace(found, goal=Goal(0.75))))

    assert lines(model=biased)[0].startswith("Repair the training data")
    assert "its own standard model" in lines(model=biased)[1]
    assert "already meets the goal" in lines(model=fair)[0]
    assert "retrained model meets the goal" in lines(model=biased, retrained=fair)[0]


def test_a_search_that_did_not_converge_is_said_to():
    found, _ = recommend(lambda trial: 0.95)
    stalled = replace(found, measured=replace(found.measured, converged=False))
    audit = findings_of(GRAPH, Settings(splits=1), Request(), run_for(GRAPH))
    assert not audit.cautions
    assert "did not converge" in report_html(replace(audit, recommendation=stalled))


def test_nothing_is_searched_if_the_goal_is_met_already():
    found, asked = recommend(lambda trial: 0.95, Goal(0.4))
    assert (found.status, found.settings, len(asked)) == ("unneeded", None, 1)


def test_a_large_graph_gets_few_settings_and_none_that_its_size_refuses():
    ring = [(node, (node + 1) % 5_100) for node in range(5_100)]
    found, asked = recommend(
        lambda trial: 0.95, graph=fairviz.load(ring, nodes={n: n % 2 for n, _ in ring})
    )
    assert found.two_sided_left_out and found.measured.approximate
    assert sum(map(len, asked)) < 20
    assert not any(trial.settings.two_sided for stage in asked for trial in stage)


def test_a_real_recommendation_gives_its_figures_when_applied():
    graph = fairviz.load("workplace")
    found = search.recommend(
        graph, Settings(lam=3, splits=3), Goal(0.85), Decision(), run_for(graph)
    )
    applied = fairviz.evaluate(graph, splits=3, **found.changes)
    assert found.status == "confirmed"
    assert applied.before["di"].high < 0.85 <= applied.after["di"].low
    for name in ("di", "auc", "consistency", "edges_added"):
        assert found.measured.after[name].mean == pytest.approx(applied.after[name].mean)


def test_the_search_goes_by_the_auditors_threshold():
    run, settings, decision = run_for(GRAPH), Settings(splits=3), Decision(threshold=0.2)
    usual, lower = (
        search.recommend(GRAPH, settings, Goal(0.01), d, run) for d in (Decision(), decision)
    )
    audited = findings_of(GRAPH, settings, Request(decision=decision), run).model.findings.di
    assert lower.measured.before["di"].mean > usual.measured.before["di"].mean + 0.1
    assert lower.measured.before["di"].mean == pytest.approx(audited.mean, abs=0.02)
