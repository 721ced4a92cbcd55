"""A Parquet file as a grid."""

import io
import re
from typing import Any

from fairviz.cancel import checkpoint
from fairviz.errors import FairvizError
from fairviz.io.cleaning.names import as_text
from fairviz.io.documents import Document
from fairviz.io.limits import check_limit
from fairviz.io.tables.table import Grid


def _texts(chunk: Any) -> list[str]:
    if hasattr(chunk, "dictionary"):  # Each text is made once, however often it stands.
        texts = _texts(chunk.dictionary)
        return ["" if code is None else texts[code] for code in chunk.indices.to_pylist()]
    return [as_text(value).strip() for value in chunk.to_pylist()]


def _columns(document: Document) -> list[tuple[str, list[str]]]:
    from pyarrow import parquet

    about = parquet.read_metadata(io.BytesIO(document.content))
    check_limit("rows", about.num_rows, document.title)
    check_limit("columns", about.num_columns, document.title)
    groups = [about.row_group(at) for at in range(about.num_row_groups)]
    chunks = [group.column(at) for group in groups for at in range(group.num_columns)]
    check_limit("cells", sum(chunk.num_values for chunk in chunks), document.title)
    size = sum(chunk.total_uncompressed_size for chunk in chunks)
    check_limit("bytes", size, f"{document.title}, unpacked")
    texts = {chunk.path_in_schema for chunk in chunks if chunk.physical_type == "BYTE_ARRAY"}
    file = parquet.ParquetFile(io.BytesIO(document.content), read_dictionary=list(texts))
    table, columns = file.read(use_threads=False), []
    table.validate(full=True)
    for at, name in enumerate(table.column_names):
        checkpoint()
        columns.append(
            (name, [text for chunk in table.column(at).chunks for text in _texts(chunk)])
        )
    return columns


def read_parquet(document: Document) -> list[Grid]:
    """The file's one table, unless it is empty."""
    import pyarrow as pa

    try:
        columns = _columns(document)
    except FairvizError:
        raise
    except (pa.ArrowException, OSError, ValueError, OverflowError, KeyError) as error:
        raise FairvizError(
            f"{document.title}: the Parquet file is damaged or cut short. Save it again."
        ) from error
    # pandas writes an unnamed index last, and elsewhere it comes first.
    columns = [(re.sub(r"^__index_level_\d+__$", "", name), cells) for name, cells in columns]
    columns.sort(key=lambda column: bool(column[0]))
    rows = list(zip(*([name, *cells] for name, cells in columns), strict=True))
    lines = [at for at, row in enumerate(rows) if any(row) or not at]
    if len(lines) < 2:
        return []
    rows = [rows[at] for at in lines]
    return [
        Grid(name=document.name, member=document.member, rows=rows, lines=lines, has_header=True)
    ]
