"""Measurements with their words, for the cards and the tables."""

from collections.abc import Mapping
from typing import Any

from fairviz.evaluation.by_group import ByGroup
from fairviz.evaluation.catalogue import METRICS, Metric, metrics_for
from fairviz.evaluation.intervals import Estimate
from fairviz.evaluation.wording import about_owners
from fairviz.graph import Graph
from fairviz.pipeline.sweep import Evaluation, cautions_of
from fairviz.wording import quoted

_UNDEFINED = "n/a"


def figure(metric: Metric, found: Estimate) -> dict[str, Any]:
    if found.mean is None or found.low is None or found.high is None:
        reading = f"Not defined, as {found.reason}."
        return {"text": _UNDEFINED, "reading": reading, "reason": found.reason}
    spread = found.low != found.high
    return {
        **found.to_dict(),
        "text": metric.show(found.mean),
        "interval": f"{metric.show(found.low)} to {metric.show(found.high)}" if spread else "",
        "reading": metric.reading(found.mean) if metric.reading else "",
    }


def segregation(value: float | None) -> dict[str, Any]:
    """The assortativity of a whole graph, which has no interval."""
    reason = None if value is not None else "all links lie in one group"
    return figure(METRICS["assortativity"], Estimate(value, value, value, reason))


def figures(graph: Graph, estimates: Mapping[str, Estimate], groups: ByGroup) -> dict[str, Any]:
    """Those by group are in the groups' order. `cells` has a row for each group that is shown."""
    metrics, ratio = metrics_for(graph), METRICS["least_exposure"]
    absent = Estimate(None, None, None, "no such pair can be suggested")

    def each(metric: Metric, found: Mapping[str, Estimate]) -> list[dict[str, Any]]:
        return [figure(metric, one) for one in found.values()]

    found = {
        # A study file may hold more figures than this graph has a use for.
        "figures": {name: figure(metric, estimates[name]) for name, metric in metrics.items()},
        "exposure": each(ratio, groups.exposure),
        "recall": each(metrics["recall_at_k"], groups.recall),
        "distance": each(METRICS["distance_above_chance"], groups.distance_above_chance),
    }
    if graph.kind.is_symmetric:
        return found
    cells = [
        [figure(ratio, groups.cells.get((owners, shown), absent)) for owners in graph.groups]
        for shown in groups.exposure
    ]
    return found | {"cells": cells}


def outcome(graph: Graph, found: Evaluation) -> dict[str, Any]:
    """The figures after a fix, with the line under each card and the warnings."""
    asides = {
        "recall_at_k": _papers(found, "auc", "The paper's AUC, over all pairs"),
        "consistency": about_owners(_roughness(found), graph.kind),
    }
    if graph.kind.has_items:
        asides |= {"distance_above_chance": _beside_chance(found), "recall_ratio": _served(found)}
    else:
        asides["di_at_k"] = _papers(found, "di", "The paper's DI, over all pairs")
    return {
        **figures(graph, found.after, found.groups[1]),
        "asides": asides,
        "cautions": [{"kind": one.kind, "text": one.text} for one in cautions_of(found)],
        "uneven": _uneven(found.groups[1]),
        "converged": found.converged,
        "sampled": found.sampled,
    }


def _beside_chance(found: Evaluation) -> str:
    distance, chance = (found.after[name].mean for name in ("list_distance", "chance_distance"))
    if distance is None or chance is None:
        return ""
    return f"The distance between their lists is {distance:.3f}; by chance it is {chance:.3f}."


def _served(found: Evaluation) -> str:
    recalls = found.groups[1].recall.items()
    told = sorted((one.mean, name) for name, one in recalls if one.mean is not None)
    if len(told) < 2:
        return ""
    low, high = (f"{mean:.2f} for {quoted(name)}" for mean, name in (told[0], told[-1]))
    text = (
        f"Recall is {low} and {high}." if len(told) == 2 else f"Recall runs from {low} to {high}."
    )
    ratio = found.after["recall_ratio"]
    is_unclear = ratio.low is not None and ratio.high is not None and ratio.low < 1 < ratio.high
    return text + " The ratio may well be 1." * is_unclear


def _uneven(groups: ByGroup) -> str:
    """The DI can be 1 while one group is suggested too seldom to all."""
    if groups.is_even or groups.worst_cell is None:
        return ""
    (owners, shown), ratio = groups.worst_cell
    return (
        f"Not every pair of groups is even: lists of {quoted(owners)} show {quoted(shown)} "
        f"at {ratio:.2f} times the overall rate."
    )


def _papers(found: Evaluation, name: str, title: str) -> str:
    before, after = (figure(METRICS[name], side[name]) for side in (found.before, found.after))
    if after["text"] == _UNDEFINED:
        return f"{title}, is not defined: {after['reason']}."
    if before["text"] == after["text"]:
        return f"{title}, stays at {after['text']}."
    return f"{title}, goes from {before['text']} to {after['text']}."


def _roughness(found: Evaluation) -> str:
    own, borrowed = found.before["roughness"].mean, found.after["roughness"].mean
    if not found.after["strength"].mean or borrowed is None:
        return "No links are borrowed, so roughness plays no part."
    if not own:
        return f"Roughness is {borrowed:.2f}; similar nodes' own links do not differ at all."
    ratio = borrowed / own
    share = f"{ratio:.1f} times" if ratio >= 1.995 else f"{ratio:.{0 if ratio >= 0.01 else 1}%}"
    share = "about" if 0.95 <= ratio <= 1.05 else share
    return f"Roughness: what similar nodes borrow differs {share} as much as their own links."
