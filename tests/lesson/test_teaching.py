"""What the lesson and the teacher's page say in words and numbers is what the engine gives."""

import re
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from fairviz.evaluation.metrics import auc
from fairviz.evaluation.parity import tally
from fairviz.lesson.by_hand import with_links, work_out
from fairviz.lesson.figures.merging import merging_figure
from fairviz.pipeline.steps import Pipeline, Trial
from fairviz.ui.learn import by_hand, feedback, limits, merging, suggestions, twins
from fairviz.ui.learn.stage import sample

PAGE = (Path(__file__).parents[2] / "docs" / "teaching.md").read_text(encoding="utf-8")
pipeline_of = cache(Pipeline)


@cache
def results(step, *choice):
    """Those of the very jobs that the page asks for."""
    return [job.work(pipeline_of(job.graph), *job.arguments) for job in step.jobs(*choice)]


def at_stop(lam, floor):
    outcomes = results(twins)[len(twins.LAMS) :]
    return next(o for o in outcomes if (o.settings.lam, o.settings.floor) == (lam, floor))


def case(name):
    return results(limits)[list(limits.CASES).index(name)]


def last_round(*choice):
    return [rounds[-1].mean for rounds in results(feedback, *choice)]


def school():
    differ = np.repeat([False, True], [2 * 45, 100])
    suggested = np.concatenate([np.arange(90) < 36, np.arange(100) < 10])
    return [tally(np.column_stack([0 * differ, differ]), suggested, 2).di]


def without_ada_and_gus():
    edited = work_out(Pipeline(with_links(sample("nine"), 0, {1, 2, 3})))
    assert results(by_hand)[0].transfer[0, [0, 7, 8]] * 9 == pytest.approx([4, 4, 1])
    return [results(by_hand)[0].new_rows[0, 3], edited.costs[0, 2]]


ANSWERS = {
    1: school,
    2: lambda: [results(by_hand)[0].costs[1, 3]],
    3: lambda: [(results(by_hand)[0].tokens * results(by_hand)[0].costs).sum()],
    4: lambda: [5 * results(by_hand)[0].costs.min(axis=1).sum()],
    5: without_ada_and_gus,
    6: lambda: [min(o.settings.strength for o in results(merging)[1:] if o.change("di")[1] > 0.75)],
    7: lambda: [results(twins)[0].before, results(twins)[0].after, results(twins)[1].after],
    8: lambda: [at_stop(10, f).change(m)[1] for m in ("di", "assortativity") for f in (0.25, 0)],
    9: lambda: [case("G3").own_shares[1], case("G3").change("di")[1]],
    10: lambda: last_round("workplace", 0.25),
}


def rows_under(heading):
    section = PAGE.split(f"## {heading}\n")[1].split("\n## ")[0]
    return re.findall(r"^\| (\d+) \| (.+?) \|", section, re.MULTILINE)


def test_the_plan_takes_45_minutes_and_every_exercise_has_a_checked_answer():
    assert sum(int(minutes) for minutes, _ in rows_under("A plan for 45 minutes")) == 45
    exercises = re.findall(r"^(\d+)\. ", PAGE.split("## Answers")[0], re.MULTILINE)
    assert exercises == [number for number, _ in rows_under("Answers")] == list(map(str, ANSWERS))


@pytest.mark.parametrize("exercise", ANSWERS)
def test_answer(exercise):
    printed = dict(rows_under("Answers"))[str(exercise)].split(", ")
    digits = [len(text.partition(".")[2]) for text in printed]
    found = [round(float(x), n) for x, n in zip(ANSWERS[exercise](), digits, strict=True)]
    assert found == pytest.approx(list(map(float, printed)), abs=0.021 if exercise == 10 else 0)


def test_step_1_gives_the_di_that_explore_shows():
    [found] = results(suggestions)
    assert f"{found.di:.2f}" == f"{results(merging)[-1].change('di')[0]:.2f}"
    assert 0.4 < found.di < 0.6


def test_step_3_merges_the_genders_in_the_picture_and_keeps_the_teams():
    graph, (places, *outcomes) = sample("workplace"), results(merging)
    women, team = graph.membership == 1, np.array(graph.attributes["team"])
    before, after = (abs(auc(women, picture[:, 0]) - 0.5) for picture in places[[0, -1]])
    assert before > 0.45 and after < 0.1
    assert abs(outcomes[-1].change("rb")[1] - 0.5) < 0.1
    assert 0.8 < outcomes[-1].change("auc")[1] < outcomes[-1].change("auc")[0]

    vectors = pipeline_of(graph).vectors(Trial(merging.STAGES[-1]))
    closest = cdist(vectors, vectors, "cosine").argsort(axis=1)[:, 1]
    assert (team[closest] == team).mean() > 0.8


def test_step_3_sends_no_later_frame_before_the_guess():
    graph, (places, *outcomes) = sample("workplace"), results(merging)
    hidden, played = (merging_figure(graph, places, outcomes, playable=p) for p in (False, True))
    assert not hidden.frames and [bar.text[1] for bar in hidden.data[2:]] == ["?"] * 3
    assert [frame.name for frame in played.frames[::5]] == ["0", "0.5", "1"]
    np.testing.assert_allclose(
        played.frames[-1].data[0].x, places[-1, graph.membership == 0, 0], atol=1e-3
    )


def test_step_4_parts_the_pair_then_joins_it_and_pays_through_the_floor():
    apart, *together = results(twins)[: len(twins.LAMS)]
    assert apart.after > apart.before and apart.borrowed.min(axis=0).sum() < 0.5
    assert all(f.after < f.before and f.borrowed.min(axis=0).sum() > 0.5 for f in together)
    unrepaired, best = at_stop(0, 0.25).change("di")
    assert at_stop(0.01, 0.25).change("di")[1] == pytest.approx(best, abs=0.03)
    assert at_stop(10, 0.25).change("di")[1] == pytest.approx(unrepaired, abs=0.1)
    assert at_stop(10, 0).change("di")[1] > unrepaired + 0.2
    outcomes = results(twins)[len(twins.LAMS) :]
    assert np.ptp([found.change("consistency")[1] for found in outcomes]) < 0.04


def test_step_5_disappoints_as_it_says():
    for name in ("G1", "G3", "G5"):
        before, after = case(name).change("auc")
        assert before > 0.6 and after < 0.56, name
    assert case("G2").change("di")[0] == pytest.approx(1, abs=0.05) and case("G2").links_added
    assert case("G3").change("assortativity")[1] < 0.1 and case("G3").change("di")[1] < 0.5
    assert case("G5").change("di")[1] > 0.8 and case("G5").links_added > sample("G5").edge_count


def test_step_6_is_no_law_but_the_repair_ends_lower():
    assert last_round("G1", 1.0)[0] > sample("G1").assortativity > last_round("G1", 1.0)[1]
    assert last_round("workplace", 1.0)[0] < sample("workplace").assortativity - 0.1
    for name in feedback.GRAPHS:
        without, repaired = np.transpose([last_round(name, share) for share in (1.0, 0.25)])
        assert (repaired < without).all() and (np.diff(repaired) > 0).all()
