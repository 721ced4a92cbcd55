"""The smallest unit of an experiment: one measurement of one treatment of one graph."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from fairviz import __version__
from fairviz.criteria.values import Undefined, Value
from fairviz.graph import Graph
from fairviz.graph.mixing import assortativity
from fairviz.graph.views import linked_nodes
from fairviz.measure.metrics import representation_bias
from fairviz.run.execution.job import Job, score_job
from fairviz.run.steps import Pipeline, Scores
from fairviz.run.trial import Trial

# "structure" is assortativity and "leakage" adds RB, both on the whole graph.
# "prediction" is every metric, on a split.
Kind = Literal["structure", "leakage", "prediction"]


@dataclass(frozen=True, eq=False)
class Measurement:
    graph: Graph
    trial: Trial
    kind: Kind = "prediction"

    @property
    def key(self) -> str:
        """All that the result depends on. Another release may compute another figure."""
        trial = self.trial.weights_key if self.kind == "structure" else self.trial.key
        return repr((__version__, self.graph.digest, self.kind, trial))

    @property
    def job(self) -> Job:
        if self.kind == "prediction":
            return score_job(self.graph, self.trial)
        return Job(_on_whole_graph, self.graph, (self.trial, self.kind))


def _on_whole_graph(pipeline: Pipeline, trial: Trial, kind: Kind) -> Scores:
    membership = pipeline.graph.membership
    fixed = pipeline.fixed(trial)
    mixing = assortativity(fixed.weights, membership)
    values: dict[str, Value] = {
        "assortativity": Undefined("no links are left in two groups") if mixing is None else mixing
    }
    if kind == "leakage":
        nodes = linked_nodes(pipeline.graph.adjacency)
        vectors = pipeline.vectors(trial, fixed.weights)[nodes]
        random = np.random.default_rng(trial.settings.seed)
        values["rb"] = representation_bias(vectors, membership[nodes], random)
    return Scores(values, converged=fixed.converged)
