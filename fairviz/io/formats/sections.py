"""GDF and VNA: a table of nodes and a table of edges, one under the other."""

import re
from collections.abc import Iterator
from dataclasses import replace

from fairviz.errors import FairvizError
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.cleaning.records import Records
from fairviz.io.limits import check_limit
from fairviz.io.options import ReadOptions
from fairviz.notes import Note
from fairviz.wording import counted, quoted

_GDF_CELL = re.compile(
    r"""[ \t]*+(?:'((?:[^'\\]|\\.|'(?![ \t]*+(?:,|$)))*+)'|"((?:[^"\\]|\\.|"")*+)"|([^,]*+))"""
    r"[ \t]*+(?:,|$)"
)
_GDF_COLUMN = re.compile(
    r"(?is)(.*?)(?: +(?:varchar|double|float|int|integer|tinyint|bigint|long|boolean|string)"
    r"(?: ?\(\d+\))?)?(?: +default +(.*))?"
)
_VNA_WORD = re.compile(r'"([^"]*)"|([^\s,]+)')


def _lines(name: str, text: str) -> Iterator[tuple[int, str]]:
    check_limit("rows", text.count("\n"), name)
    check_limit("cells", text.count(","), name)
    return ((at, line.strip()) for at, line in enumerate(text.split("\n"), 1) if line.strip())


def _named(records: Records, header: list[str], cells: list[str], line: int) -> dict[str, str]:
    if any(cells[len(header) :]):
        raise FairvizError(
            f"{records.place(line)}: there are {counted(len(cells), 'value')}, but the header has "
            f"{counted(len(header), 'column')}. Put a value with a comma or a blank in quotes."
        )
    return dict(zip(header, cells, strict=False))


def _gdf_cells(text: str) -> list[str]:
    if "'" not in text and '"' not in text:
        return [cell.strip() for cell in text.split(",")]
    matches = _GDF_CELL.findall(text)
    cells = [
        bare.strip() or re.sub(r"\\(.)", r"\1", a + b.replace('""', '"')) for a, b, bare in matches
    ]
    return cells[:-1] if len(cells) > 1 and not text.endswith(",") else cells


def read_gdf(name: str, text: str, options: ReadOptions) -> RawGraph:
    records, kind = Records(name), ""
    header: list[str] = []
    defaults: dict[str, str] = {}
    for line, row in _lines(name, text):
        if heading := re.match(r"(?i)(node|edge)def> *", row):
            kind, cells = heading[1].lower(), _gdf_cells(row[heading.end() :])
            columns = [match for cell in cells if (match := _GDF_COLUMN.fullmatch(cell[:500]))]
            header = [column[1].strip("'\"") for column in columns]
            defaults = {column[1]: column[2].strip("'\"") for column in columns if column[2]}
        elif kind and not (row.startswith("#") and "," not in row):
            cells = [*_gdf_cells(row), ""]
            given = _named(records, header, cells[:-1], line)
            values = {key: given.get(key) or defaults.get(key, "") for key in header}
            if kind == "node":
                records.add_node(cells[0], {key: values[key] for key in header[1:]}, line)
                continue
            values = {key: values[key] for key in header[2:]}
            directed = values.pop("directed", "").lower() in ("true", "1")
            records.add_edge(cells[0], cells[1], values, line, directed=directed)
        elif not row.startswith("#"):
            raise FairvizError(f"{records.place(line)}: a GDF file starts with nodedef>. Add it.")
    return records.finish()


def vna_rows(name: str, text: str) -> Iterator[tuple[str, int, list[str]]]:
    """Each row with the name of its section; the first of a section is its header."""
    section = ""
    for line, row in _lines(name, text):
        if heading := re.fullmatch(r"(?i)\* *(node|tie) +(data|properties)[\s,;]*", row):
            section = f"{heading[1]} {heading[2]}".lower()
        elif not section:
            raise FairvizError(
                f"{name}, line {line}: {quoted(row)} is in no section of the VNA file. "
                "Start it with *node data or *tie data."
            )
        elif "\t" in row and '"' not in row and re.search(r"\t\t|\w \w", row):
            yield section, line, [cell.strip() for cell in row.split("\t")]
        elif words := [inside or bare for inside, bare in _VNA_WORD.findall(row)]:
            yield section, line, words


def read_vna(name: str, text: str, options: ReadOptions) -> RawGraph:
    records = Records(name)
    headers: dict[str, list[str]] = {}
    untied = 0
    for section, line, cells in vna_rows(name, text):
        header = headers.setdefault(section, cells)
        if header is cells or section == "tie properties":
            continue
        values = _named(records, header[1:], cells[1:], line)
        if section == "tie data":
            values = _named(records, header[2:], cells[2:], line)
            if set(values.values()) == {"0"}:  # Each column is a relation, and none holds.
                untied += 1
            else:
                records.add_edge(cells[0], "".join(cells[1:2]), values, line, directed=True)
        elif section == "node data":
            records.add_node(cells[0], values, line)
        elif cells[0] not in records.positions:
            records.add_node(cells[0], {}, line)
    if untied:
        records.notes.append(Note("Left out {} with 0 for every relation.", counted(untied, "tie")))
    if drawn := [section for section in headers if section.endswith("properties")]:
        records.notes.append(
            Note("Did not use the {}, which are for drawing.", " and ".join(drawn))
        )
    return replace(records.finish(), relation_columns=headers.get("tie data", [])[2:])
