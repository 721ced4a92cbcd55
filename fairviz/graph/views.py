"""Parts of a graph in the shapes that other layers need."""

import numpy as np
from scipy import sparse

from fairviz.graph.model import Graph

_LABEL_COLUMNS = ("label", "name")


def edge_list(adjacency: sparse.csr_array) -> tuple[np.ndarray, np.ndarray]:
    """Each edge once, in canonical order: (E, 2) node positions and (E,) weights."""
    upper = sparse.triu(adjacency, k=1, format="csr")
    upper.sort_indices()
    upper = upper.tocoo()
    return np.column_stack([upper.row, upper.col]).astype(np.int64), upper.data


def from_edge_list(pairs: np.ndarray, weights: np.ndarray, node_count: int) -> sparse.csr_array:
    """The symmetric matrix of edges that are each listed once."""
    half = sparse.coo_array((weights, (pairs[:, 0], pairs[:, 1])), shape=(node_count, node_count))
    return sparse.csr_array(half + half.T)


def linked_nodes(adjacency: sparse.csr_array) -> np.ndarray:
    """Positions of the nodes that have at least one edge."""
    return np.flatnonzero(np.diff(adjacency.indptr))


def display_names(graph: Graph) -> list[str]:
    """What to call each node on a page: its label or name if it has one, or else its id."""
    columns = {name.casefold(): values for name, values in graph.attributes.items()}
    labels = next((columns[name] for name in _LABEL_COLUMNS if name in columns), graph.ids)
    return [label or node for label, node in zip(labels, graph.ids, strict=True)]
