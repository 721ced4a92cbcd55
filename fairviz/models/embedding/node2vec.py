"""Node2Vec (Grover and Leskovec 2016): skip-gram on random walks."""

import numpy as np

from fairviz.cancel import checkpoint
from fairviz.graph.factored import Weights
from fairviz.models.embedding.base import Embedding, EmbedOptions
from fairviz.models.embedding.walks import random_walks

DIMENSIONS = 64
WINDOW = 10
# Fewer passes undertrain on dense repaired graphs, which would overstate what a repair costs;
# more memorise the training links. benchmarks/README.md has the measurements.
EPOCHS = 3
_FIRST_RATE, _LAST_RATE = 0.025, 0.0001
# gensim cannot be interrupted, so it gets the walks in parts of at most this many.
_PART = 4096
_FEWEST_PARTS = 8


def fit(weights: Weights, membership: np.ndarray, options: EmbedOptions, seed: int) -> Embedding:
    """Embed walks that follow the weights and ignore the groups."""
    return embed_walks(weights, np.zeros_like(membership), options, seed)


def embed_walks(
    weights: Weights, membership: np.ndarray, options: EmbedOptions, seed: int
) -> Embedding:
    """Embed walks that step to each neighbouring group of `membership` equally often."""
    from gensim.models import Word2Vec

    random = np.random.default_rng(seed)
    walks = random_walks(weights, membership, options, random)
    vectors = np.zeros((weights.shape[0], options.dimensions or DIMENSIONS))
    if not len(walks):
        return Embedding(vectors)

    # gensim's defaults would drop rare nodes and most visits; a second worker would race.
    model = Word2Vec(
        vector_size=vectors.shape[1],
        window=WINDOW,
        sg=1,
        min_count=1,
        sample=0,
        workers=1,
        seed=int(random.integers(2**31)),
    )
    visits = np.bincount(walks.ravel()).tolist()
    model.build_vocab_from_freq({node: count for node, count in enumerate(visits) if count})
    parts = np.array_split(walks, max(_FEWEST_PARTS, -(-len(walks) // _PART))) * EPOCHS
    rates = np.linspace(_FIRST_RATE, _LAST_RATE, len(parts) + 1)
    for part, start, end in zip(parts, rates[:-1], rates[1:], strict=True):
        checkpoint()
        model.train(
            part.tolist(), total_examples=len(part), epochs=1, start_alpha=start, end_alpha=end
        )
    vectors[model.wv.index_to_key] = model.wv.vectors
    return Embedding(vectors)
