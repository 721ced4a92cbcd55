"""`load`: any source to a graph."""

from pathlib import Path
from typing import Any

from fairviz.graph import Graph
from fairviz.graph.grouping import as_columns
from fairviz.io import ReadOptions, read_graph


def load(source: Any, *, nodes: Any = None, group: Any = None) -> Graph:
    """Read a graph from a file, a sample's name or a networkx graph."""
    if not isinstance(source, str | Path):
        return Graph.from_networkx(source, group=group)
    if not Path(source).exists():
        from fairviz.samples import load_sample

        return load_sample(str(source))
    return read_graph(source, nodes=nodes, options=ReadOptions(group=as_columns(group)))
