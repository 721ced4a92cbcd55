"""What the features say of a pair, in the light of the links. It serves newcomers too."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import sparse

from fairviz.graph import Kind
from fairviz.graph.views import edge_list, from_edge_list
from fairviz.models.blend.features import Feature
from fairviz.models.blend.products import Product, weighted_sum
from fairviz.models.candidates import is_among
from fairviz.models.examples import draw_examples
from fairviz.models.logistic import fit_logistic
from fairviz.models.scorer import Scorer

# So many of a column's values are common enough to learn which link to which.
_COMMON = 32
# Two values' link rate starts from so many links at the usual rate.
_PRIOR_LINKS = 3
# The mean gap between two standard normal numbers, which stands in for an unknown one.
_USUAL_GAP = 1.13
_PENALTY = 3


class Affinity(Scorer):
    """A logistic regression on the features and the candidate's degree, which draws a shortlist.

    `terms` are its inputs from the features: for each column, how alike the two values are, and
    the log of how much more often than by chance they link.
    """

    def __init__(
        self,
        features: Sequence[Feature],
        links: sparse.csr_array,
        popularity: Product,
        kind: Kind,
        seed: int,
    ) -> None:
        super().__init__(links.shape[0])
        self._features, self.terms, self._tastes = features, [], []
        # The weights are fitted on half of the links, with the lifts that the other half gives.
        edges, strengths = edge_list(links, kind)
        is_held = np.random.default_rng(seed).permutation(len(edges)) % 2 == 0
        shown = from_edge_list(edges[~is_held], strengths[~is_held], self.node_count, kind)
        examples = draw_examples(links, seed, kind)
        is_used = ~examples.linked | is_among(examples.pairs, edges[is_held])
        pairs, linked, inputs = examples.pairs[is_used], examples.linked[is_used], []
        for feature in features:
            common = feature.tokens[:, :_COMMON].toarray()
            likeness, rare = _likeness(feature, common), feature.tokens[:, _COMMON:]
            self.terms += [likeness, _lift(common, links)]
            inputs += [likeness.at(pairs) + _shared(rare, pairs), _lift(common, shown).at(pairs)]
            own = common if feature.numbers is None else feature.numbers[:, None]
            self._tastes.append((own, *(_neighbours_mean(own, one) for one in (links, links.T))))
        weights = np.zeros(len(inputs) + 1)
        if linked.any() and not linked.all():
            table = np.column_stack([*inputs, popularity.at(pairs)])
            weights = fit_logistic(table, linked, _PENALTY)[0]
        self._sum = weighted_sum([*self.terms, popularity], weights, 0)
        self._of_features = weighted_sum(self.terms, weights[:-1], 0)
        # Rare values, such as the teams of a large company, are matched as sparse rows.
        rares = [feature.tokens[:, _COMMON:] for feature in features]
        weighted = [one * weight for one, weight in zip(rares, weights[:-1:2], strict=True)]
        self._rare = sparse.hstack(weighted, format="csr")
        self._rare_plain = sparse.hstack(rares, format="csr")
        self._rare_turned = sparse.csr_array(self._rare_plain.T)

    def rows(self, owners: np.ndarray) -> np.ndarray:
        rows = self._sum.left[owners] @ self._sum.right.T
        rare = (self._rare[owners] @ self._rare_turned).tocoo()
        rows[rare.coords] += rare.data
        return np.asarray(rows)

    def of(self, pairs: np.ndarray) -> Iterator[np.ndarray]:
        """Each of the blend's inputs in turn, and first its own score without the degree."""
        owners, nodes = pairs.T
        squares, theirs, ours = np.zeros((3, len(pairs)))
        yield self._of_features.at(pairs) + _shared(self._rare, pairs, self._rare_plain)
        for feature, lift, (own, out, into) in zip(
            self._features, self.terms[1::2], self._tastes, strict=True
        ):
            yield lift.at(pairs)
            if (numbers := feature.numbers) is None:
                yield _shared(feature.tokens, pairs)
                yield from (Product.of(out, own).at(pairs), Product.of(own, into).at(pairs))
                continue
            is_known = feature.is_known[owners] & feature.is_known[nodes]
            gap = np.where(is_known, np.abs(numbers[nodes] - numbers[owners]), _USUAL_GAP)
            yield from (gap, numbers[owners], numbers[nodes])
            squares += gap**2
            theirs += (out[owners, 0] - numbers[nodes]) ** 2
            ours += (into[nodes, 0] - numbers[owners]) ** 2
        if any(feature.numbers is not None for feature in self._features):
            # The distance over all numbers, and that from each end to the other's neighbours.
            yield from (squares, np.log(squares + 1e-4), np.sqrt(theirs), np.sqrt(ours))


def _likeness(feature: Feature, common: np.ndarray) -> Product:
    """The cosine of the values, or minus the squared difference of two numbers."""
    if (numbers := feature.numbers) is None:
        return Product.of(common, common)
    ones, squares = np.ones(len(numbers)), np.where(feature.is_known, numbers**2, 1)
    return Product.of(
        np.column_stack([-squares, 2 * numbers, -ones]), np.column_stack([ones, numbers, squares])
    )


def _lift(common: np.ndarray, links: sparse.csr_array) -> Product:
    shares = common / np.maximum(common.sum(axis=1, keepdims=True), 1)
    seen = shares.T @ (links @ shares)
    expected = np.outer(seen.sum(axis=1), seen.sum(axis=0)) / max(seen.sum(), 1)
    return Product.of(shares @ np.log((seen + _PRIOR_LINKS) / (expected + _PRIOR_LINKS)), shares)


def _neighbours_mean(values: np.ndarray, links: sparse.sparray) -> np.ndarray:
    """The node counts as one of its own neighbours, so a newcomer has its own values."""
    return np.asarray((links @ values + values) / (links.sum(axis=1) + 1)[:, None])


def _shared(
    tokens: sparse.csr_array, pairs: np.ndarray, others: sparse.csr_array | None = None
) -> np.ndarray:
    """The product of the first node's row and the second's, which may be a row of `others`."""
    others = tokens if others is None else others
    return np.asarray(tokens[pairs[:, 0]].multiply(others[pairs[:, 1]]).sum(axis=1))
