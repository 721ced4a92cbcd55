"""What the Audit page's sections share."""

from collections.abc import Iterable
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any

import streamlit as st

from fairviz.features.audit.figures import cell_matrix
from fairviz.features.audit.wording.sections import cells
from fairviz.features.audit.wording.tables import Rows
from fairviz.io.cleaning.names import unused_name
from fairviz.measure.findings import Findings
from fairviz.notes import Note
from fairviz.ui.charts import show_chart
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


def matrix(findings: Findings, title: str, *, key: str, height: int | None = None) -> None:
    figure = cell_matrix(findings, title)
    if height is not None:
        figure.update_layout(height=height, xaxis_title_standoff=10)
    about = "1 is even. Orange is too few and blue too many. A framed cell is clearly too low."
    show_chart(figure, key=key, data=frame(cells(findings)), about=about)


def say(*sentences: str | None, lead: str | None = None) -> None:
    """A paragraph, which may start with a bold heading."""
    heading = f"**{plain(lead)}.** " if lead else ""
    if text := heading + plain(Note.joined(sentences)):
        st.markdown(text)


def bullets(lines: Iterable[str]) -> None:
    st.markdown("\n".join(f"- {plain(line)}" for line in lines))


def busy(label: str) -> AbstractContextManager[Any]:
    """For work in the page's own thread. It shows only if that lasts, as on a large graph."""
    return st.spinner(label, show_time=True)


def warn(cautions: Iterable[str]) -> None:
    for caution in cautions:
        st.warning(plain(caution), icon=":material/info:")
