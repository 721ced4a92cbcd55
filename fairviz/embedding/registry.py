"""The embedders by name, and the one way to call them."""

from importlib import import_module

import numpy as np

from fairviz.embedding.base import Embed, Embedder, Embedding, EmbedOptions
from fairviz.errors import FairvizError
from fairviz.graph.factored import Weights


def _lazy(module: str) -> Embed:
    """The module's `fit`, imported on first use so that listing embedders loads no compiler."""

    def fit(
        weights: Weights, membership: np.ndarray, options: EmbedOptions, seed: int
    ) -> Embedding:
        return import_module(f"fairviz.embedding.{module}").fit(weights, membership, options, seed)

    return fit


EMBEDDERS: dict[str, Embedder] = {
    "spectral": Embedder(
        title="Spectral",
        description="Places nodes by the graph's strongest patterns of links. The fastest.",
        fit=_lazy("spectral"),
    ),
}

_DEFAULTS = EmbedOptions()


def embed(
    name: str,
    weights: Weights,
    membership: np.ndarray,
    *,
    options: EmbedOptions = _DEFAULTS,
    seed: int = 0,
) -> Embedding:
    """Embed the graph with these symmetric (N, N) `weights` and (N,) group numbers."""
    if name not in EMBEDDERS:
        raise FairvizError(f"There is no embedder {name!r}; choose from {', '.join(EMBEDDERS)}.")
    return EMBEDDERS[name].fit(weights, np.asarray(membership, dtype=np.int64), options, seed)
