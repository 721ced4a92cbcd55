"""Node embeddings and their projections to the plane."""

from fairviz.models.embedding.base import Embedder, Embedding, EmbedOptions
from fairviz.models.embedding.registry import EMBEDDERS, embed

__all__ = ["EMBEDDERS", "EmbedOptions", "Embedder", "Embedding", "embed"]
