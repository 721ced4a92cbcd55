"""`fairviz.check_model` passes every built-in model, and catches each fault that it speaks of."""

import numpy as np
import pytest

import fairviz
from fairviz.models.registry import PREDICTORS
from tests.api.objects import Paths, each_kind, graph_of


@each_kind
@pytest.mark.parametrize("name", PREDICTORS)
def test_every_built_in_model_passes_where_it_applies(name, kind):
    graph = graph_of(kind)
    if refusal := PREDICTORS[name].refusal(graph):
        with pytest.raises(fairviz.FairvizError) as error:
            fairviz.check_model(name, graph)
        assert refusal in str(error.value)
    else:
        assert fairviz.check_model(name, graph) is None


@each_kind
def test_a_sound_object_passes(kind):
    assert fairviz.check_model(Paths(), graph_of(kind)) is None


class Transposed(Paths):
    def score(self, sources):
        return self.scores[:, sources[:5]]


class NoisyScores(Paths):
    def score(self, sources):
        return self.scores[sources] * np.random.default_rng().random()


class SortsSources(Paths):
    def score(self, sources):
        return self.scores[np.sort(sources)]


class ScalesByBatch(Paths):
    def score(self, sources):
        return self.scores[sources] / self.scores[sources].max()


class Unseeded(Paths):
    def fit(self, graph):
        super().fit(graph).scores *= np.random.default_rng().random(self.scores.shape)
        return self


class TrainedElsewhere(Paths):
    def fit(self, graph):
        return super().fit(fairviz.load("karate"))


class SharesItsState(Paths):
    def fit(self, graph):
        SharesItsState.scores = Paths().fit(graph).scores
        return self


class EditsAttributes(Paths):
    def fit(self, graph):
        graph.attributes["degree"] = tuple(map(str, graph.adjacency.sum(axis=1)))
        return super().fit(graph)


class EditsWeights(Paths):
    def fit(self, graph):
        graph.adjacency.data = np.ones(graph.adjacency.nnz)
        return super().fit(graph)


@pytest.mark.parametrize(
    ("model", "fault"),
    [
        (Transposed, "returned the shape"),
        (NoisyScores, "asked again"),
        (SortsSources, "another order"),
        (ScalesByBatch, "other batches"),
        (Unseeded, "fitted again"),
        (TrainedElsewhere, "same scores when the graph has other links"),
        (SharesItsState, "carries something over"),
        (EditsAttributes, "changes the graph"),
        (EditsWeights, "changes the graph"),
    ],
)
def test_each_fault_is_caught_and_named(model, fault):
    with pytest.raises(fairviz.FairvizError, match=f"{model.__name__} .*{fault}"):
        fairviz.check_model(model())
