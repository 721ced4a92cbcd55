"""Write graphs and tables as files that other tools open."""

from fairviz.io.export.frames import TABLE_FORMATS, check_rows, table_bytes, write_table
from fairviz.io.export.graph_tables import group_names
from fairviz.io.export.registry import FORMATS, Format, graph_bytes, graph_paths, write_graph

__all__ = [
    "FORMATS",
    "TABLE_FORMATS",
    "Format",
    "check_rows",
    "graph_bytes",
    "graph_paths",
    "group_names",
    "table_bytes",
    "write_graph",
    "write_table",
]
