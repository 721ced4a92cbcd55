"""The GRAPH argument and the reading options that every command shares."""

import functools
import re
import sys
from collections.abc import Callable
from dataclasses import fields, replace
from typing import Any

import click
from click.core import ParameterSource

from fairviz.cli.help import Topic, file_under
from fairviz.cli.output import print_notes
from fairviz.cli.study_input import given_study
from fairviz.graph import Graph
from fairviz.io import Document, ReadOptions
from fairviz.io.cleaning.bands import parse_cuts
from fairviz.io.cleaning.times import DATE_ORDERS
from fairviz.io.limits import LIMITS
from fairviz.io.option_words import command_words
from fairviz.io.options import DECIMALS, KINDS, LAYOUTS
from fairviz.io.plan import Plan
from fairviz.io.study_names import graph_words
from fairviz.loading import load_planned
from fairviz.notes import TERMINAL, doubt, render, routine_among

_WORDS, _PLAN = "fairviz.command_words", "fairviz.plan"


def _pairs(convert: Callable[[str], Any]) -> Callable[..., dict[str, Any]]:
    """A callback that reads each `NAME=VALUE`; a `=` in the name is written `\\=`."""

    def read(_: click.Context, option: click.Option, texts: tuple[str, ...]) -> dict[str, Any]:
        pairs = {}
        for text in texts:
            match = re.fullmatch(r"(?s)((?:[^\\=]|\\.)+)=(.+)", text)
            try:
                if match is None:
                    raise ValueError(text)
                pairs[re.sub(r"\\([\\=])", r"\1", match[1])] = convert(match[2])
            except ValueError:
                raise click.BadParameter(f"write {text!r} as {option.metavar}.") from None
        return pairs

    return read


def _column(*names: str, help: str) -> Any:
    return click.option(*names, metavar="COLUMN", help=help)


_COUNT: dict[str, Any] = {"type": click.IntRange(min=0), "metavar": "N"}
_PARAMETERS = (
    click.argument("graph"),
    click.option("--nodes", metavar="FILE", help="The table of nodes, or a Pajek partition."),
    click.option("--kind", type=click.Choice(KINDS),
                 help="Links are mutual, the source follows the target, or people have items."),
    click.option("--items", metavar="FILE", help="The table of a two-mode graph's items."),
    _column("--item-group", help="Its column with the items' groups, or 'none'."),
    _column("--item-category", help="Its column with their categories, or 'none'."),
    click.option("--group", metavar="COLUMN", multiple=True,
                 help="The column with the groups. Repeat it for an intersection."),
    _column("--id", help="The node table's column of ids, several such as id,email, or 'rows' if "
            "the edges count its rows."),
    click.option("--id-offset", type=int, metavar="N",
                 help="Add N to the node table's ids: 1 if it counts from 0 and the edges from 1."),
    click.option("--node-key", metavar="NAME",
                 help="What that table calls a network's nodes by: id, label, from-1 or from-0."),
    click.option("--loose-ids/--no-loose-ids", default=None,
                 help="Whether ids match despite letter case, spaces and leading zeros."),
    _column("--source", "source_column",
            help="The column with one end of each edge, or with a matrix's row labels."),
    _column("--target", "target_column",
            help="The column with the other end. For lists, several parted by commas."),
    click.option("--transpose/--no-transpose", default=None,
                 help="Whether to turn each edge round, as when people are a matrix's columns."),
    click.option("--only", metavar="COLUMN=VALUE",
                 help="Read only these rows, or with != all others; or 'all'."),
    _column("--weight", help="The column of weights, or 'rows' to count a pair's rows."),
    click.option("--no-weights", is_flag=True, help="Count every edge as 1."),
    _column("--time", help="The column of numbers or dates. Each link keeps its first time."),
    click.option("--date-order", type=click.Choice(DATE_ORDERS),
                 help="How to read a date such as 3/4/24."),
    _column("--linked", help="The column that says which rows are links, or 'none' if all are."),
    _column("--source-group", help="The edge table's column with the source's group."),
    _column("--target-group", help="The edge table's column with the target's group."),
    click.option("--bands", metavar="COLUMN=N", multiple=True, callback=_pairs(int),
                 help="Cut a numeric column into N bands of about equal size."),
    click.option("--cuts", metavar="COLUMN=A,B", multiple=True, callback=_pairs(parse_cuts),
                 help="Cut a numeric column into bands that start at these values."),
    click.option("--merge", metavar="GROUP=NEW", multiple=True, callback=_pairs(str),
                 help="Rename a group. Groups with the same new name become one."),
    click.option("--merge-below", default=0, **_COUNT,
                 help="Merge the groups of fewer than N nodes into 'other'."),
    click.option("--keep-unknown", is_flag=True, help="Keep nodes with no group, as 'unknown'."),
    click.option("--missing", metavar="TEXT", multiple=True,
                 help="A value that means no group, in place of NA, null and the like."),
    click.option("--layout", type=click.Choice(LAYOUTS), help="What the rows of the table are."),
    click.option("--sheet", metavar="NAME", help="The sheet, or file in a zip, with the edges."),
    click.option("--nodes-sheet", metavar="NAME", help="The one with the nodes."),
    click.option("--header/--no-header", default=None, help="Whether the edges have a header."),
    click.option("--nodes-header/--no-nodes-header", default=None, help="The same for the nodes."),
    click.option("--skip-rows", **_COUNT, help="How many rows come before the table of edges."),
    click.option("--nodes-skip-rows", **_COUNT, help="The same for the nodes."),
    click.option("--separator", metavar="TEXT",
                 help="What parts the cells: comma, semicolon, tab, bar, space, or text like ::."),
    click.option("--decimal", type=click.Choice([*DECIMALS, *DECIMALS.values()]),
                 metavar="[point|comma]", help="The decimal mark."),
    click.option("--encoding", metavar="NAME", help="The encoding of text, such as cp1251."),
    click.option("--graph-only", is_flag=True,
                 help="Of a study file, take the graph and not the settings or results."),
)  # fmt: skip


def _take_options(given: dict[str, Any]) -> ReadOptions:
    values = {field.name: given.pop(field.name) for field in fields(ReadOptions)}
    if given.pop("no_weights"):
        if values["weight"] is not None:
            raise click.UsageError("Give --weight or --no-weights, not both.")
        values["weight"] = False
    values["bands"] |= given.pop("cuts")
    values["missing"] = values["missing"] or None
    return ReadOptions(**values)


def graph_input(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add GRAPH and the reading options to a command, which gets the keyword `graph: Graph`."""

    @functools.wraps(command)
    def with_graph(
        *arguments: Any, graph: str, nodes: str | None, items: str | None, **given: Any
    ) -> Any:
        options = _take_options(given)
        del given["graph_only"]
        saved = given_study()
        source: str | Document | Graph = saved.graph if saved else graph
        if graph == "-":
            source = Document("standard input", sys.stdin.buffer.read(LIMITS["bytes"] + 1))
        test = given.pop("test", None)
        loaded, plan = load_planned(source, nodes, options, items, test)
        words = graph_words(command_words(graph, nodes, plan.options, items, test))
        click.get_current_context().meta.update({_WORDS: words, _PLAN: plan})
        print_notes(routine_among(loaded.notes))
        for note in loaded.doubts:
            click.echo(render(doubt(note), TERMINAL), err=True)
        if "split" in click.get_current_context().params:
            from fairviz.run.holdout import suited  # late, as `inspect` needs no model
            from fairviz.run.settings import GIVEN

            origin = click.get_current_context().get_parameter_source("split")
            if origin is not ParameterSource.DEFAULT and given["settings"].split != GIVEN:
                if test is not None:
                    raise click.UsageError("Give --split or --test, not both.")
                loaded = replace(loaded, _test=None)  # those of a study
            given["settings"] = suited(loaded, given["settings"])
        return command(*arguments, graph=loaded, **given)

    for parameter in reversed(_PARAMETERS):
        with_graph = parameter(with_graph)
    return file_under(Topic.READING, with_graph)


def reading_words() -> tuple[str, ...]:
    """Inside a `@graph_input` command: GRAPH and the options of its plan."""
    words: tuple[str, ...] = click.get_current_context().meta[_WORDS]
    return words


def reading_plan() -> Plan[ReadOptions]:
    plan: Plan[ReadOptions] = click.get_current_context().meta[_PLAN]
    return plan
