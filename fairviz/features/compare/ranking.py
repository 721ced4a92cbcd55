"""Which methods are best. All that are passed in have a recall, and none is another's twin."""

from collections.abc import Sequence
from typing import NamedTuple

from fairviz.features.compare.row import Row


class Best(NamedTuple):
    """The most accurate that reaches the goal, and others that do and are not clearly behind."""

    first: Row
    close: list[Row]


def best_of(ranked: Sequence[Row]) -> Best | None:
    fair = [one for one in ranked if one.verdict.reached]
    if not fair:
        return None
    first, *rest = sorted(fair, key=lambda one: (-one.recall, needs_groups(one)))
    return Best(first, [one for one in rest if not first.is_clearly_ahead_of(one)])


def best_without_groups(ranked: Sequence[Row]) -> Best | None:
    return best_of([one for one in ranked if not needs_groups(one)])


def needs_groups(one: Row) -> bool:
    return one.method.groups_needed == "serving"


def non_dominated(ranked: Sequence[Row]) -> list[str]:
    """Those that no other matches on both evenness and recall, and beats on one."""
    points = {one.name: (one.evenness, one.recall) for one in ranked if one.evenness is not None}
    return [
        name
        for name, (x, y) in points.items()
        if not any(a >= x and b >= y and (a, b) != (x, y) for a, b in points.values())
    ]
