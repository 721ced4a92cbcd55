"""From values on several splits to a mean with an interval."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np
from scipy.special import stdtrit

from fairviz.criteria.values import Jackknifed, Undefined, Value
from fairviz.measure.catalogue import METRICS


@dataclass(frozen=True)
class Estimate:
    """A mean over splits with its 95% Student's t interval.

    All three are None, with a `reason`, if the metric is undefined. With a single split there is
    no interval: `low` and `high` equal `mean`, and `reason` says so. But accuracy on your own test
    links, or on one cut in time, has an interval from leaving out nodes.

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
        numbers: dict[str, Any] = {"mean": self.mean, "low": self.low, "high": self.high}
        return numbers | {"reason": self.reason} if self.reason else numbers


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
    if len(numbers) > 1:
        error = numbers.std(ddof=1) / np.sqrt(len(numbers))
    elif isinstance(values[0], Jackknifed) and len(set(values[0].replicates)) > 1:
        numbers = np.array(values[0].replicates)
        error = numbers.std() * np.sqrt(len(numbers) - 1)
    else:
        return Estimate(mean, mean, mean, "one split gives no interval")
    margin = float(stdtrit(len(numbers) - 1, 0.975) * error)
    return Estimate(
        mean, float(max(mean - margin, bounds[0])), float(min(mean + margin, bounds[1]))
    )


def exact(value: Value) -> Estimate:
    """A count, which has no interval."""
    if isinstance(value, Undefined):
        return Estimate(None, None, None, value.reason)
    return Estimate(value, value, value)


def change(before: Sequence[Value], after: Sequence[Value]) -> Estimate:
    """Split by split, since the splits differ far more than the two sides do."""
    return estimate(
        [
            was if isinstance(was, Undefined) else now if isinstance(now, Undefined) else now - was
            for was, now in zip(before, after, strict=True)
        ]
    )


def summarise(by_split: Sequence[Mapping[str, Value]]) -> dict[str, Estimate]:
    return {
        name: estimate([values[name] for values in by_split], metric.bounds)
        for name, metric in METRICS.items()
        if name in by_split[0]
    }


def show_estimate(name: str, figure: Estimate) -> str:
    """As "0.82 (0.79 to 0.85)", or "undefined" with the reason."""
    if figure.mean is None:
        return Undefined(figure.reason or "no reason is known").note
    show = METRICS[name].show
    if figure.low is None or figure.high is None or figure.low == figure.high:
        return show(figure.mean)
    return f"{show(figure.mean)} ({show(figure.low)} to {show(figure.high)})"
