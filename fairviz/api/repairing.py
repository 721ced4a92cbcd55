"""`fairviz.repair` and `fairviz.save`."""

import warnings
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any

from fairviz.api.arguments import checked_graph, settings_from
from fairviz.api.docstrings import with_settings
from fairviz.fixes.settings import RepairSettings
from fairviz.graph import Graph
from fairviz.io.atomic import protecting
from fairviz.run.execution.runner import LocalRunner
from fairviz.run.repair import Repair
from fairviz.run.settings import OF_SPLITS


class _Default(float):
    """Tells a number that was left out from the same one given, as a fix may have its own."""


_FULL = _Default(RepairSettings.strength)


@with_settings(without=OF_SPLITS)
def repair(
    graph: Graph,
    *,
    fix: object = "repair",
    lam: float = RepairSettings.lam,
    strength: float | str = _FULL,
    floor: float = RepairSettings.floor,
    published_cut: bool = RepairSettings.published_cut,
    two_sided: bool = RepairSettings.two_sided,
    metric: str = RepairSettings.metric,
    neighbours: int = RepairSettings.neighbours,
    group_weights: str = RepairSettings.group_weights,
    solver: str = RepairSettings.solver,
    **options: Any,
) -> Repair:
    """Match each node with similar nodes of other groups, and let it borrow their links.

    The coupling `γ` minimises `⟨γ, M⟩ + lam·roughness(γ)`, where `M` holds the distances between
    the groups' adjacency rows (Laclau, Redko, Choudhary and Largeron, AISTATS 2021).

    >>> import fairviz
    >>> result = fairviz.repair(fairviz.load("karate"), lam=0.1, floor=0)
    >>> result.converged, result.couplings[0].shape, abs(result.assortativity) < 0.01
    (True, (17, 17), True)

    Args:
        graph: A graph from `fairviz.load`.
        **options: Any of the settings below that the signature does not name. Those of the
            model matter only to `strength="auto"` and to the fixes "calibrated" and
            "reweight". Unless given, the strength is 1, or "auto" for "calibrated". A fix to
            the lists has no graph to give; use `fairviz.suggest` for it.

    Returns:
        The repaired graph, with the couplings and figures behind it.
    """
    named = {
        "fix": fix,
        "lam": lam,
        "floor": floor,
        "published_cut": published_cut,
        "two_sided": two_sided,
        "metric": metric,
        "neighbours": neighbours,
        "group_weights": group_weights,
        "solver": solver,
    }
    if strength is not _FULL:
        named["strength"] = strength
    settings = settings_from("repair", named | options, without=OF_SPLITS)
    return LocalRunner().pipeline(checked_graph(graph)).repair(settings)


def save(graph: Graph | Repair, path: str | PathLike[str]) -> list[Path]:
    """Write a graph as CSV, zip, xlsx, GraphML or GEXF.

    Args:
        graph: A graph, or a repair, whose edges are then marked original or added.
        path: Where to write. Its suffix chooses the format. If the graph was loaded from this
            file, the original is kept beside it, with a warning. No other input is replaced.

    Returns:
        The files written: for CSV the edges, the nodes and any items, and otherwise one.
    """
    from fairviz.io.export import write_graph

    def warn(notes: Iterable[str]) -> None:
        for note in notes:
            warnings.warn(note, stacklevel=4)

    original = graph.original if isinstance(graph, Repair) else checked_graph(graph)
    saved = graph.graph if isinstance(graph, Repair) else original
    with protecting(original._files):
        return write_graph(saved, Path(path), original=original, tell=warn)
