"""What a pair is worth to its owner's list. For one owner it never falls as the score rises."""

from typing import NamedTuple

import numpy as np
from numba import njit

from fairviz.models.lists import Ranking

_BY_SCORE, _BY_PROBABILITY, _BY_RANK = range(3)
_KNOTS = 1_024
# The scores of so many owners tell how common a low score is.
_SAMPLED_OWNERS = 32


class Worth(NamedTuple):
    """Tables that give the worth of any score. Owners go by their row.

    Attributes:
        stakes: What each owner's worths are multiplied by.
        leading: Each owner's best scores, falling.
        knots: Rising scores, each with its worth in `levels`.
        depths: The root of how many sampled scores reach each knot. Past an owner's leading scores
            its rank is taken to grow as this does, from the owner's `last_depths`.
    """

    form: int
    stakes: np.ndarray
    leading: np.ndarray
    knots: np.ndarray
    levels: np.ndarray
    depths: np.ndarray
    last_depths: np.ndarray


def fit_worth(
    ranking: Ranking, aim: str, owners: np.ndarray, nodes: np.ndarray, scores: np.ndarray
) -> Worth:
    """From each owner's leading `nodes` and their `scores`."""
    ones, scores, is_pair = np.ones(len(owners)), np.ascontiguousarray(scores), nodes >= 0
    if aim == "score" or not is_pair.any():
        return Worth(_BY_SCORE, ones, scores, np.ones(1), np.ones(1), np.ones(1), ones)
    sample = np.random.default_rng(ranking.seed).permutation(owners)[:_SAMPLED_OWNERS]
    rows = ranking.scorer.rows(sample).astype(np.float64)
    row, node = np.nonzero(np.isfinite(rows))
    sampled = rows[row, node]
    if ranking.scorer.is_calibrated:
        sources = np.append(owners.repeat(is_pair.sum(axis=1)), sample[row])
        pairs = np.column_stack([sources, np.append(nodes[is_pair], node)])
        known, at = np.unique(np.append(scores[is_pair], sampled), return_index=True)
        knots = np.union1d(_spaced(scores[is_pair]), _spaced(sampled))
        chances = ranking.scorer.probabilities(pairs[at[np.searchsorted(known, knots)]])
        levels = np.maximum.accumulate(np.asarray(chances, dtype=np.float64))
        expected = (np.interp(scores, knots, levels) * is_pair).sum(axis=1)
        return Worth(_BY_PROBABILITY, 1 / (1 + expected), scores, knots, levels, ones, ones)
    # Only the order of the scores is used, so their scale does not matter.
    yardstick = np.sort(scores[:, : 2 * ranking.k][is_pair[:, : 2 * ranking.k]])
    knots = np.unique(np.concatenate([[-np.inf], _spaced(yardstick), _spaced(sampled)]))
    levels = np.sqrt(np.searchsorted(yardstick, knots) / len(yardstick) + 0.05)
    depths = np.sqrt(len(sampled) + 1.0 - np.searchsorted(np.sort(sampled), knots))
    last = np.searchsorted(knots, scores[:, -1], side="right").clip(max=len(knots) - 1)
    stakes = (np.diff(ranking.candidates.linked.indptr)[owners] + 1) ** 0.25
    return Worth(_BY_RANK, stakes, scores, knots, levels, depths, depths[last])


def _spaced(scores: np.ndarray) -> np.ndarray:
    """Some of them: evenly spaced by rank, and more closely among the highest."""
    falling = np.sort(scores)[::-1]
    if not len(falling):
        return falling
    ranks = [spacing(1, len(falling), _KNOTS) for spacing in (np.linspace, np.geomspace)]
    return np.asarray(falling[np.round(np.concatenate(ranks)).astype(int) - 1])


@njit(cache=True, nogil=True, error_model="numpy", inline="always")
def worth_of(worth: Worth, row: int, score: float) -> float:
    form, stakes, leading, knots, levels, depths, last_depths = worth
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
        value /= leading.shape[1] * depths[knot] / last_depths[row] + 3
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
