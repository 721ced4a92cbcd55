"""Trials as background jobs."""

from fairviz.execution.scheduler import Job
from fairviz.graph import Graph
from fairviz.pipeline.steps import Pipeline, Trial


def score_job(graph: Graph, trial: Trial) -> Job:
    """The same job whichever page asks, so that Explore, Trade-off and Compare share results."""
    affinity = (trial.part, trial.settings.lam)
    return Job(Pipeline.scores, graph, (trial,), identity=trial.key, affinity=affinity)
