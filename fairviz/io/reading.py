"""Files to a graph: the one path that the page, the commands and Python share.

At each step a guesser fills in the options of the `Plan` that the step needs, a reader follows
them, and the result is checked. A step that cannot go on raises a `Question`, whose answers are
tried before they are offered.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.graph.kinds import Kind
from fairviz.io.cleaning.build import NO_EDGES, build_graph, restated
from fairviz.io.cleaning.edges import checked_weights, simple_edges
from fairviz.io.cleaning.group_guess import clear_group
from fairviz.io.cleaning.ids import plain_form
from fairviz.io.cleaning.items import category_column, group_column, no_items
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.datasets import open_datasets
from fairviz.io.documents import Document, open_path
from fairviz.io.guessing.column import possible_ids
from fairviz.io.guessing.kinds import guess_one_mode, guess_people_side
from fairviz.io.guessing.tables import guess_edge_table, guess_node_table, item_tables
from fairviz.io.listing import Findings, list_edges
from fairviz.io.network import Dataset, named_dataset
from fairviz.io.node_table import join_items, join_table, node_table
from fairviz.io.options import NO_COLUMN, ReadOptions
from fairviz.io.plan import Plan
from fairviz.io.question import Preview, Question
from fairviz.io.spellings import joined_within
from fairviz.io.table_sides import sides_of_table
from fairviz.io.tables.column_pairs import usual_ends
from fairviz.io.tables.edge_table import ends_of
from fairviz.io.tables.table import Grid
from fairviz.io.two_modes import Sides, paired, sides_after_join, sides_by_ends, sides_of_network
from fairviz.notes import Columns, Note, Remedy, as_note, doubt

File = str | Path | Document
# Gives the datasets of one input, under these options and below so many rows.
Opener = Callable[[ReadOptions, int | None], Sequence[Dataset]]


@dataclass(frozen=True)
class Inputs:
    edges: Opener
    nodes: Opener | None = None
    items: Opener | None = None


def file_opener(file: File) -> Opener:
    """It keeps the last datasets, so that trying an answer does not parse the file again."""
    document = file if isinstance(file, Document) else open_path(file)
    kept: dict[object, list[Dataset]] = {}

    def datasets(options: ReadOptions, skip_rows: int | None) -> list[Dataset]:
        if (key := (options.separator, options.encoding, skip_rows or 0)) not in kept:
            kept.clear()
            kept[key] = open_datasets(document, options, skip_rows=skip_rows)
        return kept[key]

    return datasets


def _joined(raw: RawGraph, nodes: Grid, findings: Findings) -> RawGraph:
    findings.node_table = node_table(nodes, findings.plan, raw)
    return join_table(raw, findings.node_table, findings.plan, has_order=findings.has_order)


def _describes_both(nodes: Grid, sides: Sides, known: set[str]) -> bool:
    """Whether one table has the rows of both sides, as a Pajek partition does."""
    first, second = (set(map(plain_form, side.ids)) for side in sides)
    if first & second:
        return False
    is_by_number = sides[0].numbered and len(nodes.rows) >= len(first) + len(second)
    return is_by_number or all(2 * len(ids & known) > len(ids) for ids in (first, second))


def _read_two_modes(
    raw: RawGraph, nodes: Grid | None, items: Grid | None, findings: Findings
) -> RawGraph:
    plan = findings.plan
    if raw.items:
        sides = replace(raw, ends=raw.ends[:, :1]), raw.items
    elif findings.edge_table and findings.ends:
        sides = sides_of_table(raw, findings.edge_table, findings.ends, plan.options)
    else:
        sides = sides_by_ends(raw) if plan.options.layout == "lists" else sides_of_network(raw)
    if nodes and not raw.declared_kind and _describes_both(nodes, sides, possible_ids(nodes)):
        joined = _joined(raw, nodes, findings)
        guess_one_mode(joined, plan, notes := list(joined.notes))
        if plan.options.kind == Kind.UNDIRECTED:
            return replace(joined, kind=Kind.UNDIRECTED, notes=tuple(notes))
        sides, nodes = sides_after_join(joined), None
    guess_people_side(sides, (nodes, items), findings.ends, plan, notes := list(sides[0].notes))
    ends = findings.edge_table and ends_of(findings.edge_table, plan.options)
    people, things = sides[::-1] if plan.options.transpose or ends != findings.ends else sides
    people = replace(people, notes=tuple(notes))
    if nodes:
        people = _joined(people, nodes, findings)
    if items:
        things = join_items(things, items, plan.options, has_order=findings.has_order)
    return paired(people, things)


def settle_text(plan: Plan[ReadOptions], used: Sequence[Dataset | None]) -> None:
    """How the text files were split, if that is the same for all of them."""
    for name, reason in (
        ("separator", "it splits the lines evenly"),
        ("encoding", "the text fits"),
    ):
        if len(values := {getattr(dataset, name, None) for dataset in used} - {None}) == 1:
            plan.settle(reason, **{name: values.pop()})


def choose_tables(
    findings: Findings,
    datasets: Sequence[Dataset],
    node_datasets: Sequence[Dataset] | None = None,
    item_datasets: Sequence[Dataset] | None = None,
) -> Dataset:
    """Find the table of each role, and return that of the edges.

    The nodes and items are among `datasets`, which may be of several files, unless they have their
    own. An empty `nodes_sheet` asks for no nodes, and empty `item_datasets` for no items.
    """
    given = findings.plan.given
    if given.sheet is not None:
        edges = named_dataset(datasets, given.sheet, "sheet")
    else:
        edges = guess_edge_table(datasets) if len(datasets) > 1 else datasets[0]
    findings.edges = edges

    def grids(among: Sequence[Dataset] | None) -> list[Grid]:
        others = datasets if among is None else among
        return [one for one in others if isinstance(one, Grid) and one is not edges]

    items, nodes = grids(item_datasets), grids(node_datasets)
    # A further file is given for a purpose, which a further sheet may not be.
    has_room = given.kind == Kind.TWO_MODE or (given.kind is None and len(items) > 1)
    is_expected = bool(item_datasets) or (has_room and len({one.name for one in datasets}) > 1)
    if not item_datasets or len(items) > 1:
        items = item_tables(items, edges, is_expected=is_expected)
    if item_datasets and len(items) != 1:
        raise FairvizError(
            f"{item_datasets[0].name}: it is not clear where the table of items is. "
            + Remedy("Set {items} to a file with one table that has an item in each row, ")
            + "or with a sheet called 'items'."
        )
    if node_datasets and not nodes:
        raise FairvizError(
            f"{node_datasets[0].title}: this is a network and no table of nodes. "
            + Remedy("Set {nodes} to a table with an id and a group in each row, ")
            + "or to a .clu file."
        )
    findings.items = items[0] if len(items) == 1 else None
    others = [grid for grid in nodes if grid is not findings.items]
    if given.nodes_sheet:
        named = named_dataset(nodes or datasets, given.nodes_sheet, "nodes_sheet")
        findings.nodes = named if isinstance(named, Grid) and named is not edges else None
    elif given.nodes_sheet is None and node_datasets and len(nodes) == 1:
        findings.nodes = nodes[0]
    elif given.nodes_sheet is None and (nodes := others if others or is_expected else nodes):
        findings.nodes = guess_node_table(nodes, edges, is_required=bool(node_datasets))
    if findings.items is findings.nodes or given.kind not in (None, Kind.TWO_MODE):
        findings.items = None
    return edges


def read_listing(inputs: Inputs, findings: Findings) -> RawGraph:
    """The listing in a file's datasets, with the tables of nodes and items from them or others."""
    plan, given = findings.plan, findings.plan.given
    datasets = inputs.edges(given, given.skip_rows)
    node_datasets = inputs.nodes and inputs.nodes(given, given.nodes_skip_rows)
    item_datasets = inputs.items and inputs.items(given, None)
    if item_datasets and given.kind not in (None, Kind.TWO_MODE):
        raise no_items(datasets[0].name, "items")
    if item_datasets:
        plan.settle("there is a table of items", kind=Kind.TWO_MODE.value)
    edges = choose_tables(findings, datasets, node_datasets, item_datasets)
    nodes = findings.nodes
    if len(datasets) > 1:
        plan.settle("its name or its header fits", sheet=edges.member)
    if len(node_datasets or datasets) > 1:
        plan.settle("its name or its ids fit", nodes_sheet=nodes and nodes.member)
    raw = list_edges(edges, nodes, findings)
    items = findings.items = findings.items if raw.kind.has_items else None
    if raw.kind.has_items and len(raw.ends):
        raw = _read_two_modes(raw, nodes, items, findings)
    elif len(raw.ends) and nodes is None:
        raw = joined_within(raw, plan.options, is_table=isinstance(edges, Grid))
    elif len(raw.ends) and nodes is not None:
        raw = _joined(raw, nodes, findings)
    settle_text(plan, (edges, nodes, items))
    of_items = items and items.title  # Its file may have been opened a second time.
    if unused := [d for d in datasets if d not in (edges, nodes) and d.title != of_items]:
        remedy = Remedy("To choose the tables, set {sheet} and {nodes_sheet}.")
        note = Note(
            "Did not use {} in {}. {}", Columns(d.member for d in unused), edges.name, remedy
        )
        has_rival = given.sheet is None and any(
            isinstance(d, Grid) and usual_ends(d.rows[0]) for d in unused
        )
        raw = replace(raw, notes=(doubt(note) if has_rival else note, *raw.notes))
    return replace(raw, name=edges.name)


def _grouped(raw: RawGraph, plan: Plan[ReadOptions]) -> Graph:
    graph = build_graph(raw, plan.options)
    if not plan.given.bands and not plan.given.group:
        plan.settle("it has a usual name, or no other could hold them", group=(clear_group(raw),))
    if raw.items and raw.items.attributes:
        columns = group_column(raw.items, None, []), category_column(raw.items, None)
        group, category = (name or NO_COLUMN for name in columns)
        plan.settle("by the columns' names", item_group=group, item_category=category)
    return graph


def preview(raw: RawGraph, options: ReadOptions, *, needs_groups: bool = False) -> Preview:
    """What the listing gives. Until the groups are chosen, no node is left out."""
    try:
        graph = build_graph(raw, options)
        counts = graph.first_item, graph.item_count, graph.edge_count, len(graph.groups)
        example = graph.examples[0]
    except FairvizError as error:
        if needs_groups or as_note(error._note).code == NO_EDGES:
            raise
        weights = checked_weights(raw, [])  # No choice of groups would mend these either.
        people, items = len(raw.ids), len(raw.items.ids) if raw.items else 0
        ends = raw.ends + (0, people if raw.items else 0)  # noqa: RUF005
        counts = people, items, len(simple_edges(ends, weights, people + items, raw, [])[0]), 0
        example = restated(raw, 0)
    nouns = ("people" if raw.kind.has_items else "nodes", "items", "edges", "groups")
    return {noun: count for noun, count in zip(nouns, counts, strict=True) if count}, example


def read_planned(inputs: Inputs, options: ReadOptions) -> tuple[Graph, Plan[ReadOptions]]:
    """The graph, and the plan that reads it again. A `Question` has only answers that work."""

    def attempt(more: Mapping[str, Any]) -> Preview:
        findings = Findings(Plan(options.answered(more)))
        raw = read_listing(inputs, findings)
        return preview(raw, findings.plan.options, needs_groups=is_listed or bool(options.group))

    findings, is_listed = Findings(Plan(options)), False
    try:
        raw = read_listing(inputs, findings)
        is_listed = True
        return _grouped(raw, findings.plan), findings.plan
    except Question as question:
        raise question.tried(attempt) from None


def read_graph(
    source: File,
    *,
    nodes: File | None = None,
    items: File | None = None,
    options: ReadOptions | None = None,
) -> Graph:
    """Read a graph from a file in any format, and perhaps others with its nodes and items."""
    tables = (None if file is None else file_opener(file) for file in (nodes, items))
    return read_planned(Inputs(file_opener(source), *tables), options or ReadOptions())[0]
