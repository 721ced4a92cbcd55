"""A Parquet file as a grid."""

import io
import re
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa

from fairviz.errors import FairvizError
from fairviz.io.documents import Document
from fairviz.io.limits import check_limit
from fairviz.io.tables.table import Grid, typed_grid


def _table(document: Document) -> Any:
    from pyarrow import parquet

    about = parquet.read_metadata(io.BytesIO(document.content))
    check_limit("rows", about.num_rows, document.title)
    check_limit("columns", about.num_columns, document.title)
    groups = [about.row_group(at) for at in range(about.num_row_groups)]
    chunks = [group.column(at) for group in groups for at in range(group.num_columns)]
    check_limit("cells", sum(chunk.num_values for chunk in chunks), document.title)
    size = sum(chunk.total_uncompressed_size for chunk in chunks)
    check_limit("bytes", size, f"{document.title}, unpacked")
    # A long text that stands in many rows is kept once. Arrow cannot do so in a delta encoding.
    texts = {chunk.path_in_schema for chunk in chunks if chunk.physical_type == "BYTE_ARRAY"}
    texts -= {chunk.path_in_schema for chunk in chunks if "DELTA" in "".join(chunk.encodings)}
    file = parquet.ParquetFile(pa.BufferReader(document.content), read_dictionary=list(texts))
    table = file.read(use_threads=False)
    table.validate(full=True)
    return table


def _range_index(table: Any) -> list[tuple[str, np.ndarray]]:
    """The ids that pandas keeps in the metadata because they are evenly spaced."""
    for index in (table.schema.pandas_metadata or {}).get("index_columns", ()):
        if isinstance(index, dict) and index["kind"] == "range":
            ids, name = range(index["start"], index["stop"], index["step"]), index["name"]
            # A program that took some of the rows may have left the metadata as it was.
            if len(ids) == len(table) and (name is not None or ids != range(len(ids))):
                return [(name or "", np.arange(ids.start, ids.stop, ids.step))]
    return []


def read_parquet(document: Document) -> list[Grid]:
    """The file's one table, unless it is empty."""
    try:
        table = _table(document)
        # pandas writes an unnamed index last, and elsewhere it comes first.
        names = (re.sub(r"^__index_level_\d+__$", "", name) for name in table.column_names)
        columns = [*_range_index(table), *zip(names, table.columns, strict=True)]
        columns.sort(key=lambda column: bool(column[0]))
        grid = typed_grid(document.name, [c[0] for c in columns], [c[1] for c in columns], first=1)
    except FairvizError:
        raise
    except (pa.ArrowException, OSError, ValueError, OverflowError, KeyError, TypeError) as error:
        raise FairvizError(
            f"{document.title}: the Parquet file is damaged or cut short. Save it again."
        ) from error
    return [replace(grid, member=document.member)] if grid else []
