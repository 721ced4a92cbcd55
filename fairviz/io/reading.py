"""Files to a graph."""

import csv
from pathlib import Path

from fairviz.graph import Graph
from fairviz.graph.build import build_graph
from fairviz.graph.networkx_bridge import raw_from_networkx
from fairviz.graph.records import Records
from fairviz.io.options import ReadOptions


def read_graph(
    source: str | Path, *, nodes: str | Path | None = None, options: ReadOptions | None = None
) -> Graph:
    """Read a GML file, or an edge table with a node table."""
    import networkx as nx

    options, path = options or ReadOptions(), Path(source)
    if nodes is None:
        return build_graph(raw_from_networkx(nx.read_gml(path, label=None)), options)
    records = Records(path.name)
    for row in csv.DictReader(Path(nodes).read_text().splitlines()):
        records.add_node(row.pop("id"), row)
    for row in csv.DictReader(path.read_text().splitlines()):
        records.add_edge(row.pop("source"), row.pop("target"), row)
    return build_graph(records.finish(), options)
