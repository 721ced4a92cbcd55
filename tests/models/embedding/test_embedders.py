"""What every embedder promises."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import cross_val_score

from fairviz.cancel import Cancelled, cancel_when
from fairviz.errors import FairvizError
from fairviz.graph.factored import FactoredWeights
from fairviz.models.embedding import EMBEDDERS, EmbedOptions, embed
from fairviz.models.vectors import VectorScorer

every_embedder = pytest.mark.parametrize("name", EMBEDDERS)

AWKWARD = {
    "no links": nx.empty_graph(3),
    "one link": nx.path_graph(2),
    "path": nx.path_graph(3),
    "triangle": nx.complete_graph(3),
    "star": nx.star_graph(9),
    "parts": nx.disjoint_union_all([nx.empty_graph(2), nx.path_graph(2), nx.cycle_graph(5)]),
}


@every_embedder
@pytest.mark.parametrize("shape", AWKWARD)
@pytest.mark.parametrize("in_factors", [False, True])
def test_awkward_graphs_with_a_group_of_one(name, shape, in_factors):
    matrix = nx.to_scipy_sparse_array(AWKWARD[shape], dtype=float)
    size = matrix.shape[0]
    weights = FactoredWeights(sparse.eye_array(size, format="csr"), matrix)
    result = embed(name, weights if in_factors else matrix, np.arange(size) == size - 1)
    assert np.isfinite(result.vectors).all()
    assert result.vectors.shape[1] >= 2
    assert (result.vectors.any(axis=1) == (matrix.sum(axis=1) > 0)).all()
    if result.log_odds:
        scores = VectorScorer(result, None).probabilities(np.column_stack(np.triu_indices(size, 1)))
        assert ((scores >= 0) & (scores <= 1)).all()


@every_embedder
def test_a_node_linked_only_to_itself_through_the_factors_has_no_links(name):
    outer = sparse.csr_array([[0.3, 0.7, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]])
    inner = sparse.csr_array(np.kron(np.eye(2), [[0, 0.1], [0.1, 0]]))
    vectors = embed(name, FactoredWeights(outer, inner), np.array([0, 0, 1])).vectors
    assert vectors.any(axis=1).tolist() == [False, True, True]


@every_embedder
def test_the_seed_decides_also_across_threads(name, blocks):
    with ThreadPoolExecutor(3) as pool:
        first, again, other = pool.map(
            lambda seed: embed(name, *blocks, seed=seed).vectors, [2**40, 2**40, 1]
        )
    assert np.array_equal(first, again)
    assert np.array_equal(first, embed(name, *blocks, seed=2**40).vectors)
    assert not np.array_equal(first, other)


@every_embedder
@pytest.mark.parametrize("unit", [1e-300, 1e300])
def test_the_unit_of_the_weights_is_irrelevant(name, unit, blocks):
    weights, membership = blocks
    scaled = weights * unit
    assert np.array_equal(embed(name, scaled, membership).vectors, embed(name, *blocks).vectors)
    assert (scaled.data == unit).all()


@every_embedder
def test_dense_weights_over_many_orders_of_size(name):
    upper = np.triu(10 ** np.random.default_rng(0).uniform(-30, 0, (40, 40)), 1)
    options = EmbedOptions(dimensions=50)
    vectors = embed(name, sparse.csr_array(upper + upper.T), np.arange(40) % 3, options=options)
    assert vectors.vectors.shape == (40, 50)
    assert np.isfinite(vectors.vectors).all()


@pytest.mark.parametrize("name", ["spectral", "node2vec", "cne"])
def test_plain_embedders_find_the_blocks_without_reading_the_groups(name, blocks):
    weights, membership = blocks
    vectors = embed(name, weights, membership).vectors
    assert cross_val_score(LogisticRegression(), vectors, membership).mean() > 0.95
    assert np.array_equal(vectors, embed(name, weights, np.arange(120) % 3).vectors)


@pytest.mark.parametrize("name", ["spectral", "cne", "debayes"])
def test_factors_give_what_the_written_matrix_gives(name, factored):
    weights, written, membership = factored
    expected = embed(name, sparse.csr_array(written), membership).vectors
    np.testing.assert_allclose(embed(name, weights, membership).vectors, expected, atol=0.01)


@every_embedder
def test_cancelling_stops_the_fit(name, blocks):
    with cancel_when(lambda: True), pytest.raises(Cancelled):
        embed(name, *blocks)


def test_an_unknown_name_lists_the_choices(blocks):
    with pytest.raises(FairvizError, match=r"'deepwalk'.*spectral, node2vec"):
        embed("deepwalk", *blocks)


@pytest.mark.parametrize(
    "bad", [{"dimensions": 1}, {"dimensions": 8.5}, {"p": 0}, {"q": float("nan")}]
)
def test_bad_options_are_named(bad):
    with pytest.raises(FairvizError, match=f"^{next(iter(bad))} is"):
        EmbedOptions(**bad)


def test_the_live_default_loads_no_heavy_library():
    script = """
import sys
import numpy as np
from scipy import sparse
from fairviz.models.vectors import VectorScorer
from fairviz.models.embedding import embed, projection
vectors = embed("spectral", sparse.csr_array(1 - np.eye(9)), np.zeros(9)).vectors
projection.fit_projection("pca", vectors, seed=0)
print(*{"gensim", "umap"} & set(sys.modules))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert not done.stdout.strip()
