"""`fairviz inspect`: how the input was read."""

import math
import shlex
from typing import Any

import click

from fairviz.cli.graph_input import graph_input, reading_plan, reading_words
from fairviz.cli.help import READING, LongCommand
from fairviz.cli.output import print_json
from fairviz.graph import Graph
from fairviz.graph.history import spoken_time
from fairviz.io.summary import mixing_shares, summarise
from fairviz.notes import TERMINAL, Option, rendered


def _printable(text: str) -> str:
    """Users' text without the control characters that a terminal would obey."""
    return text if text.isprintable() else repr(text)


def _facts(graph: Graph, summary: dict[str, Any]) -> dict[str, str]:
    isolated = f"{summary['isolated']:,} isolated"
    edges = f"{summary['edges']:,} (total weight {summary['total_weight']:,.10g})"
    attributes = ", ".join(map(_printable, graph.attributes))
    if graph.kind.has_items:
        return {
            "kind": graph.kind,
            "nodes": f"{summary['people']:,} people and {summary['items']:,} items ({isolated})",
            "edges": edges,
            "categories": f"{summary['item_categories']:,}",
            "attributes": attributes,
        }
    assortativity = "undefined" if graph.assortativity is None else f"{graph.assortativity:.3f}"
    return {
        "kind": graph.kind,
        "nodes": f"{summary['nodes']:,} ({isolated})",
        "edges": edges,
        "assortativity": f"{assortativity} (0: links ignore groups, 1: they never cross them)",
        "attributes": attributes,
    }


def _group_table(title: str, unit: str, sizes: dict[str, int], ends: list[str]) -> list[str]:
    """`ends` closes each line, the heading first."""
    names = list(map(_printable, [title, *sizes]))
    width, total = max(map(len, names)), sum(sizes.values())
    cells = [f"{unit:>9}   share", *(f"{n:>9,}  {n / total:>6.1%}" for n in sizes.values())]
    return ["", *(f"  {a:<{width}}  {b}{c}" for a, b, c in zip(names, cells, ends, strict=True))]


def _report(graph: Graph) -> list[str]:
    summary = summarise(graph)
    lines = [_printable(graph.name)]
    facts = _facts(graph, summary)
    if (span := summary.get("times")) and span["first"]:
        facts["new links"] = f"from {spoken_time(span['first'])} to {spoken_time(span['last'])}"
    lines += [f"  {name:<13}  {value}" for name, value in facts.items()]
    ends = [
        "",
        *("  tiny: see --merge" if g in summary["tiny_groups"] else "" for g in graph.groups),
    ]
    if graph.kind.has_items:
        lines += _group_table(graph.group_by, "people", graph.group_sizes, ends)
    else:
        own = mixing_shares(graph).diagonal()
        inside = ["links inside", *("no links" if math.isnan(s) else f"{s:.1%}" for s in own)]
        ends = [f"  {share:>12}{end}" for share, end in zip(inside, ends, strict=True)]
        lines += _group_table(graph.group_by, "nodes", graph.group_sizes, ends)
    if sizes := summary.get("item_groups"):
        lines += _group_table(graph.item_group_by, "items", sizes, [""] * (len(sizes) + 1))
    for heading, sentences in (
        ("Read as", graph.examples),
        ("To check", rendered(graph.doubts, TERMINAL)),
    ):
        if sentences:
            lines += ["", f"  {heading}", *(f"    {_printable(text)}" for text in sentences)]
    return lines


def _plan_lines(plan: dict[str, Any]) -> list[str]:
    reasons: dict[str, list[str]] = {}
    for name, reason in reading_plan().reasons.items():
        value = plan["options"][name]["value"]
        words = Option(name, value[0] if isinstance(value, tuple) else value).words
        reasons.setdefault(reason, []).append(shlex.join(words))
    guesses = [f"{' '.join(options)}  ({reason})" for reason, options in reasons.items()]
    lines = ["", "  Guessed", *(f"    {_printable(text)}" for text in guesses)] if guesses else []
    return [*lines, "", "  To read it the same way again", f"    {_printable(plan['command'])}"]


@click.command(
    cls=LongCommand,
    common=(*READING, "--items", "--id", "--source", "--target", "--weight", "--sheet",
            "--merge", "--json"),
    examples=(
        "fairviz inspect workplace",
        "fairviz inspect edges.csv --nodes people.csv --group gender",
    ),
)  # fmt: skip
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
@graph_input
def inspect(graph: Graph, as_json: bool) -> None:
    """Say how GRAPH was read: its size, its groups, a few of its rows, and each guess.

    GRAPH is a file, a sample's name, or - for standard input.
    """
    command = shlex.join(["fairviz", "inspect", *reading_words()])
    plan = {"command": command, "options": reading_plan().as_data()}
    if as_json:
        print_json(summarise(graph) | {"plan": plan})
    else:
        click.echo("\n".join([*_report(graph), *_plan_lines(plan)]))
