"""Trials as background jobs."""

from fairviz.graph import Graph
from fairviz.study.board import Job
from fairviz.study.steps import Study, Trial


def score_job(graph: Graph, trial: Trial) -> Job:
    """The same job whichever page asks, so that Explore, Trade-off and Compare share results."""
    affinity = (trial.part, trial.settings.lam)
    return Job(Study.scores, graph, (trial,), identity=trial.key, affinity=affinity)
