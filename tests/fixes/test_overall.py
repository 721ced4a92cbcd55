"""The one solver of the limits, with HiGHS as the oracle."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.sparse.csgraph import maximum_flow
from scipy.special import expit

import fairviz
from fairviz.cancel import Cancelled, cancel_when, watched_by
from fairviz.errors import FairvizError
from fairviz.fixes.fix import Serving
from fairviz.fixes.limits import Limits
from fairviz.fixes.overall import Overall
from fairviz.models.candidates import Candidates
from fairviz.models.eligibility import eligibility_of
from fairviz.models.lists import Ranking
from tests.fixes.oracle import Programme
from tests.graphs import block_graph
from tests.models.scorers import Table

SENIOR = ("target.level > source.level",)


def company(sizes=(60, 30), seed=0, k=4, rules=(), fame=1.0, scorer=Table):
    """Scores favour the own group, the own origin and a few famous nodes."""
    graph, random = block_graph(sizes, seed, inside=0.1, across=0.02), np.random.default_rng(seed)
    size, groups = graph.node_count, graph.membership
    origin = random.integers(3, size=size)
    columns = {"origin": origin, "level": np.arange(size) % 4, "time": random.integers(3, 9, size)}
    graph = replace(graph, attributes={name: tuple(map(str, v)) for name, v in columns.items()})
    scores = random.normal(size=(size, size)) + fame * random.normal(size=size)
    scores += 1.0 * (groups[:, None] == groups) + (origin[:, None] == origin)
    candidates = Candidates.of(graph.adjacency).under(eligibility_of(graph, rules))
    return graph, Ranking(scorer(scores), candidates, groups, k, seed)


def solved(case, **limits):
    graph, ranking = case
    return Overall(ranking, Serving(graph, Limits(**limits)))


def loads(fix):
    return np.bincount(fix().pairs[:, 1], minlength=len(fix.problem.kinds))


@pytest.mark.parametrize(
    ("case", "limits"),
    [
        ({}, {}),
        ({"sizes": (8,) * 12}, {}),
        ({"seed": 1}, {"protect": "origin", "cap": 6}),
        ({"seed": 2, "fame": 5}, {"protect": "origin", "cap": 5, "least": 2, "spread": True}),
        ({"seed": 3, "fame": 100}, {"cap": 4}),
        (
            {"sizes": (40, 20), "seed": 74, "k": 1},
            {"protect": "origin", "cap": 2, "least": 1, "spread": True},
        ),
        ({"seed": 4}, {"cap": "time", "worth": "score"}),
        ({"seed": 5, "rules": SENIOR}, {"protect": "origin", "cap": 7, "least": 1}),
    ],
    ids=str,
)
def test_the_lists_keep_every_limit_and_lie_just_under_the_optimum(case, limits):
    fix = solved(company(**case), **limits)
    programme = Programme(fix)
    (worth, places_off), optimum = programme.judge(fix()), programme.optimum()

    assert places_off == 0
    assert worth == pytest.approx(fix.solution.worth)
    assert 0.99 * optimum <= worth <= optimum + 1e-6 <= fix.solution.bound + 2e-6 <= 1.02 * optimum


def test_a_limit_costs_what_the_optimum_gains_without_it():
    case, limits = company(), {"protect": "origin", "cap": 6, "worth": "score"}
    fix = solved(case, **limits)
    optimum, costs = Programme(fix).optimum(), {(c.limit, c.column): c for c in fix.accounts.costs}

    for key, left_out in ((("cap", None), {"cap": None}), (("groups", "origin"), {"protect": ()})):
        gain = Programme(solved(case, **limits | left_out)).optimum() - optimum
        assert gain > 10 and costs[key].worth == pytest.approx(gain, rel=0.05)
    assert fix.accounts.worth == pytest.approx(fix().scores.sum())
    assert fix.accounts.unlimited == pytest.approx(case[1]().scores.sum())


def test_the_prices_explain_the_lists():
    fix = solved(company(), cap=6)
    solution, (cells,) = fix.solution, fix.solution.cell_prices
    values = np.nan_to_num(solution.shortlist.worth - solution.pair_prices, nan=-np.inf)
    best = values >= np.sort(values, axis=1)[:, -4, None]

    assert best[solution.chosen].mean() > 0.9
    assert cells[0, 0, 0] > cells[0, 0, 1] and cells[0, 1, 1] > cells[0, 1, 0]
    assert (
        solution.node_prices[loads(fix) == 6].mean()
        > 10 * solution.node_prices[loads(fix) < 6].mean()
    )


def test_calibrated_probabilities_give_the_worth():
    class Calibrated(Table):
        is_calibrated = True

        def probabilities(self, pairs):
            return expit(self.scores(pairs) - 4)

    shortlist = solved(company(scorer=Calibrated)).solution.shortlist
    chances = expit(shortlist.scores[:, :13] - 4)
    expected = chances / (1 + chances.sum(axis=1, keepdims=True))
    np.testing.assert_allclose(shortlist.worth[:, :13], expected, rtol=1e-3)


def test_evenness_moves_from_the_models_lists_to_even_ones_on_one_shortlist():
    (graph, ranking), made = company(), {}

    def cached(key, compute):
        return made[key] if key in made else made.setdefault(key, compute())

    fixes = [
        Overall(ranking, Serving(graph, Limits(evenness=at), cached=cached)) for at in (0, 0.5, 1)
    ]
    own, half, even = ((np.diff(graph.membership[fix().pairs]) != 0).sum() for fix in fixes)

    np.testing.assert_array_equal(fixes[0]().nodes, ranking().nodes)
    assert even > own + 40 and half == pytest.approx((own + even) / 2, abs=3)
    assert len(made) == 1
    assert loads(solved((graph, ranking), evenness=0, cap=5)).max() == 5


def test_lists_are_as_full_as_the_caps_allow_and_share_the_shortage():
    # The third level can only be shown the fourth, whose caps are too low for that.
    graph, ranking = company(rules=SENIOR, fame=5)
    levels = np.arange(90) % 4
    caps = np.where(levels == 3, 2, 30)
    graph = replace(graph, attributes={**graph.attributes, "time": tuple(map(str, caps))})
    fix = solved((graph, ranking), cap="time")
    network = sparse.lil_array((182, 182), dtype=np.int32)
    sources, targets = Programme(fix).pairs.T
    network[sources, 90 + targets], network[180, :90], network[90:180, 181] = 1, 4, caps
    lengths = fix().filled.sum(axis=1)

    assert lengths.sum() == maximum_flow(network.tocsr(), 180, 181).flow_value
    assert (loads(fix) <= caps).all()
    assert set(lengths[levels[fix().owners] == 2]) <= {1, 2, 3} and lengths.min() > 0
    assert (fix.accounts.short_lists, fix.accounts.empty_places) == (
        (lengths < 4).sum(),
        (4 - lengths).sum(),
    )


@pytest.mark.parametrize(
    ("rules", "limits", "conflict", "nearest"),
    [
        ((), {"cap": 2}, "cap=2 allows 1.. places, and the lists have 3..", {"cap": 4}),
        ((), {"least": 7}, "least=7 needs 6.. places", {"least": 4}),
        ((), {"least": 3, "cap": 2}, "least=3 is above cap", None),
        (("target.level == 3 or target.origin == 0",), {"cap": 5}, "cap=5 allows", {}),
        (
            ("target.origin == 0 or source.level == 0",),
            {"cap": 9, "protect": "origin"},
            "the group '0' of 'origin' .* are due",
            {},
        ),
    ],
    ids=str,
)
def test_a_conflict_is_named_with_the_nearest_value_that_works(rules, limits, conflict, nearest):
    case = company(rules=rules)
    with pytest.raises(FairvizError, match=conflict) as raised:
        solved(case, **limits)
    named = [part for part in raised.value._note.parts if getattr(part, "value", None) is not None][
        1:
    ]
    if nearest is None:
        assert not named and "Loosen both" in str(raised.value)
        return
    (option,) = named
    assert nearest in ({}, {option.name: option.value})
    fix = solved(case, **limits | {option.name: option.value})
    assert Programme(fix).optimum() is not None
    step = 1 if option.name == "least" else -1
    bounds = "least" if step == 1 else "caps"
    fix.problem = replace(fix.problem, **{bounds: getattr(fix.problem, bounds) + step})
    assert Programme(fix).optimum() is None


@pytest.mark.parametrize(
    ("limits", "helps"), [({"cap": 2}, True), ({"cap": 0}, False), ({"least": 95}, False)], ids=str
)
def test_another_length_is_advised_only_where_it_could_help(limits, helps):
    with pytest.raises(FairvizError, match="nearest that works") as raised:
        solved(company(), **limits)
    assert ("Or make the lists" in str(raised.value)) == helps


def test_a_column_of_caps_must_hold_whole_numbers_or_nothing():
    graph, ranking = company()

    def with_caps(*first):
        return replace(graph, attributes={"time": (*first, *[""] * (90 - len(first)))}), ranking

    free = loads(solved(with_caps(), cap="time"))
    capped = loads(solved(with_caps(*["0"] * 30), cap="time"))
    assert free[:30].any() and not capped[:30].any() and capped.sum() == free.sum()
    with pytest.raises(FairvizError, match="holds 'lots', and cap needs whole numbers"):
        solved(with_caps("3", "lots"), cap="time")


def test_a_solve_says_what_it_is_doing_and_can_be_cancelled():
    said = []
    with (
        watched_by(said.append),
        cancel_when(lambda: "pricing the limits" in said),
        pytest.raises(Cancelled),
    ):
        solved(company(), cap=6)
    assert said[0].startswith("shortlisting") and said.count("pricing the limits") == 1


def test_a_fix_refuses_a_limit_that_it_cannot_honour():
    graph = company()[0]
    for fix, limit in (
        ("each-list", {"cap": 9}),
        ("none", {"spread": True}),
        ("repair", {"protect": "origin"}),
    ):
        with pytest.raises(FairvizError, match=f"{fix} cannot honour {next(iter(limit))}"):
            fairviz.suggest(graph, fix=fix, **limit)
    with pytest.raises(FairvizError, match="each-list cannot honour cap"):
        fairviz.compare(graph, fixes=["overall", "each-list"], cap=20)


@pytest.mark.slow
def test_suggest_takes_limits_for_a_file_and_says_what_they_cost():
    graph, ranking = company()
    ids, (sources, targets) = np.array(graph.ids), np.nonzero(1 - np.eye(90))
    scores = {
        "source": ids[sources],
        "target": ids[targets],
        "score": ranking.scorer.table[sources, targets],
    }
    result = fairviz.suggest(
        graph, scores=pd.DataFrame(scores), directed=True, top_k=4, cap=6, worth="score"
    )
    record, table = result.to_dict(), result.to_frame()

    assert record["settings"]["fix"] == "overall" and record["reached"]
    assert table.target.value_counts().max() == 6 and set(table.source.value_counts()) == {4}
    assert record["limits"]["worth"] == pytest.approx(table.score.sum())
    assert 0 <= record["limits"]["gap"] < 0.01
    assert f"cap costs {record['limits']['costs'][1]['worth']:.4g}" in " ".join(str(result).split())


@pytest.mark.parametrize("kind", ["directed", "two-mode"])
def test_other_kinds_of_graph_take_a_cap_and_a_spread(kind):
    random = np.random.default_rng(0)
    ends = np.column_stack(
        [random.integers(80, size=500), (80 * random.random(500) ** 2).astype(int)]
    )
    edges = pd.DataFrame(
        {
            "source": [f"n{u}" for u in ends[:, 0]],
            "target": [f"{'i' if kind == 'two-mode' else 'n'}{v}" for v in ends[:, 1]],
        }
    )
    nodes = pd.DataFrame({"id": [f"n{u}" for u in range(80)], "group": ["a", "b"] * 40})
    graph = fairviz.load(edges, nodes=nodes, group="group", kind=kind)
    table = fairviz.suggest(graph, predictor="popularity", top_k=5, cap=7, spread=True).to_frame()

    assert table.target.value_counts().max() == 7 and set(table.source.value_counts()) == {5}


@pytest.mark.slow
def test_a_conflict_that_only_solving_shows_names_its_cell():
    rules = ["target.level > source.level", "target.team != source.team"]
    with pytest.raises(fairviz.FairvizError, match=r"places, and \d+ are due.*works is cap=5"):
        fairviz.suggest("mentoring", eligible=rules, protect="origin", top_k=3, cap=4)
