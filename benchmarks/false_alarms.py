"""How often an audit's first page accuses a model wrongly: `python -m benchmarks.false_alarms`.

The groups, and two further columns, are dealt out at random on a synthetic network, so no model can
be unfair to them. A round is a false alarm if the verdict is "outside", or if anything is said to
be "clearly" so, of the model or of a second one that stands for "after". On the job board, naming
an item or a category is a false alarm too, and the items' groups are dealt out at random as well.
"""

import argparse
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

import fairviz
from fairviz.features.audit.models import Examined, Examiner, Scope
from fairviz.features.audit.request import Request
from fairviz.features.audit.wording import affected, ceiling
from fairviz.graph import Graph, Kind
from fairviz.graph.pairs import draw_pairs
from fairviz.io.model_objects import model_file
from fairviz.io.model_table import ModelFile, ModelOptions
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=150)
    parser.add_argument("--kind", type=Kind, choices=list(Kind), help="Only this kind of graph.")
    given = parser.parse_args()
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
