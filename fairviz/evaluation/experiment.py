"""All that a metric may look at: one model, trained on one split."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fairviz.evaluation.parity import Tally, tally
from fairviz.evaluation.splits import Split
from fairviz.mitigation.fix import FixedGraph
from fairviz.prediction.lists import Ranker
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
