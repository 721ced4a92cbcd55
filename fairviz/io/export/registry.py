"""The graph formats by name. A new one is a module with `encode`, and an entry here."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from fairviz.graph import Graph
from fairviz.io.atomic import keeping_originals, write_together
from fairviz.io.export import csv_file, gexf_file, graphml_file, xlsx_file, zip_file
from fairviz.io.export.graph_tables import GraphTables
from fairviz.io.export.paths import format_by_suffix, known_format, naming

Encoder = Callable[[GraphTables], bytes]


@dataclass(frozen=True)
class Format:
    """A way to save a graph. `companions` gives the files to put beside it, by their suffix."""

    title: str
    media_type: str
    encode: Encoder
    companions: Callable[[GraphTables], Mapping[str, bytes]] = lambda _: {}


# Each name is also the format's suffix.
FORMATS: dict[str, Format] = {
    "csv": Format("CSV (edges only)", "text/csv", csv_file.encode_edges, csv_file.encode_nodes),
    "zip": Format("CSV (edges and nodes, zipped)", "application/zip", zip_file.encode),
    "xlsx": Format(
        "Excel workbook",
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        xlsx_file.encode,
    ),
    "graphml": Format("GraphML", "application/graphml+xml", graphml_file.encode),
    "gexf": Format("GEXF (Gephi)", "application/gexf+xml", gexf_file.encode),
}


def format_of(path: str | PathLike[str]) -> str:
    """The format that `write_graph` would use."""
    return format_by_suffix(Path(path), FORMATS)


def graph_paths(graph: Graph, path: Path) -> list[Path]:
    """The files that `write_graph` would write: `x.csv` brings `x.nodes.csv`."""
    tables = ("nodes", "items") if graph.kind.has_items else ("nodes",)
    suffixes = [f".{name}.csv" for name in tables] if format_of(path) == "csv" else []
    return [path, *map(path.with_suffix, suffixes)]


def graph_bytes(graph: Graph, format: str, *, original: Graph | None = None) -> bytes:
    """The file's content. Edges that `original` lacks are marked added, the others original."""
    return FORMATS[known_format(format, FORMATS)].encode(GraphTables(graph, original or graph))


def write_graph(
    graph: Graph,
    path: str | PathLike[str],
    *,
    original: Graph | None = None,
    tell: Callable[[Iterable[str]], None] = lambda _: None,
) -> list[Path]:
    """Save in the format of the suffix, and list the files.

    They may replace the input graph, and `tell` then gets where its original files are kept.
    """
    path = Path(path)
    format = FORMATS[format_of(path)]
    with naming(path):
        tables = GraphTables(graph, original or graph)
        contents = {path: format.encode(tables)}
        for suffix, content in format.companions(tables).items():
            contents[path.with_suffix(suffix)] = content
    with keeping_originals(list(contents)) as copies:
        write_together(contents, is_graph=True)
    tell(f"Kept the original {old.name} as {copy}." for old, copy in copies.items())
    return list(contents)
