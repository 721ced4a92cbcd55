import re
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module

import numba
import numpy as np
import pytest
from scipy.spatial.distance import pdist
from scipy.stats import ortho_group
from sklearn.decomposition import PCA
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import cross_val_score
from sklearn.preprocessing import normalize

from fairviz.errors import FairvizError
from fairviz.models.embedding import projection
from fairviz.models.embedding.projection import PROJECTIONS, fit_projection

every_projection = pytest.mark.parametrize("name", PROJECTIONS)


@pytest.fixture(scope="module", autouse=True)
def _umap_without_its_unused_kernels():
    """Importing UMAP compiles, for minutes, kernels that our layout never calls.

    pynndescent serves more rows than we lay out. The rest lose their signatures, so that they
    would be compiled if they were called. All that runs is compiled as usual.
    """
    njit, unused = numba.njit, re.compile("adam|momentum|densmap|procrustes_align")

    def sparing(*arguments, **options):
        if not arguments or not isinstance(arguments[0], str | list):
            return njit(*arguments, **options)
        return lambda f: njit(*(() if unused.search(f.__name__) else arguments), **options)(f)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(numba.config, "DISABLE_JIT", True)
        import_module("pynndescent")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(numba, "njit", sparing)
        import_module("umap")


def clusters(count, dimensions=8, seed=0):
    """120 vectors around `count` centres, and each one's centre."""
    random = np.random.default_rng(seed)
    labels = np.arange(120) % count
    centres = 3 * random.normal(size=(count, dimensions))
    return centres[labels] + random.normal(size=(120, dimensions)), labels


def separation(points, labels):
    return cross_val_score(LogisticRegression(), points, labels).mean()


def movement(before, after):
    """About 1.4 between unrelated pictures."""
    return np.sqrt(((before - after) ** 2).sum(axis=1).mean())


def test_pca_matches_scikit_learn_up_to_scale():
    vectors, _ = clusters(4)
    expected = pdist(PCA(2).fit_transform(normalize(vectors)))
    found = pdist(fit_projection("pca", vectors, seed=0).points)
    np.testing.assert_allclose(found / found.mean(), expected / expected.mean())


@every_projection
def test_a_small_change_moves_the_picture_a_little_whatever_the_axes(name):
    vectors, _ = clusters(4)
    fitted = fit_projection(name, vectors, seed=0)
    nudged = vectors + np.random.default_rng(1).normal(scale=0.05, size=vectors.shape)
    placed = fitted.place(100 * nudged @ ortho_group.rvs(8, random_state=0))
    assert 0 < movement(fitted.points, placed) < (0.03 if name == "pca" else 0.4)
    assert np.array_equal(fitted.place(vectors), fitted.points)


@every_projection
def test_groups_that_merged_look_merged(name):
    # With half as many dimensions as nodes, a free rotation could part any two groups.
    vectors, labels = clusters(2, dimensions=64)
    fitted = fit_projection(name, vectors, seed=0)
    merged = np.random.default_rng(1).normal(size=vectors.shape)
    assert separation(fitted.points, labels) == 1
    assert separation(fitted.place(merged), labels) < 0.68
    assert separation(fitted.place(clusters(2, dimensions=64, seed=2)[0]), labels) == 1


@every_projection
def test_placements_depend_on_the_seed_and_not_on_history_or_threads(name):
    vectors, other, third = (clusters(3, seed=seed)[0] for seed in range(3))
    fitted, twin = (fit_projection(name, vectors, seed=2**40) for _ in range(2))
    with ThreadPoolExecutor(3) as pool:
        _, first, again = pool.map(fitted.place, [third, other, other])
    assert np.array_equal(fitted.points, twin.points)
    assert np.array_equal(first, again)
    assert np.array_equal(first, twin.place(other))
    reseeded = fit_projection(name, vectors, seed=1).points
    assert np.array_equal(reseeded, fitted.points) == (name not in ("umap", "tsne"))


@every_projection
@pytest.mark.parametrize("size", [1, 2, 3, 8, 9])
def test_tiny_and_degenerate_embeddings(name, size):
    varied = np.random.default_rng(0).normal(size=(size, 2))
    cases = [varied, np.zeros((size, 2)), np.ones((size, 2))]
    for original in cases:
        fitted = fit_projection(name, original, seed=0)
        for points in (fitted.points, *map(fitted.place, cases)):
            assert points.shape == (size, 2)
            assert np.abs(points).max() < 10


@every_projection
def test_hubs_and_nodes_without_links_do_not_squash_the_picture(name):
    vectors, labels = clusters(2)
    vectors[0] *= 1e6
    vectors[100:] = 0
    points = fit_projection(name, vectors, seed=0).points
    assert not points[100:].any()
    assert separation(points[:100], labels[:100]) == 1


def test_nodes_beyond_the_sample_join_their_cluster(monkeypatch):
    monkeypatch.setattr(projection, "_MOST_FOR_LAYOUT", 60)
    vectors, labels = clusters(3)
    assert separation(fit_projection("tsne", vectors, seed=0).points, labels) == 1


def test_bad_requests_name_the_remedy():
    vectors, _ = clusters(2)
    with pytest.raises(FairvizError, match="pca, umap, tsne"):
        fit_projection("mds", vectors, seed=0)
    with pytest.raises(FairvizError, match="same nodes"):
        fit_projection("pca", vectors, seed=0).place(vectors[1:])
