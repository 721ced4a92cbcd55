"""Each group's share of the places in the lists, with its interval."""

from dataclasses import dataclass

import numpy as np

from fairviz.auditing.resampling import FEWEST_NODES, FEWEST_PAIRS, TOO_FEW, Spread, around
from fairviz.evaluation.intervals import Estimate


@dataclass(frozen=True)
class Share:
    """A group's share of the recommendations and of the candidates, and the one over the other."""

    recommendations: int
    of_recommendations: float
    of_nodes: float
    ratio: Estimate


class Exposure:
    """The top-k rows of several trainings. `is_candidate` marks who could have been recommended."""

    def __init__(self, runs: list[np.ndarray], is_candidate: np.ndarray) -> None:
        self._is_candidate, self._size, self._runs = is_candidate, len(is_candidate), len(runs)
        self._asker, self._chosen = np.concatenate(runs).astype(np.int64).T
        self._run = np.repeat(np.arange(len(runs)), [len(rows) for rows in runs])
        _, self._list, lengths = np.unique(
            self._run * self._size + self._asker, return_inverse=True, return_counts=True
        )
        self._length = lengths[self._list]
        low, high = np.minimum(self._asker, self._chosen), np.maximum(self._asker, self._chosen)
        self._pair = np.unique(low * self._size + high, return_inverse=True)[1]

    def __len__(self) -> int:
        return len(self._chosen)

    def share(self, is_member: np.ndarray) -> Share:
        members, everyone = int((is_member & self._is_candidate).sum()), self._is_candidate.sum()
        got, total = is_member[self._chosen].astype(float), len(self)
        if not members or not total:
            return Share(
                0, 0.0, float(members / max(everyone, 1)), Estimate(None, None, None, TOO_FEW)
            )
        share, expected = float(got.mean()), float(members / everyone)
        askers = len(np.unique(self._asker))
        if min(members, askers) < FEWEST_NODES or total < FEWEST_PAIRS:
            ratio = Estimate(share / expected, None, None, TOO_FEW)
        elif not share:
            # Wilson's bound on how many of the group's nodes would ever be recommended.
            ratio = Estimate(0.0, 0.0, 3.84 / (min(members, askers * expected) + 3.84))
        else:
            base = (is_member - expected) * self._is_candidate / (everyone - 1)
            spread = self._spread(got, share).over(share)
            spread = spread.less(Spread(base / expected, np.zeros(self._runs), 0.0))
            ratio = around(share / expected, spread)
        return Share(int(got.sum()), share, expected, ratio)

    def _spread(self, got: np.ndarray, share: float) -> Spread:
        total, size = len(self), self._size
        # A node that is left out takes its own list along. In others' lists its place goes to
        # another candidate, who is taken to be like the rest of that list.
        rest = np.bincount(self._list, got)[self._list] - got
        replaced = got - np.where(self._length > 1, rest / np.maximum(self._length - 1, 1), share)
        nodes = np.bincount(self._asker, got - share, size) + np.bincount(
            self._chosen, replaced, size
        )
        twice = np.bincount(self._pair, replaced) @ np.bincount(self._pair, got - share)
        others = total - np.bincount(self._run, minlength=self._runs)
        runs = np.bincount(self._run, got - share, self._runs) / np.where(others, others, np.inf)
        return Spread(nodes / total, runs, max(float(twice), 0.0) / total**2)
