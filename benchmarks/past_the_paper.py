"""One setting for PolBlogs, Facebook and DBLP: chosen on some seeds, reported on five others.

Run `python -m benchmarks.past_the_paper STEP`. The steps, in order:

    search      a wide grid under the cheap spectral embedder, on CHOOSING
    refine      its winner under Node2Vec, at a few λ, on CHOOSING
    confirm     the recommended method, which is the winner of `refine`, on REPORTING
    spectral    the winner of `search`, on REPORTING
"""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import product
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.measuring import verdict
from fairviz.comparison.methods import METHODS
from fairviz.evaluation.catalogue import METRICS
from fairviz.evaluation.intervals import estimate
from fairviz.evaluation.metrics import auc
from fairviz.evaluation.values import Undefined, Value
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Pipeline, Trial
from fairviz.reproduce.plan import REAL
from fairviz.samples import load_sample

# Each seed gives one split, and the embedder's start on it.
CHOOSING = (0, 1, 2)
REPORTING = (101, 102, 103, 104, 105)
FINALISTS = 12
# Each aim's range, and the unit in which a miss counts.
AIMS = {"di": (0.95, 1.05, 0.05), "rb": (0.45, 0.55, 0.05), "loss": (-1.0, 0.02, 0.02)}
GRID: dict[str, tuple[Any, ...]] = {
    "lam": (0.03,),
    "group_weights": ("equal", "size"),
    "two_sided": (False, True),
    "strength": (0.7, 0.85, 1.0),
    "floor": (0.0, 0.1, 0.25),
    "dimensions": (8, 16, None),
}
SEARCH_WINNER = Settings(lam=0.03, floor=0.1, two_sided=True, group_weights="size", dimensions=16)
REFINED_LAMS = (0.03, 0.06, 0.1)


@cache
def pipeline_of(network: str) -> Pipeline:
    return Pipeline(load_sample(network))


@cache
def score(network: str, trial: Trial) -> dict[str, float]:
    """AUC, DI and RB only, which takes half the time of all metrics. Undefined is NaN."""
    found = pipeline_of(network).experiment(trial)
    return {name: _number(METRICS[name].measure(found)) for name in ("auc", "di", "rb")}


def _number(value: Value) -> float:
    return np.nan if isinstance(value, Undefined) else value


def unrepaired(settings: Settings, seed: int) -> Trial:
    plain = Settings(predictor=settings.predictor, dimensions=settings.dimensions, seed=seed)
    return Trial(plain.unfixed, 0)


def reached(network: str, settings: Settings, seed: int) -> dict[str, float]:
    """The repair's figures, and its loss against the same embedder at the same size."""
    if len(pipeline_of(network).graph.groups) == 2:
        settings = replace(settings, group_weights="equal")  # no effect here, so share the work
    after = score(network, Trial(replace(settings, seed=seed), 0))
    return after | {"loss": score(network, unrepaired(settings, seed))["auc"] - after["auc"]}


def ranked(
    candidates: Sequence[Settings],
    seeds: Sequence[int],
    shown: int,
    *,
    networks: Sequence[str] = REAL,
) -> list[Settings]:
    """Best first, by the sum over networks and aims of how far the mean falls outside."""
    # In this order one coupling serves many candidates before the cache drops it.
    runs = {(n, s, c): reached(n, c, s) for n, s, c in product(networks, seeds, candidates)}

    def mean(candidate: Settings, network: str, name: str) -> float:
        return float(np.mean([runs[network, seed, candidate][name] for seed in seeds]))

    def miss(candidate: Settings) -> float:
        outside = [
            abs(value - np.clip(value, low, high)) / unit
            for network in networks
            for name, (low, high, unit) in AIMS.items()
            for value in [mean(candidate, network, name)]
        ]
        return float(np.nan_to_num(np.sum(outside), nan=np.inf))

    order = sorted(candidates, key=miss)
    print(
        f"\n{len(order)} settings on seeds {seeds}. AUC, loss, DI and RB on {', '.join(networks)}:"
    )
    for candidate in order[:shown]:
        cells = (
            " ".join(
                f"{mean(candidate, network, name):6.3f}" for name in ("auc", "loss", "di", "rb")
            )
            for network in networks
        )
        words = " ".join(candidate.command_words())
        print(f"miss {miss(candidate):5.2f} | {' | '.join(cells)} | {words}", flush=True)
    return order


def search() -> None:
    wide = [Settings(**dict(zip(GRID, values, strict=True))) for values in product(*GRID.values())]
    finalists = ranked(wide, CHOOSING[:1], len(wide))[:FINALISTS]
    best = ranked(finalists, CHOOSING, FINALISTS)[0]
    print("\nChosen:", *best.command_words())


def refine() -> None:
    """Node2Vec is too slow for a grid, so only λ varies, and on the network where it matters."""
    walked = replace(SEARCH_WINNER, predictor="node2vec", dimensions=None)
    candidates = [replace(walked, lam=lam) for lam in REFINED_LAMS]
    best = ranked(candidates, CHOOSING, len(candidates), networks=("polblogs",))[0]
    print("\nChosen:", *best.command_words())


def parity_by_rank(network: str, seed: int) -> float:
    """The AUC left to the unrepaired default if it knew the groups and were made exactly fair.

    Each score becomes its rank among uniform pairs of the same kind, within or across groups,
    which gives DI 1 at every threshold and changes no order within a kind.
    """
    pipeline = pipeline_of(network)
    split, groups = pipeline.split(seed, 0), pipeline.graph.membership
    predictor = pipeline.scorer(unrepaired(Settings(), seed)).scores
    scores, uniform = predictor(split.test.pairs), predictor(split.uniform)
    for differ in (False, True):
        tested, drawn = (
            (groups[pairs[:, 0]] != groups[pairs[:, 1]]) == differ
            for pairs in (split.test.pairs, split.uniform)
        )
        scores[tested] = np.searchsorted(np.sort(uniform[drawn]), scores[tested]) / drawn.sum()
    return auc(split.test.linked, scores)


def confirm() -> None:
    report(METHODS["recommended"].trial(Settings(), 0).settings)


def spectral() -> None:
    report(SEARCH_WINNER)


def report(settings: Settings) -> None:
    print(*settings.command_words(), f"on seeds {REPORTING}, with 95% intervals")
    for network in REAL:
        runs = []
        for seed in REPORTING:
            before = score(network, unrepaired(settings, seed))
            runs.append(
                {f"{name} unrepaired": value for name, value in before.items()}
                | reached(network, settings, seed)
                | {
                    "auc of unrepaired spectral": score(network, unrepaired(Settings(), seed))[
                        "auc"
                    ],
                    "the same, made fair by rank": parity_by_rank(network, seed),
                }
            )
        print(f"\n{network}")
        for name in runs[0]:
            found = estimate([run[name] for run in runs])
            line = f"  {name:30} {found.mean:.3f} ({found.low:.3f} to {found.high:.3f})"
            if name in AIMS and found.mean is not None:
                line += f" {verdict(AIMS[name][0] <= found.mean <= AIMS[name][1])}"
            print(line, flush=True)


if __name__ == "__main__":
    steps = {step.__name__: step for step in (search, refine, confirm, spectral)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("step", choices=steps)
    with threadpool_limits(1):
        steps[parser.parse_args().step]()
