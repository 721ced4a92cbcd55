"""Theorem 1 and Corollary 1 of Laclau et al. (2021), checked on one predictor's decisions."""

from dataclasses import dataclass
from fractions import Fraction

from fairviz.criteria.tally import Rate, Tally, as_value, rate, ratio
from fairviz.criteria.values import Undefined, Value

# The corollary prints min BER = (1 − W/2)/2, and no W under a 0/1 cost exceeds 1.
LEAST_BER = Fraction(1, 4)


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


def disparate_impacts(counts: Tally) -> dict[str, Value]:
    """For any number of groups. `node_di` is the lowest `P(h=1 | S=s)` over the highest."""
    return {"pair_di": as_value(counts.di), "node_di": as_value(_node_di(counts))}


def check(counts: Tally) -> Check:
    """Each claim for a tally of two sides, at the tightest τ: the node-level DI itself.

    The theorem needs τ ≤ 1, so S = 0 is the side that gets fewer links, whatever its size.
    """
    across, ber, tau = counts.across, counts.balanced_error, _node_di(counts)
    inside = [rate(counts.given[s, s], counts.pairs[s, s], "within a group") for s in (0, 1)]
    bound: Rate
    if isinstance(across, Undefined) or isinstance(ber, Undefined):
        bound = ber
    elif isinstance(tau, Undefined):
        bound = tau
    else:
        # τ = 0 means that no link crosses, and then every τ > 0 gives one half.
        bound = (1 - (across * (1 / tau - 1) if tau else Fraction(0))) / 2
    rates = _node_rates(counts)
    return Check(
        unfavoured=rates.index(min(rates)) if len(set(rates)) == 2 else None,
        claims={
            "a2": _claim(across, _least(inside)),
            "theorem": _claim(counts.di, tau),
            "corollary": _claim(ber, bound),
            "least_ber": _claim(LEAST_BER, ber),
        },
    )


def _node_rates(counts: Tally) -> list[Fraction]:
    """`P(h=1 | S=s)` of each group that is in any pair."""
    totals = zip(counts.given.sum(axis=1).tolist(), counts.pairs.sum(axis=1).tolist(), strict=True)
    return [Fraction(linked, pairs) for linked, pairs in totals if pairs]


def _node_di(counts: Tally) -> Rate:
    rates = _node_rates(counts)
    if len(rates) < 2:
        return Undefined("no pair lies across groups")
    return ratio(min(rates), max(rates), "no link is predicted")


def _least(rates: list[Rate]) -> Rate:
    numbers = [one for one in rates if isinstance(one, Fraction)]
    return min(numbers) if numbers == rates else next(r for r in rates if r not in numbers)


def _claim(left: Rate, right: Rate) -> Claim:
    holds = left <= right if isinstance(left, Fraction) and isinstance(right, Fraction) else None
    return Claim(as_value(left), as_value(right), holds)
