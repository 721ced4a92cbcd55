"""Synthetic graphs from the stochastic block model."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import combinations_with_replacement
from numbers import Integral, Real
from string import ascii_uppercase

import numpy as np

from fairviz.cancel import checkpoint
from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.graph.views import from_edge_list

GROUP_NAMES = tuple(ascii_uppercase)
MAX_BLOCKS = 100
MAX_NODES = 200_000
MAX_EDGES = 5_000_000
MAX_SEED = 2**63 - 1


@dataclass(frozen=True, kw_only=True)
class BlockModel:
    """Blocks of nodes, where each pair is linked with a chance set by its two blocks.

    Attributes:
        sizes: The number of nodes in each block.
        probabilities: The symmetric table of link chances, a row and a column a block.
        block_groups: Each block's group (0 is "A", 1 is "B"), or None for a block whose nodes
            draw theirs at random. If left empty, each block is a group of its own.
        noise: The share of nodes that then shuffle their groups among themselves.
        seed: Fixes the graph. The links do not depend on `block_groups` or `noise`.
    """

    sizes: tuple[int, ...]
    probabilities: tuple[tuple[float, ...], ...]
    block_groups: tuple[int | None, ...] = ()
    noise: float = 0.0
    seed: int = 0

    def __post_init__(self) -> None:
        count = _whole(len(self.sizes), "The number of blocks", 1, MAX_BLOCKS)
        if len(self.block_groups) == 0 and count > len(GROUP_NAMES):
            raise FairvizError(
                f"{count} blocks cannot each be a group, as the generator stops at "
                f"{len(GROUP_NAMES)} groups. Say which group each block is in."
            )
        groups = tuple(self.block_groups) or tuple(range(count))
        # Plain tuples of plain numbers, so that equal models compare, hash and print alike.
        plain = {
            "sizes": tuple(_whole(size, "A block's size", 1, MAX_NODES) for size in self.sizes),
            "probabilities": tuple(
                tuple(_share(value, "A link probability") for value in row)
                for row in self.probabilities
            ),
            "block_groups": tuple(
                None if group is None else _whole(group, "A block's group", 0, len(GROUP_NAMES) - 1)
                for group in groups
            ),
            "noise": _share(self.noise, "The label noise"),
            "seed": _whole(self.seed, "The seed", 0, MAX_SEED),
        }
        for name, value in plain.items():
            object.__setattr__(self, name, value)
        self._check_shapes()
        self._check_scale()

    @property
    def expected_edges(self) -> float:
        sizes = np.array(self.sizes)
        ordered_pairs = np.outer(sizes, sizes) - np.diag(sizes)
        return float((ordered_pairs * np.array(self.probabilities)).sum() / 2)

    def generate(self, name: str = "blocks") -> Graph:
        """Draw the graph, in time and memory that grow with its nodes and edges only."""
        link_random, label_random = np.random.default_rng(self.seed).spawn(2)
        pairs = self._draw_links(link_random)
        blocks = np.repeat(np.arange(len(self.sizes)), self.sizes)
        labels = self._draw_labels(blocks, label_random)
        present, membership = np.unique(labels, return_inverse=True)
        return Graph(
            ids=tuple(map(str, range(len(blocks)))),
            groups=tuple(GROUP_NAMES[label] for label in present),
            membership=membership,
            adjacency=from_edge_list(pairs, np.ones(len(pairs)), len(blocks)),
            attributes={
                "group": tuple(GROUP_NAMES[label] for label in labels),
                "block": tuple(map(str, (blocks + 1).tolist())),
            },
            group_by="group",
            name=name,
        )

    def _draw_links(self, random: np.random.Generator) -> np.ndarray:
        starts = np.cumsum([0, *self.sizes])
        parts = []
        for first, second in combinations_with_replacement(range(len(self.sizes)), 2):
            checkpoint()
            width = self.sizes[second]
            cells = _successes(self.sizes[first] * width, self.probabilities[first][second], random)
            pairs = np.column_stack(np.divmod(cells, width)) + starts[[first, second]]
            # Inside a block each pair has two cells; only the upper one counts.
            parts.append(pairs[pairs[:, 0] < pairs[:, 1]])
        return np.concatenate(parts)

    def _draw_labels(self, blocks: np.ndarray, random: np.random.Generator) -> np.ndarray:
        named = {group for group in self.block_groups if group is not None}
        choices = sorted(named if len(named) > 1 else named | {0, 1})
        labels = np.array([-1 if group is None else group for group in self.block_groups])[blocks]
        labels = np.where(labels < 0, random.choice(choices, len(blocks)), labels)
        noisy = random.permutation(len(blocks))[: round(self.noise * len(blocks))]
        labels[noisy] = random.permutation(labels[noisy])
        return labels

    def _check_shapes(self) -> None:
        count, table = len(self.sizes), self.probabilities
        if len(table) != count or any(len(row) != count for row in table):
            raise FairvizError(f"{count} blocks need a {count} × {count} table of probabilities.")
        if table != tuple(zip(*table, strict=True)):
            raise FairvizError(
                "Links have no direction, so the table of probabilities must be symmetric."
            )
        if len(self.block_groups) != count:
            raise FairvizError(
                f"There are {count} blocks but {len(self.block_groups)} groups for them. "
                "Give one group for each block."
            )

    def _check_scale(self) -> None:
        if sum(self.sizes) > MAX_NODES:
            raise FairvizError(
                f"The blocks hold {sum(self.sizes):,} nodes, and the generator stops at "
                f"{MAX_NODES:,}. Use smaller blocks."
            )
        if self.expected_edges > MAX_EDGES:
            raise FairvizError(
                f"These settings give about {self.expected_edges:,.0f} edges, and the generator "
                f"stops at {MAX_EDGES:,}. Use smaller blocks or lower probabilities."
            )


def _successes(trials: int, chance: float, random: np.random.Generator) -> np.ndarray:
    """Which of many independent trials succeed, found by drawing the gaps between successes."""
    batches = [np.empty(0, dtype=np.int64)]
    last = -1
    while chance > 0 and last < trials:
        # A tiny chance gives gaps whose sum would overflow; any gap past the end is as good.
        gaps = random.geometric(chance, math.ceil((trials - last) * chance) + 16)
        batches.append(last + np.cumsum(gaps.clip(1, trials + 1)))
        last = int(batches[-1][-1])
    positions = np.concatenate(batches)
    return positions[positions < trials]


def _whole(value: object, what: str, low: int, high: int) -> int:
    if not isinstance(value, Integral) or not low <= int(value) <= high:
        raise FairvizError(
            f"{what} must be a whole number from {low} to {high:,}, not {value!s:.30}."
        )
    return int(value)


def _share(value: object, what: str) -> float:
    if not isinstance(value, Real) or not 0 <= float(value) <= 1:
        raise FairvizError(f"{what} must be a number from 0 to 1, not {value}.")
    return abs(float(value))  # -0.0 would print differently
