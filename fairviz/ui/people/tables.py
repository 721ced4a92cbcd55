"""The tables of the People section. Their cells are never read as Markdown."""

from typing import TYPE_CHECKING, Any

import streamlit as st

from fairviz.features.people.search import Directory
from fairviz.ui.charts import data_button

if TYPE_CHECKING:
    import pandas as pd

_SHARES = ("change", "across_before", "across_after", "share")


def share_column(title: str, about: str) -> Any:
    return st.column_config.NumberColumn(title, help=about, format="percent", step=0.001)


def column_titles(directory: Directory, of_shown: str) -> dict[str, str | None]:
    """For a table of the nodes that links lead to. Items need not have groups."""
    graph = directory.graph
    if not graph.kind.has_items:
        return {"node": of_shown, "group": "Group"}
    return {"node": "Item", "group": "Group" if graph.item_groups else None}


def show_table(table: "pd.DataFrame", *, name: str, **options: Any) -> None:
    """The table, with a button that saves it."""
    with st.container(gap=None, key=f"people-table-{name}"):
        # A column's step cuts digits off, so shares are rounded first.
        shown = table.round(dict.fromkeys(_SHARES, 3))
        st.dataframe(shown, hide_index=True, **options)
        data_button(table, name, key=f"people-data-{name}", about="this table")
