"""Measurements with their words, for the cards and the tables."""

from collections.abc import Mapping
from typing import Any

from fairviz.evaluation.by_group import ByGroup
from fairviz.evaluation.catalogue import METRICS
from fairviz.evaluation.intervals import Estimate
from fairviz.pipeline.sweep import Evaluation, cautions_of
from fairviz.wording import quoted

_UNDEFINED = "n/a"


def figure(name: str, found: Estimate) -> dict[str, Any]:
    metric = METRICS[name]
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
    return figure("assortativity", Estimate(value, value, value, reason))


def figures(estimates: Mapping[str, Estimate], groups: ByGroup) -> dict[str, Any]:
    return {
        "figures": {name: figure(name, estimate) for name, estimate in estimates.items()},
        "exposure": [figure("least_exposure", one) for one in groups.exposure.values()],
        "recall": [figure("recall_at_k", one) for one in groups.recall.values()],
    }


def outcome(found: Evaluation) -> dict[str, Any]:
    """The figures after a fix, with the line under each card and the warnings."""
    return {
        **figures(found.after, found.groups[1]),
        "asides": {
            "di_at_k": _papers(found, "di", "The paper's DI, over all pairs"),
            "recall_at_k": _papers(found, "auc", "The paper's AUC, over all pairs"),
            "consistency": _roughness(found),
        },
        "cautions": [{"kind": one.kind, "text": one.text} for one in cautions_of(found)],
        "uneven": _uneven(found.groups[1]),
        "converged": found.converged,
    }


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
    before, after = (figure(name, side[name]) for side in (found.before, found.after))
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
