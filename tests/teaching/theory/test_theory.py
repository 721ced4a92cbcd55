from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fairviz
from fairviz.criteria.tally import tally_pairs
from fairviz.criteria.values import Undefined
from fairviz.run.execution.runner import LocalRunner
from fairviz.run.settings import Settings
from fairviz.teaching.theory import wording as words
from fairviz.teaching.theory.claims import check, disparate_impacts
from fairviz.teaching.theory.findings import Decisions, check_theory, theory_of
from tests.graphs import block_graph, graph_of

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)


def counts(teams, links):
    """A predictor that links just these pairs, asked about all pairs."""
    groups = np.unique(list(teams), return_inverse=True)[1]
    pairs = list(combinations(range(len(teams)), 2))
    return tally_pairs(groups[pairs], np.array([pair in links for pair in pairs]), groups.max() + 1)


def claims(result):
    return {name: (c.left, c.right, c.holds) for name, c in result.claims.items()}


def theory(teams, *links_by_trial):
    graph = graph_of([(node, node + 1) for node in range(len(teams) - 1)], teams)
    result = [Decisions(counts(teams, links), True) for links in links_by_trial]
    return theory_of(graph, Settings(splits=len(result) // 2), result)


# Within a: 1 of 3. Within b: 3 of 3. Across: 1 of 9. Each side is an end of 15 ordered pairs.
EQUAL = {(0, 1), (3, 4), (3, 5), (4, 5), (2, 3)}


def test_equal_groups_by_hand():
    result = check(counts("aaabbb", EQUAL))
    # P1 = 1/9, P0 = 4/6, τ = (3/15)/(7/15), BER = (1/9 − 2/3 + 1)/2, bound = 1/2 − (1/18)(4/3).
    assert claims(result) == {
        "a2": (1 / 9, 1 / 3, True),
        "theorem": (1 / 6, 3 / 7, True),
        "corollary": (2 / 9, 23 / 54, True),
        "least_ber": (1 / 4, 2 / 9, False),
    }
    assert result.unfavoured == 0


def test_the_names_of_the_groups_change_only_who_is_unfavoured():
    result, swapped = check(counts("aaabbb", EQUAL)), check(counts("bbbaaa", EQUAL))
    assert (swapped.claims, swapped.unfavoured) == (result.claims, 1)


def test_without_a1_the_bound_can_fail_though_a2_holds():
    # Eight against four, 1 of 28 within a, 6 of 6 within b, 1 of 32 across.
    dense = set(combinations(range(8, 12), 2))
    result = claims(check(counts("a" * 8 + "b" * 4, dense | {(0, 1), (7, 8)})))
    assert result["a2"] == (1 / 32, 1 / 28, True)
    assert result["theorem"] == ((1 * 34) / (32 * 7), (3 * 44) / (88 * 13), False)
    assert result["corollary"][2] is False


def test_without_a2_the_bound_can_fail_though_a1_holds():
    result = claims(check(counts("aabb", {(0, 1), (0, 2), (0, 3), (1, 2)})))
    # P1 = 3/4, P0 = 1/2, τ = (3/6)/(5/6), bound = 1/2 − (3/8)(2/3).
    assert result["a2"] == (3 / 4, 0, False)
    assert result["theorem"] == (3 / 2, 3 / 5, False)
    assert result["corollary"] == (5 / 8, 1 / 4, False)


def test_fair_nodes_do_not_make_fair_pairs():
    result = check(counts("aabb", {(0, 1), (2, 3)}))
    assert claims(result)["theorem"] == (0, 1, True)
    assert claims(result)["least_ber"] == (1 / 4, 0, False)
    assert result.unfavoured is None


def test_a_side_without_any_link_gives_the_limit_of_the_bound():
    assert claims(check(counts("aabb", {(0, 1)})))["corollary"] == (1 / 4, 1 / 2, True)


@pytest.mark.parametrize(
    ("teams", "links", "name", "reason"),
    [
        ("aabb", set(), "theorem", "no link is predicted"),
        ("aabb", set(), "corollary", "no link is predicted"),
        ("aabb", {(0, 2)}, "theorem", "no link is predicted within a group"),
        ("aaab", {(0, 1)}, "a2", "no pair lies within a group"),
    ],
)
def test_what_cannot_be_computed_neither_holds_nor_fails(teams, links, name, reason):
    claim = check(counts(teams, links)).claims[name]
    assert claim.holds is None
    assert Undefined(reason) in (claim.left, claim.right)


@seeded
@given(st.integers(2, 7), st.integers(2, 7), st.booleans(), st.integers(0, 10_000))
def test_the_theorem_is_true_and_the_corollary_says_the_same(first, second, equal, seed):
    teams, random = "a" * first + "b" * (first if equal else second), np.random.default_rng(seed)
    chance = {"aa": random.random(), "bb": random.random(), "ab": random.random() ** 2}
    pairs = combinations(range(len(teams)), 2)
    links = {(i, j) for i, j in pairs if random.random() < chance[teams[i] + teams[j]]}
    result = check(counts(teams, links)).claims
    if result["theorem"].holds is not None:
        assert result["corollary"].holds == result["theorem"].holds
        assert result["theorem"].holds or not (equal and result["a2"].holds)


def test_three_groups_are_each_checked_against_the_rest():
    links = {(0, 1), (2, 3), (2, 4), (3, 5), (1, 2)}
    # Across 3 of 12, within 2 of 3; the groups are ends of 3, 5 and 2 links.
    assert disparate_impacts(counts("aabbcc", links)) == {"pair_di": 3 / 8, "node_di": 2 / 5}
    result = theory("aabbcc", links, links)
    assert [(one.group, one.sizes, one.a1) for one in result.contrasts] == [
        (group, (2, 4), False) for group in "abc"
    ]
    # For a, links between b and c count as within the rest: (1/8)/(4/7), and (3/10)/(7/20).
    bound = result.contrasts[0].findings["before"]["theorem"]
    assert (bound.left.mean, bound.right.mean) == (7 / 32, 6 / 7)
    assert "for two groups and this graph has 3" in words.theory_notes(result)[0]


def test_a_failure_on_one_split_is_reported_and_explained():
    crossing = {(0, 1), (0, 3), (0, 4), (1, 3), (2, 5)}
    (contrast,) = theory("aaabbb", EQUAL, EQUAL, EQUAL, crossing).contrasts
    rows = {statement.term: cells for statement, cells in words.statement_rows(contrast)}
    assert rows["Assumption A1"][0] == ("Holds", "3 and 3 nodes", True)
    assert rows["Theorem 1, bound"][0] == ("Holds", "0.17 ≤ 0.43", True)
    assert rows["Theorem 1, bound"][1][::2] == ("Fails on 1 of 2 splits", False)
    assert words.reading(contrast, "before").endswith("holds, as the theorem promises.")
    assert words.reading(contrast, "after").endswith("since A2 is not met on some splits.")
    assert contrast.unfavoured == {"before": (2, 0), "after": (1, 1)}


@pytest.mark.parametrize("sizes", [(20, 14), (12, 12, 10)])
def test_pair_level_di_is_the_di_of_evaluate(sizes):
    graph = block_graph(sizes, 1)
    result = check_theory(graph, Settings(lam=0.1, splits=2, seed=4), LocalRunner())
    expected = fairviz.evaluate(graph, lam=0.1, splits=2, seed=4)
    for stage, metrics in (("before", expected.before), ("after", expected.after)):
        assert result.impacts[stage]["pair_di"].to_dict() == pytest.approx(metrics["di"].to_dict())
        if len(sizes) == 2:
            error_rate = result.contrasts[0].findings[stage]["corollary"].left
            assert error_rate.mean == pytest.approx(metrics["ber"].mean)
