"""The datasets (tables or networks) in a file."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial

from fairviz.errors import FairvizError
from fairviz.io import formats
from fairviz.io.binary import binary_datasets
from fairviz.io.decoding import decode
from fairviz.io.documents import SUPPORTED, Document, is_zip, unpack
from fairviz.io.formats import gml, graphml, node_link, pajek, sections
from fairviz.io.formats.json_table import json_grid
from fairviz.io.guessing.separator import guess_separator
from fairviz.io.limits import check_limit
from fairviz.io.network import Dataset, Network, Read
from fairviz.io.options import ReadOptions
from fairviz.io.tables.delimited import read_delimited, without_lines
from fairviz.io.tables.stacked import unstacked
from fairviz.io.tables.table import SAMPLE, Grid, listed_grid
from fairviz.io.tables.workbook import read_workbook

_OTHER_LANGUAGES = {
    r"\s*<[?!a-zA-Z][^<>,;\t]*>\s*<": "XML or HTML, but neither GraphML nor GEXF",
    r'\s*(strict\s+)?(di)?graph\s*("[^"]*"|\w*)\s*\{': "a Graphviz file",
    r"version https://git-lfs": "a Git LFS pointer and not the data itself",
}


def _networks(
    document: Document, format: str, reads: Mapping[str, Read], minor: Collection[str] = ()
) -> list[Dataset]:
    """Several networks in one file are like a workbook's sheets."""
    return [
        Network(
            name=document.name,
            member=f"{document.member}/{title if len(reads) > 1 else ''}".strip("/"),
            format=format,
            read=read,
            is_graph=title not in minor,
        )
        for title, read in reads.items()
    ]


def _pajek_networks(document: Document, text: str) -> list[Dataset]:
    """A project's small networks are mostly derived from its first."""
    sizes, read = (
        pajek.network_sizes(document.title, text),
        partial(pajek.read, document.title, text),
    )
    reads = {title: partial(read, which=at) for at, title in enumerate(sizes)}
    minor = [title for title, size in sizes.items() if 2 * size <= next(iter(sizes.values()))]
    return _networks(document, "Pajek", reads, minor)


def _text_datasets(
    document: Document, options: ReadOptions, skip_rows: int | None
) -> list[Dataset]:
    notes: list[str] = []
    (text, encoding), title = decode(document, options.encoding, notes), document.title
    if text.startswith("```"):  # copied from a Markdown page; the lines keep their numbers
        text = re.sub(r"(?m)^```\w*[ \t]*$", "", text)
    if not text or text.isspace():
        return []
    found: Sequence[Dataset | None]
    if (detected := formats.detect(text, document.suffix)) is None:
        for signature, what in _OTHER_LANGUAGES.items():
            if re.match(signature, text[:2000]):
                raise FairvizError(f"{title}: this is {what}. {SUPPORTED}")
        text = without_lines(text, min(skip_rows or 0, len(text)))
        found = [read_delimited(document, text, options.separator or guess_separator(text))]
    elif detected.name == "Pajek":
        values = pajek.read_partition(title, text, document.suffix)
        partition = listed_grid(document.name, ["partition"], zip(values or ()), document.member, 2)
        found = [partition] if partition else _pajek_networks(document, text)
    else:
        reads: list[Read] = [read := partial(detected.read, title, text)]
        grid = None
        if module := {"GML": gml, "GraphML": graphml}.get(detected.name):
            check_limit("files", count := module.graph_count(title, text), title)
            reads = [partial(module.read, title, text, which=at) for at in range(count)]
        elif detected.name == "JSON":
            graphs = node_link.graphs_in(value := node_link.parse(title, text))
            check_limit("files", len(graphs), title)
            reads = [partial(node_link.from_value, title, one) for one in graphs or [value]]
            grid = None if graphs else json_grid(document, value)
        elif detected.name == "VNA" and not re.search(r"(?im)^[ \t]*\* *tie +data", text):
            # With no ties, it holds the attributes for a DL file.
            data = [row for part, _, row in sections.vna_rows(title, text) if part == "node data"]
            grid = (
                listed_grid(document.name, data[0], data[1:], document.member, 2) if data else None
            )
        reads = reads or [read]
        named = {f"graph {at}": one for at, one in enumerate(reads, 1)}
        if module is graphml and len(reads) > 1:  # Its edges may join different graphs.
            named["all graphs"] = read
        found = [grid] if grid else _networks(document, detected.name, named)
    return [replace(one, notes=(*notes, *one.notes), encoding=encoding) for one in found if one]


def _split_again(sheet: Grid) -> Grid | None:
    """A sheet may be a CSV file that was opened with the wrong separator and saved."""
    first = sheet.rows[:SAMPLE]
    if any(len(row) > 1 for row in first) or not all(re.search("[,;\t]", r[0]) for r in first[-3:]):
        return sheet
    text = "\n".join(row[0] for row in sheet.rows)
    return read_delimited(Document(sheet.name, b"", sheet.member), text, guess_separator(text))


def open_datasets(
    document: Document, options: ReadOptions, *, skip_rows: int | None = None
) -> list[Dataset]:
    """The tables and networks in a file, which may be an archive or a workbook."""
    if document.suffix == ".fairviz":
        raise FairvizError(
            f"{document.title}: this is a study file. Give it, unpacked, as a command's GRAPH, or "
            "upload it alone on the Data page."
        )
    datasets: list[Dataset] = []
    for inner in unpack(document):
        if (arrays := binary_datasets(inner)) is not None:
            datasets += arrays
        elif is_zip(inner):
            datasets += filter(None, map(_split_again, read_workbook(inner)))
        else:
            for dataset in _text_datasets(inner, options, None if inner.member else skip_rows):
                datasets += unstacked(dataset) if isinstance(dataset, Grid) else [dataset]
    if not datasets:
        raise FairvizError(f"{document.title}: the file is empty. Choose one that holds the data.")
    return datasets
