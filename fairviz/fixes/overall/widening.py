"""Column generation: a pass over all pairs for those that beat the shortlist at given prices."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numba import njit

from fairviz.cancel import checkpoint
from fairviz.fixes.overall.shortlist import Shortlist
from fairviz.fixes.overall.worth import Worth, worth_of
from fairviz.models.cores import on_free_cores
from fairviz.models.lists import Ranking, allowed_scores

# The best of all nodes tend to be the same for every owner, and would fill up in their turn. So an
# owner also takes its best among every 7th node, every 43rd, and so on, from a start of its own.
_STRIDES = np.array([1, 7, 43, 257, 1_543, 9_257])
_CLASSES = 32
_RUN = 32
_ENTRIES_AT_ONCE = 1_000_000
_SCORES_ON_ONE_CORE = 50_000_000


class Prices(NamedTuple):
    """A pair costs its node's price, and what `of_kinds(rows)` asks of its owner for its kind."""

    of_nodes: np.ndarray
    kinds: np.ndarray
    of_kinds: Callable[[np.ndarray], np.ndarray]

    def values(self, shortlist: Shortlist) -> np.ndarray:
        """Worth less prices, or −∞ where there is no pair."""
        values = shortlist.worth - self.of_nodes[shortlist.nodes]
        at_once = max(1, _ENTRIES_AT_ONCE // (int(self.kinds.max()) + 1))
        for rows in np.split(np.arange(len(values)), range(at_once, len(values), at_once)):
            kinds = self.kinds[shortlist.nodes[rows]]
            values[rows] -= np.take_along_axis(self.of_kinds(rows), kinds, axis=1)
        return np.asarray(values)


class _Nodes(NamedTuple):
    """A class is a kind and a range of prices from `cheapest` up. The last is never shown."""

    classes: np.ndarray
    cheapest: np.ndarray
    prices: np.ndarray
    link_starts: np.ndarray
    links: np.ndarray


class _Block(NamedTuple):
    """The state of some owners' searches. Axes are owners, strides, and classes or places.

    No score up to its class's floor can enter, which spares most pairs any further work.
    `lowest` is the lowest of the floors.
    """

    rows: np.ndarray
    owners: np.ndarray
    class_prices: np.ndarray
    strides: np.ndarray
    offsets: np.ndarray
    sizes: np.ndarray
    floors: np.ndarray
    lowest: np.ndarray
    values: np.ndarray
    nodes: np.ndarray
    scores: np.ndarray


def widened(
    ranking: Ranking, shortlist: Shortlist, prices: Prices, chosen: np.ndarray
) -> tuple[Shortlist, np.ndarray]:
    """It then holds each owner's best k of all candidates at these prices. `chosen` moves along."""
    candidates, scorer, owners, k = ranking.candidates, ranking.scorer, shortlist.owners, ranking.k
    to_beat = np.sort(prices.values(shortlist), axis=1)[:, ::-1][:, : 2 * k + 1][:, -1]
    count = int(prices.kinds.max()) + 1
    shares = np.linspace(0, 1, _CLASSES // count + 2)[:-1]
    edges = np.unique(np.quantile(np.unique(prices.of_nodes), shares, method="lower"))
    classes = prices.kinds * len(edges) + np.searchsorted(edges, prices.of_nodes, side="right") - 1
    nodes = _Nodes(
        np.where(candidates.eligible, classes, count * len(edges)).astype(np.int32),
        np.tile(edges, count),
        prices.of_nodes,
        candidates.linked.indptr.astype(np.int64),
        candidates.linked.indices.astype(np.int32),
    )
    is_used = _STRIDES * k <= candidates.eligible.sum() * bool(prices.of_nodes.any())
    strides = _STRIDES[: max(1, is_used.sum())]
    sizes = np.where(strides == 1, 2 * k, (k + 1) // 2)
    random = np.random.default_rng([ranking.seed, int(shortlist.sizes.sum())])
    offsets = random.integers(strides, size=(len(owners), len(strides)))
    precision = np.float32 if scorer.is_single_precision else np.float64
    first_floors = np.full(len(nodes.cheapest) + 1, np.inf, dtype=precision)
    first_floors[classes[candidates.eligible]] = -np.inf

    def search(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        checkpoint(f"widening the shortlist, {rows[0]:,} of {len(owners):,} lists done")
        shape = (len(rows), len(strides), 2 * k)
        floors = np.zeros((*shape[:2], 1), dtype=precision) + first_floors
        block = _Block(
            rows, owners[rows], prices.of_kinds(rows).repeat(len(edges), axis=1), strides,
            offsets[rows], sizes, floors, floors.min(axis=2),
            np.zeros(shape) + to_beat[rows, None, None], np.full(shape, -1, np.int32),
            np.full(shape, -np.inf),
        )  # fmt: skip
        for first, tile in scorer.tiles(block.owners):
            checkpoint()
            scores = allowed_scores(candidates, block.owners, first, tile)
            if isinstance(tile, np.ndarray):
                scores = scores.astype(np.float32, copy=False).ravel()
                starts, columns = np.arange(len(rows) + 1) * tile.shape[1], np.zeros(0, np.int64)
            else:
                scores = scores.astype(np.float64)
                starts, columns = tile.indptr.astype(np.int64), tile.indices.astype(np.int64)
            _search(scores, starts, columns, first, block, nodes, shortlist.valuation)
        is_kept = np.arange(2 * k) < sizes[:, None]
        return block.nodes[:, is_kept], block.scores[:, is_kept]

    at_once = max(1, min(scorer.owners_at_once, _ENTRIES_AT_ONCE // len(nodes.cheapest)))
    blocks = np.split(np.arange(len(owners)), range(at_once, len(owners), at_once))
    is_long = len(owners) * scorer.node_count > _SCORES_ON_ONE_CORE
    found = (on_free_cores if is_long else map)(search, blocks)
    new_nodes, new_scores = (np.vstack(parts) for parts in zip(*found, strict=True))
    return shortlist.with_pairs(new_nodes, new_scores, chosen)


@njit(cache=True, nogil=True, inline="always")
def _next_above(
    tile: np.ndarray, start: int, entry: int, width: int, step: int, floor: float
) -> int:
    """Most runs of a row hold nothing good enough, which a vectorised count finds out."""
    while step == 1 and entry + _RUN <= width:
        good = np.int32(0)
        for offset in range(_RUN):
            good = np.int32(good + (tile[np.uint64(start + entry + offset)] > floor))
        if good:
            break
        entry += _RUN
    while entry < width and tile[np.uint64(start + entry)] <= floor:
        entry += step
    return entry


@njit(cache=True, nogil=True, error_model="numpy")
def _search(
    tile: np.ndarray,
    starts: np.ndarray,
    columns: np.ndarray,
    first: int,
    block: _Block,
    nodes: _Nodes,
    worth: Worth,
) -> None:
    """The tile is in CSR form. A dense one has no `columns`."""
    rows, owners, class_prices, strides, offsets, sizes, floors, lowest, values, best, scores = (
        block
    )
    classes, cheapest, prices, link_starts, links = nodes
    for row in range(len(rows)):
        start, width, owner = starts[row], starts[row + 1] - starts[row], owners[row]
        last_score, last_worth = -np.inf, 0.0  # ties come in long runs
        for level in range(len(strides)):
            stride, offset = strides[level], offsets[row, level]
            step = 1 if len(columns) else stride
            entry = (0 if len(columns) else (offset - first) % stride) - step
            while True:
                entry += step
                if not len(columns):
                    entry = _next_above(tile, start, entry, width, step, lowest[row, level])
                if entry >= width:
                    break
                node = first + (columns[start + entry] if len(columns) else entry)
                score, own_class, place = tile[start + entry], classes[node], sizes[level] - 1
                if score <= floors[row, level, own_class] or (
                    len(columns) and node % stride != offset
                ):
                    continue
                if score != last_score:
                    last_score, last_worth = score, worth_of(worth, rows[row], float(score))
                value = last_worth - class_prices[row, own_class]
                if value - cheapest[own_class] <= values[row, level, place]:
                    was, floors[row, level, own_class] = floors[row, level, own_class], score
                    if was <= lowest[row, level]:
                        lowest[row, level] = score
                        for other in range(floors.shape[2]):
                            lowest[row, level] = min(lowest[row, level], floors[row, level, other])
                value -= prices[node]
                if value <= values[row, level, place] or node == owner:
                    continue
                low, high = link_starts[owner], link_starts[owner + 1]
                while low < high:
                    middle = (low + high) // 2
                    low, high = (middle + 1, high) if links[middle] < node else (low, middle)
                if low < link_starts[owner + 1] and links[low] == node:
                    continue
                while place and values[row, level, place - 1] < value:
                    values[row, level, place] = values[row, level, place - 1]
                    best[row, level, place] = best[row, level, place - 1]
                    scores[row, level, place] = scores[row, level, place - 1]
                    place -= 1
                values[row, level, place], best[row, level, place] = value, node
                scores[row, level, place] = score
