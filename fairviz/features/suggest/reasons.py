"""A short reason for each suggestion.

A reason is a fact about the graph's own links, so it holds whatever the model and the fix. It is
not the model's working, and it never cites a link that a fix added or anybody's group.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from fairviz.cancel import checkpoint
from fairviz.graph import Graph, Kind
from fairviz.graph.views import display_names
from fairviz.models.candidates import is_among
from fairviz.wording import counted

_PAIRS_AT_ONCE = 2_000
_MOST_NAMED = 3


def _between(graph: Graph, pairs: np.ndarray) -> Iterator[tuple[int, np.ndarray, np.ndarray]]:
    """For each row, the owner's own links that lead on to the target, and in how many ways."""
    links = sparse.csr_array(graph.adjacency > 0).astype(np.int64)
    incoming, order = sparse.csr_array(links.T), np.argsort(pairs[:, 1], kind="stable")
    for rows in np.split(order, range(_PAIRS_AT_ONCE, len(order), _PAIRS_AT_ONCE)):
        checkpoint()
        targets, target = np.unique(pairs[rows, 1], return_inverse=True)
        # An item leads to another through the people who have both.
        leads = incoming[targets] @ links if graph.kind.has_items else incoming[targets]
        shared = sparse.csr_array(links[pairs[rows, 0]].multiply(leads[target])).sorted_indices()
        for row, start, end in zip(rows, shared.indptr, shared.indptr[1:], strict=False):
            yield row, shared.indices[start:end], shared.data[start:end]


def reasons(graph: Graph, pairs: np.ndarray) -> list[str]:
    """For (P, 2) rows of an owner and a node in its list. "You" is the owner."""
    names, texts = display_names(graph), [""] * len(pairs)
    known_by = np.bincount(graph.adjacency.indices, minlength=graph.node_count)
    follows_owner = is_among(pairs[:, ::-1], np.column_stack(graph.adjacency.nonzero()))
    for row, nodes, ways in _between(graph, pairs):
        known, more = int(known_by[pairs[row, 1]]), len(nodes) - _MOST_NAMED
        some = ", ".join(names[at] for at in nodes[:_MOST_NAMED])
        some += f" and {more:,} more" if more > 0 else ""
        if not known and not follows_owner[row]:
            texts[row] = "No followers yet" if graph.kind is Kind.DIRECTED else "No links yet"
        elif graph.kind.has_items:
            texts[row] = f"Chosen by {counted(known, 'person', 'people')}"
            if len(nodes):
                item = names[nodes[ways.argmax()]]
                texts[row] += f", of whom {ways.max():,} also chose {item}, as you did"
        elif graph.kind is Kind.DIRECTED:
            text = f"Followed by {len(nodes):,} whom you follow: {some}" if len(nodes) else ""
            text = ". ".join(filter(None, ["Follows you" if follows_owner[row] else "", text]))
            texts[row] = text or f"Has {counted(known, 'follower')}"
        elif len(nodes):
            texts[row] = f"{counted(len(nodes), 'contact')} in common: {some}"
        else:
            texts[row] = f"Has {counted(known, 'contact')}, none in common"
    return texts
