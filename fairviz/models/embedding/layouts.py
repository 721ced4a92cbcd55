"""t-SNE and UMAP from a given starting picture, seeded and safe to call from several threads."""

import threading
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from fairviz.cancel import checkpoint

# From (N, d) rows, an (N, 2) start with unit spread, a seed and `gently` to (N, 2) points.
# A gentle layout adjusts a finished picture; the usual settings would deal its clusters anew.
Layout: TypeAlias = Callable[[np.ndarray, np.ndarray, int, bool], np.ndarray]

# UMAP's parallel kernels abort the process if two threads enter them under numba's workqueue.
_UMAP_LOCK = threading.Lock()


def tsne(rows: np.ndarray, start: np.ndarray, seed: int, gently: bool) -> np.ndarray:
    from sklearn.manifold import TSNE
    from threadpoolctl import threadpool_limits

    model = TSNE(
        perplexity=min(30, (len(rows) - 1) / 3),
        init=(start * (0.5 * len(rows) ** 0.5 if gently else 1e-4)).astype(np.float32),
        # Without any exaggeration, groups that have merged would stay where they started.
        early_exaggeration=4 if gently else 12,
        learning_rate=len(rows) / 12 if gently else "auto",
        max_iter=350 if gently else 500,
        random_state=seed,
    )
    # With more threads the order of a sum, and so the picture, would vary between runs.
    with threadpool_limits(1, user_api="openmp"):
        return np.asarray(model.fit_transform(rows), dtype=np.float64)


def umap(rows: np.ndarray, start: np.ndarray, seed: int, gently: bool) -> np.ndarray:
    with _UMAP_LOCK:
        checkpoint()
        from umap import UMAP

        model = UMAP(
            n_neighbors=min(15, len(rows) // 2),
            min_dist=0.3,
            init=start,
            n_epochs=200,
            learning_rate=0.1 if gently else 1.0,
            random_state=seed,
            n_jobs=1,
            compatibility_layout=True,
        )
        return np.asarray(model.fit_transform(rows), dtype=np.float64)
