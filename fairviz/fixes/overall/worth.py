"""What a pair is worth to its owner's list. For one owner it never falls as the score rises."""

from typing import NamedTuple

import numpy as np
from numba import njit

from fairviz.models.lists import Ranking

_BY_SCORE, _BY_PROBABILITY, _BY_RANK = range(3)
_KNOTS = 1_024
# The scores of so many owners tell how common a low score is.
_SAMPLED_OWNERS = 32
import os

TAIL = float(os.environ.get("TAIL", 0.5))


class Worth(NamedTuple):
    """Tables that give the worth of any score. Owners go by their row.

    Attributes:
        stakes: What each owner's worths are multiplied by.
        leading: Each owner's best scores, falling.
        knots: Rising scores. Each has its worth in `levels`, and in `above` the share of all
            scores that reach it. `last_above` is that share for each owner's last leading score.
    """

    form: int
    stakes: np.ndarray
    leading: np.ndarray
    knots: np.ndarray
    levels: np.ndarray
    above: np.ndarray
    last_above: np.ndarray


def fit_worth(
    ranking: Ranking, aim: str, owners: np.ndarray, nodes: np.ndarray, scores: np.ndarray
) -> Worth:
    """From each owner's leading `nodes` and their `scores`."""
    ones, scores = np.ones(len(owners)), np.ascontiguousarray(scores)
    if aim == "score" or not (nodes >= 0).any():
        return Worth(_BY_SCORE, ones, scores, *[np.ones(1)] * 3, ones)
    rows = np.random.default_rng(ranking.seed).permutation(len(owners))[:_SAMPLED_OWNERS]
    sampled = ranking.scorer.rows(owners[rows]).astype(np.float64)
    if os.environ.get("PROB") or getattr(ranking.scorer, "is_calibrated", False):
        row, place = np.nonzero(nodes >= 0)
        pairs = np.column_stack([owners[row], nodes[row, place]])
        row, node = np.nonzero(np.isfinite(sampled))
        pairs = np.vstack([pairs, np.column_stack([owners[rows[row]], node])])
        known = np.append(scores[nodes >= 0], sampled[row, node])
        knots, at = np.unique(known, return_index=True)
        kept = np.isin(knots, np.append(_spaced(scores[nodes >= 0]), _spaced(sampled[row, node])))
        levels = ranking.scorer.probabilities(pairs[at[kept]])
        if levels is not None:
            knots, levels = knots[kept], np.maximum.accumulate(levels)
            expected = (np.interp(scores, knots, levels) * (nodes >= 0)).sum(axis=1)
            return Worth(_BY_PROBABILITY, 1 / (1 + expected), scores, knots, levels, ones, ones)
    # Only the order of the scores is used, so their scale does not matter.
    yardstick, sampled = (
        np.sort(one[np.isfinite(one)]) for one in (scores[:, : 2 * ranking.k], sampled)
    )
    knots = np.unique(np.concatenate([[-np.inf], _spaced(yardstick), _spaced(sampled)]))
    levels = np.sqrt(
        np.searchsorted(yardstick, knots) / len(yardstick) + float(os.environ.get("Q0", 0.05))
    )
    above = ((len(sampled) + 1 - np.searchsorted(sampled, knots)) / (len(sampled) + 1)) ** TAIL
    last_above = above[np.searchsorted(knots, scores[:, -1], side="right").clip(max=len(knots) - 1)]
    stakes = (np.diff(ranking.candidates.linked.indptr)[owners] + 1) ** float(
        os.environ.get("DEG", 0.25)
    )
    return Worth(_BY_RANK, stakes, scores, knots, levels, above, last_above)


def _spaced(scores: np.ndarray) -> np.ndarray:
    """Some of them: evenly spaced by rank, and more closely among the highest."""
    falling = np.sort(scores)[::-1]
    if not len(falling):
        return falling
    ranks = [spacing(1, len(falling), _KNOTS) for spacing in (np.linspace, np.geomspace)]
    return np.asarray(falling[np.round(np.concatenate(ranks)).astype(int) - 1])


@njit(cache=True, nogil=True, error_model="numpy", inline="always")
def worth_of(worth: Worth, row: int, score: float) -> float:
    form, stakes, leading, knots, levels, above, last_above = worth
    knot, span = 0, len(knots)
    while span > 1:  # the last knot that the score reaches
        half = span // 2
        knot += half * (knots[knot + half] <= score)
        span -= half
    value = stakes[row] * levels[knot]
    if form == _BY_SCORE:
        value = score
    elif form == _BY_PROBABILITY:
        if knot + 1 < len(knots) and score > knots[knot]:
            part = (score - knots[knot]) / (knots[knot + 1] - knots[knot])
            value += stakes[row] * part * (levels[knot + 1] - levels[knot])
    elif score <= leading[row, -1]:
        value /= leading.shape[1] * above[knot] / last_above[row] + 3
    else:
        rank = 0  # ties share their worst rank
        for place in range(leading.shape[1]):
            rank += leading[row, place] >= score
        value /= max(rank, 1) + 3
    return float(value)


@njit(cache=True, nogil=True, error_model="numpy")
def worths(worth: Worth, scores: np.ndarray) -> np.ndarray:
    """Of a row of scores for each owner, in which −∞ stands for no pair."""
    values = np.full(scores.shape, -np.inf)
    for row in range(scores.shape[0]):
        for place in range(scores.shape[1]):
            if scores[row, place] > -np.inf:
                values[row, place] = worth_of(worth, row, scores[row, place])
    return values
