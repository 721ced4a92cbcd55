"""The exact steps, by maximum flow: how full the lists can be, and loads within their bounds."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from fairviz.cancel import checkpoint
from fairviz.fixes.overall.problem import Problem
from fairviz.fixes.overall.shortlist import Shortlist
from fairviz.fixes.overall.widening import Prices, widened


@dataclass(frozen=True, eq=False)
class Filling:
    """The lists' greatest lengths under the caps, and how far each node stays under its least."""

    shortlist: Shortlist
    lengths: np.ndarray
    lacking: np.ndarray


def _residual(
    shortlist: Shortlist,
    chosen: np.ndarray,
    usable: np.ndarray,
    supply: np.ndarray,
    demand: np.ndarray,
) -> tuple[sparse.csr_array, np.ndarray, np.ndarray]:
    """An owner can take a node, and a node can leave its owner. Gives each usable pair's arc too.

    The vertices are the nodes, the owners' rows, a source and a sink.
    """
    row, place = np.nonzero(usable)
    owner, node, is_held = len(demand) + row, shortlist.nodes[row, place], chosen[row, place]
    tails, heads, source = (
        np.where(is_held, node, owner),
        np.where(is_held, owner, node),
        len(supply),
    )
    givers, takers = np.flatnonzero(supply > 0), np.flatnonzero(demand > 0)
    capacities = np.concatenate(
        [np.ones(len(row)), supply[givers], demand[takers]], dtype=np.int32, casting="unsafe"
    )
    ends = (
        np.concatenate([tails, np.full(len(givers), source), takers], dtype=np.int32),
        np.concatenate([heads, givers, np.full(len(takers), source + 1)], dtype=np.int32),
    )
    return sparse.csr_array((capacities, ends), shape=(source + 2,) * 2), tails, heads


def _push(
    shortlist: Shortlist,
    chosen: np.ndarray,
    usable: np.ndarray,
    supply: np.ndarray,
    demand: np.ndarray,
) -> int:
    """Moves as many places as can be, along augmenting paths. Changes `chosen` in place."""
    checkpoint("fitting the lists to the loads")
    if not (supply > 0).any() or not usable.any():
        return 0
    graph, tails, heads = _residual(shortlist, chosen, usable, supply, demand)
    # The search favours low numbers, which must not decide whose list stays short.
    order = np.random.default_rng(shortlist.seed).permutation(graph.shape[0])
    number = np.argsort(order).astype(np.int32)
    result = maximum_flow(graph[order][:, order], number[-2], number[-1])
    chosen[usable] ^= result.flow[number[tails], number[heads]] > 0
    return int(result.flow_value)


def _loads(shortlist: Shortlist, chosen: np.ndarray, size: int) -> np.ndarray:
    return np.bincount(shortlist.nodes[chosen], minlength=size)


def fill(problem: Problem, shortlist: Shortlist) -> Filling:
    """Widens the shortlist until no pair outside it could add a place, or meet a node's least."""
    low, high = problem.load_bounds
    wanted, size = np.minimum(shortlist.sizes, problem.ranking.k), len(low)
    if not problem.limits_loads:
        return Filling(shortlist, wanted, low)
    chosen = np.zeros(shortlist.nodes.shape, dtype=bool)

    def to_fill(step: int) -> tuple[np.ndarray, np.ndarray]:
        supply = np.minimum(wanted - chosen.sum(axis=1), step)
        return np.append(np.zeros(size), supply), high - _loads(shortlist, chosen, size)

    def to_share(_: int) -> tuple[np.ndarray, np.ndarray]:
        spare = _loads(shortlist, chosen, size) - low
        return np.append(spare, np.zeros(len(wanted))), -spare

    for needs in (to_fill, to_share):
        while True:
            _push(shortlist, chosen, shortlist.nodes >= 0, *needs(problem.ranking.k))
            supply, demand = needs(problem.ranking.k)
            if not ((supply > 0).any() and (demand > 0).any()):
                break
            # Only a pair across the minimum cut can help, so all nodes before it are priced out.
            graph = _residual(shortlist, chosen, shortlist.nodes >= 0, supply, demand)[0]
            is_before = np.zeros(graph.shape[0], dtype=bool)
            is_before[breadth_first_order(graph, len(supply), return_predecessors=False)] = True
            price = 1e3 * (np.abs(shortlist.worth[shortlist.nodes >= 0]).max() or 1.0)
            of_nodes = price * (is_before[:size] + 0.1 * (demand <= 0))
            prices = Prices(
                of_nodes, np.zeros(size, dtype=np.int64), lambda rows: np.zeros((len(rows), 1))
            )
            shortlist, chosen = widened(problem.ranking, shortlist, prices, chosen)
            is_across = (
                is_before[size:-2, None] & ~is_before[shortlist.nodes] & (shortlist.nodes >= 0)
            )
            if not (is_across & ~chosen).any():
                break
        if needs is to_fill and (chosen.sum(axis=1) < wanted).any():
            # A place for every list at a time, so that the shortage is shared as evenly as can be.
            chosen[:] = False
            while _push(shortlist, chosen, shortlist.nodes >= 0, *to_fill(1)):
                pass
    return Filling(shortlist, chosen.sum(axis=1), to_share(0)[1].clip(0))


def losses_of(chosen: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The least that is lost by trading each pair in or out of its list; ∞ if it cannot be."""
    last_in = np.where(chosen, values, np.inf).min(axis=1, keepdims=True)
    first_out = np.where(chosen, -np.inf, values).max(axis=1, keepdims=True)
    return np.asarray(np.where(chosen, values, last_in) - np.where(chosen, first_out, values))


def enforce_loads(
    problem: Problem, shortlist: Shortlist, chosen: np.ndarray, values: np.ndarray
) -> None:
    """Brings every load within its bounds, through the most nearly tied pairs that will do."""
    low, high = problem.load_bounds
    is_pair = np.isfinite(losses := losses_of(chosen, values))
    for bounds, sign in ((high, 1), (low, -1)):
        for share in (0.02, 0.05, 0.1, 0.2, 0.5, 1.0):
            excess = _loads(shortlist, chosen, len(low)) - bounds
            if (sign * excess <= 0).all():
                break
            usable = losses <= np.quantile(losses[is_pair], share, method="lower")
            _push(shortlist, chosen, usable, np.append(excess, np.zeros(len(chosen))), -excess)
