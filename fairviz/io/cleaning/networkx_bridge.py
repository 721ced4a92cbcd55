"""Reading a networkx graph."""

from collections.abc import Mapping
from typing import Any

from fairviz.errors import FairvizError
from fairviz.io.cleaning.marks import with_marks
from fairviz.io.cleaning.names import as_text
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.cleaning.records import Records
from fairviz.io.limits import check_limit
from fairviz.wording import quoted


def _as_texts(values: Mapping[Any, Any]) -> dict[str, str]:
    return {as_text(name): as_text(value) for name, value in values.items()}


def raw_from_networkx(network: Any) -> RawGraph:
    """The listing of a networkx graph of any of the four classes."""
    records = Records(as_text(network.name) or "networkx graph")
    check_limit("nodes", len(network), records.name)
    ids = {}
    for node, values in network.nodes(data=True):
        ids[node] = as_text(node)
        if ids[node] in records.positions:
            raise FairvizError(
                f"{records.name}: two nodes are both {quoted(ids[node])} as text. Rename one."
            )
        records.add_node(ids[node], _as_texts(values))
    directed = network.is_directed()
    for source, target, values in network.edges(data=True):
        records.add_edge(ids[source], ids[target], _as_texts(values), directed=directed)
    return with_marks(records.finish(), _as_texts(network.graph))
