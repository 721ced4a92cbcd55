"""`fairviz.evaluate` and `fairviz.sweep`."""

from collections.abc import Iterable
from typing import Any

from fairviz.api.arguments import settings_from, with_test
from fairviz.api.docstrings import with_settings
from fairviz.api.evaluation import Evaluation, Sweep, evaluation_of
from fairviz.features.trade_off.whole_graph import whole_graph_of
from fairviz.graph import Graph
from fairviz.run import measurement
from fairviz.run.execution.runner import open_runner
from fairviz.run.settings import STOPS, Settings


@with_settings()
def evaluate(
    graph: Graph,
    *,
    lam: float = Settings.lam,
    predictor: object = None,
    embedder: object = Settings.predictor,
    splits: int = Settings.splits,
    seed: int = Settings.seed,
    test: Any = None,
    **options: Any,
) -> Evaluation:
    """Judge a model's served lists without a fix and with it, and test their accuracy on splits.

    >>> import fairviz
    >>> scores = fairviz.evaluate(fairviz.load("workplace"), lam=0.01, splits=3)
    >>> scores.after["di"].mean > scores.before["di"].mean
    True

    Args:
        graph: A graph from `fairviz.load`.
        test: Your own held-out links, in any form of edges that `fairviz.load` reads.
        **options: Any of the settings below that the signature does not name.

    Returns:
        The verdicts, and each metric with its interval. For a directed graph it has the glass
        ceiling too, and for a two-mode graph the items whose audiences differ most.
    """
    if predictor is not None:
        options["predictor"] = predictor
    if embedder != Settings.predictor:
        options["embedder"] = embedder
    settings = settings_from("evaluate", options | {"splits": splits, "seed": seed})
    graph, settings = with_test(graph, settings, test)
    with open_runner(None, in_caller=settings.runs_in_caller) as runner:
        (effect,) = measurement.sweep(graph, settings, [lam], runner.scores)
        return evaluation_of(effect, graph.kind, whole_graph_of(graph, effect, runner))


@with_settings(without=("lam",))
def sweep(
    graph: Graph, *, lams: Iterable[float] = STOPS, test: Any = None, **options: Any
) -> Sweep:
    """`evaluate` at several values of λ, on the same splits.

    Args:
        graph: A graph from `fairviz.load`.
        test: Your own held-out links, in any form of edges that `fairviz.load` reads.
        lams: The values of λ. By default they are the stops of the dashboard's slider.
        **options: Any of the settings below.

    Returns:
        A list with an evaluation for each of `lams`, in their order. The list itself has
        `to_dict`, `to_frame` and `plot` too.
    """
    if "lam" in options:
        raise TypeError("sweep() takes lams, a list of values, and not lam")
    settings = settings_from("sweep", options)
    graph, settings = with_test(graph, settings, test)
    with open_runner(None, in_caller=settings.runs_in_caller) as runner:
        effects = measurement.sweep(graph, settings, list(lams), runner.scores)
    return Sweep(evaluation_of(effect, graph.kind) for effect in effects)
