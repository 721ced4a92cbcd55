"""The Audit page's matrix of cells."""

from math import log2
from typing import TYPE_CHECKING

from fairviz.features.audit.wording.affected import pair_name
from fairviz.features.audit.wording.numbers import ratio, shortened, with_span
from fairviz.features.audit.wording.sections import axes, framed
from fairviz.features.audit.wording.tables import counts
from fairviz.features.plots.text import hover_safe
from fairviz.features.plots.verdict import MARGIN, rows_axis
from fairviz.measure.findings import CellFigures, Findings

if TYPE_CHECKING:
    import plotly.graph_objects as go

# Light throughout, so that dark text is clear on every cell in both themes.
_TOO_FEW, _EVEN, _TOO_MANY = "#ee9a4d", "#f4f5f8", "#6f95d8"


def _tilt(ratio: float | None) -> float:
    """From −1 at half of what is due, or less, to 1 at twice that or more."""
    return log2(min(max(ratio or 0, 0.5), 2))


def cell_colour(ratio: float) -> str:
    """The scale is fixed, so all matrices share it."""
    tilt = _tilt(ratio)
    even, end = (bytes.fromhex(one[1:]) for one in (_EVEN, _TOO_MANY if tilt > 0 else _TOO_FEW))
    return "#" + bytes(round(a + abs(tilt) * (b - a)) for a, b in zip(even, end, strict=True)).hex()


def _cell_text(cell: CellFigures, columns: int) -> str:
    if cell.ratio.low is None or cell.ratio.mean is None:
        return "too few<br>to tell" if columns <= 6 else "?"
    if columns > 10:
        return f"{cell.ratio.mean:.1f}"
    # Without its unit, the second number would be taken for the places that are due.
    below = f"<br>{counts(cell.rate)}{' pairs' if columns <= 2 else ''}" if columns <= 3 else ""
    return f"<b>{ratio(cell.ratio.mean)}</b>{below}"


def cell_matrix(findings: Findings, title: str) -> "go.Figure":
    """Each pair of groups' suggestions over those due."""
    import plotly.graph_objects as go

    rows, columns = axes(findings)
    keys = [[findings.cell(row, column) for column in columns] for row in rows]
    cells = [[findings.cells[key] for key in row] for row in keys]

    def hover(key: tuple[int, int]) -> str:
        cell = findings.cells[key]
        parts = (pair_name(findings, key), with_span(cell.ratio), counts(cell.rate))
        return "<br>".join(map(hover_safe, parts)) + " pairs"

    heatmap = go.Heatmap(
        z=[
            [0 if cell.ratio.low is None else _tilt(cell.ratio.mean) for cell in row]
            for row in cells
        ],
        zmin=-1,
        zmax=1,
        colorscale=[[0, _TOO_FEW], [0.5, _EVEN], [1, _TOO_MANY]],
        showscale=False,
        xgap=2,
        ygap=2,
        text=[[_cell_text(cell, len(columns)) for cell in row] for row in cells],
        texttemplate="%{text}",
        textfont={"size": 13 if len(columns) <= 5 else 11, "color": "#141a28"},
        customdata=[list(map(hover, row)) for row in keys],
        hovertemplate="%{customdata}<extra></extra>",
    )
    down, across = (
        [shortened(findings.partition.names[at], 26) for at in one] for one in (rows, columns)
    )
    if rows == columns and len(across) * max(map(len, across)) > 36:
        across = [str(number) for number in range(1, len(down) + 1)]
        down = [f"{name} · {number}" for name, number in zip(down, across, strict=True)]
    figure = go.Figure(heatmap).update_layout(
        title={"text": title, "font_size": 14},
        height=max(230, 90 + 30 * len(rows)),
        margin=MARGIN,
        xaxis=rows_axis(across) | {"range": [-0.5, len(columns) - 0.5]},
        yaxis=rows_axis(down),
    )
    if findings.is_ordered:
        figure.update_layout(xaxis_title="show", yaxis_title="The lists of")
    if (worst := framed(findings)) and worst[0] in rows and worst[1] in columns:
        y, x = rows.index(worst[0]), columns.index(worst[1])
        frame = {"color": "#a63d00", "width": 3}
        figure.add_shape(type="rect", x0=x - 0.5, x1=x + 0.5, y0=y - 0.5, y1=y + 0.5, line=frame)
    return figure
