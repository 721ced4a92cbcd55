"""What each fix costs in recall@10, and whether it evens every cell.

    python -m benchmarks.fixes [--splits 3] [--seed 200] [PART or NETWORK ...]

The parts are `table`, `social`, `exposure`, `transfer` and `speed`; all run unless some are named.
The methods were chosen on seeds under 10.
"""

import argparse
import time
from dataclasses import replace
from statistics import mean

import networkx as nx
import numpy as np

import fairviz
from benchmarks.measuring import verdict
from fairviz.evaluation.by_group import ByGroup, GroupScores, group_scores, summarise_groups
from fairviz.evaluation.experiment import Experiment
from fairviz.mitigation.each_list import EachList
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Pipeline, Trial

FIXES = ("calibrated", "reweight", "each-list", "overall")
CONTENDERS = ("spectral", "pagerank", "resource-allocation", "adamic-adar")
# The share of the unfixed recall that the best fix, and `calibrated`, should keep.
AIMS = {
    "workplace": (0.95, 0.92),
    "polblogs": (0.85, 0.78),
    "facebook": (0.98, 0.98),
    "dblp": (0.97, 0.92),
    "copenhagen": (0.97, 0.95),
}
PARTS = ("table", "social", "exposure", "transfer", "speed")


class Bench:
    """One graph's splits. Only the lists are measured, which is far quicker than every metric."""

    def __init__(self, graph: fairviz.Graph, seed: int, splits: int) -> None:
        self.pipeline, self.seed, self.splits = Pipeline(graph), seed, splits

    def trials(self, predictor: str, fix: str) -> list[Trial]:
        settings = Settings.from_keywords(predictor=predictor, fix=fix, seed=self.seed)
        return [Trial(settings, split) for split in range(self.splits)]

    def run(self, predictor: str, fix: str = "none") -> list[Experiment]:
        return [self.pipeline.experiment(trial) for trial in self.trials(predictor, fix)]

    def best_unfixed(self) -> tuple[str, list[Experiment]]:
        return max(((name, self.run(name)) for name in CONTENDERS), key=lambda one: recall(one[1]))

    def groups(self, runs: list[Experiment]) -> ByGroup:
        scores: list[GroupScores] = [group_scores(run) for run in runs]
        return summarise_groups(self.pipeline.graph, scores)

    def worst(self, runs: list[Experiment]) -> float:
        worst = self.groups(runs).worst_cell
        return worst[1] if worst else float("nan")


def recall(runs: list[Experiment]) -> float:
    return mean(float(np.nanmean(run.recalls)) for run in runs)


def table(name: str, bench: Bench) -> None:
    predictor, plain = bench.best_unfixed()
    print(f"{name}, {predictor}: recall {recall(plain):.3f}, worst cell {bench.worst(plain):.2f}")
    kept = {}
    for fix in FIXES:
        runs = bench.run(predictor, fix)
        share, fits = recall(runs) / recall(plain), [run.fixed.fits for run in runs]
        kept[fix] = share if bench.groups(runs).is_even else 0.0
        di = mean(run.list_tally.di_or_limit for run in runs)
        cost = f"  fits {fits}  reached {sum(run.fixed.reached for run in runs)} of {len(runs)}"
        line = f"  {fix:<11} keeps {share:.1%}  worst cell {bench.worst(runs):.2f}  DI {di:.2f}"
        print(line + cost * any(fits), flush=True)
    for title, found, aim in zip(
        ("best fix", "calibrated"),
        (max(kept.values()), kept["calibrated"]),
        AIMS[name],
        strict=True,
    ):
        print(f"  {title}, even and keeping {aim:.0%}: {verdict(found >= aim)}")


def social_network(seed: int, preference: float, size: int = 600) -> fairviz.Graph:
    """Synthetic: twelve communities, uneven degrees of about 16, and a minority of a quarter."""
    random = np.random.default_rng(seed)
    minority, community = random.random(size) < 0.25, random.integers(12, size=size)
    activity = random.lognormal(0, 0.6, size)
    chances = np.outer(activity, activity) * np.where(community[:, None] == community, 30, 1)
    chances *= np.where(minority[:, None] == minority, preference, 1)
    linked = random.random((size, size)) < chances * 16 * size / chances.sum()
    network = nx.from_numpy_array(np.triu(linked, 1).astype(float))
    nx.set_node_attributes(network, dict(enumerate(np.where(minority, "few", "many"))), "group")
    return fairviz.load(network, group="group")


def social(seed: int, splits: int) -> None:
    for number, preference in enumerate((1.4, 1.8, 2.3)):
        bench = Bench(graph := social_network(seed + number, preference), seed, splits)
        for predictor in CONTENDERS[:3]:
            runs = bench.run(predictor, "calibrated")
            share = recall(runs) / recall(bench.run(predictor))
            print(
                f"synthetic, assortativity {graph.assortativity:.2f}, {predictor}: calibrated "
                f"keeps {share:.1%}, worst cell {bench.worst(runs):.2f}: "
                f"{verdict(share >= 0.9 and bool(bench.groups(runs).is_even))}"
            )


def exposure(bench: Bench) -> None:
    for predictor in CONTENDERS:
        least = {
            fix: min(o.mean or 0 for o in bench.groups(bench.run(predictor, fix)).exposure.values())
            for fix in ("none", *FIXES)
        }
        print(f"G3, {predictor}, least exposure:", *(f"{f} {v:.2f}" for f, v in least.items()))


def transfer(name: str, bench: Bench) -> None:
    print(f"{name}: the worst cell of", *CONTENDERS)
    print("  unfixed:", *(f"{bench.worst(bench.run(used)):.2f}" for used in CONTENDERS))
    for fitted in CONTENDERS:
        graphs, cells = [run.fixed for run in bench.run(fitted, "calibrated")], []
        for used in CONTENDERS:
            runs = []
            for trial, fixed in zip(bench.trials(used, "none"), graphs, strict=True):
                plain, scorer = (
                    bench.pipeline.experiment(trial),
                    bench.pipeline._fit(trial, fixed.weights),
                )
                runs.append(
                    replace(plain, scorer=scorer, ranker=bench.pipeline.ranker(trial, scorer))
                )
            cells.append(f"{bench.worst(runs):.2f}")
        print(f"  calibrated for {fitted}:", *cells)


def speed(name: str, bench: Bench) -> None:
    for predictor in CONTENDERS[:3]:
        trial = bench.trials(predictor, "none")[0]
        ranking = bench.pipeline._ranking(trial, bench.pipeline.scorer(trial))
        seconds: list[list[float]] = [[], []]
        for _ in range(4):
            for times, make in zip(seconds, (lambda one: one, EachList), strict=True):
                started = time.process_time()
                make(ranking)()
                times.append(time.process_time() - started)
        ratio = min(seconds[1]) / min(seconds[0])
        print(
            f"{name}, {predictor}: each-list takes {ratio:.2f} times the plain lists:",
            verdict(ratio <= 2),
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--seed", type=int, default=200)
    parser.add_argument("--splits", type=int, default=3)
    given = parser.parse_args()
    if unknown := set(given.names) - {*PARTS, *AIMS}:
        parser.error(f"{unknown} is not among {', '.join((*PARTS, *AIMS))}")
    parts = [name for name in PARTS if name in given.names] or PARTS
    named = [name for name in AIMS if name in given.names]
    for name in (named or AIMS) if {"table", "transfer", "speed"} & set(parts) else ():
        bench = Bench(fairviz.load(name), given.seed, given.splits)
        if "table" in parts:
            table(name, bench)
        if "transfer" in parts and (named or name in ("workplace", "polblogs")):
            transfer(name, bench)
        if "speed" in parts:
            speed(name, bench)
    if "social" in parts:
        social(given.seed, given.splits)
    if "exposure" in parts:
        exposure(Bench(fairviz.load("G3"), given.seed, given.splits))


if __name__ == "__main__":
    main()
