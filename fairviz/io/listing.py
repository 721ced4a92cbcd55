"""One dataset to the edges that it lists, step by step: guess, read and check."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from fairviz.errors import FairvizError
from fairviz.graph.kinds import Kind
from fairviz.io.checks import check_complete, check_parts, check_relation_columns, divided
from fairviz.io.cleaning.marks import KIND_COLUMN
from fairviz.io.cleaning.names import usual_name
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.edge_times import timed
from fairviz.io.edge_values import one_relation, only_links, weighed
from fairviz.io.guessing.column import columns_of, edge_columns, is_of_people
from fairviz.io.guessing.ends import guess_ends, has_layers
from fairviz.io.guessing.kinds import find_modes, guess_kind
from fairviz.io.guessing.layout import guess_layout, guess_members, is_edge_index
from fairviz.io.guessing.values import account_for_columns, guess_linked, guess_weight
from fairviz.io.network import Dataset, Network
from fairviz.io.node_table import possible_ids
from fairviz.io.options import ReadOptions
from fairviz.io.plan import Plan
from fairviz.io.question import Question
from fairviz.io.rectangle import is_rectangle, read_rectangle
from fairviz.io.table_sides import with_roster
from fairviz.io.tables import lists, matrix
from fairviz.io.tables.column_pairs import usual_ends
from fairviz.io.tables.declarations import guess_count_line
from fairviz.io.tables.edge_table import edge_table, ends_of, read_edges
from fairviz.io.tables.table import Declared, Grid, Table
from fairviz.io.two_modes import of_kind
from fairviz.notes import Note, Remedy

# The code of the refusal of a table of people that comes alone.
NO_LINKS = "no links"


@dataclass
class Findings:
    """How far a reading has got. It outlives an error, so that a page can ask about it."""

    plan: Plan[ReadOptions]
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
    raw = of_kind(
        guess_kind(one_relation(raw, plan.options), plan, has_nodes=has_nodes), plan.options
    )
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


def _with_modes(
    raw: RawGraph, plan: Plan[ReadOptions], table: Table | None, known: Collection[str]
) -> RawGraph:
    options = plan.options
    if options.kind:
        return raw
    is_lists, names = options.layout == "lists", None
    if table is not None and table.declared.is_lists:  # Its header is not the user's.
        is_lists = True
    elif table is not None and table.has_header and options.source_column:
        owner, other, *_ = lists.list_columns(table, options)
        names = owner, other.removesuffix("s") if is_lists else other
    return find_modes(raw, names, known, is_lists=is_lists)


def _read_lists(
    grid: Grid, table: Table | None, known: Collection[str], plan: Plan[ReadOptions]
) -> RawGraph:
    if table is not None and plan.options.source_column:
        raw = lists.read_named_lists(table, plan.options, known)
    else:
        raw = lists.read_lists(grid, plan.options, known)
    return _with_values(_with_modes(raw, plan, table, known), plan)


def _read_matrix(grid: Grid, plan: Plan[ReadOptions]) -> RawGraph | None:
    if plan.options.layout == "matrix" and plan.options.kind == Kind.TWO_MODE:
        return _with_values(read_rectangle(grid, plan), plan)
    grid = matrix.with_labels_first(grid)
    if (frame := matrix.find_matrix(grid, plan.options)) is None:
        return None
    plan.settle("it is a square of numbers", layout="matrix", header=bool(frame.columns))
    if plan.options.kind == Kind.TWO_MODE:
        return _read_matrix(grid, plan)
    return _with_values(matrix.read_matrix(grid, frame, plan.options), plan)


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
    plan = findings.plan
    if (grid.member or grid.name).lower().removesuffix(".gz").endswith(".adjlist"):
        plan.settle("its suffix says so", layout="lists", header=False)
    if KIND_COLUMN in grid.rows[0] and plan.given.header is None:
        # An export needs no guesses, which ids such as `item` or `two-mode` would lead astray.
        plan.settle("it is an export of fairviz", layout="edges", header=True)
    options = plan.options
    is_open = not options.layout and not options.source_column and grid.declared == Declared()
    if (is_open or options.layout == "matrix") and (raw := _read_matrix(grid, plan)):
        return raw
    known = possible_ids(nodes) if nodes else set()
    if is_open and is_edge_index(grid, known):
        plan.settle("it has one row for each end", layout="edge-index")
    if plan.options.layout == "edge-index":
        grid = lists.transposed(grid)
    elif options.layout != "lists":
        grid = guess_count_line(grid, plan)
    if options.layout == "lists" and options.header is False and not options.source_column:
        return _read_lists(grid, None, known, plan)
    try:
        table = findings.edge_table = edge_table(grid, plan, known)
    except Question:
        if options.layout != "lists":
            raise
        return _read_lists(grid, None, known, plan)  # Lists may be longer than any header.
    if is_open and is_rectangle(table, options):
        findings.edge_table = None
        plan.settle("its rows and columns are people and items", layout="matrix")
        return _with_values(read_rectangle(grid, plan), plan)
    notes: list[str] = []
    guess_members(table, plan, known)
    guess_layout(table, plan, known, notes)
    if plan.options.layout == "lists":
        findings.edge_table = None
        return _read_lists(grid, replace(table, notes=(*table.notes, *notes)), known, plan)
    if is_open and plan.options.kind != Kind.TWO_MODE:
        _check_is_edges(table, nodes)
    is_layered = is_open and not options.target_column and has_layers(table, known)
    if is_layered:
        ends = {"source_column": table.header[1], "target_column": table.header[2]}
        plan.settle("they follow a column of layers", **ends)
    guess_ends(table, plan, known, notes)
    findings.ends = ends_of(table, plan.options)
    raw = read_edges(table, plan, known)
    relation = table.header[0] if is_layered else ""
    raw = replace(raw, relation=relation, notes=(*table.notes, *notes, *raw.notes))
    return _with_values(_with_modes(raw, plan, table, known), plan, table, has_nodes=bool(nodes))


def list_edges(edges: Dataset, nodes: Grid | None, findings: Findings) -> RawGraph:
    if not isinstance(edges, Network):
        return _read_grid(edges, nodes, findings)
    raw = _with_values(edges.read(findings.plan.options), findings.plan, has_nodes=bool(nodes))
    return replace(raw, notes=(*edges.notes, *raw.notes))
