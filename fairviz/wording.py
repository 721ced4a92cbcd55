"""Counts and users' values as they stand in notes and messages."""

from collections.abc import Iterable
from itertools import islice


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """`1 edge`, `1,200 edges`."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def quoted(value: str) -> str:
    """A value in quotes, cut short, and with control characters spelled out."""
    return repr(value if len(value) <= 60 else value[:57] + "…")


def listed(values: Iterable[str], *, most: int = 12) -> str:
    """The first few values, quoted."""
    first = list(islice(values, most + 1))
    return ", ".join(map(quoted, first[:most])) + (", …" if len(first) > most else "")
