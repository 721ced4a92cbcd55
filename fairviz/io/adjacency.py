"""The entries of a dense or sparse matrix as edges."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from fairviz.errors import FairvizError
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.limits import check_limit
from fairviz.io.options import AS_EDGES
from fairviz.io.question import Question
from fairviz.notes import Note, Private, Remedy
from fairviz.wording import counted, listed


def check_labels(title: str, labels: Sequence[str]) -> None:
    if odd := [label for label, count in Counter(labels).items() if count > 1 or not label]:
        raise Question(
            f"{title}: the matrix has an empty or repeated label, "
            + Note("{}. ", Private(listed(odd, most=4)))
            + Remedy("Give each node one row or column."),
            [AS_EDGES],
        )


def _entries(name: str, values: Any) -> sparse.coo_array:
    entries = sparse.coo_array(values.astype(np.float64))
    for at in np.flatnonzero(np.isnan(entries.data))[:1]:
        raise FairvizError(
            f"{name}, row {entries.row[at]}, column {entries.col[at]}: the entry is NaN. "
            "Write 0 where there is no edge."
        )
    return entries


def raw_from_square(name: str, matrix: Any, ids: Sequence[str] | None = None) -> RawGraph:
    """The entries of a square matrix as edges. Without labels, the nodes count from 0."""
    check_limit("nodes", matrix.shape[0], name)
    entries = _entries(name, matrix).tocsr()
    check_limit("edges", entries.nnz // 2, name)
    entries.eliminate_zeros()
    is_symmetric = (entries != entries.T).nnz == 0
    listed = sparse.triu(entries, format="coo") if is_symmetric else entries.tocoo()
    is_triangle = (listed.row >= listed.col).all() or (listed.row <= listed.col).all()
    return RawGraph(
        name=name,
        ids=list(map(str, range(matrix.shape[0]))) if ids is None else ids,
        ends=np.column_stack([listed.row, listed.col]).astype(np.int64),
        weights=listed.data,
        directed=0 if is_triangle else listed.nnz,
        is_undirected=np.ones(listed.nnz, dtype=bool) if is_triangle else None,
        numbered=ids is None,
    )


def raw_from_rectangle(
    name: str, values: Any, rows: Sequence[str] = (), columns: Sequence[str] = ()
) -> RawGraph:
    """A row for each person and a column for each item. Without labels, each side counts from 0."""
    height, width = values.shape
    check_limit("nodes", height + width, name)
    for labels in (rows, columns):
        check_labels(name, labels)
    entries = _entries(name, values)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    return RawGraph(
        name=name,
        ids=[*(rows or map(str, range(height))), *(columns or map(str, range(width)))],
        ends=np.column_stack([entries.row, height + entries.col]).astype(np.int64),
        weights=entries.data,
        two_modes=f"it is a matrix of {counted(height, 'row')} and {counted(width, 'column')}",
        is_item=np.arange(height + width) >= height,
        numbered=not rows,
    )
