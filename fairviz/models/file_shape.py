"""Which pairs a file of scores holds: all, a random sample, or each owner's best.

A file does not say so, and it decides how the rows may be taken.
"""

import numpy as np

from fairviz.models.candidates import Candidates, is_among
from fairviz.models.scorer import THRESHOLD

# A file with this share of the graph's candidate pairs counts as holding them all.
COMPLETE = 0.95
# A random sample's share of pairs across groups may be off by this many standard errors.
_SAMPLING_ERRORS = 3.5


def is_each_owners_best(pairs: np.ndarray, scores: np.ndarray, owner_count: int) -> bool:
    """Whether the rows were chosen list by list, so that a row is for its source alone.

    Then most sources have the same, greatest number of rows. Or else the rows stand list by list
    with the best first, and some pairs are there in both directions.
    """
    lengths = np.bincount(pairs[:, 0])
    sources, longest = np.count_nonzero(lengths), lengths.max()
    is_cut_off = np.count_nonzero(lengths == longest) >= max(3, sources / 2)
    if is_cut_off and (longest > 1 or sources >= owner_count / 2):
        return True
    is_same_list = np.diff(pairs[:, 0]) == 0
    is_in_order = (~is_same_list).sum() == sources - 1 and (
        np.diff(scores)[is_same_list] <= 0
    ).all()
    return bool(is_in_order and longest > 2 and is_among(pairs[:, ::-1], pairs).any())


def is_random_sample(pairs: np.ndarray, candidates: Candidates, membership: np.ndarray) -> bool:
    """Whether as many of these unlinked pairs cross groups as of pairs drawn at random."""
    owners = candidates.owners
    counts = candidates.counts(owners, membership)
    expected = 1 - counts[np.arange(len(owners)), membership[owners]].sum() / max(counts.sum(), 1)
    across = np.count_nonzero(membership[pairs[:, 0]] != membership[pairs[:, 1]])
    error = np.sqrt(len(pairs) * expected * (1 - expected))
    # The second term allows for existing links, and for nodes that the sample's maker left out.
    return bool(abs(across - len(pairs) * expected) <= _SAMPLING_ERRORS * error + 0.02 * len(pairs))


def is_divided_by_threshold(scores: np.ndarray, owner_count: int) -> bool:
    """Whether they are probabilities, with enough on each side of 0.5 for that to be the rule.

    Enough is a pair for each owner, or a tenth of a short file.
    """
    passed = np.count_nonzero(scores >= THRESHOLD)
    is_divided = min(passed, len(scores) - passed) >= min(owner_count, len(scores) / 10)
    return bool(is_divided and scores.min() >= 0 and scores.max() <= 1)
