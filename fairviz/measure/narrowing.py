"""What the rules leave of the candidates, before any model ranks them."""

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
        shares: By group, its share of a lottery's places under the rules and without them.
    """

    rules: tuple[str, ...]
    pairs: int
    unruled_pairs: int
    no_candidates: int
    few_candidates: int
    shares: tuple[tuple[float, float], ...]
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


def narrowing_of(candidates: Candidates, membership: np.ndarray, k: int) -> Narrowing | None:
    if candidates.rules is None or candidates.unruled is None:
        return None
    counts = [one.counts(one.owners, membership) for one in (candidates, candidates.unruled)]
    due = [places_due(one, np.minimum(k, one.sum(axis=1))).sum(axis=0) for one in counts]
    left = short_of_candidates(candidates, k)[1]
    return Narrowing(
        rules=candidates.rules.rules,
        pairs=int(counts[0].sum()),
        unruled_pairs=int(counts[1].sum()),
        no_candidates=int((left == 0).sum()),
        few_candidates=int((left > 0).sum()),
        shares=tuple(zip(*((one / (one.sum() or 1)).tolist() for one in due), strict=True)),
        notes=candidates.rules.notes,
    )
