"""What the rules leave of the candidates, before any model ranks them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fairviz.criteria.tally import places_due
from fairviz.models.candidates import Candidates


@dataclass(frozen=True, kw_only=True)
class Narrowing:
    """Pairs are ordered, and unlinked.

    Attributes:
        no_candidates: How many owners the rules leave none, and so no list.
        few_candidates: How many others they leave too few to fill a list.
        shares: For the groups and then each protected column, by group, its share of a lottery's
            places under the rules and without them.
    """

    rules: tuple[str, ...]
    pairs: int
    unruled_pairs: int
    no_candidates: int
    few_candidates: int
    shares: tuple[tuple[tuple[float, float], ...], ...]
    notes: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        return {
            "eligible_pairs": self.pairs,
            "pairs_without_rules": self.unruled_pairs,
            "no_candidates": self.no_candidates,
            "few_candidates": self.few_candidates,
        }


def short_of_candidates(candidates: Candidates, k: int) -> tuple[np.ndarray, np.ndarray]:
    """The owners whom the rules leave fewer than `k` candidates, and how many each has left."""
    unruled = candidates.unruled or candidates
    sizes = candidates.sizes(owners := unruled.owners)
    is_short = sizes < np.minimum(k, unruled.sizes(owners))
    return owners[is_short], sizes[is_short]


def _lottery_shares(candidates: Candidates, membership: np.ndarray, k: int) -> list[float]:
    counts = candidates.counts(candidates.owners, membership)
    due = places_due(counts, np.minimum(k, counts.sum(axis=1))).sum(axis=0)
    return list(map(float, due / (due.sum() or 1)))


def narrowing_of(
    candidates: Candidates, k: int, memberships: Sequence[np.ndarray] = ()
) -> Narrowing | None:
    if candidates.rules is None or candidates.unruled is None:
        return None
    both = (candidates, candidates.unruled)
    pairs, unruled_pairs = (int(one.sizes(one.owners).sum()) for one in both)
    shares = ([_lottery_shares(one, groups, k) for one in both] for groups in memberships)
    left = short_of_candidates(candidates, k)[1]
    return Narrowing(
        rules=candidates.rules.rules,
        pairs=pairs,
        unruled_pairs=unruled_pairs,
        no_candidates=int((left == 0).sum()),
        few_candidates=int((left > 0).sum()),
        shares=tuple(tuple(zip(*one, strict=True)) for one in shares),
        notes=candidates.rules.notes,
    )
