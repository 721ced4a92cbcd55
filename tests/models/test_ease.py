"""EASE against its definition."""

import numpy as np
import pytest
from sklearn.linear_model import Ridge

import fairviz
from fairviz.models import ease
from tests.graphs import two_mode


def test_each_item_is_a_ridge_regression_on_the_others(monkeypatch):
    monkeypatch.setattr(ease, "_ITEMS_AT_ONCE", 7)
    graph = two_mode(40, 20)
    has = graph.adjacency.toarray()[:40, 40:]
    scores = ease.Ease(graph.adjacency, 5.0).rows(np.arange(40))[:, 40:]
    for item in range(20):
        others = np.delete(has, item, axis=1)
        fitted = Ridge(5.0, fit_intercept=False).fit(others, has[:, item])
        assert np.allclose(scores[:, item], fitted.predict(others), atol=1e-4)


def test_too_many_items_are_refused_before_any_work(monkeypatch):
    monkeypatch.setattr(ease, "MOST_ITEMS", 10)
    monkeypatch.delattr(ease, "Ease")
    for function in (fairviz.suggest, fairviz.evaluate, fairviz.audit):
        with pytest.raises(fairviz.FairvizError, match=r"20 items .* at most 10.*Choose spectral"):
            function(two_mode(40, 20), predictor="ease")
