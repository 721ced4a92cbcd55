"""A model's output held in Python, as the grid of cells that a file of it would give."""

import hashlib
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.graph.views import positions
from fairviz.io.cleaning.names import as_text, usual_name
from fairviz.io.cleaning.vocabulary import ID_NAMES
from fairviz.io.documents import Document, open_path, open_stream
from fairviz.io.limits import check_limit
from fairviz.io.model_sides import ITEM, PERSON
from fairviz.io.model_table import ModelFile, ModelOptions, find_nodes
from fairviz.io.objects import filled_grid, frame_grid, row_grid
from fairviz.io.tables.table import Grid, Rows, typed_grid

_PAIR_COLUMNS = ("source", "target", "score", "label")
_FORMS = {
    "scores": "Pass rows of source, target, score and perhaps label; a mapping from pair to "
    "score; or an array in the order of graph.ids, which is square or has people by items.",
    "embeddings": "Pass a mapping from id to vector, a data frame indexed by id, or an array with "
    "a row for each node in the order of graph.ids.",
}


def _unusable(kind: str, name: str, cause: str) -> FairvizError:
    return FairvizError(f"Cannot read {name}: {cause}. {_FORMS[kind]}")


def _listed(values: Any) -> list[Any]:
    """As Python's own numbers, whose text is exact; that of a float32 is not."""
    if isinstance(values, str | bytes | Mapping):
        raise TypeError(f"a {type(values).__name__} stands where a row of values should")
    values = values.tolist() if hasattr(values, "tolist") else values
    return [value.item() if isinstance(value, np.number) else value for value in values]


def _matrix_pairs(
    name: str, matrix: np.ndarray, rows: Sequence[Any], columns: Sequence[Any], graph: Graph
) -> Grid:
    """Each pair once if the matrix and the graph are symmetric, and otherwise every cell."""
    is_listed = np.ones(matrix.shape, dtype=bool)
    np.fill_diagonal(is_listed, graph.kind.has_items)
    if graph.kind.is_symmetric and np.array_equal(matrix, matrix.T, equal_nan=True):
        is_listed = np.triu(is_listed)
    check_limit("rows", int(is_listed.sum()), name)
    ends = zip(np.nonzero(is_listed), (rows, columns), strict=True)
    ids = [pa.DictionaryArray.from_arrays(at, list(map(as_text, nodes))) for at, nodes in ends]
    return filled_grid(name, typed_grid(name, _PAIR_COLUMNS[:3], [*ids, matrix[is_listed]]))


def _is_people_by_items(frame: pd.DataFrame, graph: Graph) -> bool:
    labels = zip((frame.index, frame.columns), positions(graph), strict=True)
    are_nodes = (find_nodes(list(map(as_text, ids)), among)[0] >= 0 for ids, among in labels)
    return frame.shape[1] > len(_PAIR_COLUMNS) and all(each.mean() > 0.5 for each in are_nodes)


def _scores_grid(name: str, source: Any, graph: Graph) -> Grid:
    owners, shown = map(list, positions(graph))
    if isinstance(source, pd.Series):
        source = source.to_frame("score")
    if isinstance(source, pd.DataFrame):
        index, width = source.index, source.shape[1]
        if len(source) == width > len(_PAIR_COLUMNS) and set(index) == set(source.columns):
            matrix = source[index].to_numpy(dtype=float)
            return _matrix_pairs(name, matrix, list(index), list(index), graph)
        if graph.kind.has_items and len(source) and _is_people_by_items(source, graph):
            matrix = source.to_numpy(dtype=float)
            return _matrix_pairs(name, matrix, list(index), list(source.columns), graph)
        if index.names == [None, None] and width < 3:
            source = source.rename_axis(_PAIR_COLUMNS[:2])
        with_index = any(source.index.names)
        if with_index or list(source.columns) != list(range(width)):
            return frame_grid(name, source, with_index=with_index)
        if width in (3, 4):
            named = source.set_axis(_PAIR_COLUMNS[:width], axis=1)
            return frame_grid(name, named, with_index=False)
        source = source.itertuples(index=False, name=None)
    elif isinstance(source, Mapping):
        source = ((*_listed(pair), score) for pair, score in source.items())
    elif getattr(source, "shape", None) == (len(owners), len(shown)):
        return _matrix_pairs(name, np.asarray(source, dtype=float), owners, shown, graph)
    rows = [_listed(row) for row in source]
    check_limit("rows", len(rows), name)
    if (widths := {len(row) for row in rows}) not in (set(), {3}, {4}):
        lengths = " or ".join(map(str, sorted(widths)))
        raise _unusable("scores", name, f"its {len(rows):,} rows have {lengths} values")
    return row_grid(name, _PAIR_COLUMNS[: max(widths, default=0)], rows)


def _is_known(ids: Iterable[Any], graph: Graph) -> np.ndarray:
    written = list(map(as_text, ids))
    return np.asarray(np.any([find_nodes(written, each)[0] >= 0 for each in positions(graph)], 0))


def _has_id_column(frame: pd.DataFrame, wanted: str | None, graph: Graph) -> bool:
    """Whether the ids are in a column, and not the index."""
    names = list(map(as_text, frame.columns))
    if wanted is not None:
        return wanted not in frame.index.names
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        return False
    first = frame.iloc[:, 0]
    is_like_ids = first.dtype.kind != "f" and first.is_unique
    return bool(usual_name(names, ID_NAMES)) or (
        is_like_ids and bool(_is_known(first, graph).any())
    )


def _vector_rows(name: str, ids: Iterable[Any], vectors: Iterable[Any]) -> Grid:
    rows = [(node, *_listed(vector)) for node, vector in zip(ids, vectors, strict=True)]
    width = max(map(len, rows), default=0)
    return row_grid(name, ["id", *(f"dimension {at}" for at in range(1, width))], rows)


def _vectors_grid(name: str, source: Any, wanted: str | None, graph: Graph) -> Grid:
    if isinstance(source, pd.DataFrame):
        if source.empty or _has_id_column(source, wanted, graph):
            return frame_grid(name, source, with_index=False)
        index = source.index
        # Row numbers that pass for the ids 1 to N would give each node its neighbour's vector.
        is_numbered = not any(index.names) and index.equals(pd.RangeIndex(len(index)))
        if is_numbered and not _is_known(index, graph).all():
            raise _unusable("embeddings", name, "its index only numbers the rows")
        return frame_grid(name, source.rename_axis(wanted or "id"), with_index=True)
    if isinstance(source, Mapping | pd.Series):
        items = list(source.items())
        return _vector_rows(name, (node for node, _ in items), (vector for _, vector in items))
    vectors = np.asarray(source, dtype=float)
    if vectors.ndim != 2 or len(vectors) != graph.node_count:
        cause = f"its shape is {vectors.shape}, and the graph has {graph.node_count:,} nodes"
        raise _unusable("embeddings", name, cause)
    check_limit("cells", vectors.size, name)
    ids = list(graph.ids)
    if graph.kind.has_items:
        ids = [f"{PERSON if at < graph.first_item else ITEM}:{node}" for at, node in enumerate(ids)]
    return _vector_rows(name, ids, vectors)


def _fingerprint(grid: Grid) -> bytes:
    if not isinstance(grid.rows, Rows):
        return ascii(grid.rows).encode()
    digest = hashlib.sha256(ascii(grid.rows.head).encode())
    for cells in grid.rows.columns:
        batch = pa.record_batch([cells.array], [""])
        with pa.ipc.new_stream(stream := pa.BufferOutputStream(), batch.schema) as writer:
            writer.write(batch)
        digest.update(stream.getvalue())
    return digest.digest()


def model_file(kind: str, source: Any, options: ModelOptions, graph: Graph, name: str) -> ModelFile:
    """From a path, an open file, or an object, which messages then call `name`."""
    if isinstance(source, str | os.PathLike):
        return ModelFile(kind, open_path(os.fspath(source)), options)
    if hasattr(source, "read") and not isinstance(source, pd.DataFrame | pd.Series):
        return ModelFile(kind, open_stream(source, name), options)
    if isinstance(source, pd.DataFrame | pd.Series):
        source = source.infer_objects()
    try:
        if kind == "scores":
            grid = _scores_grid(name, source, graph)
        else:
            grid = _vectors_grid(name, source, options.id, graph)
    except FairvizError:
        raise
    except (TypeError, ValueError) as error:
        cause = f"this {type(source).__name__} holds no table of {kind} ({error})"
        raise _unusable(kind, name, cause) from error
    return ModelFile(kind, Document(name, _fingerprint(grid)), options, grid)
