"""CSV, TSV and lists parted by blanks, to a grid."""

import ast
import csv
import re
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from fairviz.cancel import checkpoint
from fairviz.errors import FairvizError
from fairviz.io.cleaning.cells import Cells
from fairviz.io.cleaning.names import as_text
from fairviz.io.documents import Document
from fairviz.io.export.formula import unguard
from fairviz.io.limits import LIMITS, check_limit
from fairviz.io.tables.declarations import with_declarations
from fairviz.io.tables.table import SAMPLE, Grid, Row, Rows, filled, without_margin
from fairviz.notes import Note, doubt
from fairviz.wording import counted

COMMENT_MARKS = ("#", "%", "//")
_WORD = re.compile(r'"((?:[^"\\]|\\.|"")*+)"(?!\S)|(\S+)')
SEPARATOR_LINE = re.compile(r'(?i)(\n*)"?sep=([^"\n])"?[^\w\n]*(?=\n)')  # as Excel knows it
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060"
_ARROWS = {"->", "--", "<->", "→", "—", "–", "=>", "-->"}
_UNIT_SEPARATOR = "\x1f"
_HEAD = 2_000
_NEED_CARE = (*_INVISIBLE, "=", "\r", ":--", ":++", "'-", "'+", "'@", "'\t")
_RULE = re.compile(r":?[-=+]{3,}:?")


def split_words(line: str) -> list[str]:
    """Split at blanks, except inside double quotes."""
    if '"' not in line:
        return line.split()
    return [bare or re.sub(r'\\"|""', '"', inside) for inside, bare in _WORD.findall(line)]


def _trimmed(cell: str) -> str:
    text = cell.strip().strip(_INVISIBLE).strip()
    if text[:2] == '="' and re.fullmatch(r'="[\d.]+"', text):  # keeps zeros in a spreadsheet
        return text[2:-1]
    return unguard(text)


def _lines(text: str) -> Iterator[str]:
    """The lines without their ends, a block at a time so that they are never all in memory."""
    start = 0
    while start < len(text):
        checkpoint()
        end = text.find("\n", start + 2**18)
        end = len(text) if end < 0 else end
        yield from text[start:end].split("\n")
        start = end + 1


def _dictionary_weight(text: str) -> list[str]:
    """The weight in the `{'weight': 2}` that networkx writes after an edge."""
    if match := re.search(r"""["']weight["']: *(?:np\.\w+\()?([^,})]*)""", text):
        try:
            return [as_text(ast.literal_eval(match[1][:50]))]
        except (ValueError, SyntaxError, TypeError):
            return [match[1]]
    return []


def _split_blanks(title: str, text: str) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(_lines(text), 1):
        extra = None
        if len(line) > 2**20:
            check_limit("cells", line.count(" ") + line.count("\t"), title)
        if "#" in line and not line.lstrip().startswith("#") and '"' not in line:
            line = re.split(r"\s#(?:\s|$)", line, maxsplit=1)[0]
        if " {" in line and line.rstrip().endswith("}"):
            line, _, dictionary = line.partition(" {")
            extra = _dictionary_weight(dictionary)
        elif " [" in line and line.rstrip().endswith("]") and not line.startswith(COMMENT_MARKS):
            line, _, values = line.partition(" [")
            extra = [f"[{values.rstrip()}"]
        elif (
            tupled := re.fullmatch(r"(\S+\s+\S+)\s+(\([^()]*,[^()]*\))\s*", line)
            if "(" in line
            else None
        ):
            line, extra = tupled[1], [tupled[2]]
        words = split_words(line)
        if len(words) > 2 and words[1] in _ARROWS and words[2] not in _ARROWS:
            del words[1]
        yield number, words + extra if extra else words


def _swallows_rows(span: list[str], separator: str, width: int) -> bool:
    """Whether the lines of one quoted cell are rather rows, of which one has a stray quote."""
    if width < 2 or any(line.count(separator) != width - 1 for line in span if line.strip()):
        return False
    try:
        next(csv.reader(span, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        return True
    return separator == "\t" or len(span) > 2


def _split_cells(
    title: str, text: str, separator: str, notes: list[str]
) -> Iterator[tuple[int, list[str]]]:
    if len(separator) > 1:
        text, separator = text.replace(separator, _UNIT_SEPARATOR), _UNIT_SEPARATOR
    has_ended, span, width = False, [], 0

    def lines() -> Iterator[str]:
        nonlocal has_ended
        for line in _lines(text):
            span.append(line + "\n")
            yield span[-1]
        has_ended = True

    number = 1
    try:
        if '"' not in text:  # Each line is a row, which is quicker to follow.
            for row in csv.reader(_lines(text), delimiter=separator, skipinitialspace=True):
                yield number, row
                number += 1
            return
        for row in csv.reader(lines(), delimiter=separator, skipinitialspace=True):
            if has_ended:  # Only an open quote makes the reader look past the last line.
                raise csv.Error
            if len(span) > 1 and _swallows_rows(
                span, separator, width or span[0].count(separator) + 1
            ):
                notes.append(
                    doubt(
                        f"{title}, line {number}: a quotation mark opens a cell that would swallow "
                        f"{counted(len(span) - 1, 'row')}. Read it as a plain character."
                    )
                )
                yield from enumerate((line.split(separator) for line in span), number)
            else:
                width = width if len(row) < 2 else len(row)
                yield number, row
            number += len(span)
            span.clear()
    except csv.Error:
        raise FairvizError(
            f"{title}, line {number}: a quotation mark is never closed, or a cell is longer than "
            f"{csv.field_size_limit():,} characters. Correct that line."
        ) from None


def _plain_columns(
    document: Document, text: str, start: int, separator: str, lines: int
) -> list[Cells] | None:
    """Arrow's quick reading of the lines from `start`, if each is a full row that needs no care."""

    def holds(*marks: str) -> bool:  # One character is found much faster than several.
        found = {first for first in {mark[0] for mark in marks} if text.find(first, start) >= 0}
        return any(text.find(mark, start) >= 0 for mark in marks if mark[0] in found)

    first = text[start : start + 10_000].partition("\n")[0]
    if holds(*_NEED_CARE) or (holds('"') and (text.count('"', start) % 2 or holds(' "'))):
        return None
    width = len(next(csv.reader([first], delimiter=separator), ()))
    if not 1 < width <= min(100, LIMITS["cells"] / lines):
        return None
    names = list(map(str, range(width)))
    content = document.content  # Plain text is its own bytes, which spares a copy.
    is_own = text.isascii() and len(text) == len(content) and content.endswith(text[-99:].encode())
    content = content if is_own else text.encode()
    try:
        table = pa.csv.read_csv(
            pa.BufferReader(memoryview(content)[len(text[:start].encode()) :]),
            pa.csv.ReadOptions(column_names=names, use_threads=False, block_size=2**18),
            pa.csv.ParseOptions(delimiter=separator),
            pa.csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.large_string()), check_utf8=False
            ),
        )
    except pa.ArrowInvalid:
        return None
    has_blanks = not text.isascii() or holds(*set(" \t\v\f\x1c\x1d\x1e\x1f") - {separator})
    columns = [Cells.of(c) if has_blanks else Cells(c) for c in table.columns]
    # An empty cell, a comment and a rule all sort before the digits.
    is_marked = pc.any(pc.less(columns[0].array, "0")).as_py()
    return columns if len(table) == lines and not is_marked else None


def _is_comment(row: Row, separator: str, width: int, is_leading: bool) -> bool:
    """A row that starts with # may also be a hashtag's."""
    is_bare = row[0].lstrip("#%/")[:1] in ("", " ") or not row[0].lstrip("#%/")[:1].isalnum()
    if separator == " ":
        return is_bare or is_leading or len(row) != width or not row[1:2] or row[1][:1] != "#"
    return (is_leading and is_bare) or filled(row) < 2 or len(row) != width


def without_lines(text: str, count: int) -> str:
    """The text with its first lines emptied, so that the others keep their numbers."""
    rest = text.split("\n", count)[count:] if count else [text]
    return "\n" * count + rest[0] if rest else ""


def read_delimited(document: Document, text: str, separator: str) -> Grid | None:
    """The rows of a text table without empty ones and comments; None if there are none."""
    check_limit("rows", breaks := text.count("\n"), document.title)
    if declared := SEPARATOR_LINE.match(text):
        text = declared[1] + text[declared.end() :]
    # Titles, comments and the header stand in the head. The rest of a long file is mostly plain.
    top = len(opening := text[: 2**20]) - len(opening.lstrip("\n")) + _HEAD
    if breaks > top + _HEAD and separator in tuple(",;|\t") and text[0] != "%":
        last, start = breaks + (text[-1] != "\n"), 0
        for _ in range(top):
            start = text.index("\n", start) + 1
        is_closed = text.count('"', 0, start) % 2 == 0
        columns = is_closed and _plain_columns(document, text, start, separator, last - top)
        head = _read_lines(document, text[:start], separator) if columns else None
        if columns and head and max(map(len, head.rows[-SAMPLE:])) == len(columns):
            lines: Sequence[int] = range(head.lines[0], last + 1)
            if len(lines) != len(head.rows) + last - top:
                lines = [*head.lines, *range(top + 1, last + 1)]
            return replace(head, rows=Rows(head.rows, columns), lines=lines)
    grid = _read_lines(document, text, separator)
    grid = grid and with_declarations(grid, text)
    return without_margin(grid) if grid and grid.rows else None


def _read_lines(document: Document, text: str, separator: str) -> Grid | None:
    check_limit("cells", text.count(separator) if separator != " " else 0, document.title)
    notes: list[str] = []
    split = (
        _split_blanks(document.title, text)
        if separator == " "
        else _split_cells(document.title, text, separator, notes)
    )

    trimmed = _trimmed if any(mark in text for mark in f"'={_INVISIBLE}") else str.strip
    rows: list[Row] = []
    lines = array("l")
    marked, cells = [], 0
    for number, words in split:
        row = tuple(map(trimmed, words))
        if any(row):
            if row[0][:1] in "#%/-=+:":  # also true of an empty cell
                marked.append(len(rows))
            rows.append(row)
            lines.append(number)
            if len(row) > 8:
                cells += len(row)
                check_limit("cells", cells, document.title)

    dropped: set[int] = set()
    comment: Row = ()
    unmarked = set(range(min(len(rows), len(marked) + SAMPLE))) - set(marked)
    widths = sorted(len(rows[at]) for at in unmarked or marked[:SAMPLE])
    for at in marked:
        row, is_leading = rows[at], at == len(dropped)
        if all(_RULE.fullmatch(cell) for cell in row if cell):
            dropped.add(at)
        elif row[0].startswith(COMMENT_MARKS) and _is_comment(
            row, separator, widths[len(widths) // 2], is_leading and bool(unmarked)
        ):
            dropped.add(at)
            if is_leading:
                first = row[0].lstrip("#%/ ")
                comment = (first, *row[1:]) if first or separator != " " else row[1:]
    if dropped:
        rows = [row for at, row in enumerate(rows) if at not in dropped]
        lines = array("l", (line for at, line in enumerate(lines) if at not in dropped))
        notes.append(
            Note("Skipped {} in {}.", counted(len(dropped), "comment line"), document.title)
        )
    if not rows:
        return None
    return Grid(
        name=document.name,
        member=document.member,
        rows=rows,
        lines=lines,
        separator=separator,
        comment=comment,
        notes=tuple(notes),
    )
