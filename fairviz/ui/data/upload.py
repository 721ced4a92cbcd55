"""Reading a visitor's files under their choices, by the same steps as the command line."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from fairviz.errors import FairvizError
from fairviz.graph.kinds import Kind
from fairviz.io import ReadOptions
from fairviz.io.cleaning.grouping import Grouping
from fairviz.io.datasets import choose_edges, choose_items, choose_nodes, seems_items
from fairviz.io.listing import NO_LINKS, Findings
from fairviz.io.network import Dataset, Network
from fairviz.io.plan import Plan
from fairviz.io.question import Preview, Question
from fairviz.io.reading import Inputs, preview, read_listing
from fairviz.io.tables.table import Grid
from fairviz.notes import Note, Remedy, as_note, doubt
from fairviz.ui.data import file_set
from fairviz.ui.data.draft import Draft, Source
from fairviz.ui.data.file_set import OF_LINKS, OF_NODES, OF_TEXT

# As the table of nodes or of items: there is none.
NONE = ""
CHOICES = ("kind", *OF_LINKS, *OF_NODES, *OF_TEXT)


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
    """`roster` is a group that was given as an answer, which the reading itself needs."""
    given = {name: work.choices.get(name) for name in CHOICES if name != "items"}
    given = {n: value for n, value in given.items() if value != "" or n == "nodes_sheet"}
    given["group"] = given.pop("roster", None)
    return ReadOptions().answered(given)


def _items(work: Draft, options: ReadOptions, others: list[Dataset]) -> Grid | None:
    """The table chosen for the items, or one that seems theirs and is not the only other."""
    if options.kind not in (None, Kind.TWO_MODE):
        return None
    if "items" in work.choices:
        tables = [table for table in others if table.title == work.choices["items"]]
    else:
        tables = [t for t in others if seems_items(t) and t.title != options.nodes_sheet]
        tables = tables if len(others) > 1 or options.kind else []
    return next((table for table in tables if isinstance(table, Grid)), None)


def _read(work: Draft, options: ReadOptions, reading: Reading) -> Source:
    files = {file.name: file for file in file_set.documents(work)}
    reading.datasets = [
        dataset for file in files.values() for dataset in file_set.datasets(work, file, options)
    ]
    by_title = {dataset.title: dataset for dataset in reading.datasets}
    possible = [dataset for dataset in reading.datasets if not seems_items(dataset)]
    edges = by_title.get(options.sheet or NONE) or choose_edges(
        possible if len(possible) > 1 else reading.datasets, options.sheet
    )
    reading.edges = edges
    items = reading.items = _items(work, options, [d for d in reading.datasets if d is not edges])
    chosen = by_title.get(options.nodes_sheet or NONE)
    if isinstance(chosen, Grid) and chosen is not edges:
        reading.nodes = chosen
    else:
        reading.nodes = choose_nodes(
            [d for d in reading.datasets if d is not items],
            edges,
            None if chosen else options.nodes_sheet,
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
    datasets = file_set.datasets(work, files[edges.name], options, options.skip_rows)
    # A sheet called `items` beside the edges is found as it is on the command line.
    is_found = items is None or (
        items.name == edges.name and items is choose_items(datasets, edges)
    )
    items_file = None if is_found or items is None else items.name
    inputs = Inputs(
        lambda *_: datasets,
        partial(file_set.datasets, work, files[nodes_file]) if nodes_file else None,
        (lambda *_: [items]) if items and items_file else None,
    )
    reading.findings = Findings(Plan(options))
    raw, options = read_listing(inputs, reading.findings), reading.plan.options
    used = {edges.name, nodes_file, items_file}
    remedy = Remedy("To choose the tables, set {sheet} and {nodes_sheet}.")
    unused = [doubt(Note("Did not use {}. {}", name, remedy)) for name in files if name not in used]
    raw = replace(raw, notes=(*unused, *raw.notes))
    return Source(raw=raw, name=edges.name, nodes=nodes_file, items=items_file, options=options)


def tried(work: Draft, question: Question, *, needs_groups: bool = False) -> str:
    """The question with the answers that work, counted under the grouping that is chosen."""

    def answered(more: Mapping[str, Any]) -> Preview:
        source = _read(work, _options(work).answered(more), Reading())
        grouping = work.choices.get("grouping") or Grouping(group=source.options.group)
        options = replace(source.options, **vars(grouping)).answered(more)
        return preview(source.raw, options, needs_groups=needs_groups)

    return question.tried(answered)._note


def take(work: Draft, answer: Mapping[str, Any], *, has_attributes: bool) -> None:
    work.choices |= answer
    if "group" in answer and not has_attributes:
        work.choices["roster"] = answer["group"]


def read(work: Draft) -> Reading:
    def attempt() -> Reading:
        reading = Reading()
        try:
            reading.source = _read(work, _options(work), reading)
        except Question as question:
            reading.problem = tried(work, question)
        except FairvizError as error:
            reading.problem = problem = as_note(error._note)
            if problem.code == NO_LINKS:
                remedy = "Upload them too, as a table with a header such as source,target."
                reading.problem = Note.joined([problem.cause, Remedy(remedy)])
        return reading

    reading = work.remember("reading", [work.choices.get(name) for name in CHOICES], attempt)
    edges, nodes = reading.edges, reading.nodes
    # What `file_set` needs to know when the next file comes.
    work.choices["links file"] = edges.name if edges else None
    work.choices["is whole"] = bool(reading.source and reading.source.raw.attributes)
    is_refused = reading.problem and file_set.is_final(reading.problem)
    if is_refused and isinstance(edges, Network) and nodes is None:
        work.choices["refused"] = edges.name
    return reading
