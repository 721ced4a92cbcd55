"""The linear programme of `overall` over all pairs, written out from its definition for HiGHS."""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from fairviz.fixes.overall.worth import worths


class Programme:
    """It takes only the candidates and the worth of a pair from the fix."""

    def __init__(self, fix):
        problem, ranking = fix.problem, fix.problem.ranking
        size, owners = len(ranking.membership), problem.owners
        every = np.column_stack([owners.repeat(size), np.tile(np.arange(size), len(owners))])
        self.pairs = every[is_candidate := ranking.candidates.holds(every)]
        scores = ranking.scorer.rows(owners)
        scores = scores.astype(np.float32) if ranking.scorer.is_single_precision else scores
        worth = worths(fix.solution.shortlist.valuation, scores.astype(float))
        self.worth, (source, target) = worth.ravel()[is_candidate], self.pairs.T
        counts = np.bincount(source, minlength=size)
        places = np.minimum(counts, ranking.k)
        chances, degrees = (
            places[source] / counts[source],
            np.diff(ranking.candidates.linked.indptr),
        )
        listed = sorted(np.flatnonzero(counts), key=degrees.__getitem__)
        bands = [np.isin(source, band) for band in np.array_split(listed, 4)] * problem.spread
        self.rows = [(_ones(source, size), places, places)]
        self.rows.append((_ones(target, size), *problem.load_bounds))
        for groups in (one.membership for one in problem.attributes):
            for scope in (np.ones(len(source), bool), *bands):
                count, is_within = groups.max() + 1, groups[source] == groups[target]
                for cells in (groups[source] * count + groups[target], groups[target]):
                    due = (matrix := _ones(cells, count**2, scope)) @ chances
                    low, high = 0.91 * due.round(9), due.round(9) / 0.91
                    whole = np.where(due < 30, (np.floor(low), np.ceil(high)), (low, high))
                    self._add(matrix, due, *whole)
                if (due := (matrix := _ones(0 * source, 1, scope & is_within)) @ chances).any():
                    # The DI is ((total − x) / (total − due)) / (x / due), for x places within.
                    total = chances[scope].sum()
                    self._add(
                        matrix,
                        due,
                        *(total * due / (di * (total - due) + due) for di in (1 / 0.91, 0.91)),
                    )

    def _add(self, matrix, due, low, high):
        due = due.round(9)
        self.rows.append(
            (
                matrix,
                np.minimum(np.ceil(low), np.floor(due)),
                np.maximum(np.floor(high), np.ceil(due)),
            )
        )

    def optimum(self, method="highs"):
        """None if it is infeasible."""
        (lists, places, _), *rest = self.rows
        matrices, low, high = zip(*rest, strict=True)
        matrix, low, high = (
            sparse.vstack(matrices, "csr"),
            np.concatenate(low),
            np.concatenate(high),
        )
        has_low, has_high = low > 0, high < matrix.sum(axis=1)
        upper = (
            sparse.vstack([matrix[has_high], -matrix[has_low]]),
            np.append(high[has_high], -low[has_low]),
        )
        result = linprog(-self.worth, *upper, lists, places, bounds=(0, 1), method=method)
        return None if result.status == 2 else -result.fun

    def judge(self, lists):
        """The lists' worth, and the places by which they miss all constraints."""
        x = np.isin(self.pairs @ [2**32, 1], lists.pairs @ [2**32, 1]) * 1.0
        assert x.sum() == len(lists.pairs)
        off = sum(
            np.abs(rows @ x - (rows @ x).clip(low, high)).sum() for rows, low, high in self.rows
        )
        return self.worth @ x, off


def _ones(rows, count, kept=None):
    columns = np.arange(len(rows)) if kept is None else np.flatnonzero(kept)
    return sparse.csr_array((np.ones(len(columns)), (rows[columns], columns)), (count, len(rows)))
