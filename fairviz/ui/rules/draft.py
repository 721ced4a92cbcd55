"""A rule that is being put together, which is kept until it is added or the graph changes."""

from dataclasses import dataclass

import streamlit as st

from fairviz.graph import Graph
from fairviz.graph.model import canonical_key
from fairviz.models.columns import items_of, node_columns
from fairviz.models.eligibility.syntax import Column, Comparison, Values
from fairviz.ui import state

_MOST_VALUES = 200


@dataclass
class Draft:
    """The choices spell `text`, which can then be typed over. Only the text is ever added."""

    graph_token: str
    left: Column | None = None
    operator: str = "=="
    right: Column | Values | None = None
    text: str = ""

    def choose(self, part: str, chosen: Column | Values | str | None) -> None:
        setattr(self, part, chosen)
        if part == "left":
            self.right = None
        self.text = ""
        if self.left and self.right:
            # "Includes" asks for an entry of a list, which a rule puts the other way round.
            ends = (self.right, self.left) if "in" in self.operator else (self.left, self.right)
            self.text = str(Comparison(ends[0], self.operator, ends[1]))


def current() -> Draft:
    token, draft = state.visit().graph_token, st.session_state.get("rule-draft")
    if not isinstance(draft, Draft) or draft.graph_token != token:
        draft = st.session_state["rule-draft"] = Draft(token)
    return draft


def discard() -> None:
    del st.session_state["rule-draft"]


def columns(graph: Graph) -> dict[Column, tuple[str, ...]]:
    """Those that have a value at each end, with their cells. The ids come last."""
    targets = slice(graph.first_item if graph.kind.has_items else 0, None)
    table = sorted(node_columns(graph).items(), key=lambda column: column[0] == "id")
    return {
        Column(end, name): cells[nodes]
        for end, nodes in (("target", targets), ("source", slice(graph.first_item)))
        for name, cells in table
        if any(cells[nodes])
    }


def counterparts(known: dict[Column, tuple[str, ...]], left: Column) -> list[Column | Values]:
    """The same column at the other end, then its own values, and then that end's other columns."""
    others = [column for column in known if column.end != left.end]
    cells = {cell.strip() for cell in known[left]} - {""}
    if any(";" in cell or "|" in cell for cell in cells):
        cells = {item for cell in cells for item in items_of(cell)}
    values = sorted(cells, key=canonical_key) if len(cells) <= _MOST_VALUES else []
    return [
        *(column for column in others if column.name == left.name),
        *(Values((value,)) for value in values),
        *(column for column in others if column.name != left.name),
    ]
