"""GEXF 1.2, which old and new versions of Gephi and networkx all read."""

import json
from collections.abc import Iterator, Sequence

from fairviz.io.export.graph_tables import GraphTables
from fairviz.io.export.table import Table, encode_lines
from fairviz.io.export.xml_text import DECLARATION, column_type, escape


def encode(tables: GraphTables) -> bytes:
    return encode_lines(_lines(tables))


def _lines(tables: GraphTables) -> Iterator[str]:
    nodes, edges = tables.network()
    node_columns = _declared(nodes, ("id", "label"))
    edge_columns = _declared(edges, ("source", "target", "weight", "label"))
    yield DECLARATION
    yield '<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">'
    if meta := "".join(_meta(tables)):
        yield f"<meta>{meta}</meta>"
    yield f'<graph defaultedgetype="{tables.direction}" mode="static">'
    yield from _attributes("node", nodes, node_columns)
    yield from _attributes("edge", edges, edge_columns)
    yield "<nodes>"
    for row in nodes.text_rows(escape):
        yield f'<node id="{row[0]}"{_label(nodes, row)}>{_values(row, node_columns)}</node>'
    yield "</nodes>"
    yield "<edges>"
    for number, row in enumerate(edges.text_rows(escape)):
        yield (
            f'<edge id="{number}" source="{row[0]}" target="{row[1]}" weight="{row[2]}"'
            f"{_label(edges, row)}>{_values(row, edge_columns)}</edge>"
        )
    yield "</edges>"
    yield "</graph>"
    yield "</gexf>"


def _meta(tables: GraphTables) -> Iterator[str]:
    if tables.description:
        yield f"<description>{escape(tables.description)}</description>"
    if tables.graph_attributes:  # GEXF has no place of its own for them
        yield f"<keywords>{json.dumps(tables.graph_attributes)}</keywords>"


def _declared(table: Table, built_in: tuple[str, ...]) -> list[int]:
    """The columns for which GEXF has no place of its own."""
    return [column for column, name in enumerate(table.names) if name not in built_in]


def _attributes(owner: str, table: Table, columns: list[int]) -> Iterator[str]:
    yield f'<attributes class="{owner}" mode="static">'
    for column in columns:
        yield (
            f'<attribute id="{column}" title="{escape(table.names[column])}" '
            f'type="{column_type(table.columns[column])}"/>'
        )
    yield "</attributes>"


def _label(table: Table, row: Sequence[str]) -> str:
    label = row[table.names.index("label")] if "label" in table.names else ""
    return f' label="{label}"' if label else ""


def _values(row: Sequence[str], columns: list[int]) -> str:
    values = "".join(f'<attvalue for="{at}" value="{row[at]}"/>' for at in columns if row[at])
    return f"<attvalues>{values}</attvalues>"
