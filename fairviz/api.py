"""The functions that `fairviz` exports, apart from `load`."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any

from fairviz.errors import FairvizError
from fairviz.execution.runner import LocalRunner
from fairviz.graph import Graph
from fairviz.mitigation.result import Repair
from fairviz.pipeline import sweep as sweeping
from fairviz.pipeline.settings import STOPS, Settings
from fairviz.pipeline.sweep import Evaluation


def repair(
    graph: Graph,
    *,
    lam: float = 0.0,
    strength: float = 1.0,
    floor: float = 0.25,
    published_cut: bool = False,
    two_sided: bool = False,
    metric: str = "sqeuclidean",
    neighbours: int = 3,
    group_weights: str = "equal",
    solver: str = "auto",
) -> Repair:
    """Match each node with similar nodes of other groups, and let it borrow their links.

    The coupling `γ` minimises `⟨γ, M⟩ + lam·roughness(γ)`, where `M` holds the distances between
    the groups' adjacency rows (Laclau, Redko, Choudhary and Largeron, AISTATS 2021).

    Args:
        lam: 0 is group fairness alone; more treats similar nodes more alike. Up to 1,000.
        strength: From 0 (the original) to 1 (the full repair).
        floor: An added link stays if its borrowed value is this share of the median weight.
        published_cut: In place of the floor, keep unweighted links where the new row is ≥ 0.5.
        two_sided: Repair both ends of each link: `T·A·Tᵀ`.
        metric: The ground cost: sqeuclidean, euclidean, hamming, cosine or jaccard.
        neighbours: How many nearest nodes of its own group count as similar to a node.
        group_weights: With more than two groups, "equal" or by "size" in the barycenter.
        solver: "exact", "blocks" (approximate), or "auto", which is exact up to 5,000 nodes.

    >>> import fairviz
    >>> result = fairviz.repair(fairviz.load("karate"), lam=0.1, floor=0)
    >>> result.converged, result.couplings[0].shape, abs(result.assortativity) < 0.01
    (True, (17, 17), True)
    """
    settings = Settings(
        lam=lam,
        strength=strength,
        floor=floor,
        published_cut=published_cut,
        two_sided=two_sided,
        metric=metric,
        neighbours=neighbours,
        group_weights=group_weights,
        solver=solver,
    )
    return LocalRunner().pipeline(_checked(graph)).repair(settings)


def evaluate(
    graph: Graph,
    *,
    lam: float = 0.0,
    embedder: str = "spectral",
    splits: int = 5,
    seed: int = 0,
    **options: Any,
) -> Evaluation:
    """Measure link prediction before and after repair, holding the test links out first.

    `options` are those of `repair`, and the embedder's `dimensions`, `p` and `q`.

    >>> import fairviz
    >>> scores = fairviz.evaluate(fairviz.load("workplace"), lam=0.01, splits=3)
    >>> scores.after["di"].mean > scores.before["di"].mean
    True
    """
    if "predictor" not in options or embedder != Settings.predictor:
        options["embedder"] = embedder
    return sweep(graph, lams=[lam], splits=splits, seed=seed, **options)[0]


def sweep(graph: Graph, *, lams: Iterable[float] = STOPS, **options: Any) -> list[Evaluation]:
    """`evaluate` at each of `lams`, on the same splits. `options` are those of `evaluate`."""
    if "lam" in options:
        raise TypeError("sweep() takes lams, a list of values, and not lam")
    return sweeping.sweep(
        _checked(graph), Settings.from_keywords(**options), list(lams), LocalRunner().scores
    )


def save(graph: Graph | Repair, path: str | PathLike[str]) -> list[Path]:
    """Write a graph as CSV, zip, xlsx, GraphML or GEXF, by the suffix. Returns the files written.

    Given a repair, it writes the repaired graph with each edge marked original or added.
    """
    from fairviz.io.export import write_graph

    if isinstance(graph, Repair):
        return write_graph(graph.graph, Path(path), original=graph.original)
    return write_graph(_checked(graph), Path(path))


def _checked(graph: Graph) -> Graph:
    if not isinstance(graph, Graph):
        raise FairvizError(
            f"Expected a fairviz.Graph and got a {type(graph).__name__}. "
            "Pass it through fairviz.load(..., group=...) first."
        )
    return graph
