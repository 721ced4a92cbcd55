"""Settings and scores as JSON. The names here are the format's and never change."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from fairviz.criteria.tally import Tally
from fairviz.criteria.values import Jackknifed, Undefined, Value
from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.measure.by_group import GroupScores
from fairviz.run.settings import MAX_SPLITS, SETTINGS, Settings
from fairviz.run.steps import Scores, Trial
from fairviz.studyfile.archive import TooLarge
from fairviz.studyfile.checks import Invalid, column, record, require, single

Result = tuple[Trial, Scores]

MOST_RESULTS = 50_000
# An interval squares these values.
_LARGEST = 1e150
# Pages show reasons as fairviz's own words, so they can hold no markup, address or control code.
_NOT_A_WORD = re.compile(r"[^A-Za-z0-9 ,']")
_LONGEST_REASON = 200


def settings_record(settings: Settings) -> dict[str, Any]:
    return {name: getattr(settings, name) for name in SETTINGS}


def read_settings(value: Any, place: str) -> Settings:
    """A setting that is newer than the file has its default."""
    values = single(value, dict, place)
    for name, stored in values.items():
        require(name in SETTINGS, f"{place} has the unknown key {name[:40]!r}")
        declaration = SETTINGS[name]
        if declaration.is_repeatable:
            single(stored, list, f"{place}.{name}")
        elif declaration.takes_column and isinstance(stored, str):
            pass
        elif stored not in declaration.words and (stored, declaration.default) != (None, None):
            single(stored, declaration.kind, f"{place}.{name}")
        try:
            declaration.checked(stored)
        except FairvizError:
            raise Invalid(f"in {place}, {name} is {repr(stored)[:40]}") from None
    try:
        return Settings(**values)
    except FairvizError:
        raise Invalid(f"some of {place} cannot be used together") from None


def result_records(results: Iterable[Result]) -> list[dict[str, Any]]:
    """In an order of their own, whichever finished first."""
    records = [
        {
            "settings": settings_record(trial.settings),
            "split": trial.split,
            "converged": bool(scores.converged),
            "groups": scores.groups and _groups_record(scores.groups),
            "values": {name: _value_record(v) for name, v in sorted(scores.values.items())},
        }
        for trial, scores in results
        # A cost on enormous weights is left to be computed again.
        if all(isinstance(v, Undefined) or abs(v) <= _LARGEST for v in scores.values.values())
    ]
    return sorted(records, key=lambda r: (repr(r["settings"]), r["split"]))


def _groups_record(groups: GroupScores) -> dict[str, Any]:
    tally = groups.counts
    return {
        "candidates": tally.pairs.ravel().tolist(),
        "places": tally.given.ravel().tolist(),
        "due": None if tally.lottery is None else tally.lottery.ravel().tolist(),
        "recall": list(map(_number_record, groups.recalls)),
        "distance": groups.distances,
        "ndcg": list(map(_number_record, groups.ndcgs)),
    }


def _number_record(value: float | None) -> Any:
    """A figure with a jackknife is a list: itself, and then its replicates."""
    if isinstance(value, Jackknifed):
        return [float(value), *value.replicates]
    return None if value is None else float(value)


def _read_number(value: Any, place: str) -> float:
    is_jackknifed = isinstance(value, list) and len(value) > 2
    numbers = column(value, float, place) if is_jackknifed else [single(value, float, place)]
    require(all(abs(number) <= _LARGEST for number in numbers), f"{place} is too large")
    first, *replicates = map(float, numbers)
    return Jackknifed(first, replicates) if replicates else first


def _value_record(value: Value) -> Any:
    if isinstance(value, Undefined):
        return {"undefined": _NOT_A_WORD.sub(" ", value.reason)[:_LONGEST_REASON]}
    return _number_record(value)


def read_results(value: Any, graph: Graph) -> tuple[Result, ...]:
    if len(single(value, list, "results.json")) > MOST_RESULTS:
        raise TooLarge(f"it has over {MOST_RESULTS:,} results")
    return tuple(_read_result(entry, f"results[{at}]", graph) for at, entry in enumerate(value))


def _read_result(value: Any, place: str, graph: Graph) -> Result:
    result = record(value, ("settings", "split", "converged", "values", "groups"), place)
    split = single(result["split"], int, f"{place}.split")
    require(0 <= split < MAX_SPLITS, f"{place}.split is outside 0 to {MAX_SPLITS - 1}")
    values = {
        name: _read_value(entry, f"{place}.values[{name[:40]!r}]")
        for name, entry in single(result["values"], dict, f"{place}.values").items()
    }
    trial = Trial(read_settings(result["settings"], f"{place}.settings"), split)
    groups = result["groups"]
    if groups is not None:
        groups = _read_groups(groups, graph, f"{place}.groups")
    return trial, Scores(values, single(result["converged"], bool, f"{place}.converged"), groups)


def _read_tally(groups: dict[str, Any], graph: Graph, place: str) -> Tally:
    count, people = len(graph.all_groups), len(graph.groups)
    candidates = column(groups["candidates"], int, f"{place}.candidates", count**2)
    tables = [candidates, column(groups["places"], int, f"{place}.places", count**2)]
    if groups["due"] is not None:
        tables.append(column(groups["due"], float, f"{place}.due", count**2))
    # A sum of rounded chances may pass the number of candidates by a hair.
    is_possible = all(
        most < 2**40 and 0 <= places <= most + 1e-3 and (places == 0 or places > 1e-12)
        for table in tables
        for most, places in zip(candidates, table, strict=True)
    )
    require(is_possible, f"{place} has an impossible count")
    tally = Tally(*(np.reshape(table, (count, count)) for table in tables))
    if graph.kind.has_items:
        is_astray = tally.pairs[people:].any() or tally.pairs[:, :people].any()
        require(not is_astray, f"{place} counts lists of items, or people in lists")
    return tally


def _read_groups(value: Any, graph: Graph, place: str) -> GroupScores:
    groups = record(value, ("candidates", "places", "due", "recall", "distance", "ndcg"), place)
    count, has_items = len(graph.all_groups), graph.kind.has_items
    tally = _read_tally(groups, graph, place)
    recalls = _shares(groups["recall"], f"{place}.recall", count)
    ndcgs = _shares(groups["ndcg"], f"{place}.ndcg", count * has_items)
    distances = _numbers_or_null(groups["distance"], f"{place}.distance")
    require(
        len(distances) <= len(graph.groups) * has_items,
        f"{place}.distance has more entries than there are groups with lists of items",
    )
    require(all(abs(one or 0) <= 1 for one in distances), f"{place}.distance is outside -1 to 1")
    return GroupScores(tally, recalls, distances, ndcgs)


def _shares(value: Any, place: str, count: int) -> tuple[float | None, ...]:
    shares = _numbers_or_null(value, place)
    # A sum of rounded terms may pass 1 by a hair.
    is_sound = len(shares) == count and all(0 <= (share or 0) <= 1 + 1e-9 for share in shares)
    require(is_sound, f"{place} must have {count} entries, each a share or null")
    return shares


def _numbers_or_null(value: Any, place: str) -> tuple[float | None, ...]:
    entries = single(value, list, place)
    return tuple(None if entry is None else _read_number(entry, place) for entry in entries)


def _read_value(value: Any, place: str) -> Value:
    if isinstance(value, dict):
        reason = single(record(value, ("undefined",), place)["undefined"], str, place)
        is_plain = 0 < len(reason) <= _LONGEST_REASON and not _NOT_A_WORD.search(reason)
        require(is_plain, f"{place} must give its reason in a few plain words")
        return Undefined(reason)
    return _read_number(value, place)
