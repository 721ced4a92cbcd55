"""To and from networkx."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fairviz.errors import FairvizError
from fairviz.graph.model import Graph
from fairviz.graph.views import edge_list
from fairviz.io.cleaning.names import as_text
from fairviz.io.cleaning.raw import RawGraph
from fairviz.io.cleaning.records import Records
from fairviz.io.limits import check_limit
from fairviz.wording import quoted


def _as_texts(values: Mapping[Any, Any]) -> dict[str, str]:
    return {as_text(name): as_text(value) for name, value in values.items()}


def raw_from_networkx(network: Any, *, weight: str | bool | None = None) -> RawGraph:
    """The listing of a networkx graph of any of the four classes."""
    import networkx as nx

    if not isinstance(network, nx.Graph):
        raise FairvizError(
            f"Expected a networkx graph, not {type(network).__name__}. "
            "For files, data frames and matrices, use fairviz.load."
        )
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
    raw = records.finish(weight=weight)
    return replace(raw, default_group=as_text(network.graph.get("group_by")) or None)


def to_networkx(graph: Graph) -> Any:
    """An undirected networkx graph with the ids as nodes; missing values are left out."""
    import networkx as nx

    network = nx.Graph(name=graph.name, group_by=graph.group_by)
    for at, node in enumerate(graph.ids):
        values = {name: column[at] for name, column in graph.attributes.items() if column[at]}
        values[graph.group_by] = graph.groups[graph.membership[at]]
        network.add_nodes_from([(node, values)])
    pairs, weights = edge_list(graph.adjacency)
    for at, (source, target) in enumerate(pairs.tolist()):
        values = {name: column[at] for name, column in graph.edge_attributes.items() if column[at]}
        edge = (graph.ids[source], graph.ids[target], {**values, "weight": float(weights[at])})
        network.add_edges_from([edge])
    return network
