"""How often the intervals of a split by time hold the truth: `python -m benchmarks.later_links`.

Every round draws a new synthetic population, whose links form in a random order. The truth is the
mean over all rounds. One cut has the same intervals as the user's own test links.
"""

import argparse
from collections import defaultdict

import numpy as np

import fairviz
from fairviz.graph import Graph, Kind
from fairviz.measure.intervals import Estimate, change, estimate
from fairviz.run.settings import BY_TIME, Settings
from fairviz.run.steps import Pipeline
from fairviz.run.trial import trials

_PEOPLE, _ITEMS, _ROWS, _CUTS = 300, 150, 4_000, 5
_MODELS = ("spectral", "popularity")


def _population(kind: Kind, random: np.random.Generator) -> Graph:
    """Nodes on a ring link to those nearby, and some are far more active than others."""
    people = random.random(_PEOPLE)
    others = random.random(_ITEMS) if kind.has_items else people
    gap = np.abs(people[:, None] - others)
    activity = random.lognormal(0, 0.6, _PEOPLE)
    chance = activity[:, None] * (np.exp(-np.minimum(gap, 1 - gap) / 0.03) + 0.01)
    drawn = random.choice(chance.size, _ROWS, p=chance.ravel() / chance.sum())
    rows = zip(*np.divmod(drawn, len(others)), range(_ROWS), strict=True)
    text = "source,target,t\n" + "".join(f"{a},{b},{time}\n" for a, b, time in rows)
    groups = {node: "ab"[node % 2] for node in range(_PEOPLE)}
    return fairviz.load(text, nodes=groups, kind=kind.value, time="t", weight=False)


def _figures(graph: Graph) -> dict[str, Estimate]:
    pipeline = Pipeline(graph)
    every = (Settings(fix="none", predictor=name, split=BY_TIME, splits=_CUTS) for name in _MODELS)
    own, popular = ([pipeline.scores(t).values for t in trials(one)] for one in every)
    figures = {}
    for cuts in (1, _CUTS):
        recalls = [[one["recall_at_k"] for one in side[:cuts]] for side in (popular, own)]
        figures[f"recall, {cuts} cuts"] = estimate(recalls[1])
        figures[f"lead in recall, {cuts} cuts"] = change(*recalls)
        figures[f"AUC, {cuts} cuts"] = estimate([one["auc"] for one in own[:cuts]])
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=100)
    rounds = parser.parse_args().rounds
    for kind in Kind:
        found: dict[str, list[tuple[float | None, ...]]] = defaultdict(list)
        for seed in range(rounds):
            for name, one in _figures(_population(kind, np.random.default_rng(seed))).items():
                found[name].append((one.mean, one.low, one.high))
        for name, rows in found.items():
            means, low, high = np.array(rows, dtype=float).T
            covered = np.mean((low <= means.mean()) & (means.mean() <= high))
            print(f"{kind.value:<11} {name:<24} mean {means.mean():.3f}  covered {covered:.0%}")


if __name__ == "__main__":
    main()
