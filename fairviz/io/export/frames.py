"""Data frames, such as embeddings, couplings and metrics, as CSV or xlsx."""

from __future__ import annotations

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from fairviz.io.atomic import write_atomically
from fairviz.io.export import csv_file, xlsx_file
from fairviz.io.export.paths import format_by_suffix, known_format, naming
from fairviz.io.export.table import Cell, Table

if TYPE_CHECKING:
    import pandas as pd

TABLE_FORMATS = {"csv": csv_file.encode_table, "xlsx": xlsx_file.encode_table}


def table_bytes(frame: pd.DataFrame, format: str) -> bytes:
    """The file's content. The index is written too, unless it is only unnamed row numbers."""
    encode = TABLE_FORMATS[known_format(format, TABLE_FORMATS)]
    if any(frame.index.names) or frame.index.dtype.kind != "i":
        frame = frame.reset_index(allow_duplicates=True)
    names = [_name(label) for label in frame.columns]
    return encode(Table(names, [_cells(column) for _, column in frame.items()]))


def write_table(frame: pd.DataFrame, path: str | PathLike[str]) -> None:
    """Save in the format of the suffix."""
    path = Path(path)
    format = format_by_suffix(path, TABLE_FORMATS)
    with naming(path):
        data = table_bytes(frame, format)
    write_atomically(path, data)


def check_rows(path: Path | None, rows: int) -> None:
    """Refuse a workbook that will not hold so many rows, before they are computed."""
    if path is not None and path.suffix.lower() == ".xlsx":
        with naming(path):
            xlsx_file.check_size("this one", rows)


def _name(label: object) -> str:
    levels = label if isinstance(label, tuple) else (label,)
    return "_".join(str(level) for level in levels if level != "")


def _cells(column: pd.Series) -> list[Cell]:
    from pandas.api.types import infer_dtype

    is_plain = isinstance(column.dtype, np.dtype) and column.dtype.kind in "biuf"
    if (is_plain or infer_dtype(column, skipna=False) == "string") and not column.hasnans:
        return column.tolist()
    values = zip(column.tolist(), column.isna().tolist(), strict=True)
    return [None if missing else _plain(value) for value, missing in values]


def _plain(value: object) -> Cell:
    if isinstance(value, np.number | np.bool_):
        value = value.item()
    return value if isinstance(value, int | float) else str(value)
