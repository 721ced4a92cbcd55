"""The tables of the People section. Their cells are never read as Markdown."""

from typing import TYPE_CHECKING, Any

import streamlit as st

from fairviz.io.export import table_bytes

if TYPE_CHECKING:
    import pandas as pd

_SHARES = ("change", "across_before", "across_after", "share")


def share_column(title: str, about: str) -> Any:
    return st.column_config.NumberColumn(title, help=about, format="percent", step=0.001)


def show_table(table: "pd.DataFrame", *, name: str, **options: Any) -> None:
    """The table, with a button that saves it so that no spreadsheet runs a name as a formula."""
    with st.container(gap=None, key=f"people-table-{name}"):
        # A column's step cuts digits off, so shares are rounded first.
        shown = table.round(dict.fromkeys(_SHARES, 3))
        st.dataframe(shown, hide_index=True, **options)
        st.download_button(
            "Data",
            lambda: table_bytes(table, "csv"),
            f"fairviz-{name}.csv",
            "text/csv",
            key=f"people-data-{name}",
            type="tertiary",
            icon=":material/download:",
            on_click="ignore",
            help="Save this table as CSV",
        )
