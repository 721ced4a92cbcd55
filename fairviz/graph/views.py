"""Parts of a graph in the shapes that other layers need."""

import numpy as np
from scipy import sparse

from fairviz.graph.kinds import Kind
from fairviz.graph.model import Graph

_LABEL_COLUMNS = ("label", "name")


def edge_list(
    adjacency: sparse.csr_array, kind: Kind = Kind.UNDIRECTED
) -> tuple[np.ndarray, np.ndarray]:
    """Each edge once, in canonical order: (E, 2) node positions and (E,) weights."""
    once = sparse.triu(adjacency, k=1, format="csr") if kind.is_symmetric else adjacency
    once = once.sorted_indices().tocoo()
    return np.column_stack([once.row, once.col]).astype(np.int64), once.data


def from_edge_list(
    pairs: np.ndarray, weights: np.ndarray, node_count: int, kind: Kind = Kind.UNDIRECTED
) -> sparse.csr_array:
    """The matrix of edges that are each listed once."""
    half = sparse.coo_array((weights, (pairs[:, 0], pairs[:, 1])), shape=(node_count, node_count))
    return sparse.csr_array(half + half.T if kind.is_symmetric else half)


def linked_nodes(adjacency: sparse.csr_array) -> np.ndarray:
    """Positions of the nodes that have a row: an edge, or an outgoing one. They get lists."""
    return np.flatnonzero(np.diff(adjacency.indptr))


def isolated_count(graph: Graph) -> int:
    """How many nodes have no edge in either direction."""
    return graph.node_count - len(
        np.union1d(linked_nodes(graph.adjacency), graph.adjacency.indices)
    )


def positions(graph: Graph) -> tuple[dict[str, int], dict[str, int]]:
    """By id, the position of a list's owner, and of a node in a list: person 2 is not item 2."""
    owners = {node: at for at, node in enumerate(graph.ids[: graph.first_item])}
    items = {node: at for at, node in enumerate(graph.ids[graph.first_item :], graph.first_item)}
    return owners, items if graph.kind.has_items else owners


def shown_groups(graph: Graph) -> dict[str, int]:
    """The groups of the nodes that lists hold, with the number that each has in `membership`."""
    first = len(graph.groups) if graph.kind.has_items else 0
    return {name: at for at, name in enumerate(graph.all_groups[first:], first)}


def display_names(graph: Graph) -> list[str]:
    """What to call each node on a page: its label or name if it has one, or else its id."""
    columns = {name.casefold(): values for name, values in graph.attributes.items()}
    labels = next((columns[name] for name in _LABEL_COLUMNS if name in columns), graph.ids)
    return [label or node for label, node in zip(labels, graph.ids, strict=True)]
