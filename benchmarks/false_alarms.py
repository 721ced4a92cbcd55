"""How often an audit's first page accuses a model wrongly: `python -m benchmarks.false_alarms`.

The groups, and two further columns, are dealt out at random on the synthetic workplace network, so
no model can be unfair to them. A round is a false alarm if the verdict is "outside", or if anything
is said to be "clearly" so, of the model or of a second one that stands for "after".
"""

import argparse
from dataclasses import replace

import numpy as np

import fairviz
from fairviz.auditing.decision import Decision
from fairviz.auditing.models import Scope, findings_in, measure
from fairviz.auditing.request import Tolerance
from fairviz.auditing.verdict import judge
from fairviz.auditing.wording.summary import harms
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Pipeline, Trial

# The groups' shares, and the predictors before and after.
CASES = {
    "20 groups": ((0.05,) * 20, "spectral", "adamic-adar"),
    "20 groups, the same few stars in all lists": ((0.05,) * 20, "popularity", "pagerank"),
    "2 groups, 10 subgroups": ((0.6, 0.4), "spectral", "adamic-adar"),
    "a minority of 10%, stars": ((0.9, 0.1), "popularity", "pagerank"),
    "4 groups, 20 subgroups": ((0.4, 0.3, 0.2, 0.1), "spectral", "popularity"),
}


def false_alarms(shares: tuple[float, ...], *predictors: str, rounds: int, seed: int = 0) -> int:
    graph, random = fairviz.load("workplace"), np.random.default_rng(seed)
    pipeline, decision, tolerance = Pipeline(graph), Decision(rule="top-k"), Tolerance()
    # These models never see the groups, so each is trained once.
    both = [
        [
            measure(pipeline, Trial(Settings(predictor=p, fix="none"), at), decision)[1]
            for at in (0, 1)
        ]
        for p in predictors
    ]
    scope, alarms = Scope(("shift", "floor") if len(shares) < 5 else ()), 0
    for _ in range(rounds):
        columns = {"shift": ["day", "night"], "floor": ["low", "mid", "top"]}
        dealt = replace(
            graph,
            groups=tuple(f"group {at:02}" for at in range(len(shares))),
            membership=random.choice(len(shares), graph.node_count, p=shares),
            attributes={
                name: tuple(random.choice(values, graph.node_count).tolist())
                for name, values in columns.items()
            },
        )
        found = [findings_in(Pipeline(dealt), runs, "top-k", scope) for runs in both]
        alarms += any(
            judge(one, tolerance).outcome == "outside"
            or one.groups.is_sure
            or "clearly" in str(harms(one, tolerance))
            for one in found
        )
    return alarms


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=60)
    rounds = parser.parse_args().rounds
    print(f"| random groups | false alarms in {rounds} rounds |\n|---|---|")
    for title, (shares, *predictors) in CASES.items():
        print(f"| {title} | {false_alarms(shares, *predictors, rounds=rounds)} |", flush=True)


if __name__ == "__main__":
    main()
