"""Rules against pandas, which is given the table of all pairs."""

import numpy as np
import pandas as pd
import pytest

import fairviz
from fairviz.errors import FairvizError
from fairviz.models.candidates import Candidates
from fairviz.models.eligibility import eligibility_of

SIZE = 90
_random = np.random.default_rng(0)
PEOPLE = pd.DataFrame(
    {
        "id": [f"p{at}" for at in range(SIZE)],
        "sex": _random.choice(["f", "m"], SIZE),
        "level": _random.choice([2, 9, 10, np.nan], SIZE, p=[0.45, 0.3, 0.15, 0.1]),
        "pay": _random.normal(50, 9, SIZE).round(2),
        "home town": _random.choice(["Oslo", "Rome", "St John's"], SIZE),
        "grade": _random.choice(["L9", "L10"], SIZE),
        "wants": _random.choice(["r", "sql", "rust"], SIZE),
        "skills": _random.choice(["r; sql", "rust", "sql; rust", ""], SIZE),
    }
)
_ends = [(at, (at + step) % SIZE) for at in range(SIZE) for step in (1, _random.integers(2, 40))]
LINKS = pd.DataFrame(PEOPLE.id.to_numpy()[np.array(_ends)], columns=["source", "target"])
GRAPH = fairviz.load(LINKS, nodes=PEOPLE, group="sex")
_in_order = PEOPLE.set_index("id").loc[list(GRAPH.ids)].reset_index().reset_index()
_every = _in_order.add_prefix("s_").merge(_in_order.add_prefix("t_"), how="cross")
PAIRS = _every[(GRAPH.adjacency.toarray() + np.eye(SIZE)).ravel() == 0]


def _has(p):
    return np.array([w in s.split("; ") for w, s in zip(p.s_wants, p.t_skills, strict=True)])


RULES = {
    "target.level > source.level": lambda p: p.t_level > p.s_level,
    "TARGET.Level >= 9.0 AND source.level != 10": lambda p: (
        (p.t_level >= 9) & p.s_level.isin([2, 9])
    ),
    "not target.level < 9": lambda p: ~(p.t_level < 9),
    "source.pay <= target.pay": lambda p: p.s_pay <= p.t_pay,
    "target.grade > source.grade": lambda p: (p.t_grade == "L10") & (p.s_grade == "L9"),
    'target."home town" != source.`home town`': lambda p: p["t_home town"] != p["s_home town"],
    "target['home town'] in ('St John''s', Oslo)": lambda p: p["t_home town"] != "Rome",
    "target.level not in [2, 9.0]": lambda p: p.t_level == 10,
    "source.wants in target.skills": _has,
    "source.wants not in target.skills": lambda p: ~_has(p) & (p.t_skills != ""),
    "'r' in target.skills": lambda p: p.t_skills == "r; sql",
    "source.sex == f or target.sex == f and -1 < target.level": lambda p: (
        (p.s_sex == "f") | ((p.t_sex == "f") & p.t_level.notna())
    ),
    "not (source.sex == 'f' or target.id == p3)": lambda p: (p.s_sex == "m") & (p.t_id != "p3"),
}
SENIOR = "target.level > source.level"


@pytest.mark.parametrize("rule", RULES)
def test_candidates_are_the_pairs_that_pandas_keeps(rule):
    kept = PAIRS[RULES[rule](PAIRS)]
    candidates = Candidates.of(GRAPH.adjacency).under(eligibility_of(GRAPH, [rule]))
    every = _every[["s_index", "t_index"]].to_numpy()
    assert np.flatnonzero(candidates.holds(every)).tolist() == kept.index.tolist()
    counts = pd.crosstab(kept.s_index, kept.t_sex).reindex(columns=["f", "m"], fill_value=0)
    assert candidates.owners.tolist() == counts.index.tolist()
    assert (candidates.counts(candidates.owners, GRAPH.membership) == counts.to_numpy()).all()
    chances = np.linspace(0, 1, SIZE) * candidates.is_owner
    received = np.bincount(kept.t_index, chances[kept.s_index], SIZE)
    assert candidates.received(chances) == pytest.approx(received)
    assert (candidates.eligible == np.isin(np.arange(SIZE), kept.t_index)).all()


@pytest.mark.parametrize(
    ("rule", "said"),
    [
        ("target.levle > source.level", "nearest is 'level'"),
        ("level > 3", "needs source. or target."),
        ("target.level > level", "source.level or target.level"),
        ("target.level = 3", "'=' where one of =="),
        ("target.level > source.level + 1", "'\\+' where and, or or the end"),
        ("(target.level > 2", "ends where '\\)'"),
        ("target.level > 2 and", "ends where a column"),
        ("target.level > 'high'", "numbers in order with text"),
        ("target.level == ''", "empty value"),
        ("__import__('os').getcwd()", "cannot be read"),
        ("(" * 5000, "nested more than"),
        ("target.wants == 'SQL'", "nearest is 'sql'.*No unlinked pair"),
    ],
    ids=lambda text: text[:30],
)
def test_a_bad_rule_is_refused_with_its_cause(rule, said):
    with pytest.raises(FairvizError, match=said):
        fairviz.suggest(GRAPH, eligible=rule, fix="none")


def cells_of(lists, kept, column="sex"):
    pairs = kept.rename(columns={"s_id": "source", "t_id": "target"})
    pairs = pairs.merge(lists[["source", "target"]].assign(given=1), how="left")
    pairs["given"] = pairs.given.fillna(0)
    assert pairs.given.sum() == len(lists)
    pairs["due"] = pairs.groupby("source").given.transform("mean")
    sums = pairs.groupby([f"s_{column}", f"t_{column}"])[["given", "due"]].sum()
    return (sums.given / sums.due).to_dict()


def reported(figures):
    return {(one["source"], one["target"]): one["ratio"] for one in figures["cells"]}


@pytest.mark.parametrize(
    "options",
    [
        {"fix": "none"},
        {"fix": "calibrated"},
        {"fix": "each-list", "predictor": "pagerank"},
        {"fix": "overall", "predictor": "resource-allocation"},
        {"fix": "none", "predictor": "popularity"},
    ],
    ids=str,
)
def test_lists_keep_to_the_rules_and_are_judged_among_the_eligible(options):
    rules = [SENIOR, "target.grade == source.grade"]
    kept = PAIRS[(PAIRS.t_level > PAIRS.s_level) & (PAIRS.t_grade == PAIRS.s_grade)]
    protect = ["home town"] if options["fix"] in ("none", "overall") else []
    result = fairviz.suggest(GRAPH, eligible=rules, protect=protect, top_k=8, **options)
    lists, record = result.to_frame(), result.to_dict()
    sizes = kept.groupby("s_id").size().reindex(PEOPLE.id, fill_value=0)
    assert lists.groupby("source").size().to_dict() == sizes[sizes > 0].clip(upper=8).to_dict()
    assert reported(record["after"]) == pytest.approx(cells_of(lists, kept))
    for column in protect:
        cells, truth = reported(record["after"]["protected"][column]), cells_of(lists, kept, column)
        assert len(cells) > 3 and cells == pytest.approx({cell: truth[cell] for cell in cells})
    assert record["after"]["rules"] == {
        "eligible_pairs": len(kept),
        "pairs_without_rules": len(PAIRS),
        "no_candidates": (sizes == 0).sum(),
        "few_candidates": sizes.between(1, 7).sum(),
    }
    short = {one["source"]: one["candidates"] for one in record["short_of_candidates"]}
    assert short == sizes[sizes < 8].to_dict()
    assert f"no value for {PEOPLE.level.isna().sum()} nodes" in " ".join(record["notes"])


@pytest.mark.parametrize("holds", ["every pair", "each pair once", "the eligible pairs"])
def test_a_file_of_scores_is_taken_under_the_rules(holds):
    scores = PAIRS.assign(score=np.sin(PAIRS.s_index * PAIRS.t_index + PAIRS.s_pay + PAIRS.t_pay))
    kept = scores[scores.t_level > scores.s_level]
    rows = {"every pair": scores, "each pair once": scores[scores.s_index < scores.t_index]}
    file = rows.get(holds, kept).rename(columns={"s_id": "source", "t_id": "target"})
    result = fairviz.suggest(
        GRAPH, scores=file[["source", "target", "score"]], eligible=SENIOR, fix="none", top_k=3
    )
    best = kept.sort_values("score").groupby("s_id").tail(3)
    lists = result.to_frame()
    assert {*zip(lists.source, lists.target, strict=True)} == {
        *zip(best.s_id, best.t_id, strict=True)
    }
    assert reported(result.to_dict()["after"]) == pytest.approx(cells_of(lists, kept))
    assert result.to_dict()["after"]["stages"] is None


def test_the_verdict_covers_a_further_protected_column():
    is_near = PAIRS["s_home town"] == PAIRS["t_home town"]
    scores = pd.DataFrame({"source": PAIRS.s_id, "target": PAIRS.t_id})
    scores["score"] = is_near + 5 + np.random.default_rng(1).random(len(PAIRS))
    options = {"scores": scores, "fix": "none", "directed": True}
    assert fairviz.suggest(GRAPH, **options).to_dict()["after"]["outcome"] != "outside"
    after = fairviz.suggest(GRAPH, protect="home town", **options).to_dict()["after"]
    assert (after["outcome"], after["cause"], after["reached"]) == ("outside", "protected", False)
