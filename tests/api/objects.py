"""Models and fixes as a user would write them, and a small graph of each kind."""

from functools import cache

import numpy as np
import pytest

import fairviz
from tests.graphs import block_graph, follows, two_mode

_GRAPHS = {
    "undirected": lambda: block_graph([36, 24], 0, inside=0.3, across=0.05),
    "directed": lambda: follows(60, inside=0.25, across=0.05),
    "two-mode": lambda: two_mode(60, 40),
}
FUNCTIONS = ("evaluate", "sweep", "compare", "audit", "suggest")
each_kind = pytest.mark.parametrize("kind", _GRAPHS)
each_function = pytest.mark.parametrize("function", FUNCTIONS)


@cache
def graph_of(kind):
    return _GRAPHS[kind]()


def call(function, graph, **given):
    """One of the five functions, with settings that keep it quick."""
    quick = {
        "sweep": {"splits": 2, "lams": [0, 0.1]},
        "audit": {"splits": 2, "recommend": False},
        "suggest": {},
    }
    return getattr(fairviz, function)(graph, top_k=5, **quick.get(function, {"splits": 2}) | given)


def links_of(graph):
    return set(zip(*graph.adjacency.nonzero(), strict=True))


class Paths:
    """Counts walks of up to three steps. A fixed jitter leaves no ties."""

    def fit(self, graph):
        links = graph.adjacency.toarray()
        both = links + links.T
        jitter = np.random.default_rng(0).random(links.shape) / 1000
        self.scores = both @ both + both @ both @ both / 10 + jitter
        return self

    def score(self, sources):
        return self.scores[sources]


class Boost:
    """Triples the links whose two ends are in groups of unlike parity."""

    def transform(self, graph):
        is_odd = graph.membership % 2
        return graph.adjacency.toarray() * np.where(is_odd[:, None] == is_odd, 1, 3)
