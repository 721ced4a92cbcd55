"""Scores, candidates and lists that the test chooses."""

import numpy as np
from scipy import sparse

from fairviz.models.candidates import Candidates
from fairviz.models.predictions import Predictions
from fairviz.models.scorer import Scorer


def everyone(size):
    """Candidates where nobody is linked yet."""
    return Candidates(np.ones(size, bool), np.ones(size, bool), sparse.csr_array((size, size)))


def listing(rows, candidates):
    """Node i's list is `rows[i]`."""
    pairs = np.array([(owner, node) for owner, row in enumerate(rows) for node in row])
    return Predictions.listing(pairs, -np.arange(len(pairs), dtype=float), candidates)


class Table(Scorer):
    def __init__(self, table):
        super().__init__(len(table))
        self.table, self.owners_at_once = table, 7

    def rows(self, owners):
        return self.table[owners]
