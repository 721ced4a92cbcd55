"""How often the audit's 95% intervals hold the truth: `python -m benchmarks.interval_coverage`.

Every round draws new nodes from a synthetic population, and measures their served lists or a file
of their pairs. A file's true rates are known, and for its DI two simpler methods are shown too.
What lists hold depends on how many nodes compete, so their truth is the mean over all rounds.
"""

import argparse
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from math import isnan, nan
from statistics import fmean, geometric_mean

import numpy as np
from scipy import sparse

from benchmarks.boards import Board, draw_board
from benchmarks.scored_pairs import TRUTH_PAIRS, World, draw, simpler_intervals, truth
from fairviz.criteria.criterion import criterion_for
from fairviz.features.audit.given import given as given_column
from fairviz.features.audit.testing import Tested, Tests
from fairviz.graph import Graph, Kind
from fairviz.measure.counting import Decisions, PairCounts
from fairviz.measure.examining import contrast_of, examine
from fairviz.measure.findings import Findings
from fairviz.measure.intervals import Estimate
from fairviz.measure.overlap import Overlap
from fairviz.measure.partition import Partition
from fairviz.models.candidates import Candidates
from fairviz.models.predictions import Predictions
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline
from fairviz.run.trial import Trial

_TOP_K, _LINKS = 10, 6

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


def _graph(groups: np.ndarray, links: sparse.csr_array, kind: Kind = Kind.UNDIRECTED) -> Graph:
    return Graph(
        ids=tuple(map(str, range(len(groups)))),
        groups=tuple(f"group {at}" for at in range(groups.max() + 1)),
        membership=groups,
        adjacency=links,
        kind=kind,
    )


def findings_of(graph: Graph, lists: Predictions, decisions: Decisions | None = None) -> Findings:
    parts = Partition.by_group(graph)
    criterion, parts = criterion_for(graph.kind), replace(parts, shown=parts.owners)
    # Shuffles take most of the time. Only the distance under chance needs any.
    count = 20 if criterion.compares_items else 1
    return examine(criterion, lists, parts, decisions, shuffle_count=count)


def coverage(
    world: World,
    rounds: int,
    *,
    seed: int = 0,
    simpler: bool = True,
    given: bool = True,
    truth_pairs: int = TRUTH_PAIRS,
) -> dict[str, float]:
    """For each figure under the threshold, the share of its intervals that hold the truth."""
    random, count = np.random.default_rng(seed), len(world.shares)
    true, by_round = truth(world, random, truth_pairs), []
    everyone, no_links = np.ones(world.nodes, bool), sparse.csr_array((world.nodes,) * 2)
    for _ in range(rounds):
        sample = draw(world, random)
        graph, passed = _graph(sample.groups, no_links), sample.scores >= 0.5
        candidates, is_real = Candidates(everyone, everyone, no_links), sample.labels == 1
        lists = Predictions.listing(sample.pairs[passed], sample.scores[passed], candidates)
        decisions = Decisions(sample.pairs, passed, is_ordered=False)
        findings = findings_of(graph, lists, decisions)
        real = Decisions(sample.pairs[is_real], passed[is_real], is_ordered=False)
        of_real = contrast_of(PairCounts(real, sample.groups, count), np.arange(count))
        intervals = {
            "DI": findings.parity.estimate,
            "parity": findings.contrast.difference,
            "TPR gap": of_real.difference,
            "cell": findings.cells[0, count - 1].rate.rate,
        }
        if given:
            coin = list(random.choice(list("ab"), world.nodes))
            intervals["DI, given"] = given_column(graph, lists, decisions, "", coin).parity.estimate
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
        covered[name] = fmean(held) if held else nan
    return covered


@dataclass(frozen=True)
class ListWorld:
    """Links and top-10 lists that favour a node's `own` group, and `teams` that go with the group.

    The model knows these likings, with noise, unless it is a `predictor` that learns from the drawn
    links. If `silent` is given the graph is directed, and that share of the nodes follows nobody.
    """

    nodes: int
    shares: tuple[float, ...] = (0.6, 0.4)
    popularity: float = 0.5
    own: float = 0.4
    teams: float = 0.0
    by_quota: bool = False
    silent: float | None = None
    predictor: str | None = None


LIST_WORLDS = {
    "40 nodes": ListWorld(40, (0.5, 0.5)),
    "200 nodes": ListWorld(200),
    "the same, a minority of 15%": ListWorld(200, (0.85, 0.15)),
    "the same, 4 groups": ListWorld(200, (0.4, 0.3, 0.2, 0.1)),
    "the same, a few stars fill the lists": ListWorld(200, popularity=1.5),
    "the same, teams that go with the group": ListWorld(200, own=0, teams=1.5),
    "the same, each list by quota": ListWorld(200, by_quota=True),
    "spectral, trained in each round": ListWorld(200, teams=1.5, predictor="spectral"),
    "PageRank, trained in each round": ListWorld(200, teams=1.5, predictor="pagerank"),
}
DIRECTED_WORLDS = {
    "200 nodes, of which 30% follow nobody": ListWorld(200, silent=0.3),
    "the same, a minority of 15%": ListWorld(200, (0.85, 0.15), silent=0.3),
    "the same, a few stars fill the lists": ListWorld(200, popularity=1.5, silent=0.3),
    "spectral, trained in each round": ListWorld(200, teams=1.5, silent=0.3, predictor="spectral"),
}


def draw_lists(
    world: ListWorld, random: np.random.Generator
) -> tuple[Graph, Predictions, np.ndarray]:
    """The graph, its served lists, and each node's team."""
    size, kind = world.nodes, Kind.UNDIRECTED if world.silent is None else Kind.DIRECTED
    groups = random.choice(len(world.shares), size, p=world.shares)
    team = random.integers(3, size=size) + (groups > 0)
    liking = world.own * (groups[:, None] == groups) + world.teams * (team[:, None] == team)
    liking += random.normal(0, world.popularity, size)
    np.fill_diagonal(liking, -np.inf)

    wishes = liking + random.gumbel(size=liking.shape)
    is_linked = wishes >= np.sort(wishes, axis=1)[:, [-_LINKS]]
    is_linked[round(size * (1 - (world.silent or 0))) :] = False
    is_linked |= is_linked.T & kind.is_symmetric
    graph = _graph(groups, sparse.csr_array(is_linked, dtype=float), kind)
    if world.predictor:
        trial = Trial(Settings(predictor=world.predictor, fix="none"))
        return graph, Pipeline(graph).predictions(trial), team

    candidates = Candidates.of(graph.adjacency, kind)
    noise = random.normal(size=liking.shape)
    scores = liking + ((noise + noise.T) / 2**0.5 if kind.is_symmetric else noise)
    scores[is_linked | ~candidates.eligible] = -np.inf
    if world.by_quota:
        is_open = np.isfinite(scores)
        due = _TOP_K * is_open[:, groups == 0].sum(axis=1) / is_open.sum(axis=1)
        due = np.floor(due + random.random(size))
        for group, places in enumerate((due, _TOP_K - due)):
            ranks = (-scores[:, groups == group]).argsort(axis=1).argsort(axis=1)
            scores[:, groups == group] = ranks < places[:, None]
    owners = candidates.owners
    best = np.argpartition(-scores[owners], _TOP_K, axis=1)[:, :_TOP_K]
    pairs = np.column_stack([np.repeat(owners, _TOP_K), best.ravel()])
    pairs = pairs[np.isfinite(scores[*pairs.T])]
    return graph, Predictions.listing(pairs, scores[*pairs.T], candidates), team


def list_coverage(world: ListWorld, rounds: int, seed: int = 0) -> dict[str, float]:
    random, last, by_round = np.random.default_rng(seed), len(world.shares) - 1, []
    for _ in range(rounds):
        graph, lists, team = draw_lists(world, random)
        findings = findings_of(graph, lists)
        by_round.append(
            {
                "DI": findings.parity.estimate,
                "a group's DI": findings.members[last].parity.estimate,
                "exposure": findings.exposures[last].gap.estimate,
                "cell": findings.cells[last, 0].ratio,
                "given": given_column(graph, lists, None, "", list(map(str, team))).parity.estimate,
            }
        )
    means = {name: [m for each in by_round if (m := each[name].mean)] for name in by_round[0]}
    return _covered(by_round, {name: geometric_mean(values) for name, values in means.items()})


BOARDS = {
    "200 people, 100 items, no bias": Board(),
    "the same, a slight bias": Board(lean=0.3, blur=0.3),
    "the same, a strong bias": Board(lean=1.5, blur=1),
    "a model that is trained anew in each round": Board(lean=1, is_trained=True),
    "4 groups, one of 10%": Board(shares=(0.4, 0.3, 0.2, 0.1), lean=1, blur=0.5),
    "60 people, 400 items": Board(60, 400, lean=1),
}


def board_coverage(board: Board, rounds: int, seed: int = 0) -> dict[str, float]:
    """Every round has new people. For the figures of an item group it has new items too."""
    random, last, by_round, overlaps = np.random.default_rng(seed), len(board.shares) - 1, [], []
    for at in range(rounds):
        graph, lists, accuracy = draw_board(board, random)
        findings = findings_of(graph, lists)
        overlap, parts = findings.parity, findings.partition
        assert isinstance(overlap, Overlap)
        assert overlap.distance
        overlaps.append((1 - overlap.distance.observed) / (1 - overlap.distance.chance))
        tests = Tests((Tested({}, accuracy),), parts)
        of_new_items, well_paid = findings_of(*draw_board(board, random, 1 + at)[:2]), last + 2
        by_round.append(
            {
                "overlap": overlap.estimate,
                "distance above chance": overlap.above_chance,
                "recall ratio": tests.compared("recalls", parts, last).gap.estimate,
                "NDCG ratio": tests.compared("ndcgs", parts, last).gap.estimate,
                "cell": of_new_items.cells[last, well_paid].ratio,
                "exposure": of_new_items.exposures[well_paid].gap.estimate,
            }
        )
    means = {n: [m for each in by_round if (m := each[n].mean) is not None] for n in by_round[0]}
    true = {name: fmean(values) for name, values in means.items()}
    return _covered(by_round, true | {"overlap": min(fmean(overlaps), 1)})


def _print(heading: str, rows: Iterable[tuple[str, dict[str, float]]]) -> None:
    for number, (title, covered) in enumerate(rows):
        if not number:
            print(f"\n| {heading} | {' | '.join(covered)} |\n|{'---|' * (len(covered) + 1)}")
        shares = " | ".join(
            "none" if isnan(share) else f"{share:.0%}" for share in covered.values()
        )
        print(f"| {title} | {shares} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=400)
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
