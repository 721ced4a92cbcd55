import networkx as nx
import numpy as np
from scipy import sparse

from fairviz.models.embedding import EmbedOptions, embed
from tests.graphs import two_mode


def normalised(weights):
    degrees = weights.sum(axis=1)
    regularised = degrees + 0.1 * degrees.mean()
    return weights.toarray() / np.sqrt(np.outer(regularised, regularised))


def test_leading_columns_match_a_full_decomposition(blocks):
    values, exact = np.linalg.eigh(normalised(blocks[0]))
    expected = exact[:, [-1, -2]] * np.sqrt(120 * values[[-1, -2]])
    found = embed("spectral", *blocks).vectors[:, :2]
    np.testing.assert_allclose(found * np.sign((found * expected).sum(axis=0)), expected, atol=0.05)


def test_negative_eigenvalues_count_so_the_sides_of_a_bipartite_graph_show():
    weights = nx.to_scipy_sparse_array(nx.complete_bipartite_graph(10, 20), dtype=float)
    vectors = embed("spectral", weights, np.zeros(30)).vectors
    assert (vectors[:, 0] > 0).all()
    assert (np.outer(vectors[:10, 1], vectors[10:, 1]) < 0).all()
    # The rank is 2, and rounding noise in the other columns would be magnified by a classifier.
    assert not vectors[:, 2:].any()


def test_many_small_components_do_not_crowd_out_the_large_one(blocks):
    weights, membership = blocks
    pairs = sparse.block_diag([[[0, 1.0], [1.0, 0]]] * 200)
    whole = sparse.csr_array(sparse.block_diag([weights, pairs]))
    options = EmbedOptions(dimensions=8)
    vectors = embed("spectral", whole, np.zeros(520), options=options).vectors[:120]
    sides = 2.0 * membership - 1
    fitted = vectors @ np.linalg.lstsq(vectors, sides)[0]
    assert (np.sign(fitted) == sides).mean() > 0.95


def test_spectral_vectors_span_the_leading_singular_vectors():
    graph = two_mode(lean=6)
    embedding = embed(
        "spectral", graph.adjacency, graph.membership, options=EmbedOptions(dimensions=4),
        kind=graph.kind,
    )  # fmt: skip
    has = graph.adjacency.toarray()[:120, 120:]
    rows, columns = ((d + 0.1 * d.mean()) ** -0.5 for d in (has.sum(axis=1), has.sum(axis=0)))
    left, values, right = np.linalg.svd(rows[:, None] * has * columns)
    expected = (left[:, :4] * values[:4]) @ right[:4] * np.sqrt(120 * 60)
    product = embedding.vectors[:120] @ embedding.shown_vectors[120:].T
    assert np.linalg.norm(product - expected) < 0.05 * np.linalg.norm(expected)
