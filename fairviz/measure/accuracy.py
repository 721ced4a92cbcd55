"""How many of the real links the lists find: the one recall, and the one NDCG."""

from dataclasses import dataclass

import numpy as np

from fairviz.criteria.values import Undefined, Value
from fairviz.models.candidates import is_among
from fairviz.models.predictions import Predictions

NONE_HELD_OUT = Undefined("no held out link is a candidate")


@dataclass(frozen=True, eq=False)
class Accuracy:
    """`recalls` and `ndcgs` have an entry for each node, which is NaN if it has no real link.

    `is_listed` says of each row of `real` whether its owner's list holds it.
    """

    real: np.ndarray
    is_listed: np.ndarray
    recalls: np.ndarray
    ndcgs: np.ndarray

    @property
    def recall(self) -> Value:
        return _mean(self.recalls)

    @property
    def ndcg(self) -> Value:
        return _mean(self.ndcgs)


def _mean(values: np.ndarray) -> Value:
    known = values[~np.isnan(values)]
    return float(known.mean()) if len(known) else NONE_HELD_OUT


def accuracy_of(lists: Predictions, real: np.ndarray) -> Accuracy:
    """`real` has distinct rows of an owner and a node that it really links to."""
    real, size, owners = real[lists.lengths[real[:, 0]] > 0], len(lists.lengths), lists.pairs[:, 0]
    hits, known = is_among(lists.pairs, real), np.bincount(real[:, 0], minlength=size)
    discounts = 1 / np.log2(2 + np.arange(max(lists.lengths.max(), 1)))
    ideal = np.append(np.nan, np.cumsum(discounts))[np.minimum(known, len(discounts))]
    return Accuracy(
        real,
        is_among(real, lists.pairs[hits]),
        np.bincount(owners, hits, size) / np.where(known, known, np.nan),
        np.bincount(owners, hits * discounts[lists.ranks], size) / ideal,
    )


def means_by_group(values: np.ndarray, membership: np.ndarray) -> tuple[float | None, ...]:
    """Of each node's recall or NDCG. It is None for a group with no real link."""
    means = (_mean(values[membership == group]) for group in range(membership.max() + 1))
    return tuple(None if isinstance(mean, Undefined) else mean for mean in means)
