"""All that a metric may look at: one model, trained on one split."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fairviz.criteria.distance import Distances, list_distances
from fairviz.criteria.tally import Tally, tally_lists, tally_pairs
from fairviz.fixes.fix import FixedGraph
from fairviz.measure.accuracy import Accuracy, accuracy_of
from fairviz.measure.splits import Split
from fairviz.models.candidates import Candidates
from fairviz.models.examples import LabelledPairs
from fairviz.models.predictions import Predictions
from fairviz.models.scorer import THRESHOLD, Scorer


@dataclass(frozen=True, eq=False, kw_only=True)
class Experiment:
    """What several metrics share is computed once. `own_roughness` is the unfixed graph's."""

    split: Split
    membership: np.ndarray
    fixed: FixedGraph
    scorer: Scorer
    lists: Predictions
    own_roughness: Callable[[], float] | None = None

    @cached_property
    def list_tally(self) -> Tally:
        return tally_lists(self.lists, self.membership)

    @cached_property
    def distances(self) -> Distances | None:
        return list_distances(self.lists.pairs, self.membership, self.split.seed)

    def accuracy_against(self, links: np.ndarray) -> Accuracy:
        """Of the lists, against those of these links that a list could hold."""
        if self.split.kind.is_symmetric:
            links = np.concatenate([links, links[:, ::-1]])
        if self.scorer.supplied is None:  # newcomers are measured apart
            links = links[Candidates.of(self.split.adjacency, self.split.kind).could_list(links)]
        return accuracy_of(self.lists, links[self.lists.candidates.could_list(links)])

    @cached_property
    def accuracy(self) -> Accuracy:
        return self.accuracy_against(self.split.test.pairs[self.split.test.linked])

    @cached_property
    def pair_scores(self) -> list[np.ndarray]:
        """Of the held-out pairs and the degree-matched ones, at once, as they share owners."""
        test = self.split.test.pairs
        scores = self.scorer.scores(np.concatenate([test, self.split.degree_matched]))
        return np.split(scores, [len(test)])

    @cached_property
    def replicates(self) -> list["Experiment"]:
        """The same without the test pairs of each jackknife group; the model stays as it is.

        An undirected link is tested at both ends, and goes with either. Its own noise then counts
        twice, so those intervals err on the wide side.
        """
        if (groups := self.split.jackknife) is None:
            return []
        test, others = self.split.test, self.split.degree_matched
        ends = slice(None) if self.split.kind.is_symmetric else slice(1)
        probabilities, replicates = self.test_probabilities, []
        for group in range(groups.max() + 1):
            kept = [(groups[pairs[:, ends]] != group).all(axis=1) for pairs in (test.pairs, others)]
            rest = LabelledPairs(test.pairs[kept[0]], test.linked[kept[0]])
            one = replace(
                self, split=replace(self.split, test=rest, degree_matched=others[kept[1]])
            )
            # Filled in, so that the model scores no pair again.
            vars(one).update(
                pair_scores=[scores[k] for scores, k in zip(self.pair_scores, kept, strict=True)],
                test_probabilities=None if probabilities is None else probabilities[kept[0]],
            )
            replicates.append(one)
        return replicates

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
        ends, passed = self.membership[pairs], probabilities >= THRESHOLD
        return tally_pairs(ends, passed, self.membership.max() + 1)
