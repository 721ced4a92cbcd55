"""A scorer whose every score the test chooses."""

from fairviz.prediction.scorer import Scorer


class Table(Scorer):
    def __init__(self, table):
        super().__init__(len(table))
        self.table, self.owners_at_once = table, 7

    def rows(self, owners):
        return self.table[owners]
