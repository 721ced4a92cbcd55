"""The lesson's computations against hand-worked cases and other libraries."""

from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog
from scipy.stats import ttest_1samp

from fairviz.errors import FairvizError
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial
from fairviz.samples import load_sample
from fairviz.teaching.lesson.by_hand import with_links, work_out
from fairviz.teaching.lesson.parity_gain import evened, gain, recall_against

NINE = load_sample("nine")


@settings(derandomize=True, database=None, deadline=None, max_examples=25)
@given(st.integers(0, 8), st.sets(st.integers(0, 8)))
def test_the_tables_of_any_edited_graph_can_be_redone_by_hand(person, others):
    assume(others - {person})
    graph = with_links(NINE, person, others)
    worked = work_out(Pipeline(graph))
    rows = worked.rows
    assert set(np.flatnonzero(rows[person])) == others - {person}
    np.testing.assert_array_equal(worked.costs, (rows[:4, None] != rows[4:]).sum(axis=2))

    marginals = np.vstack([np.kron(np.eye(4), np.ones(5)), np.kron(np.ones(4), np.eye(5))])
    totals = [5] * 4 + [4] * 5
    assert (marginals @ worked.tokens.ravel()).tolist() == totals
    cheapest = linprog(worked.costs.ravel(), A_eq=marginals, b_eq=totals).fun
    assert (worked.tokens * worked.costs).sum() == pytest.approx(cheapest)

    ninths = np.block([[4 * np.eye(4), worked.tokens], [worked.tokens.T, 5 * np.eye(5)]])
    np.testing.assert_allclose(worked.new_rows, ninths @ rows / 9, atol=1e-12)
    np.testing.assert_allclose(worked.new_rows[:4].mean(axis=0), worked.new_rows[4:].mean(axis=0))
    terms = worked.terms(person)
    assert terms[0][1] == person
    assert {owner: share for share, owner in terms} == {
        owner: Fraction(int(count), 9) for owner, count in enumerate(ninths[person]) if count
    }
    weights = (worked.new_rows + worked.new_rows.T) / 2 * ~np.eye(9, dtype=bool)
    np.testing.assert_allclose(worked.repaired[worked.repaired > 0], weights[worked.repaired > 0])


def test_nobody_may_lose_their_last_link():
    n1, n2, n5 = map(NINE.ids.index, ("N1", "N2", "N5"))
    with pytest.raises(FairvizError, match="leave N1 without any link"):
        with_links(with_links(NINE, n1, {n2}), n2, {n5})


def test_recall_against_other_links_is_a_plain_count_over_the_lists():
    pipeline, trial = Pipeline(load_sample("karate")), Trial(Settings(fix="none", top_k=5), 0)
    known = nx.from_scipy_sparse_array(pipeline.adjacency(trial))
    other, lists = nx.gnp_random_graph(34, 0.2, seed=1), pipeline.predictions(trial)
    assert any(known.has_edge(*link) for link in other.edges)
    recalls = []
    for owner, listed in zip(lists.owners, lists.pairs[:, 1].reshape(-1, 5), strict=True):
        if new := {node for node in other[owner] if known[node] and node not in known[owner]}:
            recalls.append(len(new & set(listed)) / len(new))
    recall = recall_against(pipeline.experiment(trial), np.array(other.edges))
    assert recall == pytest.approx(np.mean(recalls))


def test_evened_links_are_as_common_across_groups_as_within():
    graph, random = load_sample("workplace"), np.random.default_rng(0)
    experiment = Pipeline(graph).experiment(Trial(Settings(fix="none", predictor="popularity"), 0))
    strangers = np.argwhere(np.triu(experiment.split.adjacency.toarray() == 0, k=1))

    def across(pairs):
        return graph.membership[pairs[:, 0]] != graph.membership[pairs[:, 1]]

    leaning = strangers[random.random(len(strangers)) < np.where(across(strangers), 0.6, 0.2)]
    kept = evened(experiment, leaning, random)
    assert across(kept).mean() == pytest.approx(across(strangers).mean(), abs=0.015)
    assert (~across(kept)).sum() == (~across(leaning)).sum()


def test_a_gain_is_judged_run_by_run():
    result = gain([0.11, 0.56, 0.99], [0.1, 0.5, 0.9])
    expected = ttest_1samp([0.1, 0.12, 0.1], 0).confidence_interval()
    assert (result.change.low, result.change.high) == pytest.approx(expected)
    assert (result.sign, result.percent) == (1, "+11%")
    assert gain([0.1, 0.2], [0.0, 0.1]).sign == 0
