"""Measurements with their words, for the cards and the tables."""

from collections.abc import Mapping, Sequence
from typing import Any

from fairviz.features.trade_off.like_people import what_lambda_buys
from fairviz.fixes.settings import AUTO
from fairviz.graph import Graph
from fairviz.measure.agreement import SAMPLED
from fairviz.measure.bands import Band
from fairviz.measure.catalogue import METRICS, Metric, metrics_for
from fairviz.measure.intervals import Estimate, exact
from fairviz.measure.judge import TOLERANCE
from fairviz.measure.served import Served
from fairviz.measure.served_wording import band_finding
from fairviz.run import cautions
from fairviz.run.measurement import Effect, Measurement
from fairviz.run.settings import Settings
from fairviz.wording import counted, quoted

_UNDEFINED = "n/a"


def figure(metric: Metric, estimate: Estimate) -> dict[str, Any]:
    mean, low, high = estimate.mean, estimate.low, estimate.high
    if mean is None:
        reading = f"Not defined: {estimate.reason}."
        return {"text": _UNDEFINED, "reading": reading, "reason": estimate.reason}
    interval = ""
    if low is not None and low != high:
        interval = metric.show(low) + (" or more" if high is None else f" to {metric.show(high)}")
    return {
        "mean": mean,
        "low": low,
        "high": high,
        "text": metric.show(mean),
        "interval": interval,
        "reading": metric.reading(mean) if metric.reading else "",
    }


def segregation(value: float | None) -> dict[str, Any]:
    """The assortativity of a whole graph, which has no interval."""
    undefined = Estimate(None, None, None, "all links lie in one group")
    return figure(METRICS["assortativity"], undefined if value is None else exact(value))


def _each(name: str, by_group: Mapping[str, Estimate]) -> list[dict[str, Any]]:
    return [figure(METRICS[name], one) for one in by_group.values()]


def _band(band: Band) -> dict[str, Any]:
    fewest, most = band.links
    links = counted(most, "link") if fewest == most else f"{fewest:,} to {most:,} links"
    about = f"{band.owners:,} with {links} each"
    if band.parity is not None:
        about += f": {band_finding(band)}"
    return {
        **figure(METRICS[band.findings.criterion.metric], band.findings.parity.estimate),
        "name": band.name,
        "about": f"{about}.",
        "isOutside": band.verdict.outcome == "outside",
    }


def figures(graph: Graph, served: Served, splits: Measurement | None = None) -> dict[str, Any]:
    """Those by group are in the groups' order. `cells` has a row for each group that is shown."""
    estimates, groups = splits.leading if splits else served.estimates, served.groups
    of_lists, ratio = served.estimates.keys(), METRICS["least_exposure"]
    absent = Estimate(None, None, None, "no such pair can be suggested")
    side = {
        "figures": {
            name: figure(metric, estimates[name]) | {"isServed": name in of_lists}
            for name, metric in metrics_for(graph, has_features=True).items()
            if name in estimates
        },
        "exposure": _each("least_exposure", groups.exposure),
        "distance": _each("distance_above_chance", groups.distance_above_chance),
        "recall": _each("recall_at_k", splits.groups.recall) if splits else [],
        "bands": [_band(band) for band in served.bands],
    }
    if graph.kind.is_symmetric:
        return side
    cells = [
        [figure(ratio, groups.cells.get((owners, shown), absent)) for owners in graph.groups]
        for shown in groups.exposure
    ]
    return side | {"cells": cells}


def of_lists(graph: Graph, settings: Settings, before: Served, after: Served) -> dict[str, Any]:
    """All that can be said before any split is measured."""
    warnings = cautions.of_lists(settings, before, after)
    return {
        **figures(graph, after),
        "before": figures(graph, before),
        "asides": {after.criterion.metric: _beside_parity(graph, after)},
        "sampledTwins": SAMPLED if after.sampled else "",
        "cautions": _records(warnings),
        "verdict": _verdict(after, names_goal=all(one.kind != "unreached" for one in warnings)),
        "reached": after.verdict.reached,
        "strength": _strength(settings, after),
    }


def of_effect(graph: Graph, effect: Effect) -> dict[str, Any]:
    """The same with the figures of splits. Fewer than all splits are too few to warn on."""
    before, after = effect.sides
    reading = of_lists(graph, after.settings, before.served, after.served)
    reading["asides"] |= {
        "recall_at_k": _papers(effect, "auc", "the paper's AUC"),
        "agreement": _papers(effect, "consistency", "the paper's consistency"),
    }
    if graph.kind.has_items:
        reading["asides"]["recall_ratio"] = _recalls(after)
    if len(after.scores) == after.settings.splits:
        reading["cautions"] = _records(effect.cautions)
    return {
        **reading,
        **figures(graph, after.served, after),
        "before": figures(graph, before.served, before),
        "converged": all(scores.converged for scores in after.scores),
        "sampled": after.sampled,
    }


def _records(warnings: Sequence[cautions.Caution]) -> list[dict[str, str]]:
    return [{"kind": one.kind, "metric": one.metric, "text": one.text} for one in warnings]


def about_verdict(goal: str) -> str:
    return (
        "Two questions are asked of the lists that people would get. The goal asks whether they "
        f"are even, counted as they are. {goal} The tolerance asks whether the model has a large "
        "bias, allowing for the chance in who is in the graph. That is ruled out if the first "
        f"card's whole interval lies in {TOLERANCE} and no group is clearly treated worse."
    )


def _verdict(lists: Served, *, names_goal: bool) -> str:
    """The goal and the tolerance in plain words, each followed by its term."""
    verdict = lists.verdict
    whose = " for one group" if verdict.cause == "group" else ""
    bias = {
        "within": "a large bias is ruled out (within the tolerance)",
        "outside": f"the bias is clearly large{whose} (outside the tolerance)",
        "inconclusive": f"a large bias{whose} is neither shown nor ruled out",
    }[verdict.outcome]
    if not verdict.is_given:
        bias = "there is too little data for a verdict on bias"
    goal = "even (goal reached)"
    if not verdict.reached:
        why = f": {lists.shortfall}" if names_goal else ""
        goal = f"not {'shown to be ' if lists.parity.mean is None else ''}even (goal missed{why})"
    joint = "and" if verdict.reached == (verdict.outcome == "within") else "but"
    return f"Taken together, the lists are {goal}, {joint} {bias}."


def _strength(settings: Settings, lists: Served) -> str:
    fix, of_items = settings.fixer, lists.criterion.compares_items
    if settings.strength != AUTO or lists.strength is None:
        return ""
    if not (lists.is_strength_found or lists.verdict.reached):
        return ""  # a caution gives it
    text = f"The automatic strength is {lists.strength:.2f}"
    if not (fix.is_transport_alone and lists.is_strength_found):
        return f"{text}."
    if not lists.strength:
        why = "other groups are suggested at least as often"
        why = "the groups' lists differ no more than by chance" if of_items else why
        return f"{text}, so λ changes nothing: {why} without a repair."
    if settings.lam:
        if settings.keep_even:
            return f"{text}, as found at this λ."
        return f"{text}, as found at λ = 0. Use the switch to find it afresh at each λ."
    return f"{text}, the least that brings the {lists.criterion.name} to about 1."


def gain(unfixed: Served, stops: Mapping[float, Served]) -> dict[str, Any]:
    found = what_lambda_buys(unfixed, stops)
    return {"text": found.text, "best": found.best, "lostAt": found.lost_at}


def _beside_parity(graph: Graph, lists: Served) -> str:
    if graph.kind.has_items:
        return _beside_chance(lists)
    least = figure(METRICS["least_exposure"], lists.estimates["least_exposure"])
    return least["reading"] if "mean" in least else ""


def _beside_chance(lists: Served) -> str:
    distance, chance = (lists.estimates[name].mean for name in ("list_distance", "chance_distance"))
    if distance is None or chance is None:
        return ""
    return f"The distance between their lists is {distance:.3f}; by chance it is {chance:.3f}."


def _recalls(side: Measurement) -> str:
    recalls = side.groups.recall.items()
    known = sorted((one.mean, name) for name, one in recalls if one.mean is not None)
    if len(known) < 2:
        return ""
    low, high = (f"{mean:.2f} for {quoted(name)}" for mean, name in (known[0], known[-1]))
    text = f"Recall runs from {low} to {high}." if known[2:] else f"Recall is {low} and {high}."
    ratio = side.estimates["recall_ratio"]
    is_unclear = ratio.low is not None and ratio.high is not None and ratio.low < 1 < ratio.high
    return f"{text} The ratio may well be 1." if is_unclear else text


def _papers(effect: Effect, name: str, term: str) -> str:
    before, after = (figure(METRICS[name], side.estimates[name]) for side in effect.sides)
    is_partial = len(effect.after.scores) < effect.after.settings.splits
    opening = f"On {'the first split' if is_partial else 'test splits'}, {term}"
    if "mean" not in after:
        return f"{opening} is not defined: {after['reason']}."
    if "mean" not in before:
        return f"{opening} is {after['text']}."
    if before["text"] == after["text"]:
        return f"{opening} stays at {after['text']}."
    return f"{opening} goes from {before['text']} to {after['text']}."
