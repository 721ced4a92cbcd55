"""What the Audit page's sections share."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import streamlit as st

from fairviz.features.audit.wording.tables import Rows
from fairviz.io.cleaning.names import unused_name
from fairviz.notes import Note
from fairviz.ui.people.tables import show_table
from fairviz.ui.text import plain

if TYPE_CHECKING:
    import pandas as pd

_ROWS_IN_VIEW, _LONG_NAME = 14, 40


def frame(rows: Rows) -> "pd.DataFrame":
    import pandas as pd

    names: list[str] = []
    for name in rows[0]:  # the first is the user's, and may be any of the others
        names.append(unused_name(name, names))
    return pd.DataFrame(rows[1:], columns=names)


def table(rows: Rows, name: str) -> None:
    height = "content" if len(rows) <= _ROWS_IN_VIEW + 1 else "auto"
    # Left to itself, the table cuts a few long names off among many short ones.
    is_long = any(len(row[0]) > _LONG_NAME for row in rows)
    widths = {rows[0][0]: st.column_config.Column(width="large")} if is_long else None
    show_table(frame(rows), name=f"audit-{name}", height=height, column_config=widths)


def say(*sentences: str | None) -> None:
    st.markdown(plain(Note.joined(sentences)))


def warn(cautions: Iterable[str]) -> None:
    for caution in cautions:
        st.warning(plain(caution), icon=":material/info:")
