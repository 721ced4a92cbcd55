"""The embedders by name, and the one way to call them."""

from importlib import import_module

import numpy as np
from scipy import sparse

from fairviz.errors import FairvizError
from fairviz.graph import Kind
from fairviz.graph.factored import FactoredWeights, Weights
from fairviz.models.embedding.base import Embed, Embedder, Embedding, EmbedOptions


def _lazy(module: str) -> Embed:
    """The module's `fit`, imported on first use so that listing embedders loads no compiler."""

    def fit(
        weights: Weights, membership: np.ndarray, options: EmbedOptions, seed: int
    ) -> Embedding:
        return import_module(f".{module}", __package__).fit(weights, membership, options, seed)

    return fit


EMBEDDERS: dict[str, Embedder] = {
    "spectral": Embedder(
        title="Spectral",
        description="Learns the graph's strongest patterns of links. The fastest.",
        fit=_lazy("spectral"),
        fit_one_way=_lazy("singular"),
        is_quick=True,
    ),
    "node2vec": Embedder(
        title="Node2Vec",
        description="Takes random walks along the links and puts nodes that they meet together "
        "close to each other.",
        fit=_lazy("node2vec"),
        walks=True,
        library="gensim",
    ),
    "fairwalk": Embedder(
        title="Fairwalk",
        description="Node2Vec whose walks step to each neighbouring group equally often, however "
        "few links lead there.",
        fit=_lazy("fairwalk"),
        walks=True,
        uses_groups=True,
        library="gensim",
    ),
    "cne": Embedder(
        title="CNE",
        description="Places nodes so that distance explains the links that popularity alone does "
        "not. Gives link probabilities itself.",
        fit=_lazy("cne"),
    ),
    "debayes": Embedder(
        title="DeBayes",
        description="CNE that is told how the groups link while it learns, so that the positions "
        "need not reflect them, and then predicts without the groups.",
        fit=_lazy("debayes"),
        uses_groups=True,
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
    kind: Kind = Kind.UNDIRECTED,
) -> Embedding:
    """Embed the graph with these (N, N) `weights` and (N,) group numbers."""
    if name not in EMBEDDERS:
        raise FairvizError(f"There is no embedder {name!r}; choose from {', '.join(EMBEDDERS)}.")
    if missing := EMBEDDERS[name].missing:
        raise FairvizError(missing)
    groups = np.asarray(membership, dtype=np.int64)
    fit = EMBEDDERS[name].fit if kind.is_symmetric else EMBEDDERS[name].fit_one_way
    if fit is None:
        raise FairvizError(f"The embedder {name} takes undirected graphs only; choose spectral.")
    return fit(_standardised(weights), groups, options, seed)


def _standardised(weights: Weights) -> Weights:
    """A sorted copy whose heaviest link is 1, so that no embedder sees the unit of the weights."""
    if isinstance(weights, FactoredWeights):
        return FactoredWeights(weights.outer, _standardised(weights.inner))
    scaled = sparse.csr_array(weights, dtype=np.float64, copy=True)
    scaled.sum_duplicates()
    scaled.data /= scaled.data.max(initial=0) or 1
    # Links too light to take the reciprocal of are as good as absent.
    scaled.data[scaled.data < 1e-100] = 0
    scaled.eliminate_zeros()
    return scaled
