"""Named arrays as datasets: a square one is a graph, and the others are tables."""

import io
import math
import re
import zipfile
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from fairviz.errors import FairvizError
from fairviz.graph.kinds import Kind
from fairviz.io.adjacency import raw_from_rectangle, raw_from_square
from fairviz.io.cleaning.names import as_text
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.documents import Document
from fairviz.io.limits import check_limit
from fairviz.io.network import Dataset, Network
from fairviz.io.options import ReadOptions
from fairviz.io.tables.table import Grid
from fairviz.notes import Columns, Note

# None stands for an array of Python objects, which is never loaded.
Arrays = Mapping[str, Any]
_WIDEST_TABLE = 100
_SPARSE_PARTS = (
    "data",
    "indices",
    "indptr",
    "row",
    "col",
    "coords",
    "shape",
    "format",
    "_is_array",
)


def _damaged(title: str) -> FairvizError:
    return FairvizError(f"{title}: the NumPy file is damaged or cut short. Save it again.")


def read_npy(content: bytes, title: str) -> np.ndarray | None:
    """The header is checked first, as NumPy reserves whatever size it announces."""
    formats = np.lib.format
    try:
        file = io.BytesIO(content)
        is_old = formats.read_magic(file) == (1, 0)
        header = formats.read_array_header_1_0 if is_old else formats.read_array_header_2_0
        shape, _, dtype = header(file)
        if dtype.hasobject:
            return None
        check_limit("cells", math.prod(max(size, 1) for size in shape), title)
        if math.prod(shape) * dtype.itemsize > len(content):
            raise _damaged(title)
        return np.asarray(np.load(io.BytesIO(content), allow_pickle=False))
    except FairvizError:
        raise
    except Exception as error:  # The header is Python's own syntax, and fails in all its ways.
        raise _damaged(title) from error


def _sparse(parts: Arrays, title: str) -> Any:
    """As `scipy.sparse.load_npz`, which does not check the indices that it is given."""
    try:
        shape, kind = (
            tuple(parts["shape"].tolist()),
            as_text(parts.get("format", np.array("")).item()),
        )
        check_limit("nodes", max(shape), title)
        data = parts["data"].astype(np.float64)
        if "indptr" not in parts:
            ends = tuple(parts["coords"]) if "coords" in parts else (parts["row"], parts["col"])
            return sparse.coo_array((data, ends), shape=shape)
        form = sparse.csc_array if kind == "csc" else sparse.csr_array
        matrix = form((data, parts["indices"], parts["indptr"]), shape=shape)
        matrix.check_format(full_check=True)
        if (np.diff(matrix.indptr) < 0).any():
            raise ValueError
    except FairvizError:
        raise
    except (AttributeError, KeyError, TypeError, ValueError, IndexError, OverflowError):
        raise FairvizError(
            f"{title}: the sparse matrix is damaged, or not in CSR, CSC or COO form. Save it again "
            "in one of these."
        ) from None
    return matrix


def read_npz(content: bytes, title: str) -> Arrays:
    """The arrays by name, with the parts of each sparse matrix put together."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        check_limit("files", len(archive.namelist()), title)
        check_limit("bytes", sum(entry.file_size for entry in archive.infolist()), title)
        files = {name.removesuffix(".npy"): archive.read(name) for name in archive.namelist()}
    except FairvizError:
        raise
    except Exception as error:  # zipfile has no one class of error for damage.
        raise _damaged(title) from error
    arrays: dict[str, Any] = {name: read_npy(file, title) for name, file in files.items()}
    for prefix in [name.removesuffix("shape") for name in arrays if name.endswith("shape")]:
        if prefix + "data" in arrays:
            parts = {p: arrays.pop(prefix + p) for p in _SPARSE_PARTS if prefix + p in arrays}
            arrays[prefix.rstrip("._")] = _sparse(parts, title)
    return arrays


def _grid(place: Document, values: Any, header: tuple[str, ...] = ()) -> Grid:
    """Rows are numbered from 0, as in NumPy."""
    check_limit("rows", values.shape[0], place.title)
    check_limit("cells", math.prod(values.shape), place.title)
    values = values.toarray() if sparse.issparse(values) else values
    rows = [tuple(map(as_text, row)) for row in values.tolist()]
    return Grid(
        name=place.name,
        member=place.member,
        rows=[header, *rows] if header else rows,
        lines=range(-bool(header), len(rows)),
        has_header=bool(header),
    )


def _classes(name: str, values: Any) -> Any:
    """One column of class numbers, in place of a column of 0 and 1 for each class."""
    is_named = re.search(r"(?i)label|group|class|^y$", name) and values.ndim == 2
    if not is_named or values.dtype.kind not in "biuf" or min(values.shape) < 2:
        return values
    entries = sparse.coo_array(values.astype(np.float64))
    if not (entries.data == 1).all() or not entries.nnz == len(set(entries.row)) == values.shape[0]:
        return values
    return entries.col[np.argsort(entries.row)]


def _matrix(place: Document, values: Any, of_edges: Arrays) -> Dataset:
    rows, columns = values.shape
    is_numbers, is_dense = values.dtype.kind in "biuf", not sparse.issparse(values)
    if is_dense and rows == 2 < columns:  # an edge index
        check_limit("edges", columns, place.title)
        listing = [row.astype(object) for row in (*values, *of_edges.values())]
        names = ("weight" if "weight" in name else name for name in of_edges)
        return _grid(place, np.stack(listing, axis=1), ("source", "target", *names))
    if not is_numbers or (is_dense and rows != columns and columns <= _WIDEST_TABLE):
        return _grid(place, values)

    def read(options: ReadOptions) -> RawGraph:
        if rows != columns or options.kind == Kind.TWO_MODE:
            return raw_from_rectangle(place.title, values)
        raw = raw_from_square(place.title, values)
        return replace(raw, notes=(Note("Read {} as a matrix of {:,} nodes.", place.title, rows),))

    return Network(
        name=place.name,
        member=place.member,
        format="matrix",
        read=read,
        as_grid=partial(_grid, place, values),
        is_graph=rows == columns,
    )


def array_datasets(document: Document, arrays: Arrays) -> list[Dataset]:
    """Vectors of one length are the columns of one table."""

    def place(name: str) -> Document:
        member = f"{document.member}/{name * (len(arrays) > 1)}".strip("/")
        return Document(document.name, b"", member)

    matrices, vectors, skipped = {}, {}, []
    for name, values in arrays.items():
        is_plain = values is not None and values.ndim in (1, 2) and values.dtype.kind in "biufUS"
        if not is_plain or math.prod((values := _classes(name, values)).shape) < 2:
            skipped.append(name)
        elif values.ndim == 1 or min(values.shape) == 1:
            vectors[name] = (values.toarray() if sparse.issparse(values) else values).ravel()
        else:
            matrices[name] = values
    datasets: list[Dataset] = []
    for name, values in matrices.items():
        fitting = [n for n, vector in vectors.items() if values.shape == (2, len(vector))]
        of_edges = {n: vectors.pop(n) for n in fitting if re.search("weight|edge", n)}
        datasets.append(_matrix(place(name), values, of_edges))
    for length in dict.fromkeys(map(len, vectors.values())):
        names = [name for name in vectors if len(vectors[name]) == length]
        columns = np.stack([vectors[name].astype(object) for name in names], axis=1)
        title = ("nodes: " if matrices else "") + ", ".join(names)
        datasets.append(_grid(place(title), columns, tuple(n or "group" for n in names)))
    if not datasets:
        raise FairvizError(
            f"{document.title}: it holds no table of numbers or text, and MATLAB's objects "
            "or a pickle of Python's are never opened. Save plain arrays of one or two dimensions."
        )
    note = Note("Did not use {} in {}: no plain table.", Columns(skipped), document.title)
    return [replace(dataset, notes=(note,) if skipped else ()) for dataset in datasets]
