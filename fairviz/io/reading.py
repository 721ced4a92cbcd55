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
from fairviz.io.cleaning.edges import checked_weights
from fairviz.io.cleaning.group_guess import clear_group
from fairviz.io.cleaning.ids import plain_form
from fairviz.io.cleaning.items import category_column, group_column, no_items
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.datasets import choose_edges, choose_items, choose_nodes, open_datasets
from fairviz.io.documents import Document, open_path
from fairviz.io.guessing.kinds import are_people_second, as_one_mode
from fairviz.io.listing import Findings, list_edges
from fairviz.io.network import Dataset
from fairviz.io.node_table import join_items, join_table, node_table, possible_ids
from fairviz.io.options import NO_COLUMN, ReadOptions
from fairviz.io.plan import Plan
from fairviz.io.question import Preview, Question, answer
from fairviz.io.spellings import joined_within
from fairviz.io.table_sides import sides_of_table
from fairviz.io.tables.column_pairs import named_sides
from fairviz.io.tables.table import Grid
from fairviz.io.two_modes import Sides, paired, sides_after_join, sides_by_ends, sides_of_network
from fairviz.notes import Columns, Note, Remedy, as_note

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


def _people_first(
    sides: Sides, nodes: Grid | None, items: Grid | None, findings: Findings
) -> Sides:
    """A table's people are its source. In other layouts, `transpose` says if they come second."""
    plan, ends = findings.plan, findings.edge_table and findings.ends
    given, turned = (
        plan.given,
        dict(zip(("target_column", "source_column"), ends or (), strict=False)),
    )
    ways: Sequence[Mapping[str, Any]] = [{"transpose": False}, {"transpose": True}]
    if ends:
        ways = [{"source_column": ends[0], "target_column": ends[1]}, turned]
    is_settled = sides[0].declared_kind or (ends and (given.source_column or given.target_column))
    if plan.options.transpose is not None or is_settled:
        return (sides[1], sides[0]) if plan.options.transpose else sides
    known = [possible_ids(table) if table else set() for table in (nodes, items)]
    # Only plain facts overrule a header that calls the first side people.
    is_named = ends and named_sides(ends) == ends and known[0] & set(map(plain_form, sides[0].ids))
    answers = answer("the people come first", **ways[0]), answer("they come second", **ways[1])
    count = len(nodes.rows) if nodes else 0
    if is_named or not are_people_second(
        sides, (known[0], known[1]), given, answers, row_count=count
    ):
        plan.settle("the people come first", transpose=None if ends else False)
        return sides
    plan.settle("the groups belong to the second ends", **ways[1])
    note = Note(
        "The groups belong to the second ends in {}, so those are the people.", sides[0].name
    )
    return replace(sides[1], notes=(*sides[0].notes, note)), sides[0]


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
        if undirected := as_one_mode(joined, plan):
            return undirected
        sides, nodes = sides_after_join(joined), None
    people, things = _people_first(sides, nodes, items, findings)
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
    edges = choose_edges(datasets, given.sheet)
    items = choose_items(item_datasets or datasets, edges, is_required=bool(item_datasets))
    tables = node_datasets or datasets
    without_items = [table for table in tables if table is not items]
    if given.nodes_sheet is None and any(table is not edges for table in without_items):
        tables = without_items
    nodes = choose_nodes(tables, edges, given.nodes_sheet, is_required=bool(node_datasets))
    if len(datasets) > 1:
        plan.settle("its name or its header fits", sheet=edges.member)
    if len(node_datasets or datasets) > 1:
        plan.settle("its name or its ids fit", nodes_sheet=nodes and nodes.member)
    raw = list_edges(edges, nodes, findings)
    if not raw.kind.has_items or items is edges or items is nodes:
        items = None
    if raw.kind.has_items and len(raw.ends):
        raw = _read_two_modes(raw, nodes, items, findings)
    elif len(raw.ends) and nodes is None:
        raw = joined_within(raw, plan.options, is_table=isinstance(edges, Grid))
    elif len(raw.ends) and nodes is not None:
        raw = _joined(raw, nodes, findings)
    settle_text(plan, (edges, nodes, items))
    of_items = items and items.title  # Its file may have been opened a second time.
    if unused := [d.member for d in datasets if d not in (edges, nodes) and d.title != of_items]:
        remedy = Remedy("To choose the tables, set {sheet} and {nodes_sheet}.")
        note = Note("Did not use {} in {}. {}", Columns(unused), edges.name, remedy)
        raw = replace(raw, notes=(note, *raw.notes))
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
    """What the listing gives. Until the groups are chosen, that is counted as it is listed."""
    try:
        graph = build_graph(raw, options)
        counts = graph.first_item, graph.item_count, graph.edge_count, len(graph.groups)
        example = graph.examples[0]
    except FairvizError as error:
        if needs_groups or as_note(error._note).code == NO_EDGES:
            raise
        checked_weights(raw, [])  # No choice of groups would mend these either.
        counts = len(raw.ids), len(raw.items.ids) if raw.items else 0, len(raw.ends), 0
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
