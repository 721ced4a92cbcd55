"""Theorem 1 and Corollary 1 of Laclau et al. (2021), checked on one predictor's decisions.

Rates are exact fractions, so that rounding never decides whether a bound holds.
"""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from fairviz.evaluation.metrics import Undefined, Value

# The corollary prints min BER = (1 − W/2)/2, and no W under a 0/1 cost exceeds 1.
LEAST_BER = Fraction(1, 4)

Rate = Fraction | Undefined


@dataclass(frozen=True, eq=False)
class Tally:
    """By the groups of both ends: how many ordered pairs were asked, and how many got a link."""

    asked: np.ndarray
    linked: np.ndarray

    def against_rest(self, group: int) -> "Tally":
        """The tally of two sides: this group first, and all others as one."""
        inside = np.arange(len(self.asked)) == group
        sides = np.array([inside, ~inside], dtype=np.int64)
        return Tally(sides @ self.asked @ sides.T, sides @ self.linked @ sides.T)


@dataclass(frozen=True)
class Claim:
    """That `left` ≤ `right`. `holds` is None if either is undefined."""

    left: Value
    right: Value
    holds: bool | None


@dataclass(frozen=True)
class Check:
    """`unfavoured` is the side that plays S = 0, or None if both get links equally often."""

    unfavoured: int | None
    claims: dict[str, Claim]


def tally(ends: np.ndarray, predicted: np.ndarray, group_count: int) -> Tally:
    """From the (P, 2) groups of unordered pairs and the (P,) decisions on them."""

    def count(chosen: np.ndarray) -> np.ndarray:
        cells = np.bincount(chosen @ [group_count, 1], minlength=group_count**2)
        once = cells.reshape(group_count, group_count)
        return np.asarray(once + once.T)

    return Tally(count(ends), count(ends[predicted]))


def disparate_impacts(counts: Tally) -> dict[str, Value]:
    """For any number of groups. `node_di` is the lowest `P(h=1 | S=s)` over the highest."""
    across, within = _pair_rates(counts)
    return {
        "pair_di": _value(_ratio(across, within, "no link is predicted within a group")),
        "node_di": _value(_node_di(counts)),
    }


def check(counts: Tally) -> Check:
    """Each claim for a tally of two sides, at the tightest τ: the node-level DI itself.

    The theorem needs τ ≤ 1, so S = 0 is the side that gets fewer links, whatever its size.
    """
    across, within = _pair_rates(counts)
    inside = [_rate(counts.linked[s, s], counts.asked[s, s], "within a group") for s in (0, 1)]
    tau = _node_di(counts)
    ber: Rate
    if isinstance(across, Undefined) or isinstance(within, Undefined):
        ber = bound = across if isinstance(across, Undefined) else within
    else:
        ber = (across - within + 1) / 2
        if isinstance(tau, Undefined):
            bound = tau
        else:
            # τ = 0 means that no link crosses, and then every τ > 0 gives one half.
            bound = (1 - (across * (1 / tau - 1) if tau else Fraction(0))) / 2
    rates = _node_rates(counts)
    return Check(
        unfavoured=rates.index(min(rates)) if len(set(rates)) == 2 else None,
        claims={
            "a2": _claim(across, _least(inside)),
            "theorem": _claim(_ratio(across, within, "no link is predicted within a group"), tau),
            "corollary": _claim(ber, bound),
            "least_ber": _claim(LEAST_BER, ber),
        },
    )


def _rate(linked: int, asked: int, where: str) -> Rate:
    return Fraction(int(linked), int(asked)) if asked else Undefined(f"no pair lies {where}")


def _pair_rates(counts: Tally) -> tuple[Rate, Rate]:
    """P1 and P0."""
    linked, asked = counts.linked.trace(), counts.asked.trace()
    across = _rate(counts.linked.sum() - linked, counts.asked.sum() - asked, "across groups")
    return across, _rate(linked, asked, "within a group")


def _node_rates(counts: Tally) -> list[Fraction]:
    """`P(h=1 | S=s)` of each group that is in any pair."""
    totals = zip(counts.linked.sum(axis=1).tolist(), counts.asked.sum(axis=1).tolist(), strict=True)
    return [Fraction(linked, asked) for linked, asked in totals if asked]


def _node_di(counts: Tally) -> Rate:
    rates = _node_rates(counts)
    if len(rates) < 2:
        return Undefined("no pair lies across groups")
    return _ratio(min(rates), max(rates), "no link is predicted")


def _ratio(top: Rate, bottom: Rate, why_zero: str) -> Rate:
    if isinstance(top, Undefined):
        return top
    if isinstance(bottom, Undefined):
        return bottom
    return top / bottom if bottom else Undefined(why_zero)


def _least(rates: list[Rate]) -> Rate:
    numbers = [rate for rate in rates if isinstance(rate, Fraction)]
    return min(numbers) if numbers == rates else next(r for r in rates if r not in numbers)


def _value(rate: Rate) -> Value:
    return rate if isinstance(rate, Undefined) else float(rate)


def _claim(left: Rate, right: Rate) -> Claim:
    holds = left <= right if isinstance(left, Fraction) and isinstance(right, Fraction) else None
    return Claim(_value(left), _value(right), holds)
