"""A metric's value, which may be undefined, or carry its own uncertainty."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self

from fairviz.notes import Note

# The code of the note that stands in place of an undefined figure.
UNDEFINED = "undefined"


@dataclass(frozen=True)
class Undefined:
    reason: str

    @property
    def note(self) -> Note:
        return Note.of("undefined: ", self.reason, code=UNDEFINED)


class Jackknifed(float):
    """A figure with its `replicates`: the same without each group of nodes in turn."""

    replicates: tuple[float, ...]

    def __new__(cls, value: float, replicates: Iterable[float] = ()) -> Self:
        self = super().__new__(cls, value)
        self.replicates = tuple(replicates)
        return self

    def __sub__(self, other: float) -> float:
        """Paired, if both are of the same test."""
        if not isinstance(other, Jackknifed) or len(other.replicates) != len(self.replicates):
            return float(self) - float(other)
        differences = map(float.__sub__, self.replicates, other.replicates)
        return Jackknifed(float(self) - float(other), differences)


def jackknifed(value: Any, replicates: Iterable[Any]) -> Any:
    """The value as it is, unless it and all of its replicates are numbers."""
    every = [value, *replicates]
    is_complete = len(every) > 1 and all(isinstance(one, float) for one in every)
    return Jackknifed(value, map(float, every[1:])) if is_complete else value


Value = float | Undefined
