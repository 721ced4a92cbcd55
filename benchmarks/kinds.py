"""Directed and two-mode graphs: accuracy without a fix, and what `calibrated` does.

    python -m benchmarks.kinds [--movielens FOLDER] [--splits 5] [--seed 200]

FOLDER has MovieLens 100K as RecBole lays it out; benchmarks/README.md says how to get it.
"""

import argparse
from dataclasses import replace
from pathlib import Path
from statistics import mean
from typing import Any

import numpy as np
from scipy import sparse
from threadpoolctl import threadpool_limits

import fairviz
from benchmarks.measuring import timed, verdict
from fairviz.models.lists import Lists
from fairviz.models.predictions import Predictions
from fairviz.run.execution.runner import LocalRunner
from fairviz.run.measurement import Effect, sweep
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial

PREDICTORS = ("spectral", "pagerank", "resource-allocation", "popularity")
# ALS is given its best of these: the number of factors, and the regularisation.
_ALS = [(factors, penalty) for factors in (16, 32, 64) for penalty in (0.01, 30.0)]


def calibrated(graph: fairviz.Graph, **settings: Any) -> Effect:
    chosen = Settings.from_keywords(fix="calibrated", **settings)
    return sweep(graph, chosen, [0], LocalRunner().scores)[0]


def means(effect: Effect, metric: str) -> list[float]:
    """Before and after. Fairness is of the served lists, and recall of the splits."""
    return [side.leading[metric].mean or 0 for side in effect.sides]


def directed(settings: dict[str, Any]) -> None:
    undirected = fairviz.evaluate(fairviz.load("polblogs"), fix="none", **settings)
    flat = undirected.before["recall_at_k"].mean or 0
    effect = calibrated(fairviz.load("polblogs-directed"), **settings)
    (before, after), lists = means(effect, "recall_at_k"), effect.after.served
    print(f"PolBlogs: recall {before:.3f} directed, {flat:.3f} flat: {verdict(before > flat)}")
    cells = [one.mean or 0 for one in lists.groups.cells.values()]
    print(
        f"  calibrated: recall {after:.3f}, cells from {min(cells):.2f} to {max(cells):.2f}, "
        f"DI {lists.parity.mean:.2f}: {verdict(lists.verdict.reached)}"
    )


def two_mode(graph: fairviz.Graph, settings: dict[str, Any], has_target: bool = False) -> None:
    print(f"{graph.name}: recall, distance above chance and overlap, unfixed and calibrated")
    for predictor in PREDICTORS:
        effect = calibrated(graph, predictor=predictor, **settings)
        (recall, kept), (apart, left), (was, now) = (
            means(effect, name) for name in ("recall_at_k", "distance_above_chance", "overlap")
        )
        line = (
            f"  {predictor:20} {recall:.3f} → {kept:.3f} ({kept / recall:.1%} kept), {apart:.3f} → "
            f"{left:.3f} ({1 - left / apart:.0%} removed), {was:.2f} → {now:.2f}, strength "
            f"{effect.after.served.strength:.2f}"
        )
        if has_target and predictor == "spectral":
            line += f": {verdict(left <= apart / 4 and kept >= 0.97 * recall)}"
        print(line, flush=True)


def beside_als(graph: fairviz.Graph, settings: dict[str, Any]) -> None:
    """The time is for training and every person's list, from the same training links."""
    from implicit.als import AlternatingLeastSquares

    pipeline, first = Pipeline(graph), graph.first_item
    chosen = Settings.from_keywords(fix="none", **settings)
    trials = [Trial(chosen, split) for split in range(chosen.splits)]
    pipeline.predictions(trials[0])  # compiles and imports

    def ours(trial: Trial) -> Lists:
        ranking = pipeline._ranking(trial, pipeline._fit(trial, pipeline.adjacency(trial)))
        return ranking()

    def als(trial: Trial, factors: int, penalty: float) -> Lists:
        has = sparse.csr_matrix(pipeline.adjacency(trial)[:first, first:], dtype=np.float32)
        with threadpool_limits(1, "blas"):  # as implicit asks, since it has threads of its own
            model = AlternatingLeastSquares(factors, penalty, random_state=0, use_gpu=False)
            model.fit(has, show_progress=False)
            items, scores = model.recommend(np.arange(first), has, N=chosen.top_k)
        return Lists(np.arange(first), items + first, scores, np.zeros(items.shape, dtype=bool))

    def recall(trial: Trial, lists: Lists) -> float:
        experiment = pipeline.experiment(trial)
        theirs = replace(experiment, lists=Predictions.of(lists, experiment.lists.candidates))
        return float(np.nanmean(theirs.accuracy.recalls))

    for shape in (None, *_ALS):
        runs = [timed(lambda t=t, s=shape: als(t, *s) if s else ours(t)) for t in trials]  # type: ignore[misc]
        name = f"ALS, {shape[0]} factors, penalty {shape[1]:g}" if shape else chosen.model.name
        share = mean(recall(trial, lists) for trial, (_, lists) in zip(trials, runs, strict=True))
        print(f"  {name:32} recall {share:.3f} in {mean(seconds for seconds, _ in runs):.2f} s")


def movielens(folder: Path) -> fairviz.Graph:
    links, people = folder / "ml-100k.inter", folder / "ml-100k.user"
    return fairviz.load(links, nodes=people, group="gender:token", kind="two-mode")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--movielens", type=Path)
    parser.add_argument("--splits", type=int, default=5)
    parser.add_argument("--seed", type=int, default=200)
    given = parser.parse_args()
    settings = {"splits": given.splits, "seed": given.seed}
    directed(settings)
    two_mode(fairviz.load("job-board"), settings)
    if folder := given.movielens:
        graph = movielens(folder)
        two_mode(graph, settings, has_target=True)
        beside_als(graph, settings)


if __name__ == "__main__":
    main()
