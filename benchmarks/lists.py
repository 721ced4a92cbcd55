"""The speed of making lists, as ratios, and what each predictor finds.

    pip install --no-deps --target /tmp/rivals faiss-cpu implicit tqdm
    git worktree add /tmp/older 4a83a85
    PYTHONPATH=/tmp/rivals python -m benchmarks.lists [PART ...] [--older /tmp/older]

Parts are vectors, networkx, evaluate, large, recall and pagerank. Times are by the wall clock, on
all cores, so run it on an idle machine with no limit on threads. On a busy one, go by the ratios of
processor time, which vectors and evaluate also give.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import networkx as nx
import numpy as np
from scipy import sparse

from benchmarks.measuring import Result, in_fresh_process, peak_megabytes, timed, verdict
from fairviz.graph import Graph
from fairviz.measure import list_metrics, metrics
from fairviz.models.candidates import Candidates
from fairviz.models.cores import on_free_cores
from fairviz.models.embedding import Embedding
from fairviz.models.links import Links
from fairviz.models.lists import Lists, top_k
from fairviz.models.pagerank import LocalPageRank, PageRank
from fairviz.models.predictions import Predictions
from fairviz.models.registry import PREDICTORS
from fairviz.models.scorer import Scorer, Training
from fairviz.models.vectors import VectorScorer
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial
from fairviz.samples import load_sample
from fairviz.samples.blocks import BlockModel

K = 10
SAMPLES = ("workplace", "polblogs", "facebook", "dblp")
WITHOUT_VECTORS = [name for name, one in PREDICTORS.items() if not one.has_vectors]
_EVALUATE = """
import sys, time, fairviz
from fairviz.samples import load_sample
fairviz.evaluate(load_sample("workplace"), splits=2)
for name in sys.argv[2:]:
    graph, wall, processor = load_sample(name), time.perf_counter(), time.process_time()
    fairviz.evaluate(graph, splits=int(sys.argv[1]))
    print(time.perf_counter() - wall, time.process_time() - processor)
"""


def clocked(work: Callable[[], Result]) -> tuple[np.ndarray, Result]:
    """The seconds by the wall clock and of processor time, and the result."""
    started = time.process_time()
    wall, result = timed(work)
    return np.array([wall, time.process_time() - started]), result


def compared(ours: np.ndarray, theirs: np.ndarray, most: float) -> str:
    wall, processor = ours / theirs
    return (
        f"{ours[0]:.2f} s against {theirs[0]:.2f} s, {wall:.2f} times as long, "
        f"{verdict(wall <= most)}; {processor:.2f} times the processor time"
    )


def synthetic(size: int) -> Graph:
    """Two groups, and a mean degree of 10."""
    inside, across = 16 / size, 4 / size
    chances = ((inside, across), (across, inside))
    return BlockModel(sizes=(size // 2, size // 2), probabilities=chances).generate()


def random_vectors(size: int) -> np.ndarray:
    return np.random.default_rng(0).standard_normal((size, 64), dtype=np.float32)


def our_lists(size: int) -> tuple[np.ndarray, float]:
    vectors, candidates = random_vectors(size), Candidates.of(synthetic(size).adjacency)
    scorer = VectorScorer(Embedding(vectors, (vectors, vectors)), None)  # type: ignore[arg-type]
    top_k(scorer, candidates, K, 0, np.arange(2))  # compiles
    seconds, lists = clocked(lambda: top_k(scorer, candidates, K, 0, np.arange(size)))
    for owner in candidates.sample(100, 0):
        scores = np.where(candidates.eligible, vectors.astype(float) @ vectors[owner], -np.inf)
        scores[[owner, *candidates.linked[[owner]].indices]] = -np.inf
        np.testing.assert_allclose(scores[lists.nodes[owner]], np.sort(scores)[: -K - 1 : -1], 1e-5)
    return seconds, peak_megabytes()


def bare_products(size: int) -> np.ndarray:
    """The best of several ways to tile and thread the products, tried first on a few rows."""
    vectors = random_vectors(size)

    def multiply(rows: int, height: int, width: int, spread: Callable[..., object]) -> None:
        def band(top: int) -> None:
            left, out = vectors[top : top + height], np.empty((height, width), dtype=np.float32)
            for first in range(0, size, width):
                right = vectors[first : first + width]
                np.matmul(left, right.T, out=out[: len(left), : len(right)])

        list(spread(band, range(0, rows, height)))  # type: ignore[call-overload]

    tiles = ((256, 512), (256, 1_024), (512, 2_048), (1_024, 8_192))
    ways = [(*tile, spread) for tile in tiles for spread in (map, on_free_cores)]
    best = min(ways, key=lambda way: clocked(partial(multiply, min(size, 4_096), *way))[0][0])
    return clocked(partial(multiply, size, *best))[0]


def faiss_lists(size: int) -> np.ndarray:
    import faiss

    vectors, index = random_vectors(size), faiss.IndexFlatIP(64)
    index.add(vectors)
    # It cannot leave out a node's links, so it has less to do than the others.
    return clocked(lambda: index.search(vectors, K + 1))[0]


def implicit_lists(size: int) -> np.ndarray:
    from implicit.cpu.topk import topk

    vectors, linked = random_vectors(size), sparse.csr_matrix(synthetic(size).adjacency)
    return clocked(lambda: topk(vectors, vectors, K + 1, filter_query_items=linked))[0]


def from_vectors(size: int) -> None:
    ours, megabytes = in_fresh_process(our_lists, size)
    print(f"{size:,} lists: {megabytes:.0f} MB, {verdict(megabytes < 2_000)}")
    for name, package, rival, most in (
        ("the bare products", "numpy", bare_products, 1.5),
        ("faiss's flat index", "faiss", faiss_lists, 1),
        ("implicit's top-k", "implicit", implicit_lists, 1),
    ):
        if find_spec(package) is None:
            print(f"  {package} is not installed")
            continue
        print(f"  {name}: {compared(ours, in_fresh_process(rival, size), most)}")


def fit(name: str, graph: Graph) -> Scorer:
    training = Training(graph, graph.adjacency, None, Settings(), 0)  # type: ignore[arg-type]
    return PREDICTORS[name].fit(training)


def against_networkx(sampled: int = 100) -> None:
    graph = load_sample("facebook")
    candidates, theirs = Candidates.of(graph.adjacency), nx.Graph(graph.adjacency)
    ours, lists = timed(lambda: top_k(fit("resource-allocation", graph), candidates, K, 0), 5)
    owners = candidates.sample(sampled, 0).tolist()

    def best(others: Callable[[int], set[int]], owner: int) -> list[float]:
        pairs = [(owner, other) for other in others(owner) - {owner, *theirs[owner]}]
        return sorted(score for *_, score in nx.resource_allocation_index(theirs, pairs))[::-1][:K]

    print(f"resource allocation, all lists of Facebook: {ours:.3f} s")
    print(f"  networkx is timed on {sampled} owners, and its time scaled to all")
    for asked, others in (
        ("every candidate", lambda _: set(theirs)),
        (
            "only friends of friends",
            lambda owner: set().union(*map(theirs.neighbors, theirs[owner])),
        ),
    ):
        seconds, rows = timed(lambda others=others: [best(others, owner) for owner in owners])  # type: ignore[misc]
        for row, scores in zip(np.searchsorted(lists.owners, owners), rows, strict=True):
            np.testing.assert_allclose(lists.scores[row, : len(scores)], scores, 1e-6)
        ratio = seconds * len(lists.owners) / sampled / ours
        print(f"  {ratio:.0f} times as fast as networkx on {asked}, {verdict(ratio >= 100)}")


def against_older(older: Path | None, splits: int = 2) -> None:
    if older is None:
        print("evaluate: name an older checkout with --older")
        return

    def seconds(checkout: Path) -> np.ndarray:
        printed = subprocess.check_output(
            [sys.executable, "-c", _EVALUATE, str(splits), *SAMPLES],
            cwd=tempfile.gettempdir(),
            env=os.environ | {"PYTHONPATH": str(checkout.resolve())},
        )
        return np.loadtxt(printed.decode().splitlines())

    times = zip(SAMPLES, seconds(Path(__file__).parents[1]), seconds(older), strict=True)
    for name, now, then in times:
        print(f"evaluate {name}, {splits} splits: {compared(now, then, 1.5)}")


def large(size: int) -> None:
    graph = synthetic(size)
    candidates = Candidates.of(graph.adjacency)
    pairs = np.random.default_rng(0).integers(size, size=(3 * size, 2))
    for name in WITHOUT_VECTORS:
        scorer = fit(name, graph)
        top_k(scorer, candidates, K, 0, np.arange(2))  # compiles
        lists, scores = (
            timed(partial(top_k, scorer, candidates, K, 0)),
            timed(partial(scorer.scores, pairs)),
        )
        print(f"{name}: {size:,} lists {lists[0]:.1f} s, {len(pairs):,} pairs {scores[0]:.1f} s")
    print(f"peak {peak_megabytes():.0f} MB")


def recall(splits: int = 5) -> None:
    """Mean recall@10 without a fix, and in brackets the share of places filled by lot."""
    pipelines = [Pipeline(load_sample(name)) for name in SAMPLES]
    print("| |", " | ".join(SAMPLES), "|")
    for name in (name for name, one in PREDICTORS.items() if one.is_quick):
        cells, settings = [], Settings(predictor=name, fix="none")
        for pipeline in pipelines:
            runs = [pipeline.experiment(Trial(settings, split)) for split in range(splits)]
            share, lot = (
                np.mean(np.array(list(map(measure, runs))))
                for measure in (list_metrics.recall_at_k, list_metrics.filled_by_lot)
            )
            cells.append(f"{share:.2f} ({lot:.0%})")
        print(f"| `{name}` |", " | ".join(cells), "|")


def pagerank_choices() -> None:
    """What stopping after five steps changes, and on a large graph what ending thin walks does."""
    for name in (*SAMPLES, "deezer"):
        experiment = Pipeline(load_sample(name)).experiment(
            Trial(Settings(predictor="popularity", fix="none"), 0)
        )
        links = Links(experiment.split.adjacency)
        scorers: dict[str, Scorer] = {"30 steps": PageRank(links, 30), "5 steps": PageRank(links)}
        if links.sparse_rows_at_once:
            scorers = {"5 steps": PageRank(links), "local": LocalPageRank(links)}
        first: Lists | None = None
        for label, scorer in scorers.items():
            candidates = experiment.lists.candidates
            top_k(scorer, candidates, K, 0, np.arange(2))  # compiles
            seconds, lists = timed(
                partial(top_k, scorer, candidates, K, 0, experiment.lists.owners)
            )
            one = replace(experiment, scorer=scorer, lists=Predictions.of(lists, candidates))
            first = first or lists
            same = (lists.nodes[:, :, None] == first.nodes[:, None]).any(axis=2).mean()
            print(
                f"{name}, {label}: {seconds:.2f} s, recall {list_metrics.recall_at_k(one):.3f}, "
                f"AUC {metrics.held_out_auc(one):.3f}, {same:.1%} of the places alike"
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*")
    parser.add_argument("--older", type=Path, help="a checkout to compare evaluate with")
    parser.add_argument("--nodes", type=int, default=100_000, help="for vectors and large")
    given = parser.parse_args()
    parts: dict[str, Callable[[], None]] = {
        "vectors": partial(from_vectors, given.nodes),
        "networkx": against_networkx,
        "evaluate": partial(against_older, given.older),
        "large": partial(large, given.nodes),
        "recall": recall,
        "pagerank": pagerank_choices,
    }
    for part in given.parts or parts:
        parts[part]()
