import pytest

from fairviz.comparison.ranking import non_dominated, shortfalls, verdict
from fairviz.evaluation.intervals import Estimate


def ranked(margin=0.01, **figures):
    """Each keyword is a method's (DI, AUC)."""
    return {
        name: {
            metric: Estimate(mean, mean - margin, mean + margin)
            for metric, mean in zip(("di", "auc"), means, strict=True)
        }
        for name, means in figures.items()
    }


def judge(methods, splits=5, missing=0):
    return verdict(methods, splits=splits, chosen=len(methods) + missing)


def test_distance_from_one_folds_the_interval():
    found = shortfalls(ranked(0.1, cne=(0.95, 0.8), debayes=(1.3, 0.8), random=(0.4, 0.8)), "di")
    assert found["cne"] == pytest.approx((0.05, 0, 0.15))
    assert found["debayes"] == pytest.approx((0.3, 0.2, 0.4))
    assert found["random"] == pytest.approx((0.6, 0.5, 0.7))


def test_overshooting_is_unfair_and_ties_both_stay():
    methods = ranked(
        cne=(0.9, 0.8),
        debayes=(1.5, 0.8),
        node2vec=(0.2, 0.9),
        fairwalk=(0.2, 0.9),
        random=(0.2, 0.85),
    )
    assert non_dominated(methods) == ["cne", "node2vec", "fairwalk"]


def test_a_winner_needs_clear_intervals_on_both_counts_and_every_result():
    figures = {"cne": (0.95, 0.9), "debayes": (0.5, 0.8)}
    winner, sentence = judge(ranked(**figures))
    assert winner == "cne"
    assert sentence.startswith("CNE wins")

    winner, sentence = judge(ranked(0.06, **figures))
    assert winner is None
    assert "CNE is the fairest (DI 0.95). The most accurate could be CNE or DeBayes" in sentence

    winner, sentence = judge(ranked(**figures), missing=1)
    assert winner is None
    assert sentence.startswith("Of the 2 methods with results, out of 3: CNE leads")

    winner, sentence = judge(ranked(0, **figures), splits=1)
    assert winner is None
    assert "no intervals" in sentence


def test_intervals_on_opposite_sides_of_one_can_be_equally_fair():
    winner, sentence = judge(ranked(cne=(0.9, 0.9), debayes=(1.11, 0.7)))
    assert winner is None
    assert "The fairest could be CNE or DeBayes" in sentence


def test_a_fair_coin_is_called_one():
    _, sentence = judge(ranked(cne=(1, 0.505), debayes=(0.3, 0.8)))
    assert "CNE is the fairest (DI 1.00). DeBayes is the most accurate (AUC 0.80)." in sentence
    assert "better than a coin" in sentence
