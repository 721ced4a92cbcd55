"""The pairs that the solver chooses among. It starts with each owner's best, and is widened."""

from dataclasses import dataclass, replace

import numpy as np
from numba import njit

from fairviz.cancel import checkpoint
from fairviz.fixes.overall.worth import Worth, fit_worth, worths
from fairviz.models.kernels import _lot
from fairviz.models.lists import Lists, Ranking

# With up to so many kinds of node, the shortlist holds a whole list of each kind.
_FEW_KINDS = 4
_ENTRIES_AT_ONCE = 4_000_000


@dataclass(frozen=True, eq=False)
class Shortlist:
    """(owners, width) arrays, each row in the model's order. `nodes` is −1 past a row's end.

    Attributes:
        valuation: Gave the `worth`, and can give that of any other pair.
        has_every_kind: Whether it has each owner's best k of every kind of node. No prices of
            cells can then bring another pair into a list.
    """

    owners: np.ndarray
    nodes: np.ndarray
    scores: np.ndarray
    worth: np.ndarray
    valuation: Worth
    seed: int
    has_every_kind: bool

    @property
    def sizes(self) -> np.ndarray:
        return np.asarray(np.count_nonzero(self.nodes >= 0, axis=1))

    def leading(self, lengths: np.ndarray) -> np.ndarray:
        """Marks the model's own lists, of these lengths."""
        return np.asarray(np.arange(self.nodes.shape[1]) < lengths[:, None])

    def with_pairs(
        self, nodes: np.ndarray, scores: np.ndarray, chosen: np.ndarray
    ) -> tuple["Shortlist", np.ndarray]:
        """With these further pairs, and the marks `chosen` moved to their new places."""
        nodes, scores, origins = _merged(
            self.owners, (self.nodes, nodes), (self.scores, scores), self.seed
        )
        wider = replace(self, nodes=nodes, scores=scores, worth=worths(self.valuation, scores))
        is_old = (origins >= 0) & (origins < chosen.shape[1])
        return wider, is_old & np.take_along_axis(chosen, origins * is_old, axis=1)

    def lists(self, chosen: np.ndarray, k: int) -> Lists:
        """The marked pairs, in the model's order."""
        row, column = np.nonzero(chosen)
        place = np.arange(len(row)) - np.searchsorted(row, row)
        shape = (len(self.owners), k)
        nodes, scores, by_lot = (
            np.full(shape, -1, np.int32),
            np.full(shape, -np.inf),
            np.zeros(shape, bool),
        )
        nodes[row, place], scores[row, place] = self.nodes[row, column], self.scores[row, column]
        left_out = np.where(chosen, np.nan, self.scores)
        for at in range(k):
            by_lot[:, at] = (left_out == scores[:, at, None]).any(axis=1)
        return Lists(self.owners, nodes, scores, by_lot & (nodes >= 0))


def first_shortlist(ranking: Ranking, owners: np.ndarray, kinds: np.ndarray, aim: str) -> Shortlist:
    """Each owner's best of all, and its best of each kind. A kind is a combination of groups."""
    k, count, random = ranking.k, int(kinds.max()) + 1, np.random.default_rng(ranking.seed)
    depth, is_few = 3 * k + 1, len(np.unique(kinds[ranking.candidates.eligible])) <= _FEW_KINDS
    by_kind = replace(ranking, membership=kinds, k=depth if is_few else k + 1)
    at_once, blocks = max(1, _ENTRIES_AT_ONCE // (count * by_kind.k)), []
    for start in range(0, max(len(owners), 1), at_once):
        checkpoint(f"shortlisting, {start:,} of {len(owners):,} lists done")
        block = owners[start : start + at_once]
        if not is_few:
            # About four times each kind's due, so that the width does not grow with their number.
            counts = ranking.candidates.counts(block, kinds)
            wanted = 4 * k * counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
            wanted = np.minimum(wanted + random.random(counts.shape), k + 1).astype(int)
            by_kind = replace(by_kind, k=max(1, int(wanted.max(initial=0))))
        each = by_kind.by_group(block)
        nodes, scores = (
            np.stack([getattr(one, name) for one in each], axis=1) for name in ("nodes", "scores")
        )
        if is_few:
            best = _merged(block, (nodes,), (scores,), ranking.seed)
            best_nodes, best_scores = best[0][:, :depth], best[1][:, :depth]
            nodes, scores = nodes[..., : k + 1], scores[..., : k + 1]
        else:
            plain = replace(ranking, k=depth)(block)
            best_nodes, best_scores = plain.nodes, plain.scores
            # The kinds that suit an owner best are the likeliest to be chosen for it.
            good = np.sort(scores[..., 0], axis=1)[:, -min(4 * k, count), None]
            wanted = np.maximum(
                wanted, scores[..., 0] >= good if count <= 4 * k else scores[..., 0] > good
            )
            nodes = np.where(np.arange(by_kind.k) < wanted[..., None], nodes, -1)
        blocks.append(_merged(block, (best_nodes, nodes), (best_scores, scores), ranking.seed))
    width = max(depth, *(one[0].shape[1] for one in blocks))
    nodes, scores = (
        np.vstack(
            [
                np.pad(one[at], ((0, 0), (0, width - one[at].shape[1])), constant_values=empty)
                for one in blocks
            ]
        )
        for at, empty in enumerate((-1, -np.inf))
    )
    valuation = fit_worth(ranking, aim, owners, nodes[:, :depth], scores[:, :depth])
    return Shortlist(
        owners, nodes, scores, worths(valuation, scores), valuation, ranking.seed, is_few
    )


def _merged(
    owners: np.ndarray, nodes: tuple[np.ndarray, ...], scores: tuple[np.ndarray, ...], seed: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The parts side by side, each node once and the best first, with the column it came from."""
    all_nodes, all_scores = (
        np.hstack([part.reshape(len(owners), np.prod(part.shape[1:])) for part in parts])
        for parts in (nodes, scores)
    )
    origins = _order(
        owners.astype(np.int64), all_nodes.astype(np.int32), all_scores, np.uint64(seed)
    )
    origins = origins[:, : max(1, np.count_nonzero(origins >= 0, axis=1).max(initial=0))]
    return (
        np.where(origins >= 0, np.take_along_axis(all_nodes, origins, axis=1), -1).astype(np.int32),
        np.where(origins >= 0, np.take_along_axis(all_scores, origins, axis=1), -np.inf),
        origins,
    )


@njit(cache=True, nogil=True)
def _order(
    owners: np.ndarray, nodes: np.ndarray, scores: np.ndarray, seed: np.uint64
) -> np.ndarray:
    """By insertion, since the rows are short and mostly in order. Ties go by the lists' own lot."""
    order = np.full(nodes.shape, -1, np.int32)
    seen_by = np.full(nodes.max() + 1 if nodes.size else 0, -1)
    for row in range(len(nodes)):
        count, owner = 0, owners[row]
        for column in range(nodes.shape[1]):
            node, score, place = nodes[row, column], scores[row, column], count
            if node < 0 or seen_by[node] == row:
                continue
            seen_by[node], count = row, count + 1
            while place:
                ahead = order[row, place - 1]
                if scores[row, ahead] > score or (
                    scores[row, ahead] == score
                    and _lot(seed, owner, nodes[row, ahead]) > _lot(seed, owner, node)
                ):
                    break
                order[row, place], place = ahead, place - 1
            order[row, place] = column
    return order
