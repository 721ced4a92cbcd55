"""Reading the files that people have.

    read_graph("edges.csv", nodes="people.csv", options=ReadOptions(group=("gender",)))

A file is a path, or a `Document(name, content)` for bytes that are already in memory.
"""

from fairviz.io.options import ReadOptions
from fairviz.io.reading import read_graph

__all__ = ["ReadOptions", "read_graph"]
