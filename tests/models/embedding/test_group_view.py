import numpy as np
import pytest
from sklearn.metrics import silhouette_score

from fairviz.models.embedding.projection import fit_projection


@pytest.mark.parametrize("groups", [2, 3])
def test_groups_that_pca_hides_show_and_then_merge(groups):
    random = np.random.default_rng(0)
    membership = random.integers(0, groups, 600)
    # Six teams dominate the vectors; the groups differ by a little, in dimensions of their own.
    merged = np.eye(10)[random.integers(0, 6, 600)] + random.normal(scale=0.02, size=(600, 10))
    apart = merged + 0.35 * np.eye(10)[6 + membership]

    fitted = fit_projection("groups", apart, seed=0, membership=membership)

    assert silhouette_score(fit_projection("pca", apart, seed=0).points, membership) < 0.05
    assert silhouette_score(fitted.points, membership) > 0.25
    assert silhouette_score(fitted.place(merged), membership) < 0.05
    turned = (0.05 * merged + 0.95 * apart) @ np.linalg.qr(random.normal(size=(10, 10)))[0]
    assert np.abs(fitted.place(turned) - fitted.points).max() < 0.15
