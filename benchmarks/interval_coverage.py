"""How often the audit's 95% intervals hold the truth: `python -m benchmarks.interval_coverage`.

Each synthetic population has a fixed model, so its true rates are known. Every round draws new
nodes and a list of their pairs, and audits that. For DI, two simpler methods are shown too.
"""

import argparse
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.special import expit

from fairviz.auditing.findings import Findings, examine
from fairviz.auditing.partitions import Partition
from fairviz.auditing.predictions import Decision, from_list
from fairviz.evaluation.intervals import Estimate
from fairviz.graph.pairs import draw_pairs

_TRUTH_PAIRS = 4_000_000
_RESAMPLES = 200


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


WORLDS = {
    "all pairs of 34 nodes": World(34, 561, shares=(0.5, 0.5)),
    "all pairs of 150 nodes": World(150, 11_175),
    "the same, a minority of 15%": World(150, 11_175, shares=(0.85, 0.15)),
    "the same, teams and no popularity": World(150, 11_175, popularity=0, teams=3),
    "20,000 uniform pairs of 1,000 nodes, 5 groups": World(
        1_000, 20_000, shares=(0.4, 0.3, 0.15, 0.1, 0.05)
    ),
    "sparse list: 600 pairs of 300 nodes": World(300, 600),
    "sparse list: 2,000 pairs of 2,000 nodes": World(2_000, 2_000),
    "the same, no popularity": World(2_000, 2_000, popularity=0),
    "sparse list with hubs: 3,000 pairs of 1,000 nodes": World(1_000, 3_000, hubs=True),
}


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


def truth(world: World, random: np.random.Generator, pairs: int = _TRUTH_PAIRS) -> dict[str, float]:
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


def audit(world: World, sample: Sample) -> Findings:
    names = tuple(map(str, range(len(world.shares))))
    predictions = from_list(sample.pairs, sample.scores, sample.labels, Decision(top_k=3), 0)
    return examine([predictions], Partition("group", names, sample.groups, 0))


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


def coverage(
    world: World,
    rounds: int,
    *,
    seed: int = 0,
    simpler: bool = True,
    truth_pairs: int = _TRUTH_PAIRS,
) -> dict[str, float]:
    """For each figure, the share of its intervals that hold the truth."""
    random, last = np.random.default_rng(seed), len(world.shares) - 1
    true, by_round = truth(world, random, truth_pairs), []
    for _ in range(rounds):
        sample = draw(world, random)
        found = audit(world, sample)
        intervals = {
            "DI": found.di,
            "parity": found.links.difference,
            "TPR gap": found.real.difference if found.real else Estimate(None, None, None),
            "cell": found.groups.cells[0, last].rate,
            "top-k": found.groups.members[last].top.ratio,
        }
        by_round.append(intervals | (simpler_intervals(sample, random) if simpler else {}))
    # A top-k share depends on how many nodes compete, so its truth is its mean at this size.
    true["top-k"] = np.mean([intervals["top-k"].mean or 0 for intervals in by_round]).item()
    covered = {}
    for name in by_round[0]:
        bounds = [(each[name].low, each[name].high) for each in by_round]
        value = true[name.partition(",")[0]]
        held = [
            low <= value <= high for low, high in bounds if low is not None and high is not None
        ]
        covered[name] = float(np.mean(held))
    return covered


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=1_000)
    rounds = parser.parse_args().rounds
    for number, (title, world) in enumerate(WORLDS.items()):
        covered = coverage(world, rounds)
        if not number:
            print(f"| {rounds:,} rounds | {' | '.join(covered)} |\n|{'---|' * (len(covered) + 1)}")
        print(
            f"| {title} | {' | '.join(f'{share:.1%}' for share in covered.values())} |", flush=True
        )


if __name__ == "__main__":
    main()
