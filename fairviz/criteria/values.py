"""A metric's value, which may be undefined."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Undefined:
    reason: str


Value = float | Undefined
