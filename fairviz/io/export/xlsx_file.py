"""Excel workbooks, in which text is always text and never a formula or a link."""

import math
from collections.abc import Mapping
from io import BytesIO
from itertools import chain
from tempfile import TemporaryDirectory
from typing import Any

from fairviz.errors import FairvizError
from fairviz.io.export.graph_tables import GraphTables
from fairviz.io.export.table import Cell, Table, encode_text

MAX_ROWS = 1_048_576
MAX_COLUMNS = 16_384
MAX_CELL_LENGTH = 32_767


class _Exact(float):
    """XlsxWriter formats numbers to 16 digits, and a float may need 17."""

    def __format__(self, specification: str) -> str:
        return repr(self)


def encode(tables: GraphTables) -> bytes:
    return _workbook(tables.sheets(), tables.description)


def encode_table(table: Table) -> bytes:
    return _workbook({"table": table})


def _workbook(sheets: Mapping[str, Table], description: str = "") -> bytes:
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    # XlsxWriter drops or cuts what does not fit, and says so only in a return code.
    for name, table in sheets.items():
        _check_fits(name, table)
    output = BytesIO()
    try:
        with (
            TemporaryDirectory() as scratch,
            Workbook(output, {"constant_memory": True, "tmpdir": scratch}) as book,
        ):
            book.set_properties({"comments": description} if description else {})
            # With the Text format, a cell stays text even after the user edits it.
            text = book.add_format({"num_format": "@"})
            header = book.add_format({"num_format": "@", "bold": True})
            for name, table in sheets.items():
                _fill(book.add_worksheet(name), table, header, text)
    except (OSError, FileCreateError) as error:
        raise FairvizError(
            f"Cannot build the workbook in the temporary folder: {error}. "
            "Free some space there, or export as CSV."
        ) from error
    return output.getvalue()


def _fill(sheet: Any, table: Table, header: Any, text: Any) -> None:
    sheet.freeze_panes(1, 0)
    for column, (name, cells) in enumerate(zip(table.names, table.columns, strict=True)):
        longest = max(len(str(cell)) for cell in (name, *cells[:100]))
        sheet.set_column(column, column, min(longest, 40) + 2)
        sheet.write_string(0, column, name, header)
    for row, cells in enumerate(table.rows(), start=1):
        for column, cell in enumerate(cells):
            if cell is None:
                continue
            if isinstance(cell, bool):
                sheet.write_boolean(row, column, cell)
            elif isinstance(cell, str) or not _is_excel_number(cell):
                sheet.write_string(row, column, str(cell), text)
            else:
                sheet.write_number(row, column, _Exact(cell) if isinstance(cell, float) else cell)


def _is_excel_number(number: float) -> bool:
    return abs(number) < 10**15 if isinstance(number, int) else math.isfinite(number)


def check_size(sheet: str, rows: int, columns: int = 0) -> None:
    for count, limit, unit in (
        (rows, MAX_ROWS - 1, "rows below its header"),
        (columns, MAX_COLUMNS, "columns"),
    ):
        if count > limit:
            raise FairvizError(
                f"An Excel sheet holds {limit:,} {unit}, and {sheet} needs {count:,}. "
                "Export as CSV instead."
            )


def _check_fits(name: str, table: Table) -> None:
    check_size(f"the sheet {name!r}", table.row_count, len(table.names))
    distinct: set[Cell] = set(chain(table.names, *table.columns))
    for text in (cell for cell in distinct if isinstance(cell, str)):
        encode_text(text)
        if len(text.encode("utf-16-le")) // 2 > MAX_CELL_LENGTH:
            raise FairvizError(
                f"An Excel cell holds {MAX_CELL_LENGTH:,} characters, and the text that starts "
                f"{text[:40]!r} is longer. Export as CSV instead."
            )
