"""Finding nodes by id or label."""

import unicodedata

from fairviz.graph import Graph
from fairviz.graph.views import display_names, positions


def _folded(text: str) -> str:
    """Without case and accents."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return text.casefold()


class Directory:
    """A graph's nodes by what people call them. Items have names here, but are not found."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.names = display_names(graph)
        self.positions = positions(graph)[0]
        self._keys = [
            (_folded(node), _folded(self.names[at])) for node, at in self.positions.items()
        ]

    def title(self, node: int) -> str:
        """The label with the id, since two nodes may share a label."""
        name, node_id = self.names[node], self.graph.ids[node]
        return name if name == node_id else f"{name} ({node_id})"

    def group(self, node: int) -> str:
        return self.graph.all_groups[self.graph.membership[node]]

    def find(self, text: str, *, limit: int) -> tuple[list[int], int]:
        """The best nodes and the number of all that hold `text`: equal, then starting with it."""
        wanted = _folded(text.strip())
        if not wanted:
            return [], 0
        exact = self.positions.get(text, self.positions.get(text.strip()))
        ranks = [
            (node != exact, wanted not in keys, not any(k.startswith(wanted) for k in keys), node)
            for node, keys in enumerate(self._keys)
            if wanted in keys[0] or wanted in keys[1]
        ]
        return [rank[-1] for rank in sorted(ranks)[:limit]], len(ranks)
