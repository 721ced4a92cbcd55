"""How often the audit's 95% intervals hold the truth: `python -m benchmarks.interval_coverage`.

Each synthetic population has a fixed model, so its true rates are known. Every round draws new
nodes and a list of their pairs, and audits that. For DI, two simpler methods are shown too. What
lists hold depends on how many nodes compete, so for them the truth is the mean over all rounds.
"""

import argparse
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from statistics import fmean, geometric_mean
from unittest.mock import patch

import numpy as np
from fairviz.features.audit.decision import Decision
from fairviz.features.audit.findings import Findings, examine
from fairviz.features.audit.item_findings import ItemFindings, examine_items
from fairviz.features.audit.predictions import Predictions, Shown, from_scores
from scipy import sparse
from scipy.special import expit

from benchmarks.boards import Board, draw_board
from fairviz.features.audit import chance
from fairviz.features.audit.partitions import Partition, by_group
from fairviz.graph import Kind
from fairviz.graph.pairs import draw_pairs
from fairviz.measure.intervals import Estimate
from fairviz.models.candidates import Candidates

_TRUTH_PAIRS = 2_000_000
_RESAMPLES = 200
_FEW_SHUFFLES = 20  # enough for the distance under chance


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
    "the same, teams and no popularity": World(150, 11_175, popularity=0, teams=3),
    "20,000 uniform pairs of 1,000 nodes, 5 groups": World(
        1_000, 20_000, shares=(0.4, 0.3, 0.15, 0.1, 0.05)
    ),
    "sparse list: 2,000 pairs of 2,000 nodes": World(2_000, 2_000),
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


@patch.object(chance, "SHUFFLES", 1)  # they take most of the time, and no interval needs them
def audit(
    run: Predictions, groups: np.ndarray, columns: dict[str, list[str]], *, is_ordered: bool = False
) -> Findings:
    count = int(groups.max()) + 1
    names = tuple(map(str, range(count)))
    partition = Partition("group", names, groups, np.arange(count), count, 0, is_ordered)
    return examine([run], "top-k", partition, columns=columns)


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
    given: bool = True,
    truth_pairs: int = _TRUTH_PAIRS,
) -> dict[str, float]:
    """For each figure, the share of its intervals that hold the truth."""
    random, last = np.random.default_rng(seed), len(world.shares) - 1
    true, by_round = truth(world, random, truth_pairs), []
    for _ in range(rounds):
        sample = draw(world, random)
        decision = Decision(rule="threshold", top_k=3)
        run = from_scores(sample.pairs, sample.scores, sample.labels, decision, size=world.nodes)
        coin = {"coin": list(random.choice(list("ab"), world.nodes))} if given else {}
        found = audit(run, sample.groups, coin)
        intervals = {
            "DI": found.di,
            "parity": found.links.difference,
            "TPR gap": found.real.difference if found.real else Estimate(None, None, None),
            "cell": found.groups.cells[0, last].rate,
        } | ({"DI, given": found.given[0].di} if given else {})
        by_round.append(intervals | (simpler_intervals(sample, random) if simpler else {}))
    return _covered(by_round, true)


def _covered(by_round: list[dict[str, Estimate]], true: dict[str, float]) -> dict[str, float]:
    covered = {}
    for name in by_round[0]:
        bounds = [(each[name].low, each[name].high) for each in by_round]
        value = true[name.partition(",")[0]]
        held = [
            low <= value <= high for low, high in bounds if low is not None and high is not None
        ]
        covered[name] = float(np.mean(held))
    return covered


@dataclass(frozen=True)
class ListWorld:
    """Top-10 lists. `own` favours a node's group, and `teams` a team that goes with the group.

    If `silent` is given the graph is directed, and that share of the nodes gets no list.
    """

    nodes: int
    shares: tuple[float, ...] = (0.6, 0.4)
    popularity: float = 0.5
    own: float = 0.4
    teams: float = 0.0
    by_quota: bool = False
    silent: float | None = None


LIST_WORLDS = {
    "40 nodes": ListWorld(40, (0.5, 0.5)),
    "200 nodes": ListWorld(200),
    "the same, a minority of 15%": ListWorld(200, (0.85, 0.15)),
    "the same, 4 groups": ListWorld(200, (0.4, 0.3, 0.2, 0.1)),
    "the same, a few stars fill the lists": ListWorld(200, popularity=1.5),
    "the same, teams that go with the group": ListWorld(200, own=0, teams=1.5),
    "the same, each list by quota": ListWorld(200, by_quota=True),
}
DIRECTED_WORLDS = {
    "200 nodes, of which 30% follow nobody": ListWorld(200, silent=0.3),
    "the same, a minority of 15%": ListWorld(200, (0.85, 0.15), silent=0.3),
    "the same, a few stars fill the lists": ListWorld(200, popularity=1.5, silent=0.3),
}


def draw_lists(
    world: ListWorld, random: np.random.Generator
) -> tuple[Shown, np.ndarray, np.ndarray]:
    size, k = world.nodes, 10
    groups = random.choice(len(world.shares), size, p=world.shares)
    team = random.integers(3, size=size) + (groups > 0)
    noise = random.normal(size=(size, size))
    noise = (noise + noise.T) / 2**0.5 if world.silent is None else noise
    scores = noise + random.normal(0, world.popularity, size)
    scores += world.own * (groups[:, None] == groups) + world.teams * (team[:, None] == team)
    np.fill_diagonal(scores, -np.inf)
    if world.by_quota:
        due = np.floor(k * ((groups == 0).sum() - (groups == 0)) / (size - 1) + random.random(size))
        for group, places in enumerate((due, k - due)):
            ranks = (-scores[:, groups == group]).argsort(axis=1).argsort(axis=1)
            scores[:, groups == group] = ranks < places[:, None]
    best = np.argpartition(-scores, k, axis=1)[:, :k]
    pairs = np.column_stack([np.repeat(np.arange(size), k), best.ravel()])
    owners = np.arange(round(size * (1 - (world.silent or 0))))
    return Shown(owners, pairs[: k * len(owners)], Candidates.everyone(size)), groups, team


def list_coverage(world: ListWorld, rounds: int, seed: int = 0) -> dict[str, float]:
    random, by_round = np.random.default_rng(seed), []
    for _ in range(rounds):
        shown, groups, team = draw_lists(world, random)
        columns, is_ordered = {"team": list(map(str, team))}, world.silent is not None
        found = audit(Predictions(shown=shown), groups, columns, is_ordered=is_ordered)
        last = found.groups.members[-1]
        figures = {"DI": found.di, "a group's DI": last.di, "exposure": last.top.ratio}
        figures |= {"cell": found.groups.cells[1, 0].rate} if is_ordered else {}
        by_round.append(figures | {"given": found.given[0].di})
    means = {name: [m for each in by_round if (m := each[name].mean)] for name in by_round[0]}
    true = {name: geometric_mean(values) for name, values in means.items()}
    return _covered(by_round, true)


BOARDS = {
    "200 people, 100 items, no bias": Board(),
    "the same, a slight bias": Board(lean=0.3, blur=0.3),
    "the same, a strong bias": Board(lean=1.5, blur=1),
    "a model that is trained anew in each round": Board(lean=1, is_trained=True),
    "4 groups, one of 10%": Board(shares=(0.4, 0.3, 0.2, 0.1), lean=1, blur=0.5),
    "60 people, 400 items": Board(60, 400, lean=1),
}


def board_coverage(board: Board, rounds: int, seed: int = 0) -> dict[str, float]:
    """Every round has new people. For exposure, whose interval is over both, new items too."""
    random, by_round, overlaps = np.random.default_rng(seed), [], []

    def findings(item_seed: int, shuffles: int) -> ItemFindings:
        graph, run = draw_board(board, random, item_seed)
        with patch.object(chance, "SHUFFLES", shuffles):
            return examine_items(
                graph, [run], "top-k", by_group(graph, np.ones(board.people, bool))
            )

    for at in range(rounds):
        found = findings(0, _FEW_SHUFFLES)
        overlap, last = found.groups.overlap, found.groups.members[-1]
        overlaps.append((1 - (overlap.distance or 0)) / (1 - (overlap.chance or 0)))
        by_round.append(
            {
                "overlap": overlap.ratio,
                "distance above chance": overlap.above_chance,
                "recall ratio": last.recalls.ratio,
                "NDCG ratio": last.ndcgs.ratio,
                "an item group's share, ratio": last.shares["high"].ratio,
                "its exposure to a group": last.exposures["high"],
                "its exposure overall": findings(1 + at, 1).item_groups[1].exposure,
            }
        )
    means = {n: [m for each in by_round if (m := each[n].mean) is not None] for n in by_round[0]}
    true = {name.partition(",")[0]: fmean(values) for name, values in means.items()}
    return _covered(by_round, true | {"overlap": min(fmean(overlaps), 1)})


def _print(heading: str, rows: Iterable[tuple[str, dict[str, float]]]) -> None:
    for number, (title, covered) in enumerate(rows):
        if not number:
            print(f"\n| {heading} | {' | '.join(covered)} |\n|{'---|' * (len(covered) + 1)}")
        shares = " | ".join(f"{share:.0%}" for share in covered.values())
        print(f"| {title} | {shares} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=300)
    parser.add_argument("--kind", choices=list(Kind), help="Only this kind of graph.")
    given = parser.parse_args()
    tables: list[tuple[Kind, str, Callable[..., dict[str, float]], Mapping[str, object]]] = [
        (Kind.UNDIRECTED, "lists", list_coverage, LIST_WORLDS),
        (Kind.UNDIRECTED, "scored pairs", coverage, WORLDS),
        (Kind.DIRECTED, "directed lists", list_coverage, DIRECTED_WORLDS),
        (Kind.TWO_MODE, "lists of items", board_coverage, BOARDS),
    ]
    for kind, heading, measure, worlds in tables:
        if given.kind in (None, kind):
            _print(heading, ((name, measure(one, given.rounds)) for name, one in worlds.items()))


if __name__ == "__main__":
    main()
