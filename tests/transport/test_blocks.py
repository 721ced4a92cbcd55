import tracemalloc

import numpy as np
import pytest

import fairviz
from fairviz.transport import matching
from tests.graphs import block_graph


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(matching, "BLOCK_NODES", 25)


@pytest.mark.slow
@pytest.mark.parametrize("sizes", [(71, 52), (60, 43, 2), (100, 1), (7,) * 18])
@pytest.mark.parametrize("lam", [0, 0.2])
def test_blocks_keep_the_marginals_of_the_whole_graph(small_blocks, sizes, lam):
    graph = block_graph(sizes, seed=0, inside=0.15, across=0.02)
    result = fairviz.repair(graph, lam=lam, solver="blocks")

    assert result.approximate
    assert result.converged
    assert result.notes[0].code == "approximate"
    assert max(len(rows) for rows, _ in result.coupling_ids) < 30
    transfer = result.transfer.toarray()
    np.testing.assert_allclose(transfer.sum(axis=1), 1)
    # Every group draws on every node in the same share, so all get the same mean row.
    drawn = [transfer[graph.membership == group].mean(axis=0) for group in range(len(sizes))]
    np.testing.assert_allclose(drawn, [drawn[0]] * len(sizes), atol=1e-11)


def test_blocks_keep_most_of_what_matching_gains(monkeypatch):
    monkeypatch.setattr(matching, "BLOCK_NODES", 100)
    graph = fairviz.load("workplace")
    exact, blocks = fairviz.repair(graph), fairviz.repair(graph, solver="blocks")
    at_random = exact.cost_matrices[0].mean()
    assert not exact.approximate
    assert exact.cost <= blocks.cost <= exact.cost + 0.15 * (at_random - exact.cost)


def test_a_large_graph_switches_to_blocks_and_forms_no_square_array():
    graph = fairviz.load("blocks:sizes=7000,5000:p=0.001,0.0001")
    with pytest.raises(fairviz.FairvizError, match=r"at most 5,000.*'auto'"):
        fairviz.repair(graph, solver="exact")
    fairviz.repair(fairviz.load("karate"))  # imports are no part of the measure

    tracemalloc.start()
    result = fairviz.repair(graph)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()

    assert result.approximate
    assert abs(result.assortativity) < 0.05
    assert peak < graph.node_count**2  # bytes: less than the smallest N×N array
