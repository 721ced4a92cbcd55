"""`fairviz inspect`: how the input was read."""

import json
import math

import click

from fairviz.cli.graph_input import graph_input
from fairviz.graph import Graph
from fairviz.io.summary import mixing_shares, summarise


def _printable(text: str) -> str:
    """Users' text without the control characters that a terminal would obey."""
    return text if text.isprintable() else repr(text)


def _report(graph: Graph) -> list[str]:
    summary = summarise(graph)
    assortativity = "undefined" if graph.assortativity is None else f"{graph.assortativity:.3f}"
    lines = [
        _printable(graph.name),
        f"  nodes          {summary['nodes']:,} ({summary['isolated']:,} isolated)",
        f"  edges          {summary['edges']:,} (total weight {summary['total_weight']:,.10g})",
        f"  assortativity  {assortativity} (0: links ignore groups, 1: they never cross them)",
        f"  attributes     {', '.join(map(_printable, graph.attributes))}",
        "",
    ]
    title, names = _printable(graph.group_by), list(map(_printable, graph.groups))
    width = max(map(len, [title, *names]))
    lines.append(f"  {title:<{width}}      nodes   share  links inside")
    inside = mixing_shares(graph).diagonal()
    for name, (group, size), own in zip(names, graph.group_sizes.items(), inside, strict=True):
        share = "no links" if math.isnan(own) else f"{own:.1%}"
        flag = "  tiny: see --merge" if group in summary["tiny_groups"] else ""
        lines.append(
            f"  {name:<{width}}  {size:>9,}  {size / graph.node_count:>6.1%}  {share:>12}{flag}"
        )
    for heading, sentences in (("Read as", graph.examples), ("To check", graph.doubts)):
        if sentences:
            lines += ["", f"  {heading}", *(f"    {_printable(text)}" for text in sentences)]
    return lines


@click.command()
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
@graph_input
def inspect(graph: Graph, as_json: bool) -> None:
    """Say how GRAPH was read: its size, its groups, a few of its rows, and any doubts.

    GRAPH is a file, a sample's name, or - for standard input.
    """
    click.echo(json.dumps(summarise(graph), indent=2) if as_json else "\n".join(_report(graph)))
