"""Synthetic people who are shown items, for the audit's simulations."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fairviz.graph import Graph, Kind
from fairviz.measure.accuracy import Accuracy, accuracy_of
from fairviz.models.candidates import Candidates
from fairviz.models.predictions import Predictions

_TASTES, _LINKS, _HELD_OUT, _TOP_K = 4, 12, 3, 10


@dataclass(frozen=True)
class Board:
    """`lean` draws the last group to the well-paid items, and `blur` worsens its lists.

    The model knows everybody's taste, with noise, unless it `is_trained` on the drawn links.
    """

    people: int = 200
    items: int = 100
    shares: tuple[float, ...] = (0.6, 0.4)
    lean: float = 0.0
    blur: float = 0.0
    popularity: float = 0.5
    is_trained: bool = False


def draw_board(
    board: Board, random: np.random.Generator, item_seed: int = 0
) -> tuple[Graph, Predictions, Accuracy]:
    """New people, for the items that the seed gives."""
    of_items, people, items = np.random.default_rng(item_seed), board.people, board.items
    field, pay = of_items.integers(_TASTES, size=items), of_items.integers(2, size=items)
    groups = random.choice(len(board.shares), people, p=board.shares)
    is_last = (groups == len(board.shares) - 1)[:, None]
    liking = (
        1.5 * (random.integers(_TASTES, size=(people, 1)) == field) + board.lean * is_last * pay
    )
    liking += of_items.normal(0, board.popularity, items)
    chosen = np.argsort(-liking - random.gumbel(size=liking.shape), axis=1)[:, :_LINKS]
    held, known = np.split(random.permuted(chosen, axis=1), [_HELD_OUT], axis=1)
    links = np.zeros(liking.shape)
    np.put_along_axis(links, known, 1, axis=1)
    scores = liking + random.normal(size=liking.shape) * (0.5 + board.blur * is_last)
    if board.is_trained:
        axes = np.linalg.eigh(links.T @ links)[1][:, -_TASTES - 1 :]
        scores = links @ axes @ axes.T
    best = np.argsort(np.where(links, np.inf, -scores), axis=1)[:, :_TOP_K]

    def rows(columns: np.ndarray) -> np.ndarray:
        owners = np.repeat(np.arange(people), columns.shape[1])
        return np.column_stack([owners, people + columns.ravel()])

    size = people + items
    graph = Graph(
        ids=tuple(map(str, [*range(people), *range(items)])),
        groups=tuple(f"group {at}" for at in range(len(board.shares))),
        membership=np.concatenate([groups, len(board.shares) + pay]),
        adjacency=sparse.csr_array((np.ones(known.size), rows(known).T), (size, size)),
        kind=Kind.TWO_MODE,
        item_count=items,
        item_groups=("low", "high"),
        item_categories=tuple((f"field {one}",) for one in field),
    )
    is_item = np.arange(size) >= people
    candidates = Candidates(~is_item, is_item, graph.adjacency)
    in_order = np.take_along_axis(scores, best, axis=1).ravel()
    lists = Predictions.listing(rows(best), in_order, candidates)
    return graph, lists, accuracy_of(lists, rows(held))
