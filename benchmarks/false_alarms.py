"""How often an audit's first page accuses a model wrongly: `python -m benchmarks.false_alarms`.

The groups, and two further columns, are dealt out at random on a synthetic network, so no model can
be unfair to them. A round is a false alarm if the verdict is "outside", or if anything is said to
be "clearly" so, of the model or of a second one that stands for "after". On the job board, naming
an item or a category is a false alarm too, and the items' groups are dealt out at random as well.

With `--baseline`, each round compares two audits of one synthetic system, and counts how often they
are said to differ. In the last cases the system does change, so that is the test's power.
"""

import argparse
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from statistics import geometric_mean
from typing import Any

import numpy as np
from scipy import sparse

import fairviz
from benchmarks.boards import Board, draw_board
from benchmarks.interval_coverage import ListWorld, draw_lists, findings_of
from fairviz.features.audit.baseline_change import outcome_of, ratios_of, shifts_between
from fairviz.features.audit.models import Examined, Examiner, Scope
from fairviz.features.audit.request import Request
from fairviz.features.audit.wording import affected, ceiling
from fairviz.graph import Graph, Kind
from fairviz.graph.pairs import draw_pairs
from fairviz.io.model_objects import model_file
from fairviz.io.model_table import ModelFile, ModelOptions
from fairviz.measure.judge import TOLERANCE
from fairviz.models.predictions import Predictions
from fairviz.models.scorer import Scorer
from fairviz.run.execution.job import Job
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline
from fairviz.run.trial import Trial

_COLUMNS = {"shift": ["day", "night"], "floor": ["low", "mid", "top"]}
_PAIRS_IN_A_FILE = 10_000
_TWO, _FOUR, _TWENTY, _MINORITY = (0.6, 0.4), (0.4, 0.3, 0.2, 0.1), (0.05,) * 20, (0.9, 0.1)


@dataclass(frozen=True)
class Case:
    """The groups' shares, and the predictors before and after.

    With `as_file`, each predictor comes as a file of its probabilities for random pairs, which the
    audit judges by the threshold.
    """

    shares: tuple[float, ...]
    predictors: tuple[str, ...]
    kind: Kind = Kind.UNDIRECTED
    as_file: bool = False


CASES = {
    "20 groups": Case(_TWENTY, ("spectral", "popularity")),
    "2 groups, 10 subgroups": Case(_TWO, ("spectral", "adamic-adar")),
    "a minority of 10%, stars": Case(_MINORITY, ("popularity", "pagerank")),
    "4 groups, 20 subgroups": Case(_FOUR, ("spectral", "popularity")),
    "directed, 2 groups": Case(_TWO, ("spectral", "pagerank"), Kind.DIRECTED),
    "directed, 4 groups, stars": Case(_FOUR, ("spectral", "popularity"), Kind.DIRECTED),
    "two-mode, 2 groups": Case(_TWO, ("spectral", "pagerank"), Kind.TWO_MODE),
    "two-mode, 4 groups, stars": Case(_FOUR, ("spectral", "popularity"), Kind.TWO_MODE),
    "probabilities, 2 groups, 10 subgroups": Case(_TWO, ("spectral",), as_file=True),
    "probabilities, 4 groups, 20 subgroups": Case(_FOUR, ("spectral",), as_file=True),
}


def _graph(kind: Kind) -> Graph:
    graph = fairviz.load("job-board" if kind.has_items else "workplace")
    if kind is not Kind.DIRECTED:
        return graph
    arcs = graph.adjacency.copy()
    arcs.data = 1.0 * (np.random.default_rng(0).random(arcs.nnz) < 0.6)
    return replace(graph, adjacency=arcs, kind=kind, edge_attributes={})


def _dealt(graph: Graph, shares: tuple[float, ...], random: np.random.Generator) -> Graph:
    groups = random.choice(len(shares), graph.first_item, p=shares)
    of_items = random.permutation(graph.membership[graph.first_item :] - len(graph.groups))
    return replace(
        graph,
        groups=tuple(f"group {at:02}" for at in range(len(shares))),
        membership=np.concatenate([groups, len(shares) + of_items]),
        attributes={
            name: tuple(random.choice(values, graph.node_count).tolist())
            for name, values in _COLUMNS.items()
        },
    )


def _probabilities(graph: Graph, scorer: Scorer) -> ModelFile:
    pairs = draw_pairs(np.arange(graph.node_count), _PAIRS_IN_A_FILE, np.random.default_rng(0))
    chances = scorer.probabilities(pairs)
    assert chances is not None
    rows = list(zip(*np.array(graph.ids)[pairs.T].tolist(), chances.tolist(), strict=True))
    return model_file("scores", rows, ModelOptions(), graph, "probabilities")


def _trained_once(graph: Graph, predictor: str, as_file: bool) -> tuple[Settings, ModelFile | None]:
    """These models never see the groups, so one training serves every round."""
    settings = Settings(predictor=predictor, fix="none")
    scorer = Pipeline(graph).scorer(Trial(settings))
    if as_file:
        return settings, _probabilities(graph, scorer)
    return replace(settings, predictor=replace(settings.model, fit=lambda _: scorer)), None


def _run(jobs: Sequence[Job], _label: str) -> list[Any]:
    return [job.work(Pipeline(job.graph), *job.arguments) for job in jobs]


def _is_alarm(model: Examined, request: Request) -> bool:
    at_the_top = ceiling.sentence(model)
    return (
        model.verdict(request).outcome == "outside"
        or model.findings.parity.clear is not None
        or any(reach.standing_out for reach in model.reaches.values())
        or (at_the_top is not None and "chance" not in at_the_top)
        or "clearly" in " ".join(affected.harms(model, request.tolerance))
    )


def false_alarms(
    shares: tuple[float, ...],
    *predictors: str,
    rounds: int,
    seed: int = 0,
    kind: Kind = Kind.UNDIRECTED,
    as_file: bool = False,
) -> int:
    # The samples come from the plain seeds, whose draws would deal out their real groups again.
    graph, random = _graph(kind), np.random.default_rng([seed, 1])
    models = [_trained_once(graph, predictor, as_file) for predictor in predictors]
    request = Request(intersect=tuple(_COLUMNS) if len(shares) < 5 and not kind.has_items else ())
    alarms = 0
    for _ in range(rounds):
        dealt = _dealt(graph, shares, random)
        scope = Scope.of(dealt, request)
        examined = [
            Examiner(dealt, file, request.rule, scope, _run).each([settings], "", splits=0)[0]
            for settings, file in models
        ]
        assert all(one.findings.of_lists != as_file for one in examined)
        alarms += any(_is_alarm(one, request) for one in examined)
    return alarms


Draw = Callable[[np.random.Generator], tuple[Graph, Predictions, Any]]


def _system(nodes: int = 300, own: float = 0.0, **more: Any) -> Draw:
    return partial(draw_lists, ListWorld(nodes, own=own, **more))


def _unchanged(system: Draw) -> tuple[Draw, Draw]:
    return system, system


def _retrained(random: np.random.Generator) -> tuple[Graph, Predictions, None]:
    """The workplace's people every time, with a random four fifths of their links."""
    graph = _graph(Kind.UNDIRECTED)
    links = sparse.triu(graph.adjacency, format="csr")
    links.data = 1.0 * (random.random(links.nnz) < 0.8)
    graph = replace(graph, adjacency=sparse.csr_array(links + links.T), edge_attributes={})
    return graph, Pipeline(graph).predictions(Trial(Settings(fix="none"))), None


# The liking for one's own group at which DI is 0.8.
_FALL = 0.12
_FITTED = "fairviz's model, trained for each audit"
_TRAINED = _system(200, 0.4, teams=1.5, predictor="spectral")
# The system before and now. Each audit has new people, but for the workplace.
CHANGES = {
    "even": _unchanged(_system()),
    "biased": _unchanged(_system(own=0.4)),
    "biased, 60 nodes": _unchanged(_system(60, 0.4)),
    "biased, 4 groups": _unchanged(_system(own=0.4, shares=_FOUR)),
    "biased, a minority of 10%, stars": _unchanged(
        _system(own=0.4, shares=_MINORITY, popularity=1.5)
    ),
    "biased, directed": _unchanged(_system(own=0.4, silent=0.3)),
    "biased, two-mode": _unchanged(partial(draw_board, Board(lean=1, blur=0.5))),
    _FITTED: _unchanged(_TRAINED),
    "the same, given as logs": _unchanged(_TRAINED),
    "logs of a model retrained on the workplace": _unchanged(_retrained),
    **{f"a fall, {n:,} nodes": (_system(n), _system(n, _FALL)) for n in (100, 300, 1_000)},
}


def changes(
    before: Draw, now: Draw, rounds: int, *, is_refitted: bool = False
) -> tuple[Counter[str], list[float]]:
    """How often each outcome was given, and the mean ratio before and now."""
    random, outcomes, ratios = np.random.default_rng(0), Counter[str](), []
    for _ in range(rounds):
        both = [findings_of(*system(random)[:2]) for system in (before, now)]
        shifts = shifts_between(*map(ratios_of, both), is_refitted=is_refitted)
        outcomes[outcome_of(shifts, TOLERANCE)] += 1
        ratios.append([one.parity.mean or 1 for one in both])
    return outcomes, [geometric_mean(side) for side in zip(*ratios, strict=True)]


def _print_changes(rounds: int) -> None:
    print("| system | ratio before | now | worse | better |\n|---|---|---|---|---|")
    for title, systems in CHANGES.items():
        outcomes, (before, now) = changes(*systems, rounds, is_refitted=title == _FITTED)
        worse, better = (outcomes[word] / rounds for word in ("worse", "better"))
        print(f"| {title} | {before:.2f} | {now:.2f} | {worse:.1%} | {better:.1%} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=150)
    parser.add_argument("--kind", type=Kind, choices=list(Kind), help="Only this kind of graph.")
    parser.add_argument("--baseline", action="store_true", help="Compare two audits instead.")
    given = parser.parse_args()
    if given.baseline:
        _print_changes(given.rounds)
        return
    print(f"| random groups | false alarms in {given.rounds} rounds |\n|---|---|")
    for title, case in CASES.items():
        if given.kind in (None, case.kind):
            alarms = false_alarms(
                case.shares,
                *case.predictors,
                rounds=given.rounds,
                kind=case.kind,
                as_file=case.as_file,
            )
            print(f"| {title} | {alarms} |", flush=True)


if __name__ == "__main__":
    main()
