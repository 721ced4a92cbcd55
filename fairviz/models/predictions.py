"""Lists together with the candidates that they were chosen from: all that is ever measured."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from fairviz.models.candidates import Candidates, is_among
from fairviz.models.lists import Lists


@dataclass(frozen=True, eq=False)
class Impressions:
    """(R, 2) rows of a log, which may repeat, and how much each counts."""

    pairs: np.ndarray
    weights: np.ndarray


@dataclass(frozen=True, eq=False)
class Predictions:
    """Lists of any length, whatever made them. There is an entry for each place.

    Attributes:
        pairs: (P, 2) rows of an owner and a node in its list, list by list and the best first.
        by_lot: Whether the place's score tied with that of a candidate who was left out.
        weights: How much each place counts, with a mean of 1. None if all count alike.
    """

    pairs: np.ndarray
    scores: np.ndarray
    by_lot: np.ndarray
    candidates: Candidates
    weights: np.ndarray | None = None

    @classmethod
    def of(cls, lists: Lists, candidates: Candidates) -> "Predictions":
        return cls(lists.pairs, lists.scores[lists.filled], lists.by_lot[lists.filled], candidates)

    @classmethod
    def listing(
        cls, pairs: np.ndarray, scores: np.ndarray, candidates: Candidates
    ) -> "Predictions":
        """Every one of these distinct pairs is in its owner's list."""
        order = np.lexsort((-scores, pairs[:, 0]))
        return cls(pairs[order], scores[order], np.zeros(len(pairs), dtype=bool), candidates)

    @cached_property
    def lengths(self) -> np.ndarray:
        """The number of places in each node's list."""
        return np.bincount(self.pairs[:, 0], minlength=len(self.candidates.eligible))

    @property
    def list_weights(self) -> np.ndarray:
        """The same, with each place counted by its weight."""
        if self.weights is None:
            return self.lengths
        return np.bincount(self.pairs[:, 0], self.weights, len(self.lengths))

    @property
    def owners(self) -> np.ndarray:
        """The nodes whose list is not empty."""
        return np.flatnonzero(self.lengths)

    @property
    def loads(self) -> np.ndarray:
        """The number of lists that hold each node."""
        return np.bincount(self.pairs[:, 1], minlength=len(self.lengths))

    @property
    def ranks(self) -> np.ndarray:
        """Each place's position in its list, from 0."""
        return np.asarray(
            np.arange(len(self.pairs)) - (self.lengths.cumsum() - self.lengths)[self.pairs[:, 0]]
        )

    @property
    def share_by_lot(self) -> float:
        return float(self.by_lot.sum() / max(len(self.pairs), 1))

    def of_owners(self, owners: np.ndarray) -> "Predictions":
        """Their lists alone, among the same candidates."""
        is_kept = np.isin(self.pairs[:, 0], owners)
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        kept: dict[str, Any] = {
            name: value[is_kept] for name, value in values.items() if isinstance(value, np.ndarray)
        }
        return replace(self, **kept)

    def weighed_as(self, rows: "Impressions") -> "Predictions":
        """Each place counts as much as all the rows of its pair, which must be among them."""
        code = np.array([len(self.lengths), 1])
        keys, key = np.unique(rows.pairs @ code, return_inverse=True)
        weights = np.bincount(key, rows.weights)[np.searchsorted(keys, self.pairs @ code)]
        return replace(self, weights=weights / weights.mean() if np.ptp(weights) else None)

    def new_since(self, before: "Predictions") -> np.ndarray:
        """The pairs that `before` lacks."""
        return np.asarray(self.pairs[~is_among(self.pairs, before.pairs)])
