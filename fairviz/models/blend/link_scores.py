"""What the links say of a pair: the blend's inputs, apart from those of the node table."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from fairviz.graph import Kind
from fairviz.models.blend.paths import Step, count_paths, step
from fairviz.models.blend.products import Product, spectral_bands
from fairviz.models.links import arrays
from fairviz.models.path_kernels import two_step_pairs

# Paths leave a hub by a sample of this many links, or its neighbours would cost its degree each.
_MOST_LINKS = 1_000


class LinkScores:
    """Of one graph, whose typical link has the weight 1.

    Attributes:
        ties: The links in either direction, which paths follow.
        is_new: Marks the newcomers, which are the nodes with no link.
    """

    def __init__(self, links: sparse.csr_array, kind: Kind, seed: int) -> None:
        self._links, self._is_directed = links, not kind.is_symmetric
        both = sparse.csr_array(links.maximum(links.T)) if self._is_directed else links
        self.ties = ties = _without_hubs(both, np.random.default_rng(seed))
        self.is_new = np.diff(ties.indptr) == 0
        self._degrees = degrees = np.maximum(ties.sum(axis=1), 1)
        self._out, self._in = links.sum(axis=1), links.sum(axis=0)
        self._bands = spectral_bands(links, seed)
        squares = [[np.einsum("ij,ij->i", side, side) for side in band] for band in self._bands]
        self._lengths = np.sqrt(np.cumsum(squares, axis=0) + 1e-12)

        pairs = np.column_stack(ties.tocoo().coords).astype(np.int64)
        shared = np.empty(len(pairs))
        two_step_pairs(arrays(ties), np.ones(len(degrees)), pairs, shared)
        triangles = np.bincount(pairs[:, 0], shared * ties.data, len(degrees))
        self._clustering = triangles / (degrees * np.maximum(degrees - 1, 1))
        near, far = degrees[pairs.T]
        # A link's embeddedness: the cosine of its two ends' neighbourhoods.
        close = (shared + 1) / np.sqrt(near * far)
        # By channel, two steps give common neighbours, resource allocation, the same with squared
        # and with rooted degrees, the cosine, and three scores that favour embedded links.
        self._walks = [
            (
                step(ties, 1, 1 / far, far**-2, far**-0.5, near**-0.5, close, close / far, 1 / far),
                step(ties, 1, 1, 1, 1, far**-0.5, close, 1, close),
                step(ties, 1, 1 / far, 1 / far, far**-0.5, 1, *[close / far] * 3),
            )
        ]
        if self._is_directed:
            self._walks.append(self._directed_walks(pairs))

    def _directed_walks(self, pairs: np.ndarray) -> tuple[Step, Step, Step]:
        """Each way in which two steps can go with the links or against them."""
        along, against = (self._links[*ends] > 0 for ends in (pairs.T, pairs.T[::-1]))
        out, into = (np.maximum(side, 1)[pairs[:, 1]] for side in (self._out, self._in))
        far, mutual = self._degrees[pairs[:, 1]], along & against
        follows, followed = along / into**0.5, against / out**0.5
        # The weights of the first, second and last step. The last is seen from the candidate.
        channels = [
            (along / out, along, against / far),  # whom those that the owner follows follow
            (along / into, against, against / far),  # who follows the same nodes
            (against / out, along, against / far),  # who has the same followers
            (against / into, against, along / far),  # who follows the owner's followers
            (along, along, followed),
            (follows, followed, against),
            (followed, follows, along),
            (mutual / far, mutual, mutual / far),
        ]
        first, second, last = (step(self.ties, *one) for one in zip(*channels, strict=True))
        return first, second, last

    def terms(self) -> list[Product]:
        """Those that are products: the degrees' logs, and then the spectral bands."""
        ones = np.ones(len(self.is_new))
        out, into = (  # a newcomer is taken to be as well linked as most
            np.log1p(np.where(self.is_new, side.sum() / max((~self.is_new).sum(), 1), side))
            for side in (self._out, self._in)
        )
        return [Product.of(out, ones), Product.of(ones, into), *self._bands]

    def of(self, pairs: np.ndarray, pagerank: np.ndarray) -> Iterator[np.ndarray]:
        """Each input in turn, PageRank first, for pairs that are sorted by owner."""
        owners, nodes = pairs.T
        own, other = self._degrees[owners], self._degrees[nodes]
        yield from (pagerank, pagerank * own / other)  # from either end
        counts = [count_paths(*walk, pairs) for walk in self._walks]
        for count in counts:
            yield from (channel for length in count for channel in length)
        shared = counts[0][0, 0]
        yield shared / np.maximum(own + other - shared, 1)  # Jaccard
        yield from counts[0][1:, 4] / other  # how like the owner the candidate's neighbours are
        yield from (own, other, np.abs(np.log(own / other)))
        yield from (self._clustering[owners], self._clustering[nodes])
        if self._is_directed:
            yield self._links[nodes, owners]  # whether the link would be returned
            yield from (side[end] for side in (self._out, self._in) for end in (owners, nodes))
        product = np.zeros(len(pairs), dtype=np.float32)
        for band, (left, right) in zip(self._bands, self._lengths, strict=True):
            product = product + band.at(pairs)
            yield from (product, product / (left[owners] * right[nodes]))  # and the cosine


def _without_hubs(links: sparse.csr_array, random: np.random.Generator) -> sparse.csr_array:
    """Each row keeps at most `_MOST_LINKS` entries, drawn at random, and about its sum."""
    links, counts = links.copy(), np.diff(links.indptr)
    for hub in np.flatnonzero(counts > _MOST_LINKS):
        weights = links.data[links.indptr[hub] : links.indptr[hub + 1]]
        weights *= (random.permutation(len(weights)) < _MOST_LINKS) * len(weights) / _MOST_LINKS
    links.eliminate_zeros()
    return links
