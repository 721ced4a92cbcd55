"""Synthetic files of scored pairs, whose true rates are known, for the audit's simulations.

`python -m benchmarks.scored_pairs` measures what further rows of such a file cost `suggest`,
against pandas reading them and taking each owner's best. Times are CPU seconds.
"""

import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.special import expit

import fairviz
from fairviz.graph.pairs import draw_pairs
from fairviz.measure.intervals import Estimate

TRUTH_PAIRS = 2_000_000
_RESAMPLES = 200
_OWNERS, _OFFERED, _TOP_K, _ROUNDS = 10_000, (50, 300), 10, 3


@dataclass(frozen=True)
class World:
    """`popularity` is the spread of the nodes' own pull, and `teams` that of a shared team's.

    With `hubs`, some nodes are in far more of the listed pairs than others.
    """

    nodes: int
    pairs: int
    shares: tuple[float, ...] = (0.6, 0.4)
    popularity: float = 0.7
    teams: float = 0.0
    hubs: bool = False


@dataclass(frozen=True, eq=False)
class Sample:
    groups: np.ndarray
    pairs: np.ndarray
    scores: np.ndarray
    labels: np.ndarray

    @property
    def differ(self) -> np.ndarray:
        return np.asarray(self.groups[self.pairs[:, 0]] != self.groups[self.pairs[:, 1]])


def _score(world: World, nodes: int, pairs: np.ndarray, random: np.random.Generator) -> Sample:
    groups = random.choice(len(world.shares), nodes, p=world.shares)
    pull, team = random.normal(0, world.popularity, nodes), random.integers(6, size=nodes)
    first, second = pairs.T
    logits = pull[first] + pull[second] - 1.2 + 0.8 * (groups[first] == groups[second])
    logits += world.teams * (team[first] == team[second]) + random.normal(0, 1, len(pairs))
    labels = random.random(len(pairs)) < expit(logits)
    return Sample(groups, pairs, expit(logits), labels.astype(float))


def draw(world: World, random: np.random.Generator) -> Sample:
    if world.hubs:
        activity = random.lognormal(0, 1.2, world.nodes)
        pairs = random.choice(world.nodes, (world.pairs, 2), p=activity / activity.sum())
        pairs = np.unique(np.sort(pairs[pairs[:, 0] != pairs[:, 1]]), axis=0)
    else:
        pairs = draw_pairs(np.arange(world.nodes), world.pairs, random)
    return _score(world, world.nodes, pairs, random)


def truth(world: World, random: np.random.Generator, pairs: int = TRUTH_PAIRS) -> dict[str, float]:
    """From pairs that share no node, by plain means."""
    sample = _score(world, 2 * pairs, np.arange(2 * pairs).reshape(-1, 2), random)
    yes, differ, real = sample.scores >= 0.5, sample.differ, sample.labels == 1
    ends = np.sort(sample.groups[sample.pairs], axis=1)
    return {
        "DI": yes[differ].mean() / yes[~differ].mean(),
        "parity": yes[differ].mean() - yes[~differ].mean(),
        "TPR gap": yes[differ & real].mean() - yes[~differ & real].mean(),
        "cell": yes[(ends == (0, len(world.shares) - 1)).all(axis=1)].mean(),
    }


def simpler_intervals(sample: Sample, random: np.random.Generator) -> dict[str, Estimate]:
    """DI's interval if pairs were independent, and by the plain bootstrap of nodes."""
    yes, differ, nodes = sample.scores >= 0.5, sample.differ, len(sample.groups)
    di = yes[differ].mean() / yes[~differ].mean()
    error = np.sqrt(sum(1 / yes[side].sum() - 1 / side.sum() for side in (differ, ~differ)))
    counts = random.multinomial(nodes, np.full(nodes, 1 / nodes), _RESAMPLES).T.astype(float, "C")

    def resampled(rows: np.ndarray) -> np.ndarray:
        """How many of these pairs each resample holds: a pair counts once for each two copies."""
        listed = sparse.csr_array((np.ones(rows.sum()), sample.pairs[rows].T), (nodes, nodes))
        return np.asarray(np.einsum("ij,ij->j", listed @ counts, counts))

    sums = np.column_stack(list(map(resampled, (yes & differ, differ, yes & ~differ, ~differ))))
    with np.errstate(all="ignore"):
        low, high = np.nanquantile(
            sums[:, 0] / sums[:, 1] * sums[:, 3] / sums[:, 2], [0.025, 0.975]
        )
    return {
        "DI, independent pairs": Estimate(di, di / np.exp(1.96 * error), di * np.exp(1.96 * error)),
        "DI, node bootstrap": Estimate(di, low, high),
    }


def _scores(graph: fairviz.Graph, offered: int, *, is_shuffled: bool) -> pd.DataFrame:
    """Each owner's candidates with its best first; or random pairs, with text for ids."""
    random, ids = np.random.default_rng(0), np.array(graph.ids, dtype=str if is_shuffled else int)
    if is_shuffled:
        sources, targets = random.integers(_OWNERS, size=(2, _OWNERS * offered))
        scores = random.random(len(sources))
    else:
        sources = np.repeat(np.arange(_OWNERS), offered)
        steps = [random.choice(_OWNERS - 1, offered, replace=False) + 1 for _ in range(_OWNERS)]
        targets = (sources + np.concatenate(steps)) % _OWNERS
        scores = np.sort(random.random((_OWNERS, offered)))[:, ::-1].ravel()
    return pd.DataFrame({"source": ids[sources], "target": ids[targets], "score": scores})


def _with_pandas(path: Path) -> None:
    frame = pd.read_csv(path) if path.suffix == ".csv" else pd.read_parquet(path)
    frame.sort_values("score", ascending=False).groupby("source").head(_TOP_K)


def _seconds(work: Callable[[Path], object], path: Path) -> float:
    started = time.process_time()
    work(path)
    return time.process_time() - started


def main() -> None:
    graph = fairviz.load(f"blocks:sizes={_OWNERS // 2},{_OWNERS // 2}:p=0.001,0.0002")
    millions = _OWNERS * (_OFFERED[1] - _OFFERED[0]) / 1e6

    def with_fairviz(path: Path) -> None:
        fairviz.suggest(graph, scores=path, top_k=_TOP_K)

    for is_shuffled, shape in ((False, "lists, integer ids"), (True, "random pairs, text ids")):
        frames = [_scores(graph, offered, is_shuffled=is_shuffled) for offered in _OFFERED]
        for suffix in ("parquet", "csv"):
            with tempfile.TemporaryDirectory() as folder:
                paths = [Path(folder, f"{offered}.{suffix}") for offered in _OFFERED]
                for frame, path in zip(frames, paths, strict=True):
                    getattr(frame, f"to_{suffix}")(path, index=False)
                runs = [partial(_seconds, work) for work in (with_fairviz, _with_pandas)]
                times = [[list(map(run, paths)) for run in runs] for _ in range(_ROUNDS)]
            ours, plain = np.diff(np.min(times, axis=0)).ravel() / millions
            print(
                f"{suffix}, {shape}: a further million rows cost {ours:.2f} s, and pandas "
                f"{plain:.2f} s: {ours / plain:.1f} times",
                flush=True,
            )


if __name__ == "__main__":
    main()
