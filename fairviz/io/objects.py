"""Python's own objects as datasets: networkx graphs, data frames, matrices, lists and mappings."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.graph.kinds import Kind
from fairviz.io.adjacency import raw_from_rectangle, raw_from_square
from fairviz.io.cleaning.build import as_raw
from fairviz.io.cleaning.names import as_text
from fairviz.io.cleaning.networkx_bridge import raw_from_networkx
from fairviz.io.limits import check_limit
from fairviz.io.network import Dataset, Network
from fairviz.io.options import ReadOptions
from fairviz.io.tables.column_pairs import named_sides
from fairviz.io.tables.table import Grid, listed_grid, typed_grid


def _is_a(value: object, module: str, name: str) -> bool:
    """`isinstance` without the import: an object's own library is loaded already."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def filled_grid(name: str, grid: Grid | None) -> Grid:
    if grid is None:
        raise FairvizError(f"The {name} is empty. Pass one that holds the data.")
    return grid


def row_grid(name: str, header: Iterable[Any] | None, rows: Iterable[Iterable[Any]]) -> Grid:
    return filled_grid(name, listed_grid(name, header, rows))


def frame_grid(name: str, frame: Any, *, with_index: bool) -> Grid:
    check_limit("rows", len(frame), name)
    check_limit("cells", frame.size, name)
    header = list(frame.columns)
    columns = [frame.iloc[:, at] for at in range(len(header))]
    if with_index:
        header = [*frame.index.names, *header]
        columns = [*map(frame.index.get_level_values, range(frame.index.nlevels)), *columns]
    return filled_grid(name, typed_grid(name, header, columns))


def _matrix(
    values: Any, options: ReadOptions, rows: Sequence[str] = (), columns: Sequence[str] = ()
) -> Network:
    """`columns` are given only if they are not the rows again."""
    if values.ndim != 2 or values.dtype.kind not in "biuf":
        raise FairvizError(
            f"A matrix of shape {values.shape} and type {values.dtype} is no adjacency matrix. "
            "Pass one with rows and columns of real numbers."
        )
    if columns or values.shape[0] != values.shape[1] or options.kind == Kind.TWO_MODE:
        raw = raw_from_rectangle("matrix", values, rows, columns or rows)
    else:
        raw = raw_from_square("matrix", values, rows or None)
    return Network(name="matrix", format="matrix", read=lambda _: raw)


def _is_pivot(frame: Any, options: ReadOptions) -> bool:
    """Whether its rows are people and its columns items, as `pivot` and `crosstab` make them."""
    is_asked = options.layout == "matrix" and options.kind == Kind.TWO_MODE
    has_axes = None not in (frame.index.name, frame.columns.name) and options.layout is None
    is_named = has_axes and (
        options.kind == Kind.TWO_MODE
        or named_sides([str(frame.index.name), str(frame.columns.name)]) is not None
    )
    return (is_asked or is_named) and all(column.kind in "biuf" for column in frame.dtypes)


def _frame_dataset(frame: Any, options: ReadOptions) -> Dataset:
    if _is_pivot(frame, options):
        rows, columns = (list(map(as_text, axis)) for axis in frame.axes)
        return _matrix(frame.fillna(0).to_numpy(dtype=np.float64), options, rows, columns)
    labels = [as_text(label) for label in frame.index] if len(frame) == frame.shape[1] else []
    is_square = len(set(labels)) == len(labels) > 0 and set(frame.index) == set(frame.columns)
    is_plain = labels == list(map(str, range(len(labels)))) and len(labels) < 4
    if is_square and options.layout != "edges" and (not is_plain or options.layout == "matrix"):
        try:
            return _matrix(
                frame[list(frame.index)].fillna(0).to_numpy(dtype=np.float64), options, labels
            )
        except (TypeError, ValueError):
            return frame_grid("data frame", frame, with_index=True)
    has_index = any(frame.index.names) or frame.index.nlevels > 1
    if not has_index and list(frame.columns) == list(range(frame.shape[1])):
        return row_grid("data frame", None, frame.itertuples(index=False, name=None))
    return frame_grid("data frame", frame, with_index=has_index)


def source_dataset(source: Any, options: ReadOptions) -> Dataset:
    """A graph, data frame, matrix or list of edges."""
    if isinstance(source, Graph):
        return Network(name=source.name, format="graph", read=lambda _: as_raw(source))
    if _is_a(source, "networkx", "Graph"):
        raw = raw_from_networkx(source)
        return Network(name=raw.name, format="networkx", read=lambda _: raw)
    if _is_a(source, "pandas", "DataFrame"):
        return _frame_dataset(source, options)
    if isinstance(source, np.ndarray) and source.ndim == 2:
        is_edges = source.shape[1] in (2, 3) and source.shape[0] != source.shape[1]
        is_edges |= source.shape[0] == 2 < source.shape[1]
        if options.layout in ("edges", "edge-index") or (is_edges and options.layout is None):
            return row_grid("array", None, source.tolist())
    if sparse.issparse(source) or isinstance(source, np.ndarray):
        return _matrix(source, options)
    if isinstance(source, list | tuple) and all(isinstance(row, list | tuple) for row in source):
        return row_grid("list of edges", None, source)
    raise FairvizError(
        f"Cannot read a graph from a {type(source).__name__}. Pass a path, a sample's name, "
        "a networkx graph, a data frame, a matrix or a list of edges."
    )


def nodes_dataset(nodes: Any, name: str = "node table") -> Grid:
    """A data frame or series, a mapping from id to group or attributes, or groups in order."""
    if _is_a(nodes, "pandas", "Series"):
        nodes = nodes.to_frame("group" if nodes.name is None else nodes.name)
    if _is_a(nodes, "pandas", "DataFrame"):
        return frame_grid(name, nodes, with_index=True)
    if isinstance(nodes, Mapping):
        items = {n: v if isinstance(v, Mapping) else {"group": v} for n, v in nodes.items()}
        keys = list(dict.fromkeys(key for values in items.values() for key in values))
        rows = ((node, *map(values.get, keys)) for node, values in items.items())
        return row_grid(name, ["id", *keys], rows)
    if isinstance(nodes, list | tuple) or (isinstance(nodes, np.ndarray) and nodes.ndim == 1):
        rows_in_order = [("group",), *((as_text(group),) for group in nodes)]
        return Grid(name=name, rows=rows_in_order, lines=range(-1, len(nodes)), has_header=True)
    raise FairvizError(
        f"Cannot read nodes from a {type(nodes).__name__}. Pass a path, a data frame, "
        "a mapping from id to group, or a list of groups."
    )
