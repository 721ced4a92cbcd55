"""What an embedder takes and gives."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from fairviz.errors import FairvizError
from fairviz.graph.factored import FactoredWeights, Weights


@dataclass(frozen=True, kw_only=True)
class EmbedOptions:
    """`dimensions` None is the embedder's own default; `p` and `q` steer random walks."""

    dimensions: int | None = None
    p: float = 1.0
    q: float = 1.0

    def __post_init__(self) -> None:
        is_whole = isinstance(self.dimensions, int | np.integer)
        if self.dimensions is not None and not (is_whole and 2 <= self.dimensions <= 512):
            raise FairvizError(
                f"dimensions is {self.dimensions!r}; give a whole number from 2 to 512."
            )
        for name, value in (("p", self.p), ("q", self.q)):
            if not 0.01 <= value <= 100:
                raise FairvizError(f"{name} is {value!r}; give a number from 0.01 to 100.")


@dataclass(frozen=True, eq=False)
class Embedding:
    """One vector a node, (N, d); a node without links has the zero vector.

    A model that scores links itself sets `link_probability`, from (P, 2) node positions to (P,)
    probabilities. For the others, evaluation fits a classifier.
    """

    vectors: np.ndarray
    link_probability: Callable[[np.ndarray], np.ndarray] | None = None


class Embed(Protocol):
    def __call__(
        self, weights: Weights, membership: np.ndarray, options: EmbedOptions, seed: int
    ) -> Embedding: ...


@dataclass(frozen=True, kw_only=True)
class Embedder:
    """An entry of the registry: what to call it, what it does, and the function that does it."""

    title: str
    description: str
    fit: Embed


def strengths(weights: Weights, membership: np.ndarray | None = None) -> np.ndarray:
    """Each node's total link weight towards each group, (N, groups); one column without groups."""
    size = weights.shape[0]
    groups = np.zeros(size, dtype=np.int64) if membership is None else membership
    members = groups[:, None] == np.arange(groups.max(initial=0) + 1)
    totals = np.asarray(weights @ members.astype(float))
    if isinstance(weights, FactoredWeights):
        # Taking the diagonal off a row that holds nothing else leaves rounding error.
        totals[totals <= 1e-12 * weights.loops[:, None] * members] = 0
    return totals
