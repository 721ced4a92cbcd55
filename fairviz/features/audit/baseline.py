"""Reading the JSON of an earlier audit, which a new one is compared with."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import isfinite
from typing import Any, NamedTuple

from fairviz.criteria.criterion import criterion_for
from fairviz.errors import FairvizError
from fairviz.graph import Kind
from fairviz.measure.intervals import Estimate
from fairviz.models.rule import CANDIDATES, RULES, Rule
from fairviz.notes import Remedy

AUDIT_AGAIN = Remedy("Audit the earlier data again with this version, and give that JSON.")
# The most by which the DI of version 0.2 may differ from today's for the same log.
_NEGLIGIBLE = 0.02


class Figure(NamedTuple):
    """Which ratio of an audit is meant.

    `metric` is "di", "overlap" or "exposure", and `group` is None for all groups together. `basis`
    is "impressions" or "lists" where the verdict weighs those too, and is otherwise empty.
    """

    metric: str
    group: str | None = None
    basis: str = ""


@dataclass(frozen=True, kw_only=True)
class Baseline:
    """Of the model that the earlier audit's exit code judged: the retrained one, if it had one.

    Attributes:
        figures: Those that have the same meaning today. They may name groups of any size.
        sizes: Of the groups whose figures it shows, and `nodes` of all groups together.
        missing: The groups that its lists left out.
        output: The digest of the model's file, or None for a model that fairviz fitted.
        is_legacy: Whether version 0.2 wrote it.
    """

    name: str
    kind: Kind
    group_by: str
    group_count: int
    item_groups: tuple[str, ...]
    rule: Rule
    top_k: int
    eligible: tuple[str, ...]
    figures: tuple[tuple[Figure, Estimate], ...]
    sizes: tuple[tuple[str, int], ...]
    nodes: int
    edges: int
    graph_digest: str
    missing: tuple[str, ...]
    output: str | None
    is_retrained: bool
    is_legacy: bool


def _estimate(record: Mapping[str, Any]) -> Estimate:
    ends = [None if record[end] is None else float(record[end]) for end in ("low", "mean", "high")]
    known = [end for end in ends if end is not None]
    if known != sorted(known) or not all(isfinite(end) and end >= 0 for end in known):
        raise ValueError("not a ratio with its interval")
    low, mean, high = ends
    return Estimate(mean, low, high)


def _figures(model: Mapping[str, Any], key: str) -> Iterator[tuple[Figure, Mapping[str, Any]]]:
    yield Figure(key), model[key]
    for one in model["by_group"]["groups"]:
        yield Figure(key, str(one["name"])), one[key]
        if one.get("top_k"):
            yield Figure("exposure", str(one["name"])), one["top_k"]["ratio"]
    for one in model.get("item_groups", ()):
        yield Figure("exposure", str(one["name"])), one["exposure"]
    if weighed := model.get("by_impression"):
        yield Figure(key, None, "impressions"), weighed[key]
        for one in weighed["groups"]:
            yield Figure(key, str(one["name"]), "impressions"), one[key]
        for one in weighed["exposure"]:
            yield Figure("exposure", str(one["name"]), "impressions"), one["ratio"]
    if model["rule"] == "threshold" and "served" in model and key == "di":
        served = model["served"]
        yield Figure(key, None, "lists"), {"mean": served["di_at_k"], **served["interval"]}


def _is_evenly_active(model: Mapping[str, Any], kind: Kind) -> bool:
    """Whether the groups' lists were so alike in length that a log's DI is that of today.

    Version 0.2 pooled all candidate pairs. A lottery weighs each by the length of its owner's list.
    """
    if model["by_group"]["unnamed_groups"]:
        return False
    groups = {one["name"]: one for one in model["by_group"]["groups"]}
    places = dict.fromkeys(groups, 0)
    for cell in model["by_group"]["matrix"]:
        for name in cell["groups"][: 2 if kind.is_symmetric else 1]:
            places[name] += cell["links"]
    if kind.is_symmetric:  # a cell had no direction, so it counted its places at both ends
        places = {name: n - groups[name]["top_k"]["recommendations"] for name, n in places.items()}
    shares = {name: one["nodes"] / model["nodes"] for name, one in groups.items()}
    pooled = sum(share**2 for share in shares.values())
    by_lot = sum(places[name] * share for name, share in shares.items()) / sum(places.values())
    return bool(abs(by_lot * (1 - pooled) / (pooled * (1 - by_lot)) - 1) <= _NEGLIGIBLE)


def _why_outdated(model: Mapping[str, Any], kind: Kind) -> str | None:
    """How version 0.2 came by this model's figure, if that is not how it is found today."""
    if model["kind"] != "scores":
        return "judged a model by its lists on test splits, and not by those that people get"
    if model["rule"] == "threshold":
        return "counted pairs that are linked already as suggestions"
    if model["rule"] != "listed":
        return "took the pairs in a file of scores for all the candidates"
    if not kind.has_items and not _is_evenly_active(model, kind):
        return "did not allow for one group's lists being longer than another's"
    return None


def _kept_its_meaning(figure: Figure, kind: Kind) -> bool:
    """Since version 0.2, for a log. An undirected one was not counted by whose list it is."""
    return (
        not kind.has_items
        if figure.metric == "exposure"
        else (figure.group is None or not kind.is_symmetric)
    )


def _baseline(record: Mapping[str, Any], name: str) -> Baseline:
    graph, decision, after = record["graph"], record["decision"], record["after"]
    is_retrained = bool(after and after["fix"] is None)
    model, kind = after if is_retrained else record["model"], Kind(graph.get("kind", "undirected"))
    criterion, is_legacy = criterion_for(kind), "served" not in model
    if model["rule"] not in RULES or decision.get("candidates", Rule.candidates) not in CANDIDATES:
        raise ValueError("not a rule")
    if model[criterion.key]["low"] is None:
        raise FairvizError(
            f"{name} gives no {criterion.name} with an interval, as it had too little data. "
            "Choose an audit that has a verdict as the baseline."
        )
    if is_legacy and (why := _why_outdated(model, kind)):
        raise FairvizError(
            f"{name} was written by an earlier fairviz, which {why}. Its {criterion.name} cannot "
            "be compared with today's. " + AUDIT_AGAIN
        )
    return Baseline(
        name=name,
        kind=kind,
        group_by=str(graph["group_by"]),
        group_count=int(graph["group_count"]),
        item_groups=tuple(str(one["name"]) for one in model.get("item_groups", ())),
        rule=Rule(
            name=model["rule"],
            threshold=float(decision["threshold"]),
            directed=bool(decision["directed"]),
            candidates=decision.get("candidates", Rule.candidates),
        ),
        top_k=int(decision["top_k"]),
        eligible=tuple(map(str, record["settings"].get("eligible", ()))),
        figures=tuple(
            (figure, _estimate(ratio))
            for figure, ratio in _figures(model, criterion.key)
            if not is_legacy or _kept_its_meaning(figure, kind)
        ),
        sizes=tuple((str(one["name"]), int(one["nodes"])) for one in model["by_group"]["groups"]),
        nodes=int(model["nodes"]),
        edges=int(graph["edges"]),
        graph_digest=str(graph["digest"]),
        missing=tuple(map(str, model.get("missing_groups", ()))),
        output=str(model["file"]["sha256"]) if model["file"] else None,
        is_retrained=is_retrained,
        is_legacy=is_legacy,
    )


def read_baseline(source: bytes | Mapping[str, Any], name: str = "the baseline") -> Baseline:
    """From a file's bytes, or the same as a dict. Raises `FairvizError` if it cannot be used."""
    try:
        return _baseline(json.loads(source) if isinstance(source, bytes) else source, name)
    except FairvizError:
        raise
    except (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError):
        raise FairvizError(
            f"{name} is not the JSON of an audit, or a part of it is missing. Give the whole JSON "
            "of an earlier audit as the baseline, and not its report."
        ) from None
