"""A log's column of counts, which says how often each row was shown."""

import numpy as np

from fairviz.errors import FairvizError
from fairviz.io.cleaning.names import usual_name
from fairviz.io.evidence.column import Column
from fairviz.io.model_table import numbers_in
from fairviz.io.tables.table import Table
from fairviz.notes import Columns, Note, Remedy, doubt

_SURE = ("impressions", "impressioncount", "nimpressions", "numimpressions", "timesshown")
# Beside a score and no rank, these may as well count common neighbours or clicks.
_LIKELY = ("count", "counts", "views", "times")


def is_count(column: Column) -> bool:
    """Whether its name leaves no doubt."""
    return column.is_numeric and usual_name([column.name], _SURE) is not None


def count_column(table: Table, columns: list[Column], notes: list[str]) -> str | None:
    """Among those that are neither an end nor chosen for another purpose."""
    numeric = [column for column in columns if column.is_numeric]
    sure = usual_name((column.name for column in numeric), _SURE)
    is_log = len(numeric) == 1 or any(column.is_called("rank") for column in numeric)
    name = sure or usual_name((c.name for c in numeric if c.is_whole and is_log), _LIKELY)
    if name is not None:
        note = Note("Read {} of {} as how often each pair was shown.", Columns(name), table.title)
        remedy = Remedy("If it holds the scores, set {model_score}.")
        notes.append(note if sure else doubt(note + " " + remedy))
    return name


def counts_in(table: Table, column: str, decimal: str | None) -> np.ndarray:
    remedy = Remedy("Give how often the pair was shown, or rename the column.")
    counts = numbers_in(table, column, "the count", remedy, decimal)
    for at in np.flatnonzero(~np.isfinite(counts) | (counts < 0))[:1]:
        raise FairvizError(
            f"{table.place(at)}: the count is empty, infinite or negative. " + remedy
        )
    return counts
