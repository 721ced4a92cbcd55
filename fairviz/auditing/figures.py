"""The Audit page's figures."""

from typing import TYPE_CHECKING, Any

from fairviz.auditing.findings import Breakdown, Rate
from fairviz.auditing.wording import tables as audit_tables
from fairviz.auditing.wording.numbers import percent, shortened, with_span
from fairviz.auditing.wording.summary import pair_name
from fairviz.plots.palette import ORIGINAL, REPAIRED
from fairviz.plots.text import hover_safe

if TYPE_CHECKING:
    import plotly.graph_objects as go

_BAND = {"fillcolor": "rgba(0,158,115,0.16)", "line_width": 0, "layer": "below"}
# Light throughout, so that dark text is clear on every cell in both themes.
_SCALE = [[0, "#f1f3f8"], [1, "#7f9bd1"]]
_MARGIN = {"l": 0, "r": 0, "t": 30, "b": 0}


def _rows_axis(names: list[str]) -> dict[str, Any]:
    # Positions with tick labels, as Plotly would read names like 0 and 1 as numbers.
    return {
        "tickvals": list(range(len(names))),
        "ticktext": [hover_safe(name) for name in names],
        "range": [len(names) - 0.5, -0.5],
        "showgrid": False,
        "zeroline": False,
        "automargin": True,
        "fixedrange": True,
    }


def share_scale(scale: audit_tables.Scale) -> "go.Figure":
    """Each model's figure, with its interval over nodes, against the tolerance."""
    import plotly.graph_objects as go

    figure = go.Figure()
    for row, mark in enumerate(scale.marks):
        text = f"{mark.value:.0f}% ({mark.low:.0f} to {mark.high:.0f})"
        errors = {"array": [mark.high - mark.value], "arrayminus": [mark.value - mark.low]}
        figure.add_scatter(
            x=[mark.value],
            y=[row],
            error_x=errors | {"thickness": 3, "width": 7},
            mode="markers",
            marker={
                "color": REPAIRED if mark.is_after else ORIGINAL,
                "size": 12,
                "symbol": "diamond" if mark.is_after else "circle",
            },
            cliponaxis=False,
            hovertemplate=f"{text}<extra></extra>",
        )
        side = "left" if mark.value < 15 else "right" if mark.value > 85 else "center"
        figure.add_annotation(
            x=mark.value, y=row, text=text, showarrow=False, yshift=20, xanchor=side
        )
    figure.add_vrect(scale.low, scale.high, **_BAND)
    figure.add_vline(scale.even, line={"color": ORIGINAL, "width": 1, "dash": "dot"}, layer="below")
    figure.add_annotation(
        x=min(scale.even, 65), y=1, yref="paper", yanchor="bottom", showarrow=False,
        text="even, and the tolerance",
    )  # fmt: skip
    count = len(scale.marks)
    rows = _rows_axis([mark.label for mark in scale.marks]) | {"range": [count - 0.6, -0.7]}
    axis = {"range": [0, 100], "title": scale.title, "ticksuffix": "%"}
    return figure.update_layout(
        height=120 + 60 * count,
        margin=_MARGIN,
        showlegend=False,
        xaxis=axis | {"fixedrange": True},
        yaxis=rows,
    )


def _cell_text(cell: Rate, groups: int) -> str:
    if cell.rate.low is None or cell.rate.mean is None:
        return "too few<br>to tell" if groups <= 6 else "?"
    if groups > 10:
        return f"{100 * cell.rate.mean:.0f}"
    below = f"<br>{cell.links:,} of {cell.pairs:,}" if groups <= 3 else ""
    return f"<b>{percent(cell.rate.mean)}</b>{below}"


def rate_matrix(found: Breakdown, title: str, highest: float) -> "go.Figure":
    """The link rate of each pair of groups; the worst-served one is framed."""
    import plotly.graph_objects as go

    shown = audit_tables.in_matrix(found)
    keys = [[found.cell(row, column) for column in shown] for row in shown]
    cells = [[found.cells[key] for key in row] for row in keys]

    def hover(key: tuple[int, int]) -> str:
        cell = found.cells[key]
        parts = (pair_name(found, key), with_span(cell.rate, percent), audit_tables.counts(cell))
        return "<br>".join(map(hover_safe, parts)) + " pairs"

    heatmap = go.Heatmap(
        z=[[0 if cell.rate.low is None else cell.rate.mean for cell in row] for row in cells],
        zmin=0,
        zmax=highest,
        colorscale=_SCALE,
        showscale=False,
        xgap=2,
        ygap=2,
        text=[[_cell_text(cell, len(shown)) for cell in row] for row in cells],
        texttemplate="%{text}",
        textfont={"size": 13 if len(shown) <= 5 else 11, "color": "#141a28"},
        customdata=[list(map(hover, row)) for row in keys],
        hovertemplate="%{customdata}<extra></extra>",
    )
    names = [shortened(found.members[at].name, 26) for at in shown]
    columns = names
    if len(names) * max(map(len, names)) > 36:
        columns = [str(number) for number in range(1, len(names) + 1)]
        names = [f"{name} · {number}" for name, number in zip(names, columns, strict=True)]
    figure = go.Figure(heatmap).update_layout(
        title={"text": title + " (per cent)" * (len(shown) > 10), "font_size": 14},
        height=max(230, 90 + 30 * len(shown)),
        margin=_MARGIN,
        xaxis=_rows_axis(columns) | {"range": [-0.5, len(shown) - 0.5], "tickangle": 0},
        yaxis=_rows_axis(names),
    )
    if found.is_ordered:
        figure.update_layout(xaxis_title="are shown", yaxis_title="Followers in")
    if found.worst and set(found.worst.cell) <= set(shown):
        x, y = map(shown.index, found.worst.cell[:: -1 if found.is_ordered else 1])
        frame = {"color": "#d55e00", "width": 3}
        figure.add_shape(type="rect", x0=x - 0.5, x1=x + 0.5, y0=y - 0.5, y1=y + 0.5, line=frame)
    return figure
