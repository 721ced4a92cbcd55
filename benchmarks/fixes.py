"""What each fix costs in recall@10 on splits, and whether its served lists reach the goal.

    python -m benchmarks.fixes [--splits 3] [--seed 200] [PART or NETWORK ...]

The parts are `table`, `social`, `exposure`, `transfer`, `agreement` and `speed`; all run unless
some are named. The methods were chosen on seeds under 10.
"""

import argparse
import time
from statistics import mean
from typing import Any

import networkx as nx
import numpy as np

import fairviz
from benchmarks.measuring import verdict
from fairviz.fixes.each_list import EachList
from fairviz.measure.served import Served
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline
from fairviz.run.trial import Trial, trials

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
PARTS = ("table", "social", "exposure", "transfer", "agreement", "speed")


class Bench:
    """One graph. Only its lists are measured, which is far quicker than every metric."""

    def __init__(self, graph: fairviz.Graph, seed: int, splits: int) -> None:
        self.pipeline, self.seed, self.splits = Pipeline(graph), seed, splits

    def trial(self, predictor: str, fix: str = "none", **limits: Any) -> Trial:
        return Trial(
            Settings.from_keywords(
                predictor=predictor, fix=fix, seed=self.seed, splits=self.splits, **limits
            )
        )

    def served(self, predictor: str, fix: str = "none", **limits: Any) -> Served:
        return self.pipeline.served(self.trial(predictor, fix, **limits))

    def recall(self, predictor: str, fix: str = "none", **limits: Any) -> float:
        runs = map(self.pipeline.experiment, trials(self.trial(predictor, fix, **limits).settings))
        return mean(float(np.nanmean(run.accuracy.recalls)) for run in runs)


def worst(lists: Served) -> str:
    cell = lists.groups.worst_cell
    return f"{cell[1]:.2f}" if cell else "undefined"


def agreement(name: str, bench: Bench) -> None:
    """Of the default model, under the fixes that need no groups when serving."""
    plain = bench.served("spectral")
    own, best = plain.estimates["agreement"].mean or 1.0, 0.0
    print(f"{name}: agreement {own:.3f}, DI {plain.parity.mean:.2f}, worst cell {worst(plain)}")
    choices = [("reweight", 0.0)]
    choices += [(fix, lam) for fix in ("repair", "calibrated") for lam in (0.0, 0.01, 0.1, 1.0)]
    for fix, lam in choices:
        settings = Settings(fix=fix, lam=lam, keep_even=True, seed=bench.seed)
        lists = bench.pipeline.served(Trial(settings))
        value = lists.estimates["agreement"].mean or 0.0
        best = max(best, value / own if lists.verdict.reached else 0.0)
        goal = verdict(lists.verdict.reached)
        print(
            f"  {fix:<11} λ {lam:<5g} agreement {value:.3f} ({value / own:.1%})  DI "
            f"{lists.parity.mean:.2f}  worst cell {worst(lists)}  goal {goal}"
        )
    print(f"  the best that reaches the goal keeps {best:.1%} (aim 95%): {verdict(best >= 0.95)}")


def table(name: str, bench: Bench) -> None:
    predictor = max(CONTENDERS, key=bench.recall)
    plain, kept = bench.recall(predictor), {}
    print(f"{name}, {predictor}: recall {plain:.3f}, worst cell {worst(bench.served(predictor))}")
    for fix in FIXES:
        lists, share = bench.served(predictor, fix), bench.recall(predictor, fix) / plain
        kept[fix] = share if lists.verdict.reached else 0.0
        print(
            f"  {fix:<11} keeps {share:.1%}  worst cell {worst(lists)}  DI {lists.parity.mean:.2f}"
            f"  goal {verdict(lists.verdict.reached)}"
            f"  fits {bench.pipeline.fixed(bench.trial(predictor, fix)).fits}",
            flush=True,
        )
    shares = {"best fix": max(kept.values()), "calibrated": kept["calibrated"]}
    for (title, share), aim in zip(shares.items(), AIMS[name], strict=True):
        print(f"  {title}, even and keeping {aim:.0%}: {verdict(share >= aim)}")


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
            lists = bench.served(predictor, "calibrated")
            share = bench.recall(predictor, "calibrated") / bench.recall(predictor)
            print(
                f"synthetic, assortativity {graph.assortativity:.2f}, {predictor}: calibrated "
                f"keeps {share:.1%}, worst cell {worst(lists)}: "
                f"{verdict(share >= 0.9 and lists.verdict.reached)}"
            )


def exposure(bench: Bench) -> None:
    for predictor in CONTENDERS:
        least = {
            fix: bench.served(predictor, fix).findings.tally.least_exposure
            for fix in ("none", *FIXES)
        }
        print(f"G3, {predictor}, least exposure:", *(f"{f} {v:.2f}" for f, v in least.items()))


def transfer(name: str, bench: Bench) -> None:
    print(f"{name}: the worst cell of", *CONTENDERS)
    print("  unfixed:", *(worst(bench.served(used)) for used in CONTENDERS))
    for fitted in CONTENDERS:
        fixed = bench.pipeline.fixed(bench.trial(fitted, "calibrated"))
        # Each in a pipeline of its own, since the lists are cached under the unfixed trial's key.
        served = (
            Pipeline(bench.pipeline.graph).served(bench.trial(used), fixed=fixed)
            for used in CONTENDERS
        )
        print(f"  calibrated for {fitted}:", *map(worst, served))


def speed(name: str, bench: Bench) -> None:
    for predictor in CONTENDERS[:3]:
        trial = bench.trial(predictor)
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
    for name in (named or AIMS) if set(parts) - {"social", "exposure"} else ():
        bench = Bench(fairviz.load(name), given.seed, given.splits)
        if "table" in parts:
            table(name, bench)
        if "transfer" in parts and (named or name in ("workplace", "polblogs")):
            transfer(name, bench)
        if "agreement" in parts:
            agreement(name, bench)
        if "speed" in parts:
            speed(name, bench)
    if "social" in parts:
        social(given.seed, given.splits)
    if "exposure" in parts:
        exposure(Bench(fairviz.load("G3"), given.seed, given.splits))


if __name__ == "__main__":
    main()
