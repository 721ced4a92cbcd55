"""The smallest unit of an experiment: one measurement of one treatment of one graph."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from fairviz import __version__
from fairviz.evaluation.metrics import Undefined, Value, representation_bias
from fairviz.execution.runner import process_cache
from fairviz.graph import Graph
from fairviz.graph.mixing import assortativity
from fairviz.graph.views import linked_nodes
from fairviz.pipeline.steps import Pipeline, Scores, Trial

# "structure" is assortativity and "leakage" adds RB, both on the whole graph.
# "prediction" is every metric, on a split.
Kind = Literal["structure", "leakage", "prediction"]


@dataclass(frozen=True, eq=False)
class Piece:
    graph: Graph
    trial: Trial
    kind: Kind = "prediction"

    @property
    def key(self) -> str:
        """All that the result depends on. Another release may compute another figure."""
        trial = self.trial.weights_key if self.kind == "structure" else self.trial.key
        return repr((__version__, self.graph.digest, self.kind, trial))


def measure(piece: Piece) -> Scores:
    """Work for a runner. Pieces in one process share their transport through its cache."""
    pipeline, trial = Pipeline(piece.graph, process_cache()), piece.trial
    if piece.kind == "prediction":
        return pipeline.scores(trial)
    membership = piece.graph.membership
    matching = pipeline.matching(trial) if trial.treatment == "repair" else None
    weights = pipeline.weights(trial, matching)
    mixing = assortativity(weights, membership)
    values: dict[str, Value] = {
        "assortativity": Undefined("no links are left in two groups") if mixing is None else mixing
    }
    if piece.kind == "leakage":
        nodes = linked_nodes(piece.graph.adjacency)
        vectors = pipeline.embedding(trial, weights).vectors[nodes]
        random = np.random.default_rng(trial.settings.seed)
        values["rb"] = representation_bias(vectors, membership[nodes], random)
    return Scores(values, converged=matching is None or matching.converged)
