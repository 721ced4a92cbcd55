"""How often an audit's first page accuses a model wrongly: `python -m benchmarks.false_alarms`.

The groups, and two further columns, are dealt out at random on the synthetic workplace network, so
no model can be unfair to them. A round is a false alarm if the verdict is "outside", or if anything
is said to be "clearly" so, of the model or of a second one that stands for "after". A directed
graph is treated alike. On the synthetic job board, naming an item or a category is a false alarm
too, and the items' groups are dealt out at random as well.
"""

import argparse
from dataclasses import replace

import numpy as np
from fairviz.features.audit.decision import Decision
from fairviz.features.audit.item_findings import ItemFindings
from fairviz.features.audit.verdict import judge

import fairviz
from fairviz.features.audit.models import AnyFindings, Scope, findings_in, measure
from fairviz.features.audit.request import Tolerance
from fairviz.features.audit.wording import ceiling, item_summary, summary
from fairviz.graph import Graph, Kind
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial

# The groups' shares, and the predictors before and after.
CASES = {
    "20 groups": ((0.05,) * 20, "spectral", "adamic-adar"),
    "20 groups, the same few stars in all lists": ((0.05,) * 20, "popularity", "pagerank"),
    "2 groups, 10 subgroups": ((0.6, 0.4), "spectral", "adamic-adar"),
    "a minority of 10%, stars": ((0.9, 0.1), "popularity", "pagerank"),
    "4 groups, 20 subgroups": ((0.4, 0.3, 0.2, 0.1), "spectral", "popularity"),
}


OTHER_CASES = {
    "2 groups": ((0.6, 0.4), "spectral", "pagerank"),
    "4 groups, one of 10%, stars": ((0.4, 0.3, 0.2, 0.1), "spectral", "popularity"),
}


def _graph(kind: Kind) -> Graph:
    graph = fairviz.load("job-board" if kind.has_items else "workplace")
    if kind is not Kind.DIRECTED:
        return graph
    arcs = graph.adjacency.copy()
    arcs.data = 1.0 * (np.random.default_rng(0).random(arcs.nnz) < 0.6)
    return replace(graph, adjacency=arcs, kind=kind, edge_attributes={})


def _is_alarm(found: AnyFindings, tolerance: Tolerance) -> bool:
    if judge(found, tolerance).outcome == "outside" or found.groups.is_sure:
        return True
    if isinstance(found, ItemFindings):
        return "clearly" in str(item_summary.harms(found, tolerance))
    at_the_top = ceiling.sentence(found)
    is_ceiling = at_the_top is not None and "chance" not in at_the_top
    return is_ceiling or "clearly" in str(summary.harms(found, tolerance))


def false_alarms(
    shares: tuple[float, ...],
    *predictors: str,
    rounds: int,
    seed: int = 0,
    kind: Kind = Kind.UNDIRECTED,
) -> int:
    # The samples come from the plain seeds, whose draws would deal out their real groups again.
    graph, random = _graph(kind), np.random.default_rng([seed, 1] if kind.has_items else seed)
    pipeline, decision, tolerance = Pipeline(graph), Decision(rule="top-k"), Tolerance()
    # These models never see the groups, so each is trained once.
    both = [
        [
            measure(pipeline, Trial(Settings(predictor=p, fix="none"), at), decision)[1]
            for at in (0, 1)
        ]
        for p in predictors
    ]
    scope, alarms = Scope(("shift", "floor") if len(shares) < 5 and kind.is_symmetric else ()), 0
    for _ in range(rounds):
        columns = {"shift": ["day", "night"], "floor": ["low", "mid", "top"]}
        groups = random.choice(len(shares), graph.first_item, p=shares)
        of_items = random.permutation(graph.membership[graph.first_item :] - len(graph.groups))
        dealt = replace(
            graph,
            groups=tuple(f"group {at:02}" for at in range(len(shares))),
            membership=np.concatenate([groups, len(shares) + of_items]),
            attributes={
                name: tuple(random.choice(values, graph.node_count).tolist())
                for name, values in columns.items()
            },
        )
        found = [findings_in(Pipeline(dealt), runs, "top-k", scope) for runs in both]
        alarms += any(_is_alarm(one, tolerance) for one in found)
    return alarms


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=60)
    parser.add_argument("--kind", type=Kind, choices=list(Kind), default=Kind.UNDIRECTED)
    given = parser.parse_args()
    rounds, kind = given.rounds, given.kind
    print(f"| random groups | false alarms in {rounds} rounds |\n|---|---|")
    for title, (shares, *predictors) in (CASES if kind.is_symmetric else OTHER_CASES).items():
        alarms = false_alarms(shares, *predictors, rounds=rounds, kind=kind)
        print(f"| {title} | {alarms} |", flush=True)


if __name__ == "__main__":
    main()
