"""`fairviz.check_model`."""

from dataclasses import replace
from typing import Any

import numpy as np

from fairviz.api.arguments import is_object, settings_from
from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.loading import load
from fairviz.models.objects import UserObject
from fairviz.models.scorer import Scorer
from fairviz.run.checks import check_usable
from fairviz.run.steps import Pipeline
from fairviz.run.trial import Trial

_MOST_SOURCES = 40
# Single precision, and sums taken in another order, move a score by less than this share.
_ROUNDING = 1e-4


def check_model(model: object, graph: Any = None) -> None:
    """Check that a model behaves as `evaluate`, `compare`, `audit` and `suggest` assume.

    Its scores must have the right shape, be finite or minus infinity, and be the same whatever the
    batch or the order of the sources. Fitting must be repeatable, leave the graph as it is, depend
    on its links, and carry nothing over from one graph to another.

    >>> import fairviz
    >>> fairviz.check_model("pagerank")

    Args:
        model: An object with `fit(graph)`, which returns something with `score(sources)`, or the
            name of a built-in predictor.
        graph: What to try it on: a `Graph`, or anything that `fairviz.load` reads. By default it is
            the sample "karate". Give one if the model needs certain attributes or another kind.

    Returns:
        Nothing. The first check that fails raises a `FairvizError`, which says what to mend.
    """
    settings = settings_from("check_model", {"predictor": model, "fix": "none"})
    graph, name = load("karate" if graph is None else graph), settings.model.name
    check_usable(graph, settings)

    def require(holds: bool, fault: str) -> None:
        if not holds:
            raise FairvizError(f"The predictor {name} {fault}.")

    def fit(split: int | None) -> Scorer:
        return Pipeline(copy).scorer(Trial(settings, split))

    copy = replace(graph, attributes=dict(graph.attributes))
    if is_object(model):  # the pipeline would hand it a copy, in which no change would show
        UserObject(model, "predictor", "fit").call(copy)
    first = fit(0)
    owners = np.flatnonzero(np.diff(graph.adjacency.indptr))
    sources = np.sort(np.random.default_rng(0).permutation(owners)[:_MOST_SOURCES])
    scores = np.array(first.rows(sources), dtype=float)
    require(
        _is_same_graph(copy, graph),
        "changes the graph that it is given. Work on a copy, such as graph.adjacency.copy()",
    )
    require(
        scores.shape == (len(sources), graph.node_count),
        f"gives scores of the shape {scores.shape}. Give a row for each source and a column for "
        "each node",
    )
    # A node's score for itself is never used.
    is_used = np.arange(graph.node_count) != sources[:, None]
    used = scores[is_used]
    require(bool((used < np.inf).all()), "gives NaN or infinity. Give finite scores")
    margin = _ROUNDING * np.abs(used[np.isfinite(used)]).max(initial=0)

    def is_same(rows: np.ndarray) -> bool:
        return np.allclose(rows[is_used], used, rtol=0, atol=margin)

    require(
        is_same(first.rows(sources)),
        "gives other scores when it is asked again. Draw any random numbers in fit",
    )
    require(
        is_same(first.rows(sources[::-1])[::-1]),
        "gives other scores when the sources come in another order. Return their rows in the "
        "order given",
    )
    require(
        is_same(
            np.vstack([first.rows(batch) for batch in np.split(sources, [1, -1]) if len(batch)])
        ),
        "gives other scores when the sources come in other batches. Let a row depend only on its "
        "own source",
    )
    require(
        is_same(fit(0).rows(sources)),
        "gives other scores when it is fitted again on the same graph. Fix its random seed, and "
        "start each fit from nothing",
    )
    require(
        not is_same(fit(None).rows(sources)),
        "gives the same scores when the graph has other links. If it was trained elsewhere, it may "
        "know the held-out links. Learn from graph.adjacency in fit",
    )
    require(
        is_same(first.rows(sources)) and is_same(fit(0).rows(sources)),
        "carries something over from one fit to another, so it could know the held-out links. Keep "
        "what it learns on the object that fit returns, and start each fit from nothing",
    )


def _is_same_graph(one: Graph, other: Graph) -> bool:
    return (
        one.adjacency.shape == other.adjacency.shape
        and not (one.adjacency != other.adjacency).nnz
        and np.array_equal(one.membership, other.membership)
        and one.attributes == dict(other.attributes)
    )
