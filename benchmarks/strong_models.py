"""The blend and EASE beside the other predictors.

    python -m benchmarks.strong_models PART [--on SAMPLE ...] [--splits 3] [--seed 200] [--slow]

The blend was developed on seed 0, and without the office network and Deezer. `--slow` adds
Node2Vec and CNE to the rivals. The part `ease` takes `--movielens FOLDER`, as `kinds` does.
"""

import argparse
import time
from dataclasses import replace
from pathlib import Path
from statistics import mean
from typing import Any

import networkx as nx
import numpy as np

import fairviz
from benchmarks.kinds import beside_als, movielens
from benchmarks.lists import clocked, compared, synthetic
from benchmarks.measuring import in_fresh_process, peak_megabytes, verdict
from fairviz.api.arguments import settings_from
from fairviz.models.registry import PREDICTORS
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline
from fairviz.run.trial import Trial, trials
from fairviz.samples.catalogue import CATALOGUE


def recall_of(pipeline: Pipeline, settings: Settings) -> float:
    return mean(np.nanmean(pipeline.experiment(t).accuracy.recalls) for t in trials(settings))


def beside_the_best(graph: fairviz.Graph, unfixed: Settings, slow: bool, even: bool) -> None:
    pipeline, blend = Pipeline(graph), replace(unfixed, predictor="blend")
    earlier = {
        name: recall_of(pipeline, replace(unfixed, predictor=name))
        for name, model in PREDICTORS.items()
        if (model.is_quick or (slow and name in ("node2vec", "cne"))) and not model.refusal(graph)
    }
    best, ours = max(earlier, key=earlier.__getitem__), recall_of(pipeline, blend)
    tested = pipeline.experiment(Trial(blend, 0))
    expected = np.sum(tested.scorer.probabilities(tested.lists.pairs))  # type: ignore[arg-type]
    line = (
        f"{graph.name}: spectral {earlier['spectral']:.3f}, {best} {earlier[best]:.3f}, blend "
        f"{ours:.3f} ({ours / earlier[best]:.3f} times); its first split's lists expect "
        f"{expected:.0f} links and hold {tested.accuracy.is_listed.sum()}"
    )
    if even:
        fixed = replace(blend, fix="overall")
        kept, tally = recall_of(pipeline, fixed), pipeline.experiment(Trial(fixed, 0)).list_tally
        di = float(tally.di)  # type: ignore[arg-type]
        line += f"; with overall {kept:.3f} ({kept / earlier[best]:.3f} times), DI {di:.2f}"
    print(line, flush=True)


def speed() -> None:
    graph, totals = fairviz.load("facebook"), dict.fromkeys(("blend", "spectral"), np.zeros(2))
    for name in totals:
        fairviz.suggest("workplace", predictor=name, fix="none")  # compiles and imports
    for name in [*totals] * 3:
        seconds, _ = clocked(lambda n=name: fairviz.suggest(graph, predictor=n, fix="none"))  # type: ignore[misc]
        totals[name] = totals[name] + seconds / 3
    print(f"Facebook, blend against spectral: {compared(*totals.values(), 10)}")  # type: ignore[call-arg, arg-type]


def _all_lists(size: int) -> tuple[float, float]:
    graph = synthetic(size)
    fairviz.suggest("workplace", predictor="blend", fix="none")
    started = time.process_time()
    fairviz.suggest(graph, predictor="blend", fix="none")
    return time.process_time() - started, peak_megabytes()


def growth() -> None:
    (few, _), (many, peak) = (in_fresh_process(_all_lists, size) for size in (10_000, 100_000))
    print(f"10,000 nodes take {few:.0f} s of processor time, and 100,000 take {many:.0f} s")
    print(f"{many / few:.1f} times, in {peak:,.0f} MB: {verdict(many <= 15 * few and peak < 4000)}")


def by_position(size: int, reach: float, seed: int) -> fairviz.Graph:
    """Nodes in a square link with a chance that falls with distance, to a mean degree of 8."""
    random = np.random.default_rng(seed)
    places = random.random((size, 2))
    near = np.triu(np.exp(-((places[:, None] - places) ** 2).sum(axis=2) / reach**2), 1)
    network = nx.from_numpy_array(random.random(near.shape) < near * 4 * size / near.sum())
    for node, (x, y) in enumerate(places):
        network.nodes[node].update(x=x, y=y, group=str(node % 2))
    return fairviz.load(network, group="group", weight=False)


class Nearest:
    """The best that any model can do on such a graph."""

    def fit(self, graph: fairviz.Graph) -> "Nearest":
        self.places = np.array([graph.attributes[name] for name in "xy"], dtype=float).T
        return self

    def score(self, sources: np.ndarray) -> np.ndarray:
        return -((self.places[sources, None] - self.places) ** 2).sum(axis=2)


def features(unfixed: Settings) -> None:
    for reach in (0.06, 0.1, 0.15):
        pipeline = Pipeline(by_position(1_000, reach, unfixed.seed))
        blend = replace(unfixed, predictor="blend")
        without = recall_of(pipeline, blend)
        scores = [pipeline.scores(t).values for t in trials(replace(blend, features=("x", "y")))]
        usual, new = (mean(s[name] for s in scores) for name in ("recall_at_k", "newcomer_recall"))  # type: ignore[type-var]
        ceiling = recall_of(pipeline, settings_from("", {**vars(unfixed), "predictor": Nearest()}))
        print(
            f"reach {reach}: recall {without:.3f}, by true distance {ceiling:.3f}, with the "
            f"position {usual:.3f} "
            f"({usual / without:.2f} times), of newcomers {new:.3f}",  # type: ignore[operator]
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=("recall", "even", "speed", "growth", "features", "ease"))
    parser.add_argument("--on", nargs="+", choices=CATALOGUE, default=list(CATALOGUE))
    parser.add_argument("--splits", type=int, default=3)
    parser.add_argument("--seed", type=int, default=200)
    parser.add_argument("--slow", action="store_true")
    parser.add_argument("--movielens", type=Path)
    given = parser.parse_args()
    shared: dict[str, Any] = {"splits": given.splits, "seed": given.seed}
    unfixed = Settings(fix="none", **shared)
    if given.part in ("recall", "even"):
        for graph in (one for one in map(fairviz.load, given.on) if not one.kind.has_items):
            beside_the_best(graph, unfixed, given.slow, given.part == "even")
    elif given.part == "ease":
        beside_als(movielens(given.movielens), {**shared, "predictor": "ease"})
    else:
        {"speed": speed, "growth": growth, "features": lambda: features(unfixed)}[given.part]()


if __name__ == "__main__":
    main()
