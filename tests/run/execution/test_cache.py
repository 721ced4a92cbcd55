import threading
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest

import fairviz
from fairviz.run.execution.cache import MISSING, Cache
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline
from tests.graphs import block_graph, block_network


def test_the_least_recently_used_goes_first_and_the_bound_holds():
    cache = Cache(350_000)
    for key in "abc":
        cache.put(key, {"array": np.zeros(12_500)})
    cache.peek("a")
    cache.put("d", np.zeros(12_500))
    assert not cache.put("too large", np.zeros(50_000))
    assert [key for key in "abcd" if cache.peek(key) is not MISSING] == ["a", "c", "d"]
    assert 300_000 < cache.bytes <= 350_000


def test_concurrent_callers_share_one_computation():
    cache, calls, all_asking = Cache(10_000), [], threading.Barrier(4)

    def ask(_):
        all_asking.wait()
        return cache.get("key", lambda: calls.append(1) or "value")

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(ask, range(4))) == ["value"] * 4
    assert calls == [1]


def test_an_error_is_not_kept():
    cache = Cache(10_000)
    with pytest.raises(ZeroDivisionError):
        cache.get("key", lambda: 1 / 0)
    assert cache.get("key", lambda: 2) == 2


def test_graphs_one_edge_apart_share_nothing():
    network, cache = block_network((30, 30), seed=0), Cache(10**8)
    first = Pipeline(fairviz.Graph.from_networkx(network, group="team"), cache).repair(Settings())
    network.add_edge(*next(nx.non_edges(network)))
    graph = fairviz.Graph.from_networkx(network, group="team")
    second = Pipeline(graph, cache).repair(Settings())
    assert second.graph.digest == fairviz.repair(graph).graph.digest != first.graph.digest


def test_a_result_does_not_depend_on_what_was_computed_before():
    graph = block_graph((30, 20), seed=1)
    pipeline = Pipeline(graph)
    for lam in (10, 0, 0.5):
        pipeline.repair(Settings(lam=lam))
    assert (
        pipeline.repair(Settings(lam=0.1)).graph.digest
        == fairviz.repair(graph, lam=0.1).graph.digest
    )


def test_strength_and_floor_need_no_new_solve():
    pipeline = Pipeline(block_graph((30, 20), seed=1))
    full = pipeline.repair(Settings(lam=0.1))
    assert pipeline.repair(Settings(lam=0.1, strength=0.5, floor=0))._matching is full._matching
