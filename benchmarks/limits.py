"""The solver of `overall` against HiGHS, with many groups, and on a large graph.

    python -m benchmarks.limits [highs] [groups] [large] [spread] [--nodes 100000]

Times are processor times with the model already trained, and the kernels compiled. The constants
were chosen on seeds under 10. `python -m benchmarks.fixes table` has the recall without a limit.
"""

import argparse
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import networkx as nx
import numpy as np

import fairviz
from benchmarks.fixes import AIMS, CONTENDERS, Bench, social_network
from benchmarks.lists import synthetic
from benchmarks.measuring import Result, in_fresh_process, peak_megabytes, verdict
from fairviz.fixes.fix import Serving
from fairviz.fixes.limits import Limits
from fairviz.fixes.overall import Overall
from fairviz.models.lists import Ranking
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline
from fairviz.run.trial import Trial
from tests.fixes.oracle import Programme

SEED = 200


def clocked(work: Callable[[], Result], repeats: int = 1) -> tuple[float, Result]:
    """The least processor time, and the result."""
    seconds = []
    for _ in range(repeats):
        started = time.process_time()
        result = work()
        seconds.append(time.process_time() - started)
    return min(seconds), result


def ranking_of(graph: fairviz.Graph, **settings: Any) -> Ranking:
    trial = Trial(Settings(fix="none", seed=SEED, **settings))
    return Pipeline(graph).ranker(trial)  # type: ignore[return-value]


def against_highs() -> None:
    """A synthetic company in which a mentor is more senior, and some 100,000 pairs are eligible."""
    graph, random = social_network(SEED, 2.3, 530), np.random.default_rng(SEED)
    columns = {"level": random.integers(4, size=530), "origin": random.random(530) < 0.3}
    graph = replace(graph, attributes={n: tuple(map(str, v)) for n, v in columns.items()})
    serving = Serving(graph, Limits(protect=("origin",), cap=20))
    for predictor in CONTENDERS[:3]:
        ranking = ranking_of(graph, predictor=predictor, eligible=("target.level > source.level",))
        ours, fix = clocked(partial(Overall, ranking, serving), 4)
        programme = Programme(fix)
        worth, off = programme.judge(fix())
        runs = [clocked(partial(programme.optimum, way)) for way in ("highs-ds", "highs-ipm")]
        (theirs, optimum), times = min(runs), " and ".join(f"{one[0]:.1f}" for one in runs)
        print(
            f"{predictor}, {len(programme.pairs):,} pairs: {worth / optimum:.2%} of the optimum "
            f"(bound {fix.solution.bound / optimum:.2%}), {off:.0f} places off, "
            f"{verdict(worth >= 0.99 * optimum and not off)}; {ours:.3f} s against {times} s by "
            f"simplex and interior point, {theirs / ours:.0f} times sooner, "
            f"{verdict(theirs >= 20 * ours)}"
        )


def in_groups(count: int, size: int = 4_000) -> fairviz.Graph:
    """Synthetic, with a mean degree of 16, half of it within the node's group."""
    chances = np.full((count, count), 8 / size) + np.eye(count) * 8 * count / size
    groups = np.arange(size) % count
    linked = np.random.default_rng(SEED).random((size, size)) < chances[groups][:, groups]
    network = nx.from_edgelist(np.argwhere(np.triu(linked, 1)).tolist())
    nx.set_node_attributes(network, {node: f"g{groups[node]}" for node in network}, "group")
    return fairviz.load(network, group="group")


def many_groups() -> None:
    times = {}
    for count in (5, 50, 200):
        ranking = ranking_of(graph := in_groups(count))
        times[count], fix = clocked(partial(Overall, ranking, Serving(graph)), 3)
        solution = fix.solution
        print(
            f"{count} groups: {times[count]:.2f} s, {times[count] / times[5]:.1f} times as long as "
            f"five, gap {1 - solution.worth / solution.bound:.2%}, {solution.places_off} places off"
        )
    print("fifty within 3 times five:", verdict(times[50] <= 3 * times[5]))
    seconds, _ = clocked(lambda: fairviz.repair(graph, fix="calibrated"))
    print(f"calibrated with 200 groups: {seconds:.0f} s")


def _large(size: int, predictor: str) -> str:
    for graph in (synthetic(6_000), synthetic(size)):  # the first compiles
        ranking = ranking_of(graph, predictor=predictor)
        plain, lists = clocked(ranking)
        ours, fix = clocked(partial(Overall, ranking, Serving(graph, Limits(cap=15))))
    before, after = (np.bincount(one.pairs[:, 1]).max() for one in (lists, fix()))
    solution, megabytes = fix.solution, peak_megabytes()
    return (
        f"{size:,} nodes, {predictor}: greatest load {before} to {after}, gap "
        f"{1 - solution.worth / solution.bound:.2%}, {solution.places_off} places off; "
        f"{ours:.0f} s against {plain:.1f} s, {ours / plain:.1f} times the plain lists, "
        f"{verdict(ours <= 5 * plain)}; {megabytes:.0f} MB, {verdict(megabytes < 4_000)}"
    )


def spread() -> None:
    for name in AIMS:
        bench = Bench(fairviz.load(name), SEED, 3)
        predictor = max(CONTENDERS, key=bench.recall)
        plain, each = bench.recall(predictor), bench.recall(predictor, "each-list")
        ours = bench.recall(predictor, "overall", spread=True)
        bands = bench.served(predictor, "overall", spread=True).bands
        print(
            f"{name}, {predictor}: spread keeps {ours / plain:.1%} and each-list "
            f"{each / plain:.1%}, {verdict(ours > each)}; every band even: "
            f"{verdict(all(band.findings.tally.is_even() for band in bands))}"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*")
    parser.add_argument("--nodes", type=int, default=100_000, help="for large")
    parser.add_argument("--predictor", default="spectral", help="for large")
    given = parser.parse_args()
    parts: dict[str, Callable[[], None]] = {
        "highs": against_highs,
        "groups": many_groups,
        "large": lambda: print(in_fresh_process(_large, given.nodes, given.predictor)),
        "spread": spread,
    }
    for part in given.parts or parts:
        parts[part]()
