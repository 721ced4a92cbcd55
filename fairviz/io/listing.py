"""One dataset to the edges that it lists, step by step: guess, read and check."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from fairviz.errors import FairvizError
from fairviz.graph.kinds import Kind
from fairviz.io.checks import check_complete, check_parts, check_relation_columns, divided
from fairviz.io.cleaning.names import usual_name
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.edge_times import timed
from fairviz.io.edge_values import one_relation, only_links, weighed
from fairviz.io.guessing.column import columns_of, edge_columns, is_of_people, possible_ids
from fairviz.io.guessing.ends import guess_end_groups, guess_ends, guess_layers
from fairviz.io.guessing.header import guess_count_line, guess_edge_header
from fairviz.io.guessing.kinds import guess_kind, guess_modes
from fairviz.io.guessing.layout import (
    guess_by_origin,
    guess_edge_index,
    guess_layout,
    guess_members,
)
from fairviz.io.guessing.matrix import guess_matrix, guess_rectangle
from fairviz.io.guessing.values import account_for_columns, guess_linked, guess_weight
from fairviz.io.network import Dataset, Network
from fairviz.io.options import ReadOptions
from fairviz.io.plan import Plan
from fairviz.io.question import Question
from fairviz.io.table_sides import with_roster
from fairviz.io.tables import lists
from fairviz.io.tables.column_pairs import usual_ends
from fairviz.io.tables.edge_table import ends_of, read_edges
from fairviz.io.tables.header import as_table
from fairviz.io.tables.matrix import read_rectangle, read_square
from fairviz.io.tables.table import Declared, Grid, Table, below
from fairviz.io.two_modes import of_kind
from fairviz.notes import Note, Remedy

# The code of the refusal of a table of people that comes alone.
NO_LINKS = "no links"


@dataclass
class Findings:
    """How far a reading has got. It outlives an error, so that a page can ask about it."""

    plan: Plan[ReadOptions]
    edges: Dataset | None = None
    nodes: Grid | None = None
    items: Grid | None = None
    edge_table: Table | None = None
    ends: tuple[str, str] | None = None
    node_table: Table | None = None

    @property
    def has_order(self) -> bool:
        """Whether the source lists its nodes in an order of its own, as a matrix does."""
        return self.plan.options.layout not in ("edges", "lists", "edge-index")


def _with_values(
    raw: RawGraph, plan: Plan[ReadOptions], table: Table | None = None, *, has_nodes: bool = False
) -> RawGraph:
    """The listing with its kind and its weights, and without the rows that are no links."""
    raw = timed(raw, plan, table)
    if plan.options.only is None and raw.relation:
        names = list(dict.fromkeys(raw.edge_attributes[raw.relation]))
        raise divided(raw.name, raw.relation, names, "relation")
    if plan.given.linked is None and not isinstance(plan.given.weight, str):
        check_relation_columns(raw)
    raw, notes = one_relation(raw, plan.options), list[str]()
    guess_kind(raw, plan, notes, has_nodes=has_nodes)
    is_chosen = bool(plan.given.kind or raw.declared_kind)
    raw = of_kind(replace(raw, is_kind_chosen=is_chosen, notes=(*raw.notes, *notes)), plan.options)
    is_open = len(raw.ends) > 0 and not raw.declared_kind and not raw.default_group
    guess_linked(raw, plan, is_table=table is not None)
    raw, notes = only_links(raw, plan.options, table), list[str]()
    guess_weight(raw, plan, table, notes)
    raw = weighed(raw, plan.options, table)
    if is_open and len(raw.ends) and plan.options.only is None and not raw.kind.has_items:
        check_parts(raw.name, edge_columns(raw), raw.ends, "relation")
    if is_open and plan.given.linked is None and "!=" not in str(plan.given.only):
        notes += check_complete(raw)
    if table and len(raw.ends) and not (has_nodes or raw.attributes or raw.kind.has_items):
        raw = with_roster(raw, table, plan.options)
    if table is not None:
        notes += account_for_columns(raw, plan.given)
    return replace(raw, notes=(*raw.notes, *notes))


def _read_lists(
    grid: Grid, table: Table | None, known: Collection[str], plan: Plan[ReadOptions]
) -> RawGraph:
    if table is not None and plan.options.source_column:
        raw = lists.read_named_lists(table, plan.options, known)
    else:
        raw = lists.read_lists(grid, plan.options, known)
    guess_modes(raw, table, plan, known, notes := list(raw.notes))
    return _with_values(replace(raw, notes=tuple(notes)), plan)


def _check_is_edges(table: Table, nodes: Grid | None) -> None:
    if usual_ends(table.header):
        return
    if nodes and usual_name(table.header, ("id", "nodeid")) and usual_ends(nodes.rows[0]):
        raise FairvizError(
            f"{table.title} looks like the table of nodes, and {nodes.title} like that of "
            "edges. " + Remedy("Swap them: give the edges first and the nodes with {nodes}.")
        )
    if nodes is None and is_of_people(columns_of(table)):
        problem = (
            f"{table.title} looks like a table of people, and the links between them are missing. "
            + Remedy("Add a table with a link in each row, under a header such as source,target. ")
            + Remedy("This one is then the table of nodes ({nodes}).")
        )
        raise FairvizError(Note.of(problem, code=NO_LINKS))


def _read_grid(grid: Grid, nodes: Grid | None, findings: Findings) -> RawGraph:
    plan, notes = findings.plan, list[str]()
    guess_by_origin(grid, plan)
    options = plan.options
    is_open = not options.layout and not options.source_column and grid.declared == Declared()
    if is_open or options.layout == "matrix":
        guess_matrix(grid, plan)
    if plan.options.layout == "matrix":
        read = read_rectangle if options.kind == Kind.TWO_MODE else read_square
        return _with_values(read(grid, plan.options), plan)
    known = possible_ids(nodes) if nodes else set()
    if is_open:
        guess_edge_index(grid, plan, known)
    if plan.options.layout == "edge-index":
        grid = lists.transposed(below(grid, options.skip_rows))
    elif options.layout != "lists":
        guess_count_line(grid, plan, notes)
    elif options.header is False and not options.source_column:
        return _read_lists(grid, None, known, plan)
    guess_edge_header(grid, plan, known, notes)
    try:
        table, notes = as_table(grid, plan.options, notes), []
    except Question:
        if options.layout != "lists":
            raise
        return _read_lists(grid, None, known, plan)  # Lists may be longer than any header.
    if is_open:
        guess_rectangle(grid, table, plan)
    if plan.options.layout == "matrix":
        return _with_values(read_rectangle(grid, plan.options), plan)
    findings.edge_table = table
    guess_members(table, plan, known)
    guess_layout(table, plan, known, notes)
    if plan.options.layout == "lists":
        findings.edge_table = None
        return _read_lists(grid, replace(table, notes=(*table.notes, *notes)), known, plan)
    if is_open and plan.options.kind != Kind.TWO_MODE:
        _check_is_edges(table, nodes)
    layers = guess_layers(table, plan, known) if is_open else None
    guess_ends(table, plan, known, notes)
    findings.ends = ends_of(table, plan.options)
    if not known:
        guess_end_groups(table, plan)
    raw = read_edges(table, plan.options, known)
    notes = [*table.notes, *notes, *raw.notes]
    guess_modes(raw, table, plan, known, notes)
    raw = replace(raw, relation=layers or "", notes=tuple(notes))
    return _with_values(raw, plan, table, has_nodes=bool(nodes))


def list_edges(edges: Dataset, nodes: Grid | None, findings: Findings) -> RawGraph:
    if not isinstance(edges, Network):
        return _read_grid(edges, nodes, findings)
    raw = _with_values(edges.read(findings.plan.options), findings.plan, has_nodes=bool(nodes))
    return replace(raw, notes=(*edges.notes, *raw.notes))
