"""Writing a million suggestions, and re-ranking a million scores, against pandas.

Run `python -m benchmarks.handing_out`. Times are CPU seconds.
"""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import fairviz

NODES, OFFERED = 50_000, 20


def timed(work: Callable[[], Any]) -> tuple[Any, float]:
    started = time.process_time()
    result = work()
    return result, time.process_time() - started


def main() -> None:
    graph = fairviz.load(f"blocks:sizes={NODES // 2},{NODES // 2}:p=0.0002,0.00005")
    random, ids = np.random.default_rng(0), np.array(graph.ids, dtype=object)
    sources = np.repeat(np.arange(NODES), OFFERED)
    targets = (sources + random.integers(1, NODES, len(sources))) % NODES
    scores = {"source": ids[sources], "target": ids[targets], "score": random.random(len(sources))}
    fairviz.suggest("karate", scores=random.random((34, 34)))  # compiles the kernels
    with tempfile.TemporaryDirectory() as folder:
        given, out = Path(folder, "scores.csv"), Path(folder, "lists.csv")
        pd.DataFrame(scores).to_csv(given, index=False)
        suggestions, ours = timed(lambda: fairviz.suggest(graph, scores=given, top_k=OFFERED))
        _, plain = timed(
            lambda: pd.read_csv(given).sort_values("score").groupby("source").tail(OFFERED)
        )
        print(f"read and re-rank {len(sources):,} rows: {ours:.1f} s; pandas, plain: {plain:.1f} s")
        table = suggestions.to_frame()
        _, ours = timed(lambda: suggestions.save(out))
        _, plain = timed(lambda: table.to_csv(out, index=False))
        print(f"write {len(table):,} rows: {ours:.1f} s, {ours / plain:.2f} times pandas")


if __name__ == "__main__":
    main()
