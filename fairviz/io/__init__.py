"""Reading the files that people have.

    read_graph("edges.csv", nodes="people.csv", options=ReadOptions(group=("gender",)))

A file is a path, or a `Document(name, content)` for bytes that are already in memory; only a path
reaches the file system. A document is unpacked (`documents`), decoded (`decoding`) and split into
tables and networks (`datasets`). `guessing` fills in a `Plan`, by which those become one `RawGraph`
(`tables`, `formats`). `checks` looks for signs of a misreading, and `cleaning.build` cleans it.
"""

from fairviz.io.documents import Document
from fairviz.io.options import ReadOptions
from fairviz.io.reading import read_graph

__all__ = ["Document", "ReadOptions", "read_graph"]
