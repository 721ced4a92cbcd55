"""The lists of the greatest worth within all limits, and a bound on what any could be worth."""

from dataclasses import dataclass, replace

import numpy as np

from fairviz.fixes.overall.flows import Filling, enforce_loads
from fairviz.fixes.overall.multipliers import SCHEDULES, Multipliers, typical_loss
from fairviz.fixes.overall.polish import MOST_PLACES, polished
from fairviz.fixes.overall.problem import Problem
from fairviz.fixes.overall.quotas import Quotas, quotas_for
from fairviz.fixes.overall.shortlist import Shortlist
from fairviz.fixes.overall.widening import widened

# A gap is closed under this share of the bound, and of what the model's lists are worth above
# their runners-up, which does not depend on where the scores have their zero.
_TOLERANCE = 0.004
_MOST_ROUNDS = 12
# Once the limits are met, no further pass over all pairs is begun past so many scores.
_MOST_SCORES = 3_000_000_000
_EXACT_STEPS = 3


@dataclass(frozen=True, eq=False)
class Solution:
    """`chosen` marks the lists in the `shortlist`, and `worth` is their total.

    A price is the worth that one more place would cost. It is positive where a limit holds places
    back, and negative where it draws them in.

    Attributes:
        bound: No lists of these lengths within the limits are worth more, among all pairs.
        misses_goal: Whether a quota that is large enough to be judged could not be met.
        places_off: The places by which all quotas were missed. They were eased by so much.
    """

    shortlist: Shortlist
    chosen: np.ndarray
    quotas: Quotas
    node_prices: np.ndarray
    quota_prices: np.ndarray
    worth: float
    bound: float
    misses_goal: bool = False
    places_off: int = 0

    @property
    def cell_prices(self) -> list[np.ndarray]:
        """For each attribute, by band, owners' group and shown group. One band unless spread."""
        shapes, prices = self.quotas.shapes, self.quotas.cell_prices(self.quota_prices)
        tables = np.split(prices, np.cumsum([np.prod(shape) for shape in shapes], dtype=int))
        return [table.reshape(shape) for table, shape in zip(tables, shapes, strict=False)]

    @property
    def pair_prices(self) -> np.ndarray:
        """All that each pair of the shortlist pays, or NaN where there is no pair."""
        free = replace(self.shortlist, worth=np.where(self.shortlist.nodes >= 0, 0.0, np.nan))
        return -self.quotas.prices(self.node_prices, self.quota_prices).values(free)


def solve(problem: Problem, filling: Filling, *, may_widen: bool = True) -> Solution:
    """Quotas that cannot be met are come as near to as can be."""
    shortlist, lengths = filling.shortlist, filling.lengths
    quotas = quotas_for(problem, shortlist, lengths)
    best = _solve(problem, quotas, shortlist, shortlist.leading(lengths), may_widen)
    places = quotas.places(best.shortlist, best.chosen)
    if not (places_off := int(quotas.misses(places).sum())):
        return best
    # The prices of such quotas have run away, and bound nothing.
    eased = replace(
        quotas, low=np.minimum(quotas.low, places), high=np.maximum(quotas.high, places)
    )
    best = _solve(problem, eased, best.shortlist, best.chosen, may_widen)
    return replace(best, misses_goal=quotas.misses_goal(places), places_off=places_off)


def _solve(
    problem: Problem, quotas: Quotas, shortlist: Shortlist, kept: np.ndarray, may_widen: bool
) -> Solution:
    """Solves on the shortlist and widens that, in turn. `kept` is the best choice so far."""
    size, lengths = len(quotas.kinds), kept.sum(axis=1)
    low, high = (
        np.append(*both)
        for both in zip(problem.load_bounds, (quotas.low, quotas.high), strict=True)
    )
    prices = best_prices = np.zeros(len(low))

    def faults(chosen: np.ndarray) -> tuple[int, int, float]:
        loads = np.bincount(shortlist.nodes[chosen], minlength=size)
        off = np.abs(loads - loads.clip(*problem.load_bounds)).sum()
        return (
            off,
            quotas.misses(quotas.places(shortlist, chosen)).sum(),
            -shortlist.worth[chosen].sum(),
        )

    def dual(prices: np.ndarray) -> float:
        values = np.sort(quotas.prices(prices[:size], prices[size:]).values(shortlist), axis=1)
        return float(
            values[:, ::-1][shortlist.leading(lengths)].sum()
            + prices @ np.where(prices > 0, high, low)
        )

    own, bound = shortlist.leading(lengths), dual(prices)
    if not any(faults(own)[:2]):
        return Solution(shortlist, own, quotas, prices[:size], prices[size:], bound, bound)
    scale, care = typical_loss(shortlist, lengths) * lengths.sum(), 0

    def tolerance() -> float:
        return float(_TOLERANCE * min(scale, abs(bound)))

    def is_closed() -> bool:
        _, off, loss = faults(kept)
        return not off and bound + loss <= tolerance()

    for rounds in range(1, _MOST_ROUNDS + 1):
        search = Multipliers(shortlist, quotas, low, high, kept.copy(), prices)
        search.find_prices(*SCHEDULES[care])
        prices = search.prices.copy()
        priced = quotas.prices(prices[:size], prices[size:])
        for _ in range(_EXACT_STEPS if problem.limits_loads else 1):
            search.settle()
            if search.excess[:size].any():
                enforce_loads(problem, shortlist, search.chosen, priced.values(shortlist))
                search.recount()
            kept = min(kept, search.chosen.copy(), key=faults)
            if not search.excess.any():
                break
        if not may_widen:
            break
        off = faults(kept)[1]
        within = everywhere = dual(prices)
        if prices[:size].any() or not shortlist.has_every_kind:
            shortlist, kept = widened(problem.ranking, shortlist, priced, kept)
            everywhere = dual(prices)
        if everywhere < bound:
            bound, best_prices = everywhere, prices
        if is_closed():
            break
        if everywhere - within <= tolerance() / 2:  # the shortlist is wide enough
            care += 1
            if care == len(SCHEDULES) or problem.is_large or (off and care > 1):
                break
        may_widen = bool(off) or rounds * len(lengths) * size <= _MOST_SCORES
        if off:  # the prices have run away
            prices = np.zeros(len(low))
    if lengths.sum() <= MOST_PLACES and not is_closed():
        values = quotas.prices(best_prices[:size], best_prices[size:]).values(shortlist)
        kept = min(kept, polished(shortlist, quotas, low, high, kept, values), key=faults)
    worth = float(shortlist.worth[kept].sum())
    return Solution(
        shortlist, kept, quotas, best_prices[:size], best_prices[size:], worth, max(bound, worth)
    )
