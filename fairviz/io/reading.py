"""Files to a graph: the one path that the page, the commands and Python share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.io.cleaning.build import build_graph
from fairviz.io.cleaning.names import usual_name
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.datasets import Dataset, Network, choose_edges, choose_nodes, open_datasets
from fairviz.io.documents import Document, open_path
from fairviz.io.options import ReadOptions
from fairviz.io.tables import lists, matrix
from fairviz.io.tables.column_pairs import usual_ends
from fairviz.io.tables.edge_columns import choose_ends, edge_table
from fairviz.io.tables.edge_table import read_edges
from fairviz.io.tables.node_table import choose_link, join_nodes, node_table, possible_ids
from fairviz.io.tables.table import Grid, Table
from fairviz.wording import listed

File = str | Path | Document


@dataclass
class Findings:
    """What a reading has settled so far. It outlives an error, so that a page can ask about it."""

    layout: str | None = None
    edge_table: Table | None = None
    ends: tuple[str, str] | None = None
    node_table: Table | None = None
    id: str | None = None


def _read_grid(grid: Grid, nodes: Grid | None, options: ReadOptions, found: Findings) -> RawGraph:
    is_lists = (grid.member or grid.name).lower().removesuffix(".gz").endswith(".adjlist")
    found.layout = options.layout or ("lists" if is_lists else None)
    if found.layout == "lists":
        return lists.read_lists(grid, options)
    is_listing = found.layout == "edges" or (not found.layout and options.source_column)
    grid = grid if is_listing else matrix.with_labels_first(grid)
    if not is_listing and (frame := matrix.find_matrix(grid, options)):
        found.layout = "matrix"
        return matrix.read_matrix(grid, frame, options)

    known = possible_ids(nodes) if nodes else set()
    table = found.edge_table = edge_table(grid, options, known)
    if not is_listing and not table.has_header:
        lists.refuse_ragged(table)
    found.layout = "edges"
    has_ids = usual_name(table.header, ("id", "nodeid")) and not usual_ends(table.header)
    if nodes and has_ids and not is_listing and usual_ends(nodes.rows[0]):
        raise FairvizError(
            f"{grid.title} looks like the table of nodes, and {nodes.title} like that of "
            "edges. Swap them: give the edges first and the nodes with --nodes."
        )
    notes = list(table.notes)
    found.ends = choose_ends(table, options, known, notes)
    raw = read_edges(table, found.ends, options, known)
    return replace(raw, notes=(*notes, *raw.notes))


def _read_chosen(
    edges: Dataset, nodes: Grid | None, options: ReadOptions, found: Findings
) -> RawGraph:
    if isinstance(edges, Network):
        raw = edges.read(options)
        raw = replace(raw, notes=(*edges.notes, *raw.notes))
    else:
        raw = _read_grid(edges, nodes, options, found)
    if options.weight is False:
        raw = replace(raw, weights=None)
    if nodes is None or not len(raw.ends):
        return raw
    table = found.node_table = node_table(nodes, options, raw)
    link = choose_link(table, raw, options.id, is_listing=found.layout in ("edges", "lists"))
    found.id = link.column
    return join_nodes(raw, table, link)


def raw_from_datasets(
    datasets: Sequence[Dataset],
    node_datasets: Sequence[Dataset] | None,
    options: ReadOptions,
    found: Findings,
) -> RawGraph:
    """The listing in a file's datasets, with the node table from them or `node_datasets`."""
    edges = choose_edges(datasets, options.sheet)
    nodes = choose_nodes(
        node_datasets or datasets, edges, options.nodes_sheet, is_required=bool(node_datasets)
    )
    raw = _read_chosen(edges, nodes, options, found)
    if unused := [d.member for d in datasets if d is not edges and d is not nodes]:
        note = (
            f"Did not use {listed(unused)} in {edges.name}. "
            "To choose the tables, set --sheet and --nodes-sheet."
        )
        raw = replace(raw, notes=(note, *raw.notes))
    return replace(raw, name=edges.name)


def graph_from_datasets(
    datasets: Sequence[Dataset], node_datasets: Sequence[Dataset] | None, options: ReadOptions
) -> Graph:
    return build_graph(raw_from_datasets(datasets, node_datasets, options, Findings()), options)


def file_datasets(file: File, options: ReadOptions, skip_rows: int | None) -> list[Dataset]:
    document = file if isinstance(file, Document) else open_path(file)
    return open_datasets(document, options, skip_rows=skip_rows)


def read_graph(
    source: File, *, nodes: File | None = None, options: ReadOptions | None = None
) -> Graph:
    """Read a graph from a file in any format, and perhaps a second one with its nodes."""
    options = options or ReadOptions()
    datasets = file_datasets(source, options, options.skip_rows)
    node_datasets = (
        None if nodes is None else file_datasets(nodes, options, options.nodes_skip_rows)
    )
    return graph_from_datasets(datasets, node_datasets, options)
