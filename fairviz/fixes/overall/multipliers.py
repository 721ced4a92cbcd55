"""The method of multipliers, on whole lists.

Every limit, a node's or a quota, has a price and a penalty. In a sweep each owner in turn trades
its worst place for the best pair on offer, at prices that rise by the penalty with every place past
a bound. The prices then keep that rise. Penalties first fall, which makes the prices accurate. Then
they rise, most for the limits that are still broken, until somebody gives way, as in negotiated
routing (McMurchie and Ebeling 1995).
"""

from typing import NamedTuple

import numpy as np
from numba import njit

from fairviz.cancel import checkpoint
from fairviz.fixes.overall.quotas import Quotas
from fairviz.fixes.overall.shortlist import Shortlist

# Penalties, as shares of what a typical trade loses, and their factors from sweep to sweep.
_FIRST_PENALTY, _WARM_PENALTY = 0.5, 0.1
_WARMING, _GROWTH = 1.05, 1.25
# The factor and the last penalty, from the quickest search to the most careful.
SCHEDULES = ((0.9, 0.01), (0.96, 0.003), (0.975, 0.0005))
_MOST_SETTLING_SWEEPS = 100
# Sweeps look only at each owner's nearly tied pairs, which are found anew after so many.
_SWEEPS_A_SET = 5
# No price passes this multiple of the range of all worths, so a limit that cannot be met is only
# come near to. A node's may go further than a quota's.
_DEAREST_QUOTA, _DEAREST_NODE = 10, 200


class _Ledger(NamedTuple):
    """An entry for each node and then each quota. `add` is the price of one more place."""

    low: np.ndarray
    high: np.ndarray
    places: np.ndarray
    prices: np.ndarray
    penalties: np.ndarray
    dearest: np.ndarray
    add: np.ndarray


class Multipliers:
    """Changes `chosen` in place. `low`, `high` and `prices` have the nodes and then the quotas."""

    def __init__(
        self,
        shortlist: Shortlist,
        quotas: Quotas,
        low: np.ndarray,
        high: np.ndarray,
        chosen: np.ndarray,
        prices: np.ndarray,
    ) -> None:
        self.shortlist, self.quotas, self.chosen, size = (
            shortlist,
            quotas,
            chosen,
            len(quotas.kinds),
        )
        worth = shortlist.worth[shortlist.nodes >= 0]
        span = float(np.ptp(worth)) or 1.0
        dearest = span * np.where(np.arange(len(low)) < size, _DEAREST_NODE, _DEAREST_QUOTA)
        self._ledger = _Ledger(
            low,
            high,
            np.zeros(len(low)),
            prices.copy(),
            np.zeros(len(low)),
            dearest,
            np.zeros(len(low)),
        )
        self._width = min(2 * int(chosen.sum(axis=1).max()) + 4, chosen.shape[1])
        self.recount()
        # A large limit has many pairs on its margin, so a small change of its price moves many.
        sizes = np.append(np.where(high[:size] < len(chosen), high[:size], low[:size]), quotas.due)
        self._unit = typical_loss(shortlist, chosen.sum(axis=1)) / np.maximum(sizes, 1) ** 0.75
        self._boosts = np.ones(len(low))
        self._random = np.random.default_rng(shortlist.seed)

    @property
    def prices(self) -> np.ndarray:
        return self._ledger.prices

    @property
    def excess(self) -> np.ndarray:
        """Each limit's places above its most, or below 0 those that it lacks."""
        ledger = self._ledger
        return np.asarray(
            ledger.places - np.minimum(np.maximum(ledger.places, ledger.low), ledger.high)
        )

    def recount(self) -> None:
        """After `chosen` was changed from outside."""
        self._sweeps = 0
        loads = np.bincount(self.shortlist.nodes[self.chosen], minlength=len(self.quotas.kinds))
        self._ledger.places[:] = np.append(loads, self.quotas.places(self.shortlist, self.chosen))

    def find_prices(self, cooling: float, last_penalty: float) -> None:
        self._penalty, last = _WARM_PENALTY if self.prices.any() else _FIRST_PENALTY, self.excess
        while self._penalty > last_penalty:
            checkpoint("pricing the limits")
            if not self._sweep() and not self.excess.any() and not self.prices.any():
                break
            excess = self.excess
            is_stuck = (excess * last > 0) & (np.abs(excess) >= 0.9 * np.abs(last))
            self._boosts = np.where(
                is_stuck, self._boosts * _GROWTH / cooling, np.maximum(self._boosts / _GROWTH, 1)
            )
            self._penalty, last = self._penalty * cooling, excess

    def settle(self) -> None:
        for _ in range(_MOST_SETTLING_SWEEPS):
            if not (is_broken := self.excess != 0).any():
                break
            checkpoint(f"meeting the last {is_broken.sum():,} limits")
            self._boosts *= np.where(is_broken, _GROWTH, _WARMING)
            self._sweep()

    def _sweep(self) -> int:
        ledger, quotas, shortlist = self._ledger, self.quotas, self.shortlist
        np.minimum(self._penalty * self._unit * self._boosts, ledger.dearest, out=ledger.penalties)
        if self._sweeps % _SWEEPS_A_SET == 0:
            values = quotas.prices(*np.split(ledger.add, [len(quotas.kinds)])).values(shortlist)
            values[self.chosen] = np.inf
            width = self._width if self._sweeps else values.shape[1]
            near = np.sort(np.argpartition(-values, width - 1, axis=1)[:, :width], axis=1)
            self._near = near + values.shape[1] * np.arange(len(near))[:, None]
            self._set = [
                one.ravel()[self._near] for one in (shortlist.nodes, shortlist.worth, self.chosen)
            ]
        self._sweeps += 1
        order = self._random.permutation(len(self.chosen))
        cells = (quotas.kinds, quotas.starts, quotas.columns, quotas.of_cells)
        nodes, worth, chosen = self._set
        trades = _sweep(order, nodes, worth, chosen, cells, ledger)
        self.chosen.ravel()[self._near] = chosen
        return trades


def typical_loss(shortlist: Shortlist, lengths: np.ndarray) -> float:
    """How much more a place of the model's own lists is worth than the rest of the shortlist."""
    worth, is_own = shortlist.worth, shortlist.leading(lengths)
    last = np.minimum(3 * lengths, shortlist.sizes - 1).clip(0)
    above = (worth[is_own] - worth[np.arange(len(worth)), last].repeat(lengths)).mean()
    return float(above or np.ptp(worth[shortlist.nodes >= 0]) or 1.0)


@njit(cache=True, nogil=True, inline="always")
def _marginal(ledger: _Ledger, at: int, step: float) -> float:
    """The augmented Lagrangian's slope at `step` places from the limit's present number."""
    price, penalty, places = ledger.prices[at], ledger.penalties[at], ledger.places[at] + step
    slope = max(price + penalty * (places - ledger.high[at]), 0.0) + min(
        price + penalty * (places - ledger.low[at]), 0.0
    )
    return float(min(max(slope, -ledger.dearest[at]), ledger.dearest[at]))


@njit(cache=True, nogil=True)
def _sweep(
    order: np.ndarray,
    nodes: np.ndarray,
    worth: np.ndarray,
    chosen: np.ndarray,
    cells: tuple[np.ndarray, ...],
    ledger: _Ledger,
) -> int:
    """Gives the number of trades."""
    kinds, starts, columns, of_cells = cells
    size, add, places = len(kinds), ledger.add, ledger.places
    drop = np.empty(len(add))
    for at in range(len(add)):
        add[at], drop[at] = _marginal(ledger, at, 0.5), _marginal(ledger, at, -0.5)
    kind_prices, priced_in, search, trades = (
        np.zeros(len(columns)),
        np.zeros(len(columns), np.int64),
        0,
        0,
    )

    def price(row: int, node: int, prices: np.ndarray, search: int) -> float:
        kind = kinds[node]
        if priced_in[kind] != search:
            total = 0.0
            for attribute in range(columns.shape[1]):
                cell = starts[row, attribute] + columns[kind, attribute]
                for one in range(of_cells.shape[1]):
                    if of_cells[cell, one] >= 0:
                        total += prices[size + of_cells[cell, one]]
            kind_prices[kind], priced_in[kind] = total, search
        return float(prices[node] + kind_prices[kind])

    def count(at: int, step: int) -> None:
        places[at] += step
        add[at], drop[at] = _marginal(ledger, at, 0.5), _marginal(ledger, at, -0.5)

    def move(row: int, place: int, step: int) -> None:
        node, chosen[row, place] = nodes[row, place], step > 0
        count(node, step)
        for attribute in range(columns.shape[1]):
            cell = starts[row, attribute] + columns[kinds[node], attribute]
            for one in range(of_cells.shape[1]):
                if of_cells[cell, one] >= 0:
                    count(size + of_cells[cell, one], step)

    for row in order:
        for _ in range(nodes.shape[1]):
            worst, least, search = -1, np.inf, search + 1
            for place in range(nodes.shape[1]):
                if chosen[row, place]:
                    value = worth[row, place] - price(row, nodes[row, place], drop, search)
                    if value <= least:
                        worst, least = place, value
            if worst < 0:
                break
            move(row, worst, -1)
            best, search = worst, search + 1
            most = worth[row, worst] - price(row, nodes[row, worst], add, search)
            for place in range(nodes.shape[1]):
                if nodes[row, place] < 0:
                    break
                value = worth[row, place] - price(row, nodes[row, place], add, search)
                if (value > most or (value == most and place < best)) and not chosen[row, place]:
                    best, most = place, value
            move(row, best, 1)
            if best == worst:
                break
            trades += 1
    for at in range(len(add)):
        ledger.prices[at] = _marginal(ledger, at, 0.0)
    return trades
