"""Time and held-out AUC of the embedders, beside other Node2Vec implementations.

    pip install --no-deps --target /tmp/rivals node2vec pecanpy numba-progress
    PYTHONPATH=/tmp/rivals python -m benchmarks.embedding [PART ...] [NETWORK ...]

Parts are rivals, embedders, epochs, spectral and scale; networks narrow the first two.
`--no-deps` keeps node2vec from downgrading numpy. Times are processor seconds on one thread.
"""

import os
import sys
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from typing import Any
from unittest import mock

import networkx as nx
import numpy as np
from scipy import sparse
from sklearn.metrics import roc_auc_score
from threadpoolctl import threadpool_limits

import fairviz
from fairviz.graph.views import linked_nodes
from fairviz.measure.splits import make_split
from fairviz.models.embedding import EMBEDDERS, Embedding, embed, node2vec, spectral
from fairviz.models.vectors import VectorScorer
from fairviz.samples import load_sample
from fairviz.samples.blocks import BlockModel

Fit = Callable[..., Embedding]
REAL = ("polblogs", "dblp", "facebook")


def measure(fit: Fit, sample: str, splits: int) -> tuple[float, float]:
    """Mean seconds of the fit alone, and mean held-out AUC."""
    graph, results = load_sample(sample), []
    for index in range(splits):
        split = make_split(graph, 0, index)
        start = time.process_time()
        embedding = fit(split.adjacency, graph.membership, seed=split.seed)
        seconds = time.process_time() - start
        scores = VectorScorer(embedding, split.train).probabilities(split.test.pairs)
        results.append((seconds, roc_auc_score(split.test.linked, scores)))
    mean_seconds, mean_auc = np.mean(results, axis=0)
    return mean_seconds, mean_auc


def package_walks(weights: sparse.csr_array, seed: int) -> list[list[str]]:
    from node2vec import Node2Vec

    graph = nx.from_scipy_sparse_array(weights)
    return Node2Vec(graph, walk_length=15, num_walks=10, quiet=True, seed=seed).walks


def pecanpy_walks(weights: sparse.csr_array, seed: int) -> list[list[str]]:
    # PecanPy takes only annotations from nptyping, which does not import under numpy 2.
    sys.modules.setdefault("nptyping", mock.MagicMock())
    from pecanpy.pecanpy import PreCompFirstOrder

    walker = PreCompFirstOrder(random_state=seed)
    walker.set_node_ids([str(node) for node in range(weights.shape[0])])
    walker.indptr, walker.indices = (
        part.astype(np.uint32) for part in (weights.indptr, weights.indices)
    )
    walker.data = weights.data.astype(np.float32)
    # It counts steps, not nodes.
    return walker.simulate_walks(num_walks=10, walk_length=14)


def rival(
    walk: Callable[..., Any], weights: sparse.csr_array, membership: np.ndarray, seed: int
) -> Embedding:
    """Both rivals hand their walks to gensim; this does so with fairviz's settings."""
    from gensim.models import Word2Vec

    nodes = linked_nodes(weights)
    model = Word2Vec(
        walk(weights[nodes][:, nodes], seed),
        vector_size=node2vec.DIMENSIONS,
        window=node2vec.WINDOW,
        epochs=node2vec.EPOCHS,
        sg=1,
        min_count=1,
        sample=0,
        workers=1,
        seed=seed,
    )
    vectors = np.zeros((weights.shape[0], node2vec.DIMENSIONS))
    vectors[nodes] = model.wv[[str(node) for node in range(len(nodes))]]
    return Embedding(vectors)


def compare(fits: dict[str, Fit]) -> None:
    """A row a fit, with its time as a multiple of that of the one named "node2vec"."""
    for fit in fits.values():
        measure(fit, "G1", 1)  # imports and compiles
    for sample in [name for name in REAL if name in sys.argv] or REAL:
        results = {name: measure(fit, sample, 1) for name, fit in fits.items()}
        for name, (seconds, auc) in results.items():
            ratio = seconds / results["node2vec"][0]
            print(f"{sample:9} {name:17} {seconds:6.2f} s {ratio:6.2f}x  AUC {auc:.3f}", flush=True)


def rivals() -> None:
    fits: dict[str, Fit] = {"node2vec": partial(embed, "node2vec")}
    for module, walk in (("node2vec", package_walks), ("pecanpy", pecanpy_walks)):
        if find_spec(module):
            fits[f"{module} package"] = partial(rival, walk)
        else:
            print(f"{module} is not installed; see the top of this script.")
    compare(fits)


def embedders() -> None:
    compare({name: partial(embed, name) for name in EMBEDDERS})


def epochs() -> None:
    """Node2Vec's AUC on PolBlogs: original, repaired, at floor 0, and two-sided at floor 0."""
    graph = load_sample("polblogs")
    split = make_split(graph, 0, 0)
    repair = partial(fairviz.repair, replace(graph, adjacency=split.adjacency), lam=0.04)
    repairs = (repair(), repair(floor=0), repair(floor=0, two_sided=True))
    for count in (1, 2, 3, 5):
        aucs = []
        for weights in (split.adjacency, *(result._weights for result in repairs)):
            with mock.patch.object(node2vec, "EPOCHS", count):
                embedding = embed("node2vec", weights, graph.membership)
            scores = VectorScorer(embedding, split.train).probabilities(split.test.pairs)
            aucs.append(roc_auc_score(split.test.linked, scores))
        print(f"{count} epochs", *(f"{auc:.3f}" for auc in aucs), flush=True)


def spectral_choices() -> None:
    """The default beside each alternative, one change at a time."""
    choices: dict[str, dict[str, Any]] = {
        "default": {"_ROUNDS": spectral._ROUNDS},
        "τ = 0": {"_REGULARISATION": 1e-12},
        "τ = mean degree": {"_REGULARISATION": 1},
        "80 products": {"_ROUNDS": 20},
        "16 dimensions": {"default_dimensions": lambda size: 16},
        "64 dimensions": {"default_dimensions": lambda size: 64},
    }
    samples = {**dict.fromkeys(REAL, 3), "workplace": 10, "G1": 10, "G3": 10, "G5": 10}
    print(" " * 16, *(f"{sample:>9}" for sample in samples))
    for title, changes in choices.items():
        with mock.patch.multiple(spectral, **changes):
            aucs = [measure(partial(embed, "spectral"), *item)[1] for item in samples.items()]
        print(f"{title:16}", *(f"{auc:9.3f}" for auc in aucs), flush=True)


def scale() -> None:
    for size in (10_000, 100_000):
        inside, across = 18 / size, 2 / size
        graph = BlockModel(
            sizes=(size // 2, size // 2), probabilities=((inside, across), (across, inside))
        ).generate()
        tracemalloc.start()
        start = time.process_time()
        embed("spectral", graph.adjacency, graph.membership)
        seconds, peak = time.process_time() - start, tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(f"spectral, {size:,} synthetic nodes of degree 10: {seconds:.2f} s, {peak >> 20} MB")


if __name__ == "__main__":
    # PecanPy's walks would otherwise run on every core.
    os.environ.setdefault("NUMBA_NUM_THREADS", "1")
    parts = {
        "rivals": rivals,
        "embedders": embedders,
        "epochs": epochs,
        "spectral": spectral_choices,
        "scale": scale,
    }
    with threadpool_limits(1):
        for part in [name for name in sys.argv[1:] if name not in REAL] or parts:
            parts[part]()
