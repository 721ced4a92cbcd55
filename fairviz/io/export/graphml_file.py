"""GraphML."""

from collections.abc import Iterator

from fairviz.io.export.graph_tables import GraphTables
from fairviz.io.export.table import Table, encode_lines
from fairviz.io.export.xml_text import DECLARATION, column_type, escape


def encode(tables: GraphTables) -> bytes:
    return encode_lines(_lines(tables))


def _lines(tables: GraphTables) -> Iterator[str]:
    nodes, edges = tables.network()
    yield DECLARATION
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    if tables.description:
        yield f"<desc>{escape(tables.description)}</desc>"
    yield from _keys("node", nodes, skip=1)
    yield from _keys("edge", edges, skip=2)
    for name in tables.graph_attributes:
        yield f'<key id="{name}" for="graph" attr.name="{name}" attr.type="string"/>'
    yield f'<graph edgedefault="{tables.direction}">'
    for name, value in tables.graph_attributes.items():
        yield f'<data key="{name}">{value}</data>'
    for node, *values in nodes.text_rows(escape):
        yield f'<node id="{node}">{_data("n", values)}</node>'
    for source, target, *values in edges.text_rows(escape):
        yield f'<edge source="{source}" target="{target}">{_data("e", values)}</edge>'
    yield "</graph>"
    yield "</graphml>"


def _keys(owner: str, table: Table, *, skip: int) -> Iterator[str]:
    for number, name in enumerate(table.names[skip:]):
        yield (
            f'<key id="{owner[0]}{number}" for="{owner}" attr.name="{escape(name)}" '
            f'attr.type="{column_type(table.columns[skip + number])}"/>'
        )


def _data(prefix: str, values: list[str]) -> str:
    return "".join(
        f'<data key="{prefix}{number}">{value}</data>'
        for number, value in enumerate(values)
        if value
    )
