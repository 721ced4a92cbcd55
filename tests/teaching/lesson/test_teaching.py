"""What the lesson and the teacher's page say in words and numbers is what the engine gives."""

import re
from dataclasses import replace
from functools import cache
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import cdist

import fairviz
from fairviz.criteria.tally import is_even, tally_pairs
from fairviz.measure.intervals import Estimate
from fairviz.measure.metrics import auc
from fairviz.run.steps import Pipeline, Trial
from fairviz.teaching.lesson.by_hand import with_links, work_out
from fairviz.teaching.lesson.figures.merging import merging_figure
from fairviz.teaching.lesson.parity_gain import Gain, Trade
from fairviz.teaching.lesson.twins import Borrowing
from fairviz.ui.learn import by_hand, feedback, limits, merging, parity_gain, suggestions, twins
from fairviz.ui.learn.stage import AT_PARITY, nearest, sample

PAGE = (Path(__file__).parents[3] / "docs" / "teaching.md").read_text(encoding="utf-8")
pipeline_of = cache(Pipeline)


@cache
def results(step, *choice):
    """Those of the very jobs that the page asks for."""
    return [job.work(pipeline_of(job.graph), *job.arguments) for job in step.jobs(*choice)]


def at_stop(lam, floor):
    effects = results(twins)[1 + len(twins.LAMS) :]
    return next(o for o in effects if (o.settings.lam, o.settings.floor) == (lam, floor))


def at_strength(strength):
    return next(o for o in results(merging)[2:] if o.settings.strength == strength)


def case(name):
    return results(limits)[limits.CASES.index(name)]


def last_round(name, openness):
    return [curve[-1].mean for curve in feedback._curves(name, results(feedback, name, openness))]


def school():
    """Each of 20 pupils has 6 strangers of their own group and 10 of the other."""
    differ = np.repeat([0, 1], [20 * 6, 20 * 10])
    listed = np.concatenate([np.arange(120) < 60, np.arange(200) < 40])
    return [tally_pairs(np.column_stack([0 * differ, differ]), listed, 2).di]


def d1_borrows_and_leaves_n3():
    edited = work_out(Pipeline(with_links(sample("nine"), 0, {1, 2, 3})))
    assert results(by_hand)[0].transfer[0, [0, 7, 8]] * 9 == pytest.approx([4, 4, 1])
    return [results(by_hand)[0].new_rows[0, 3], edited.costs[0, 2]]


def most_even():
    result = min(results(merging)[3:], key=lambda one: abs(one.means("di_at_k")[1] - 1))
    return [result.settings.strength, result.means("di")[1]]


def among_strangers():
    place, ends = np.tile(np.arange(100), 2), np.repeat([[0, 0], [0, 1]], 100, axis=0)
    likely, linked = place < 20, place < np.repeat([10, 4], 100)
    return [tally_pairs(ends, likely, 2).di, tally_pairs(ends[~linked], likely[~linked], 2).di]


ANSWERS = {
    1: school,
    2: lambda: [results(by_hand)[0].costs[1, 3]],
    3: lambda: [(results(by_hand)[0].tokens * results(by_hand)[0].costs).sum()],
    4: lambda: [5 * results(by_hand)[0].costs.min(axis=1).sum()],
    5: d1_borrows_and_leaves_n3,
    6: most_even,
    7: among_strangers,
    8: lambda: [at_stop(10, floor).means("di_at_k")[1] for floor in (0.25, 0)],
    9: lambda: [case("G3").own_shares[1], *case("G3").means("least_exposure")],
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
    result = [round(float(x), n) for x, n in zip(ANSWERS[exercise](), digits, strict=True)]
    assert result == pytest.approx(list(map(float, printed)), abs=0.021 if exercise == 10 else 0)


def test_step_1_gives_the_di_that_explore_shows_and_lists_only_strangers():
    [result] = results(suggestions)
    assert result.rates.di == pytest.approx(at_strength("auto").means("di_at_k")[0])
    assert nearest(suggestions._OPTIONS, result.rates.di) == "A quarter less"
    assert result.rates.across / result.rates.within == pytest.approx(result.rates.di, abs=0.005)
    assert at_strength("auto").before.served.parity.high < 1
    assert set(result.suggested.sum(axis=1)) == {10}
    assert not sample("workplace").adjacency.toarray()[result.suggested].any()


def test_step_3_merges_the_genders_in_the_picture_and_keeps_the_teams():
    graph, places = sample("workplace"), results(merging)[0]
    women, team = graph.membership == 1, np.array(graph.attributes["team"])
    before, after = (abs(auc(women, picture[:, 0]) - 0.5) for picture in places[[0, -1]])
    assert before > 0.45 and after < 0.1

    vectors = pipeline_of(graph).vectors(Trial(merging.STAGES[-1]))
    closest = cdist(vectors, vectors, "cosine").argsort(axis=1)[:, 1]
    assert (team[closest] == team).mean() > 0.8


def test_step_3_overshoots_in_the_lists_for_the_reason_that_it_gives():
    result, full = results(merging)[1], at_strength(1)
    assert result.pairs.di == pytest.approx(full.means("di")[1], abs=0.03)
    assert result.lists.di == pytest.approx(full.means("di_at_k")[1])
    assert is_even(result.pairs.di) and 1.3 < result.strangers.di < result.lists.di
    assert result.linked.within > 3 * result.linked.across
    assert np.diff(full.means("recall_at_k")) < 0
    assert (np.diff([one.means("di")[1] for one in results(merging)[3:]]) > -0.005).all()
    assert is_even(at_strength("auto").means("di_at_k")[1])


def test_step_3_sends_no_later_frame_before_the_guess():
    graph, (places, _, _, *effects) = sample("workplace"), results(merging)
    hidden, played = (merging_figure(graph, places, effects, playable=p) for p in (False, True))
    assert not hidden.frames and [bar.text[1] for bar in hidden.data[2:]] == ["?"] * 3
    assert [frame.name for frame in played.frames[::5]] == ["0", "0.5", "1"]
    np.testing.assert_allclose(
        played.frames[-1].data[0].x, places[-1, graph.membership == 0, 0], atol=1e-3
    )


def test_step_4s_twins_are_those_of_its_rule_by_a_count_made_outside():
    graph, example = sample("workplace"), results(twins)[0]
    network, lists = graph.to_networkx(), []
    for at in twins.STAGES:
        table = fairviz.suggest(graph, fix=at.fix, lam=at.lam, keep_even=True).to_frame()
        lists.append(table.groupby("source")["target"].agg(set))
    alike, groups = {}, dict(zip(graph.ids, graph.membership, strict=True))
    for a in graph.ids:
        peers = [(a, b) for b in graph.ids if b != a and groups[a] == groups[b]]
        nearest_three = sorted(nx.jaccard_coefficient(network, peers), key=lambda one: -one[2])[:3]
        alike |= {frozenset(pair): share for *pair, share in nearest_three if share}
    shared = {pair: [len(set.intersection(*at[list(pair)])) for at in lists] for pair in alike}
    dips = {pair: min(before, last) - apart for pair, (before, apart, last) in shared.items()}
    median = np.median(list(alike.values()))
    chosen = max((p for p in alike if alike[p] >= median), key=lambda p: (dips[p], alike[p]))
    assert {graph.ids[node] for node in example.nodes} == chosen
    assert (example.shared, example.pairs) == (shared[chosen], len(alike))
    assert example.showing == sum(dip > 0 for dip in dips.values())
    assert all(is_even(served.parity.mean) for served in example.served[1:])

    assert "pulls their lists apart" in twins.story(graph, example)
    unmoved = twins.story(graph, replace(example, lists=example.lists[:1] * 3))
    assert "no close twins who show that" in unmoved and "apart" not in unmoved


def test_step_4_makes_the_pair_borrow_alike_and_pays_through_the_floor():
    example, *borrowed = results(twins)[: 1 + len(twins.LAMS)]
    in_common = [Borrowing.of(example.nodes, at).in_common for at in borrowed]
    assert in_common == sorted(in_common) and in_common[0] < 0.5 < in_common[-1]
    unrepaired, best = at_stop(0, 0.25).means("di_at_k")
    assert is_even(best) and at_stop(0.01, 0.25).after.served.verdict.reached
    assert at_stop(10, 0.25).means("di_at_k")[1] == pytest.approx(unrepaired, abs=0.05)
    with_floor, without = (at_stop(10, floor).means("di_at_k")[1] for floor in (0.25, 0))
    assert with_floor + 0.05 < without < (unrepaired + best) / 2


def test_step_5_disappoints_as_it_says():
    for name in limits.CASES:
        (before, after), chance = case(name).means("recall_at_k"), case(name).recall_by_lot
        assert chance == pytest.approx(10 / 140, abs=0.005)
        assert after - chance < 0.3 * (before - chance), name
    assert all(is_even(case(name).means("di_at_k")[1]) for name in ("G1", "G5"))
    assert sample("G3").group_sizes["B"] == 25 and np.diff(case("G3").means("di_at_k")) > 0
    minority = [side.served.groups.exposure["B"].mean for side in case("G3").sides]
    assert minority == pytest.approx(case("G3").means("least_exposure"))
    assert case("G5").means("least_exposure")[1] < 0.9


def test_step_6_is_no_law():
    assert last_round("G1", 1.0)[0] > sample("G1").assortativity > last_round("G1", 1.0)[1]
    open_minded, wary = (last_round("workplace", share) for share in (1.0, 0.25))
    assert open_minded[0] < sample("workplace").assortativity - 0.1
    unaided, repaired = (sample("workplace").assortativity - end for end in open_minded)
    assert unaided > 0.8 * repaired
    assert wary[1] == pytest.approx(sample("workplace").assortativity, abs=0.06)


def test_step_7_starts_from_the_figures_that_explore_shows():
    job, shown = parity_gain.jobs()[0], at_strength("auto")
    result = job.work(pipeline_of(job.graph), *job.arguments)
    assert job.arguments == (AT_PARITY,)
    assert result.di.mean == shown.means("di_at_k")[1]
    assert result.held_out.recall.mean == shown.means("recall_at_k")[1]
    assert result.held_out.change.mean < result.evened.change.mean < result.unbiased.change.mean


def test_step_7_says_whichever_way_it_comes_out():
    def trade(change):
        gain = Gain(Estimate(0.4, 0.4, 0.4), Estimate(change, change - 0.02, change + 0.02))
        return Trade(Estimate(1, 1, 1), gain, gain, gain)

    losing = parity_gain.verdict({"a": trade(-0.1), "b": trade(-0.05)})
    assert "“b”, changes accuracy by **−5%**" in losing and "is a clear loss for 2." in losing
    mixed = parity_gain.catch({"a": trade(0.1), "b": trade(0.01), "c": trade(-0.1)}, trade(0.05))
    assert "a clear gain for 1, no clear change for 1 and a clear loss for 1." in mixed
    assert "by **−10% to +10%**" in mixed
