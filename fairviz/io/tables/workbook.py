"""The sheets of an xlsx workbook, as grids."""

import io
import re
import warnings
import zipfile
from typing import Any

from fairviz.cancel import checkpoint
from fairviz.errors import FairvizError
from fairviz.io.cleaning.names import CALCULATE, UNCALCULATED, as_text
from fairviz.io.documents import Document
from fairviz.io.limits import check_limit
from fairviz.io.tables.table import Grid, Row, used_width, without_margin
from fairviz.notes import Note, doubt
from fairviz.wording import counted

_FORMULA = re.compile(
    rb'<c r="(\w+)"([^>]*)><f[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v>([^<]*)</v>)?</c>'
)
# A Strict Open XML workbook differs from the usual kind in these names.
_STRICT = re.compile(rb"purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument|drawingml)/")
_MERGED_DOWN = re.compile(rb'<mergeCell ref="([A-Z]{1,3})(\d{1,7}):\1(\d{1,7})"')
_ESCAPE = re.compile(r"_x(00[01][0-9A-F]|005F)_")


def _uncalculated(source: bytes, *, has_placeholders: bool) -> list[str]:
    """The cells whose formula has no value yet. XlsxWriter stores 0 unless it is given one."""
    formulas = _FORMULA.findall(source)
    if has_placeholders and all(value in (b"", b"0") for *_, value in formulas):
        return [cell.decode() for cell, kind, value in formulas if value or b'"str"' not in kind]
    return [cell.decode() for cell, kind, value in formulas if not value and b'"str"' not in kind]


def _text(cell: Any) -> str:
    value = None if cell.data_type == "e" else cell.value
    if isinstance(value, str):
        return _ESCAPE.sub(lambda m: chr(int(m[1], 16)), value).strip()
    if type(value) is int and re.fullmatch("0{2,}", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))  # 7 shown as 007
    return as_text(value)


def _fill_merged(rows: dict[int, Row], source: bytes) -> int:
    """A cell merged downwards holds for each of its rows. Returns how many were filled."""
    from openpyxl.utils import column_index_from_string

    count = 0
    for letters, first, last in _MERGED_DOWN.findall(source):
        at, top = column_index_from_string(letters.decode()) - 1, rows.get(int(first), ())
        line = int(first) + 1
        while at < len(top) and line <= int(last) and line in rows:
            row = rows[line] + ("",) * (at + 1 - len(rows[line]))
            if row[at]:
                break
            rows[line] = (*row[:at], top[at], *row[at + 1 :])
            line, count = line + 1, count + bool(top[at])
    return count


def _read_sheet(document: Document, sheet: Any, archive: zipfile.ZipFile) -> Grid | None:
    from openpyxl.utils import get_column_letter

    place = Document(document.name, b"", f"{document.member}/{sheet.title}".lstrip("/"))
    source = archive.read(sheet._worksheet_path)
    has_placeholders = b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
    formulas = dict.fromkeys(_uncalculated(source, has_placeholders=has_placeholders))
    errors = []
    sheet.reset_dimensions()  # Some writers state a wrong size.
    rows: dict[int, Row] = {}
    cells = 0
    for line, values in enumerate(sheet.iter_rows(), 1):
        cells += len(values)
        if line % 1000 == 0 or len(values) > 100:
            checkpoint()
            check_limit("rows", line, place.title)
            check_limit("cells", cells, place.title)
        errors += [cell for cell in values if cell.data_type == "e"]
        row = tuple(map(_text, values))
        if formulas:  # They are refused only where their value is needed.
            names = (f"{get_column_letter(at)}{line}" for at in range(1, len(row) + 1))
            both = zip(names, row, strict=True)
            row = tuple(UNCALCULATED + name if name in formulas else text for name, text in both)
        if any(row):
            rows[line] = row[: used_width(row)]
    if not rows:
        return None
    notes: list[str] = []
    if errors:
        notes.append(
            Note("Read {} in {} as empty ", counted(len(errors), "error value"), place.title)
            + Note("(the first is {} in cell {}).", errors[0].value, errors[0].coordinate)
        )
    if formulas:
        how_many, first_cell = counted(len(formulas), "formula"), next(iter(formulas))
        note = Note(
            "Did not use {} in {} (the first is in {}): ", how_many, place.title, first_cell
        )
        notes.append(doubt(note + f"no value was ever calculated. {CALCULATE}"))
    if count := _fill_merged(rows, source):
        notes.append(
            Note("Filled {} in {} from above.", counted(count, "merged cell"), place.title)
        )
    grid = Grid(
        name=place.name,
        member=place.member,
        rows=list(rows.values()),
        lines=list(rows),
        notes=tuple(notes),
    )
    return without_margin(grid)


def _as_transitional(archive: zipfile.ZipFile) -> io.BytesIO:
    """openpyxl finds no sheets under the names of Strict Open XML."""
    with zipfile.ZipFile(content := io.BytesIO(), "w") as usual:
        for name in set(archive.namelist()):
            part = _STRICT.sub(rb"schemas.openxmlformats.org/\1/2006/", archive.read(name))
            usual.writestr(name, part)
    return content


def read_workbook(document: Document) -> list[Grid]:
    """Each sheet that is not empty. Hidden sheets count only if there are no others."""
    import openpyxl

    try:
        archive = zipfile.ZipFile(content := io.BytesIO(document.content))
        for name in archive.namelist():
            if name.endswith((".xml", ".rels")) and b"<!ENTITY" in archive.read(name):
                raise FairvizError(
                    f"{document.title}: the workbook uses XML entities, which are never expanded. "
                    "Open it in a spreadsheet program and save it again."
                )
        if _STRICT.search(archive.read("xl/workbook.xml")):
            content = _as_transitional(archive)
        with warnings.catch_warnings():
            # It warns of styles and extensions that it drops, none of which hold data.
            warnings.filterwarnings("ignore", module="openpyxl")
            book = openpyxl.load_workbook(content, read_only=True, data_only=True, keep_links=False)
            check_limit("files", len(book.worksheets), document.title)
            shown = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            grids = [_read_sheet(document, sheet, archive) for sheet in shown or book.worksheets]
    except FairvizError:
        raise
    except Exception as error:  # openpyxl has no error class of its own for a damaged file.
        raise FairvizError(
            f"{document.title}: the workbook is damaged. Open it in a spreadsheet program and "
            "save it again, or save its sheets as CSV."
        ) from error
    return [grid for grid in grids if grid is not None]
