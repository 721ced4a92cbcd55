"""From values on several splits to a mean with an interval."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np
from scipy.special import stdtrit

from fairviz.evaluation.catalogue import METRICS
from fairviz.evaluation.values import Undefined, Value


@dataclass(frozen=True)
class Estimate:
    """A mean over splits with its 95% Student's t interval.

    All three are None, with a `reason`, if the metric is undefined. With a single split there is
    no interval: `low` and `high` equal `mean`, and `reason` says so.

    Attributes:
        mean: The mean over the splits.
        low, high: The ends of the interval.
        reason: Why a number or the interval is missing, or None.
    """

    mean: float | None
    low: float | None
    high: float | None
    reason: str | None = None

    def to_dict(self) -> dict[str, Any]:
        """The estimate as plain data.

        Returns:
            `mean`, `low` and `high`, and `reason` if there is one.
        """
        found: dict[str, Any] = {"mean": self.mean, "low": self.low, "high": self.high}
        return found | {"reason": self.reason} if self.reason else found


def estimate(values: Sequence[Value], bounds: tuple[float, float] = (-inf, inf)) -> Estimate:
    undefined = [value for value in values if isinstance(value, Undefined)]
    if undefined:
        # The splits on which a ratio exists are not a fair sample of all, so none are averaged.
        where = (
            "" if len(undefined) == len(values) else f" in {len(undefined)} of {len(values)} splits"
        )
        return Estimate(None, None, None, undefined[0].reason + where)
    numbers = np.array(values, dtype=float)
    mean = float(numbers.mean())
    if len(numbers) == 1:
        return Estimate(mean, mean, mean, "one split gives no interval")
    margin = float(stdtrit(len(numbers) - 1, 0.975) * numbers.std(ddof=1) / np.sqrt(len(numbers)))
    return Estimate(
        mean, float(max(mean - margin, bounds[0])), float(min(mean + margin, bounds[1]))
    )


def summarise(by_split: Sequence[Mapping[str, Value]]) -> dict[str, Estimate]:
    return {
        name: estimate([values[name] for values in by_split], metric.bounds)
        for name, metric in METRICS.items()
        if name in by_split[0]
    }


def show_estimate(name: str, found: Estimate) -> str:
    """As "0.82 (0.79 to 0.85)", or "undefined" with the reason."""
    if found.mean is None or found.low is None or found.high is None:
        return f"undefined: {found.reason}"
    show = METRICS[name].show
    if found.low == found.high:
        return show(found.mean)
    return f"{show(found.mean)} ({show(found.low)} to {show(found.high)})"
