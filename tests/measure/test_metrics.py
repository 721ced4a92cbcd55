import numpy as np
import pytest
from scipy import stats
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import cross_val_score
from sklearn.neighbors import NearestNeighbors
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import fairviz
from fairviz.criteria.tally import tally_pairs
from fairviz.criteria.values import Undefined
from fairviz.measure import metrics
from fairviz.measure.intervals import estimate, show_estimate
from fairviz.measure.splits import make_split
from fairviz.models.embedding import embed
from fairviz.run.cautions import blind_spot
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial
from tests.graphs import block_graph


def classifier():
    return make_pipeline(StandardScaler(), LogisticRegression(tol=1e-8, max_iter=1000))


def test_auc_agrees_with_scikit_learn_on_ties():
    random = np.random.default_rng(0)
    labels, scores = random.random(300) < 0.4, random.integers(0, 8, 300) / 8
    assert metrics.auc(labels, scores) == pytest.approx(roc_auc_score(labels, scores))


def test_parity_by_hand():
    # Across groups 1 of 4 pairs is predicted, within them 1 of 2.
    predicted = np.array([1, 0, 0, 0, 1, 0], dtype=bool)
    ends = np.array([[0, 1], [1, 0], [0, 2], [1, 2], [0, 0], [2, 2]])
    tally = tally_pairs(ends, predicted, 3)
    assert (tally.di, tally.balanced_error, tally.difference) == (0.5, 0.375, -0.25)
    nothing_within = tally_pairs(ends, predicted & (ends[:, 0] != ends[:, 1]), 3)
    assert nothing_within.di == Undefined("no link is predicted within a group")
    assert nothing_within.balanced_error == 0.625


def test_the_whole_protocol_agrees_with_scikit_learn():
    graph = block_graph((50, 40), seed=0, inside=0.25, across=0.03)
    split = make_split(graph, 0, 0)
    embedding = embed("spectral", split.adjacency, graph.membership, seed=split.seed)

    def features(pairs):
        return embedding.vectors[pairs].prod(axis=1)

    model = classifier().fit(features(split.train.pairs), split.train.linked)
    every_pair = np.column_stack(np.triu_indices(90, 1))
    predicted = model.predict(features(every_pair))
    differ = np.ptp(graph.membership[every_pair], axis=1) > 0
    tested = features(split.test.pairs)
    nearest = NearestNeighbors(n_neighbors=10).fit(tested).kneighbors(return_distance=False)
    decided = model.predict(tested)

    values = Pipeline(graph).scores(Trial(Settings(fix="none"), 0)).values

    area = roc_auc_score(split.test.linked, model.decision_function(tested))
    assert values["auc"] == pytest.approx(area, abs=1e-3)
    assert values["di"] == pytest.approx(
        predicted[differ].mean() / predicted[~differ].mean(), abs=2e-3
    )
    assert values["consistency"] == pytest.approx(
        (decided[nearest] == decided[:, None]).mean(), abs=2e-3
    )


@pytest.mark.parametrize(("groups", "shift"), [(2, 0.0), (2, 1.0), (4, 1.0)])
def test_rb_agrees_with_cross_validation(groups, shift):
    random = np.random.default_rng(1)
    labels = random.integers(0, groups, 1200)
    vectors = random.normal(size=(1200, 6)) + shift * np.eye(6)[labels]
    expected = np.mean(
        [
            cross_val_score(classifier(), vectors, labels == group, cv=10, scoring="roc_auc").mean()
            for group in range(groups)
        ]
    )
    assert metrics.representation_bias(vectors, labels, random) == pytest.approx(
        expected, abs=0.025
    )


def test_the_interval_is_students():
    values = [0.61, 0.7, 0.66, 0.58, 0.72]
    figure = estimate(values)
    assert (figure.low, figure.high) == pytest.approx(
        stats.ttest_1samp(values, 0).confidence_interval()
    )
    assert estimate([0.9, 1.0], bounds=(0, 1)).high == 1
    assert estimate([0.9]).reason == "one split gives no interval"


def test_one_undefined_split_makes_the_mean_undefined():
    figure = estimate([0.5, Undefined("no link"), 0.7])
    assert show_estimate("di", figure) == "undefined: no link in 1 of 3 splits"


def test_on_the_landing_sample_bias_goes_and_structure_stays():
    fair, smooth = fairviz.sweep(fairviz.load("workplace"), lams=[0, 10], splits=3)
    assert fair.before == smooth.before
    assert fair.before["di"].high < 0.75 < fair.after["di"].low
    assert fair.after["auc"].low > 0.75
    assert smooth.after["di"].mean < fair.after["di"].mean
    assert fair.before["edges_added"].mean == 0 < smooth.after["edges_added"].mean


@pytest.mark.slow
def test_a_model_that_misses_the_segregation_is_flagged(real_data, codes):
    assert blind_spot(fairviz.evaluate(fairviz.load("G1"), splits=2).before) == []
    notes = fairviz.evaluate(fairviz.load("dblp"), splits=1).to_dict()["notes"]
    assert codes(notes)[-1] == "blind spot"


@pytest.mark.parametrize("count", [5, 50, 1200])
def test_consistency_has_the_neighbours_that_scikit_learn_finds(count):
    random = np.random.default_rng(count)
    features = random.normal(size=(count, 6))
    predicted = features[:, 0] > 0
    nearest = NearestNeighbors(n_neighbors=min(10, count - 1)).fit(features).kneighbors()[1]
    expected = (predicted[nearest] == predicted[:, None]).mean()
    assert metrics.consistency(features, predicted, random) == pytest.approx(expected)
