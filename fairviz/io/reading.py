"""Files to a graph: the one path that the page, the commands and Python share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.io.cleaning.build import build_graph
from fairviz.io.cleaning.names import usual_name
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.datasets import choose_edges, choose_nodes, open_datasets
from fairviz.io.documents import Document, open_path
from fairviz.io.evidence.edge_values import read_edge_values
from fairviz.io.evidence.ends import choose_ends
from fairviz.io.evidence.layout import choose_layout, is_edge_index
from fairviz.io.evidence.modes import check_modes, find_modes, refuse_rectangle
from fairviz.io.network import Dataset, Network
from fairviz.io.node_table import find_join, join_nodes, node_table, possible_ids
from fairviz.io.options import ReadOptions
from fairviz.io.tables import lists, matrix
from fairviz.io.tables.column_pairs import usual_ends
from fairviz.io.tables.declarations import without_count_line
from fairviz.io.tables.edge_table import edge_table, read_edges
from fairviz.io.tables.table import Declared, Grid, Table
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


def _read_rows(table: Table, known: set[str], options: ReadOptions, found: Findings) -> RawGraph:
    """A table with an edge a row."""
    notes = list(table.notes)
    found.ends = choose_ends(table, options, known, notes)
    raw = read_edges(table, found.ends, options, known)
    raw = read_edge_values(replace(raw, notes=(*notes, *raw.notes)), options, table)
    return raw if options.kind else find_modes(raw, found.ends, known)


def _read_grid(grid: Grid, nodes: Grid | None, options: ReadOptions, found: Findings) -> RawGraph:
    if (grid.member or grid.name).lower().removesuffix(".gz").endswith(".adjlist"):
        options = replace(options, layout=options.layout or "lists", header=bool(options.header))
    found.layout = options.layout
    is_open = not options.layout and not options.source_column and grid.declared == Declared()
    if is_open or options.layout == "matrix":
        grid = matrix.with_labels_first(grid)
        if frame := matrix.find_matrix(grid, options):
            found.layout = "matrix"
            return read_edge_values(matrix.read_matrix(grid, frame, options), options)

    known = possible_ids(nodes) if nodes else set()
    if options.layout == "edge-index" or (is_open and is_edge_index(grid, known)):
        grid, options = lists.transposed(grid), replace(options, layout="edges")
    elif options.skip_rows is None and options.header is None and options.layout != "lists":
        grid = without_count_line(grid)
    if options.layout == "lists" and options.header is False and not options.source_column:
        return lists.read_lists(grid, options, known)
    try:
        table = found.edge_table = edge_table(grid, options, known)
    except FairvizError:
        if options.layout != "lists":
            raise
        return lists.read_lists(grid, options, known)  # Lists may be longer than any header.
    has_ids = usual_name(table.header, ("id", "nodeid")) and not usual_ends(table.header)
    if nodes and has_ids and is_open and usual_ends(nodes.rows[0]):
        raise FairvizError(
            f"{grid.title} looks like the table of nodes, and {nodes.title} like that of "
            "edges. Swap them: give the edges first and the nodes with --nodes."
        )
    if is_open:
        refuse_rectangle(table)
    layout = choose_layout(table, options, known)
    found.layout = layout.name
    if layout.name == "edges":
        return _read_rows(table, known, options, found)
    found.edge_table = None
    if layout.lists is None:
        return lists.read_lists(grid, options, known)
    return lists.read_named_lists(table, layout.lists, known)


def _read_chosen(
    edges: Dataset, nodes: Grid | None, options: ReadOptions, found: Findings
) -> RawGraph:
    if isinstance(edges, Network):
        raw = read_edge_values(edges.read(options), options)
        raw = replace(raw, notes=(*edges.notes, *raw.notes))
    else:
        raw = _read_grid(edges, nodes, options, found)
    if nodes is not None and len(raw.ends):
        table = found.node_table = node_table(nodes, options, raw)
        join = find_join(table, raw, options, has_order=found.layout not in ("edges", "lists"))
        found.id = join.column
        raw = join_nodes(raw, table, join, options)
    return check_modes(raw, options)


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
