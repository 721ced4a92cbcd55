"""Checks on parsed JSON. `place` is the path to the value, for the message."""

from collections.abc import Collection
from typing import Any

_NAMES = {
    str: "text",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    list: "a list",
    dict: "an object",
}


class Invalid(Exception):
    """What is wrong inside a study file. Its reader adds the file's name and the remedy."""


def require(holds: object, problem: str) -> None:
    if not holds:
        raise Invalid(problem)


def _types(kind: type) -> set[type]:
    # Exact types, since to isinstance a bool is a whole number.
    return {int, float} if kind is float else {kind}


def single(value: Any, kind: type, place: str) -> Any:
    require(type(value) in _types(kind), f"{place} must be {_NAMES[kind]}")
    if kind is str:
        _check_text(value, place)
    return value


def column(values: Any, kind: type, place: str, length: int | None = None) -> list[Any]:
    entries: list[Any] = single(values, list, place)
    require(set(map(type, entries)) <= _types(kind), f"each of {place} must be {_NAMES[kind]}")
    require(length in (None, len(entries)), f"{place} has {len(entries):,} entries, not {length}")
    if kind is str:
        _check_text("".join(entries), place)
    return entries


def record(value: Any, keys: Collection[str], place: str) -> dict[str, Any]:
    """An object with exactly these keys."""
    members: dict[str, Any] = single(value, dict, place)
    for key in keys:
        require(key in members, f"{place} lacks {key!r}")
    for key in members:
        require(key in keys, f"{place} has the unknown key {key[:40]!r}")
    return members


def _check_text(text: str, place: str) -> None:
    try:
        text.encode()
    except UnicodeEncodeError:  # JSON can spell half of a surrogate pair
        raise Invalid(f"{place} is not valid Unicode") from None
