"""Reading a visitor's files under their choices, by the same steps as the command line."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from fairviz.errors import FairvizError
from fairviz.graph.kinds import Kind
from fairviz.io import ReadOptions
from fairviz.io.cleaning.grouping import Grouping
from fairviz.io.listing import NO_LINKS, Findings
from fairviz.io.network import Dataset, Network
from fairviz.io.plan import Plan
from fairviz.io.question import Preview, Question
from fairviz.io.reading import Inputs, choose_tables, preview, read_listing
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
    findings: Findings = field(default_factory=lambda: Findings(Plan(ReadOptions())))
    source: Source | None = None
    problem: str = ""

    @property
    def edges(self) -> Dataset | None:
        return self.findings.edges

    @property
    def nodes(self) -> Grid | None:
        return self.findings.nodes

    @property
    def items(self) -> Grid | None:
        return self.findings.items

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


def _read(work: Draft, options: ReadOptions, reading: Reading) -> Source:
    files = {file.name: file for file in file_set.documents(work)}
    reading.datasets = [
        dataset for file in files.values() for dataset in file_set.datasets(work, file, options)
    ]
    # The files have no roles yet, so all their tables are candidates for each.
    found = reading.findings = Findings(Plan(options))
    chosen = work.choices.get("items")
    of_items = None if chosen is None else [d for d in reading.datasets if d.title == chosen]
    edges = choose_tables(found, reading.datasets, None, of_items)
    nodes, items = found.nodes, found.items

    def member(dataset: Dataset) -> str | None:
        return dataset.member if sum(d.name == dataset.name for d in reading.datasets) > 1 else None

    no_nodes = NONE if member(edges) else None
    options = replace(
        options, sheet=member(edges), nodes_sheet=member(nodes) if nodes else no_nodes
    )
    nodes_file = nodes.name if nodes and nodes.name != edges.name else None
    # A sheet of items beside the edges is found again, as it is on the command line.
    items_file = items.name if items and (chosen or items.name != edges.name) else None
    inputs = Inputs(
        partial(file_set.datasets, work, files[edges.name]),
        partial(file_set.datasets, work, files[nodes_file]) if nodes_file else None,
        (lambda *_: [items]) if items and items_file else None,
    )
    found.plan = Plan(options)
    raw, options = read_listing(inputs, found), found.plan.options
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
