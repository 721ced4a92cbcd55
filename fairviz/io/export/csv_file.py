"""CSV in UTF-8, with commas and a decimal point."""

import re
from itertools import chain

from fairviz.io.export.formula import guard
from fairviz.io.export.graph_tables import GraphTables
from fairviz.io.export.table import Table, encode_lines

# More than the csv module quotes: also what a reader could take for another separator, for
# padding or for a comment.
_NEEDS_QUOTES = re.compile(r'[,;|"\t\r\n]|^[\s#%]|\s$')


def encode_table(table: Table) -> bytes:
    rows = chain([map(_field, table.names)], table.text_rows(_field))
    # A lone empty cell is quoted, since readers skip a blank line.
    return encode_lines(",".join(row) or '""' for row in rows)


def encode_edges(tables: GraphTables) -> bytes:
    return encode_table(tables.edge_sheet())


def encode_nodes(tables: GraphTables) -> dict[str, bytes]:
    """The files that go beside the edges, by their suffix."""
    return {f".{name}.csv": encode_table(table) for name, table in tables.node_sheets().items()}


def _field(text: str) -> str:
    text = guard(text)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
