"""Reading a visitor's files under their choices, by the same steps as the command line."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from fairviz.errors import FairvizError
from fairviz.graph.kinds import Kind
from fairviz.io import Document, ReadOptions
from fairviz.io.datasets import choose_edges, choose_items, choose_nodes, open_datasets, seems_items
from fairviz.io.listing import Findings
from fairviz.io.network import Dataset
from fairviz.io.plan import Plan
from fairviz.io.question import Preview, Question
from fairviz.io.reading import Inputs, preview, read_listing
from fairviz.io.tables.table import Grid
from fairviz.notes import Note, doubt
from fairviz.ui.data.draft import Draft, Source
from fairviz.ui.data.files import documents

# Choices that are no column's or table's name.
NONE = ""
GUESS = "\t"
_OPTIONS = (
    "id", "source_column", "target_column", "source_group", "target_group", "layout", "header",
    "nodes_header", "skip_rows", "nodes_skip_rows", "separator", "decimal", "encoding",
    "id_offset", "linked", "kind", "only", "node_key", "loose_ids", "transpose",
    "sheet", "nodes_sheet",
)  # fmt: skip


@dataclass
class Reading:
    """How far the reading got: everything up to `source`, or else `problem` says why not."""

    datasets: list[Dataset] = field(default_factory=list)
    edges: Dataset | None = None
    nodes: Grid | None = None
    items: Grid | None = None
    findings: Findings = field(default_factory=lambda: Findings(Plan(ReadOptions())))
    source: Source | None = None
    problem: str = ""

    @property
    def plan(self) -> Plan[ReadOptions]:
        return self.findings.plan

    @property
    def kind(self) -> Kind | None:
        return Kind(self.plan.options.kind) if self.plan.options.kind else None


def _options(work: Draft) -> ReadOptions:
    chosen = {name: work.choices.get(name) for name in _OPTIONS}
    weight = work.choices.get("weight")
    given = {name: value for name, value in chosen.items() if value not in (None, NONE)}
    return ReadOptions(
        **given, weight=False if weight == NONE else None if weight == GUESS else weight
    )


def _datasets(
    work: Draft, file: Document, options: ReadOptions, skip_rows: int | None
) -> list[Dataset]:
    return work.remember(
        f"datasets of {file.name}{' below its titles' * (skip_rows is not None)}",
        (options.encoding, options.separator, skip_rows),
        lambda: open_datasets(file, options, skip_rows=skip_rows),
    )


def _items(work: Draft, options: ReadOptions, others: list[Dataset]) -> Grid | None:
    """The table chosen for the items, or one that seems theirs and is not the only other."""
    if options.kind not in (None, Kind.TWO_MODE):
        return None
    if "items" in work.choices:
        tables = [table for table in others if table.title == work.choices["items"]]
    else:
        tables = [t for t in others if seems_items(t) and t.title != work.choices.get("nodes")]
        tables = tables if len(others) > 1 or options.kind else []
    return next((table for table in tables if isinstance(table, Grid)), None)


def _read(work: Draft, options: ReadOptions, reading: Reading) -> Source:
    files = {file.name: file for file in documents(work)}
    reading.datasets = [
        dataset for file in files.values() for dataset in _datasets(work, file, options, None)
    ]
    by_title = {dataset.title: dataset for dataset in reading.datasets}
    possible = [dataset for dataset in reading.datasets if not seems_items(dataset)]
    edges = by_title.get(work.choices.get("edges", NONE)) or choose_edges(
        possible if len(possible) > 1 else reading.datasets, options.sheet
    )
    reading.edges = edges
    items = reading.items = _items(work, options, [d for d in reading.datasets if d is not edges])
    chosen = by_title.get(work.choices.get("nodes", NONE))
    if isinstance(chosen, Grid) and chosen is not edges:
        reading.nodes = chosen
    elif work.choices.get("nodes") != NONE:
        reading.nodes = choose_nodes(
            [d for d in reading.datasets if d is not items],
            edges,
            options.nodes_sheet,
            is_required=False,
        )
    nodes = reading.nodes

    def member(dataset: Dataset) -> str | None:
        return dataset.member if sum(d.name == dataset.name for d in reading.datasets) > 1 else None

    no_nodes = NONE if member(edges) else None
    options = replace(
        options, sheet=member(edges), nodes_sheet=member(nodes) if nodes else no_nodes
    )
    nodes_file = nodes.name if nodes and nodes.name != edges.name else None
    datasets = _datasets(work, files[edges.name], options, options.skip_rows)
    # A sheet called `items` beside the edges is found as it is on the command line.
    is_found = items is None or (
        items.name == edges.name and items is choose_items(datasets, edges)
    )
    items_file = None if is_found or items is None else items.name
    inputs = Inputs(
        lambda *_: datasets,
        partial(_datasets, work, files[nodes_file]) if nodes_file else None,
        (lambda *_: [items]) if items and items_file else None,
    )
    reading.findings = Findings(Plan(options))
    raw, options = read_listing(inputs, reading.findings), reading.plan.options
    used = {edges.name, nodes_file, items_file}
    unused = tuple(doubt(Note("Did not use {}.", name)) for name in files if name not in used)
    raw = replace(raw, notes=(*unused, *raw.notes))
    return Source(raw=raw, name=edges.name, nodes=nodes_file, items=items_file, options=options)


def read(work: Draft) -> Reading:
    def answered(more: Mapping[str, Any]) -> Preview:
        source = _read(work, _options(work).answered(more), Reading())
        return preview(source.raw, source.options)

    def attempt() -> Reading:
        reading = Reading()
        try:
            reading.source = _read(work, _options(work), reading)
        except Question as question:
            reading.problem = question.tried(answered)._note
        except FairvizError as error:
            reading.problem = error._note
        return reading

    inputs = [work.choices.get(name) for name in (*_OPTIONS, "weight", "edges", "nodes", "items")]
    return work.remember("reading", inputs, attempt)
