"""Files to a graph: the one path that the page, the commands and Python share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.graph.kinds import Kind
from fairviz.io.cleaning.build import build_graph
from fairviz.io.cleaning.ids import plain_form
from fairviz.io.cleaning.items import no_items
from fairviz.io.cleaning.marks import KIND_COLUMN
from fairviz.io.cleaning.names import usual_name
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.datasets import choose_edges, choose_items, choose_nodes, open_datasets
from fairviz.io.documents import Document, open_path
from fairviz.io.evidence.edge_values import read_edge_values
from fairviz.io.evidence.ends import choose_ends
from fairviz.io.evidence.layout import choose_layout, is_edge_index
from fairviz.io.evidence.modes import as_one_mode, find_modes, with_kind
from fairviz.io.network import Dataset, Network
from fairviz.io.node_table import find_join, join_items, join_nodes, node_table, possible_ids
from fairviz.io.options import ReadOptions
from fairviz.io.rectangle import is_rectangle, read_rectangle
from fairviz.io.table_sides import sides_of_table
from fairviz.io.tables import lists, matrix
from fairviz.io.tables.column_pairs import named_sides, usual_ends
from fairviz.io.tables.declarations import without_count_line
from fairviz.io.tables.edge_table import edge_table, read_edges
from fairviz.io.tables.table import Declared, Grid, Table
from fairviz.io.two_modes import (
    Sides,
    paired,
    people_first,
    sides_after_join,
    sides_by_ends,
    sides_of_network,
)
from fairviz.notes import Columns, Note, Remedy

File = str | Path | Document


@dataclass
class Findings:
    """What a reading has settled so far. It outlives an error, so that a page can ask about it."""

    layout: str | None = None
    edge_table: Table | None = None
    ends: tuple[str, str] | None = None
    node_table: Table | None = None
    id: str | None = None
    kind: Kind | None = None


def _read_rows(table: Table, known: set[str], options: ReadOptions, findings: Findings) -> RawGraph:
    """A table with an edge a row."""
    notes = list(table.notes)
    findings.ends = choose_ends(table, options, known, notes)
    listing = read_edges(table, findings.ends, options, known)
    listing = replace(listing, notes=(*notes, *listing.notes))
    if not (options.kind or listing.declared_kind):
        listing = find_modes(listing, findings.ends, known, has_header=bool(table.has_header))
    return read_edge_values(with_kind(listing, options), options, table)


def _with_values(raw: RawGraph, options: ReadOptions, *, has_nodes: bool = False) -> RawGraph:
    return read_edge_values(with_kind(raw, options, has_nodes=has_nodes), options)


def _read_grid(
    grid: Grid, nodes: Grid | None, options: ReadOptions, findings: Findings
) -> RawGraph:
    if (grid.member or grid.name).lower().removesuffix(".gz").endswith(".adjlist"):
        options = replace(options, layout=options.layout or "lists", header=bool(options.header))
    if KIND_COLUMN in grid.rows[0] and options.header is None:
        # An export needs no guesses, which ids such as `item` or `two-mode` would lead astray.
        options = replace(options, layout=options.layout or "edges", header=True)
    findings.layout = options.layout
    is_open = not options.layout and not options.source_column and grid.declared == Declared()
    is_two_mode = options.kind == Kind.TWO_MODE
    if options.layout == "matrix" and is_two_mode:
        return _with_values(read_rectangle(grid, options), options)
    if is_open or options.layout == "matrix":
        grid = matrix.with_labels_first(grid)
        if frame := matrix.find_matrix(grid, options):
            findings.layout = "matrix"
            if is_two_mode:
                return _with_values(read_rectangle(grid, options), options)
            return _with_values(matrix.read_matrix(grid, frame, options), options)

    known = possible_ids(nodes) if nodes else set()
    if options.layout == "edge-index" or (is_open and is_edge_index(grid, known)):
        grid, options = lists.transposed(grid), replace(options, layout="edges")
    elif options.skip_rows is None and options.header is None and options.layout != "lists":
        grid = without_count_line(grid)
    if options.layout == "lists" and options.header is False and not options.source_column:
        return with_kind(lists.read_lists(grid, options, known), options)
    try:
        table = findings.edge_table = edge_table(grid, options, known)
    except FairvizError:
        if options.layout != "lists":
            raise
        # Lists may be longer than any header.
        return with_kind(lists.read_lists(grid, options, known), options)
    has_ids = usual_name(table.header, ("id", "nodeid")) and not usual_ends(table.header)
    if nodes and has_ids and is_open and usual_ends(nodes.rows[0]):
        raise FairvizError(
            f"{grid.title} looks like the table of nodes, and {nodes.title} like that of "
            "edges. " + Remedy("Swap them: give the edges first and the nodes with {nodes}.")
        )
    if is_open and is_rectangle(table, options):
        findings.layout, findings.edge_table = "matrix", None
        return _with_values(read_rectangle(grid, options), options)
    layout = choose_layout(table, options, known)
    findings.layout = layout.name
    if layout.name == "edges":
        return _read_rows(table, known, options, findings)
    findings.edge_table = None
    if layout.lists is None:
        return with_kind(lists.read_lists(grid, options, known), options)
    return with_kind(lists.read_named_lists(table, layout.lists, known), options)


def _joined(raw: RawGraph, nodes: Grid, options: ReadOptions, findings: Findings) -> RawGraph:
    table = findings.node_table = node_table(nodes, options, raw)
    join = find_join(table, raw, options, has_order=findings.layout not in ("edges", "lists"))
    findings.id = join.column
    return join_nodes(raw, table, join, options)


def _describes_both(nodes: Grid, sides: Sides, known: set[str]) -> bool:
    """Whether one table has the rows of both sides, as a Pajek partition does."""
    first, second = (set(map(plain_form, side.ids)) for side in sides)
    if first & second:
        return False
    is_by_number = sides[0].numbered and len(nodes.rows) >= len(first) + len(second)
    return is_by_number or all(2 * len(ids & known) > len(ids) for ids in (first, second))


def _read_two_modes(
    raw: RawGraph, nodes: Grid | None, items: Grid | None, options: ReadOptions, findings: Findings
) -> RawGraph:
    known = possible_ids(nodes) if nodes else set()
    if raw.items:
        sides = replace(raw, ends=raw.ends[:, :1]), raw.items
    elif findings.edge_table and findings.ends:
        sides = sides_of_table(raw, findings.edge_table, findings.ends, options)
    else:
        sides = sides_by_ends(raw) if findings.layout == "lists" else sides_of_network(raw)
    if nodes and not raw.declared_kind and _describes_both(nodes, sides, known):
        joined = _joined(raw, nodes, options, findings)
        if undirected := as_one_mode(joined, options):
            return undirected
        sides, nodes, known = sides_after_join(joined), None, set()
    is_named = findings.ends is not None and named_sides(findings.ends) == findings.ends
    people, things = people_first(
        sides, known, options, row_count=len(nodes.rows) if nodes else 0, is_named=is_named
    )
    if nodes:
        people = _joined(people, nodes, options, findings)
    if items:
        things = join_items(
            things, items, options, has_order=findings.layout not in ("edges", "lists")
        )
    return paired(people, things)


def _read_chosen(
    edges: Dataset, nodes: Grid | None, options: ReadOptions, findings: Findings
) -> RawGraph:
    if not isinstance(edges, Network):
        return _read_grid(edges, nodes, options, findings)
    raw = _with_values(edges.read(options), options, has_nodes=nodes is not None)
    return replace(raw, notes=(*edges.notes, *raw.notes))


def raw_from_datasets(
    datasets: Sequence[Dataset],
    node_datasets: Sequence[Dataset] | None,
    options: ReadOptions,
    findings: Findings,
    item_datasets: Sequence[Dataset] | None = None,
) -> RawGraph:
    """The listing in a file's datasets, with the tables of nodes and items from them or others."""
    if item_datasets and options.kind not in (None, Kind.TWO_MODE):
        raise no_items(datasets[0].name, "items")
    if item_datasets:
        options = replace(options, kind=Kind.TWO_MODE)
    edges = choose_edges(datasets, options.sheet)
    items = choose_items(item_datasets or datasets, edges, is_required=bool(item_datasets))
    tables = node_datasets or datasets
    without_items = [table for table in tables if table is not items]
    if options.nodes_sheet is None and any(table is not edges for table in without_items):
        tables = without_items
    nodes = choose_nodes(tables, edges, options.nodes_sheet, is_required=bool(node_datasets))
    raw = _read_chosen(edges, nodes, options, findings)
    findings.kind = raw.kind
    if not raw.kind.has_items or items is edges or items is nodes:
        items = None
    if raw.kind.has_items and len(raw.ends):
        raw = _read_two_modes(raw, nodes, items, options, findings)
    elif nodes is not None and len(raw.ends):
        raw = _joined(raw, nodes, options, findings)
    of_items = items and items.title  # Its file may have been opened a second time.
    if unused := [d.member for d in datasets if d not in (edges, nodes) and d.title != of_items]:
        remedy = Remedy("To choose the tables, set {sheet} and {nodes_sheet}.")
        note = Note("Did not use {} in {}. {}", Columns(unused), edges.name, remedy)
        raw = replace(raw, notes=(note, *raw.notes))
    return replace(raw, name=edges.name)


def graph_from_datasets(
    datasets: Sequence[Dataset],
    node_datasets: Sequence[Dataset] | None,
    options: ReadOptions,
    item_datasets: Sequence[Dataset] | None = None,
) -> Graph:
    raw = raw_from_datasets(datasets, node_datasets, options, Findings(), item_datasets)
    return build_graph(raw, options)


def file_datasets(file: File, options: ReadOptions, skip_rows: int | None) -> list[Dataset]:
    document = file if isinstance(file, Document) else open_path(file)
    return open_datasets(document, options, skip_rows=skip_rows)


def read_graph(
    source: File,
    *,
    nodes: File | None = None,
    items: File | None = None,
    options: ReadOptions | None = None,
) -> Graph:
    """Read a graph from a file in any format, and perhaps others with its nodes and items."""
    options = options or ReadOptions()
    datasets = file_datasets(source, options, options.skip_rows)
    node_datasets = (
        None if nodes is None else file_datasets(nodes, options, options.nodes_skip_rows)
    )
    item_datasets = None if items is None else file_datasets(items, options, None)
    return graph_from_datasets(datasets, node_datasets, options, item_datasets)
