"""`fairviz.evaluate` and `fairviz.sweep`."""

from collections.abc import Iterable
from typing import Any

from fairviz.api.arguments import checked_graph, settings_from
from fairviz.api.docstrings import with_settings
from fairviz.execution.runner import LocalRunner
from fairviz.graph import Graph
from fairviz.pipeline import sweep as sweeping
from fairviz.pipeline.settings import STOPS, Settings
from fairviz.pipeline.sweep import Evaluation
from fairviz.trade_off.whole_graph import with_whole_graph


@with_settings()
def evaluate(
    graph: Graph,
    *,
    lam: float = Settings.lam,
    predictor: str | None = None,
    embedder: str = Settings.predictor,
    splits: int = Settings.splits,
    seed: int = Settings.seed,
    **options: Any,
) -> Evaluation:
    """Measure link prediction before and after repair, holding the test links out first.

    >>> import fairviz
    >>> scores = fairviz.evaluate(fairviz.load("workplace"), lam=0.01, splits=3)
    >>> scores.after["di"].mean > scores.before["di"].mean
    True

    Args:
        graph: A graph from `fairviz.load`.
        **options: Any of the settings below that the signature does not name.

    Returns:
        Each metric with its interval, before and after. For a directed graph it has the glass
        ceiling too, and for a two-mode graph the items whose audiences differ most.
    """
    if predictor is not None:
        options["predictor"] = predictor
    if embedder != Settings.predictor:
        options["embedder"] = embedder
    settings = settings_from("evaluate", options | {"splits": splits, "seed": seed})
    runner = LocalRunner()
    (found,) = sweeping.sweep(checked_graph(graph), settings, [lam], runner.scores)
    return with_whole_graph(found, graph, settings, runner)


@with_settings(without=("lam",))
def sweep(graph: Graph, *, lams: Iterable[float] = STOPS, **options: Any) -> list[Evaluation]:
    """`evaluate` at several values of λ, on the same splits.

    Args:
        graph: A graph from `fairviz.load`.
        lams: The values of λ. By default they are the stops of the dashboard's slider.
        **options: Any of the settings below.

    Returns:
        An evaluation for each of `lams`, in their order.
    """
    if "lam" in options:
        raise TypeError("sweep() takes lams, a list of values, and not lam")
    settings = settings_from("sweep", options)
    return sweeping.sweep(checked_graph(graph), settings, list(lams), LocalRunner().scores)
