"""The one rule for guessing: take a reading that clearly wins, and otherwise ask."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

from fairviz.errors import FairvizError

T = TypeVar("T")

# What a sign is worth. A winner needs points, and a lead of one fair sign.
WEAK, FAIR, STRONG, DECISIVE = 1, 2, 4, 8
_LEAD = FAIR


@dataclass(frozen=True)
class Candidate(Generic[T]):
    """A possible reading, with the points of each sign for it or, if negative, against it."""

    reading: T
    signs: dict[str, float]

    @property
    def points(self) -> float:
        return sum(self.signs.values())


def contenders(
    candidates: Iterable[Candidate[T]], *, alike: Callable[[T, T], bool] = lambda _, __: False
) -> list[T]:
    """The best reading and those too close to it. Readings that are `alike` are no rivals."""
    ranked = sorted((c for c in candidates if c.points > 0), key=lambda c: -c.points)
    close = [c.reading for c in ranked if ranked[0].points - c.points < _LEAD]
    return close[:1] + [reading for reading in close[1:] if not alike(close[0], reading)]


def decide(
    candidates: Iterable[Candidate[T]],
    question: Callable[[list[T]], str],
    *,
    alike: Callable[[T, T], bool] = lambda _, __: False,
) -> T:
    """The clear winner. The `question` gets the rivals, perhaps none, and names the option."""
    close = contenders(candidates, alike=alike)
    if len(close) != 1:
        raise FairvizError(question(close))
    return close[0]
