"""Write graphs and tables as files that other tools open."""

from fairviz.io.export.frames import TABLE_FORMATS, table_bytes, write_table
from fairviz.io.export.graph_tables import group_names
from fairviz.io.export.registry import FORMATS, Format, format_of, graph_bytes, write_graph

__all__ = [
    "FORMATS",
    "TABLE_FORMATS",
    "Format",
    "format_of",
    "graph_bytes",
    "group_names",
    "table_bytes",
    "write_graph",
    "write_table",
]
