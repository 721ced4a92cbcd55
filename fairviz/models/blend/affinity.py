"""What the features say of a pair, in the light of the links. It serves newcomers too."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import sparse

from fairviz.graph import Kind
from fairviz.models.blend.features import Feature
from fairviz.models.blend.products import Product, weighted_sum
from fairviz.models.examples import draw_examples
from fairviz.models.logistic import fit_logistic
from fairviz.models.scorer import Scorer

# So many of a column's values are common enough to learn which link to which.
_COMMON = 32
# Two values' link rate starts from so many links at the usual rate.
_PRIOR_LINKS = 3
# The mean gap between two standard normal numbers, which stands in for an unknown one.
_USUAL_GAP = 1.13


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
        for feature in features:
            common = feature.tokens[:, :_COMMON].toarray()
            self.terms += [_likeness(feature, common), _lift(common, links)]
            own = common if feature.numbers is None else feature.numbers[:, None]
            self._tastes.append((own, *(_neighbours_mean(own, one) for one in (links, links.T))))
        # Rare values, such as the teams of a large company, are matched as sparse rows.
        rare = sparse.hstack([feature.tokens[:, _COMMON:] for feature in features], format="csr")
        self._rare, self._rare_turned = rare, sparse.csr_array(rare.T)

        examples, terms = draw_examples(links, seed, kind), [*self.terms, popularity]
        weights = np.zeros(len(terms) + 1)
        if 0 < examples.linked.mean() < 1:
            inputs = [*(term.at(examples.pairs) for term in terms), _shared(rare, examples.pairs)]
            weights = fit_logistic(np.column_stack(inputs), examples.linked)[0]
        self._sum, self._rare_weight = weighted_sum(terms, weights[:-1], 0), float(weights[-1])
        self._of_features = weighted_sum(self.terms, weights[:-2], 0)

    def rows(self, owners: np.ndarray) -> np.ndarray:
        rows = self._sum.left[owners] @ self._sum.right.T
        rare = (self._rare[owners] @ self._rare_turned).tocoo()
        rows[rare.coords] += self._rare_weight * rare.data
        return np.asarray(rows)

    def of(self, pairs: np.ndarray) -> Iterator[np.ndarray]:
        """Each of the blend's inputs in turn."""
        owners, nodes = pairs.T
        squares, theirs, ours = np.zeros((3, len(pairs)))
        yield self._of_features.at(pairs) + self._rare_weight * _shared(self._rare, pairs)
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


def _shared(tokens: sparse.csr_array, pairs: np.ndarray) -> np.ndarray:
    return np.asarray(tokens[pairs[:, 0]].multiply(tokens[pairs[:, 1]]).sum(axis=1))
