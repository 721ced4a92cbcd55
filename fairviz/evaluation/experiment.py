"""All that a metric may look at: one model, trained on one split."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fairviz.evaluation.distance import Distances, list_distances
from fairviz.evaluation.parity import Tally, list_tally, tally
from fairviz.evaluation.splits import Split
from fairviz.mitigation.fix import FixedGraph
from fairviz.prediction.candidates import Candidates
from fairviz.prediction.lists import MOST_MEASURED, Lists, Ranker
from fairviz.prediction.scorer import THRESHOLD, Scorer


@dataclass(frozen=True, eq=False, kw_only=True)
class Experiment:
    """What several metrics share is computed once. `own_roughness` is the unfixed graph's."""

    split: Split
    membership: np.ndarray
    fixed: FixedGraph
    scorer: Scorer
    ranker: Ranker
    own_roughness: Callable[[], float] | None = None

    @cached_property
    def candidates(self) -> Candidates:
        return Candidates.of(self.split.adjacency, kind=self.split.kind)

    @cached_property
    def lists(self) -> Lists:
        return self.ranker(self.candidates.sample(MOST_MEASURED, self.split.seed))

    @cached_property
    def list_tally(self) -> Tally:
        return list_tally(self.lists, self.candidates, self.membership)

    @cached_property
    def distances(self) -> Distances | None:
        return list_distances(self.lists, self.membership, self.split.seed)

    @cached_property
    def hits(self) -> tuple[np.ndarray, np.ndarray]:
        """Whether each place holds a held-out link, and each owner's held-out candidates."""
        lists, test, size = self.lists, self.split.test, len(self.membership)
        held = test.pairs[test.linked & self.candidates.could_list(test.pairs)]
        if self.split.kind.is_symmetric:
            held = np.concatenate([held, held[:, ::-1]])
        hits = np.isin(lists.owners[:, None] * size + lists.nodes, held @ [size, 1])
        return hits & lists.filled, np.bincount(held[:, 0], minlength=size)[lists.owners]

    @cached_property
    def recalls(self) -> np.ndarray:
        """Each list's share of its owner's held-out candidates; NaN for an owner with none."""
        hits, held_out = self.hits
        return np.asarray(hits.sum(axis=1) / np.where(held_out, held_out, np.nan))

    @cached_property
    def ndcgs(self) -> np.ndarray:
        """The same with a discount by rank, over that of the best possible list."""
        hits, held_out = self.hits
        discounts = 1 / np.log2(2 + np.arange(hits.shape[1]))
        ideal = np.append(np.nan, np.cumsum(discounts))[np.minimum(held_out, len(discounts))]
        return np.asarray(hits @ discounts / ideal)

    @cached_property
    def pair_scores(self) -> list[np.ndarray]:
        """Of the held-out pairs and the degree-matched ones, at once, as they share owners."""
        test = self.split.test.pairs
        scores = self.scorer.scores(np.concatenate([test, self.split.degree_matched]))
        return np.split(scores, [len(test)])

    @cached_property
    def test_probabilities(self) -> np.ndarray | None:
        return self.scorer.probabilities(self.split.test.pairs)

    @cached_property
    def test_tally(self) -> Tally | None:
        """Of the held-out pairs; None if the model gives no probability."""
        return self._tally(self.split.test.pairs, self.test_probabilities)

    @cached_property
    def uniform_tally(self) -> Tally | None:
        """The same of the uniformly drawn pairs, over which the paper takes DI."""
        return self._tally(self.split.uniform, self.scorer.probabilities(self.split.uniform))

    def _tally(self, pairs: np.ndarray, probabilities: np.ndarray | None) -> Tally | None:
        if probabilities is None:
            return None
        return tally(self.membership[pairs], probabilities >= THRESHOLD, self.membership.max() + 1)
