import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression
from sklearn.preprocessing import StandardScaler

from fairviz.models.logistic import fit_logistic


@pytest.mark.parametrize(("count", "noise"), [(6, 1), (40, 0), (500, 0), (500, 3)])
def test_the_log_odds_are_those_of_scikit_learn(count, noise):
    random = np.random.default_rng(count)
    features = random.standard_t(2, size=(count, 8)) * np.logspace(-3, 3, 8) + 5
    features[:, 2] = 7
    signal = 1e3 * features[:, 0] + noise * random.normal(size=count)
    labels = signal > np.quantile(signal, 0.8)

    weights, intercept = fit_logistic(features, labels)

    scaled = StandardScaler().fit_transform(features)
    model = LogisticRegression(solver="newton-cholesky").fit(scaled, labels)
    expected = model.decision_function(scaled)
    np.testing.assert_allclose(features @ weights + intercept, expected, atol=1e-6)
