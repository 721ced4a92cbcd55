"""The Audit page's figures."""

from typing import TYPE_CHECKING, Any

from fairviz.auditing.assembly import Audit
from fairviz.auditing.findings import Breakdown, Rate
from fairviz.auditing.search import Recommendation
from fairviz.auditing.wording import tables as audit_tables
from fairviz.auditing.wording.advice import describe_repair
from fairviz.auditing.wording.findings import after_title, pair_name, show_di
from fairviz.auditing.wording.numbers import percent, shortened, span, with_span
from fairviz.plots.palette import ORIGINAL, REPAIRED
from fairviz.plots.text import hover_safe

if TYPE_CHECKING:
    import plotly.graph_objects as go

_BAND = {"fillcolor": "rgba(0,158,115,0.16)", "line_width": 0, "layer": "below"}
# Light throughout, so that dark text is clear on every cell in both themes.
_SCALE = [[0, "#f1f3f8"], [1, "#7f9bd1"]]
_MARGIN = {"l": 0, "r": 0, "t": 30, "b": 0}
_LEGEND = {"orientation": "h", "yanchor": "bottom", "y": 1, "x": 0}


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


def di_scale(audit: Audit) -> "go.Figure":
    """Each model's DI and interval against the tolerance."""
    import plotly.graph_objects as go

    marks, end = audit_tables.marks(audit), audit_tables.scale_end(audit)
    tolerance, figure = audit.request.tolerance, go.Figure()
    for row, mark in enumerate(marks):
        text, colour = with_span(mark.di, show_di(audit)), REPAIRED if mark.is_after else ORIGINAL
        if mark.di.low is None:
            figure.add_annotation(x=0, y=row, text=text, showarrow=False, xanchor="left")
            figure.add_scatter(x=[None], y=[row])
            continue
        low, mean, high = (
            min(end if value is None else value, end)
            for value in (mark.di.low, mark.di.mean, mark.di.high)
        )
        figure.add_scatter(
            x=[mean],
            y=[row],
            error_x={
                "array": [high - mean],
                "arrayminus": [mean - low],
                "thickness": 3,
                "width": 7,
            },
            mode="markers",
            marker={
                "color": colour,
                "size": 14,
                "symbol": "diamond" if mark.is_after else "circle",
            },
            cliponaxis=False,
            hovertemplate=f"{text}<extra></extra>",
        )
        side = "left" if mean < 0.15 * end else "right" if mean > 0.85 * end else "center"
        figure.add_annotation(x=mean, y=row, text=text, showarrow=False, yshift=20, xanchor=side)
    high = min(tolerance.high, end)
    figure.add_vrect(tolerance.low, high, **_BAND)
    figure.add_vline(1, line={"color": ORIGINAL, "width": 1, "dash": "dot"}, layer="below")
    figure.add_annotation(
        x=(tolerance.low + high) / 2, y=1, yref="paper", yanchor="bottom", showarrow=False,
        text=f"tolerance, {tolerance}",
    )  # fmt: skip
    rows = _rows_axis([mark.label for mark in marks]) | {"range": [len(marks) - 0.6, -0.7]}
    axis = {"range": [0, end], "title": "DI: 1 means equal rates", "fixedrange": True}
    return figure.update_layout(
        height=120 + 60 * len(marks), margin=_MARGIN, showlegend=False, xaxis=axis, yaxis=rows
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
    keys = [[(min(row, column), max(row, column)) for column in shown] for row in shown]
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
    if found.worst and set(found.worst.cell) <= set(shown):
        x, y = map(shown.index, found.worst.cell)
        frame = {"color": "#d55e00", "width": 3}
        figure.add_shape(type="rect", x0=x - 0.5, x1=x + 0.5, y0=y - 0.5, y1=y + 0.5, line=frame)
    return figure


def share_bars(audit: Audit, found: Breakdown, after: Breakdown | None) -> "go.Figure":
    """Each group's share of the recommendations, with its share of the nodes as a line."""
    import plotly.graph_objects as go

    shown, figure = audit_tables.in_matrix(found), go.Figure()
    rows = list(range(len(shown)))
    for title, each, colour in (
        ("As it is", found, ORIGINAL),
        (after_title(audit), after, REPAIRED),
    ):
        if each is not None:
            tops = [each.members[at].top for at in shown]
            figure.add_bar(
                x=[top.of_recommendations for top in tops],
                y=rows,
                orientation="h",
                name=title,
                marker={"color": colour, "pattern_shape": "/" if each is after else ""},
                customdata=[span(top.ratio) for top in tops],
                hovertemplate="%{x:.1%}; times its share: %{customdata}<extra></extra>",
            )
    figure.add_scatter(
        x=[found.members[at].top.of_nodes for at in shown],
        y=rows,
        mode="markers",
        name="Share of nodes",
        marker={"symbol": "line-ns", "size": 24, "line": {"width": 3, "color": "#d55e00"}},
        hovertemplate="%{x:.1%} of the nodes<extra></extra>",
    )
    title = f"Share of all top-{audit.request.decision.top_k} recommendations"
    return figure.update_layout(
        height=max(220, 110 + 34 * len(shown)),
        margin=_MARGIN,
        legend=_LEGEND,
        xaxis={"tickformat": ".0%", "title": title, "rangemode": "tozero", "fixedrange": True},
        yaxis=_rows_axis([shortened(found.members[at].name, 26) for at in shown]),
    )


def search_scatter(found: Recommendation) -> "go.Figure":
    """Every setting that was tried, by its DI and its accuracy on the search's splits."""
    import plotly.graph_objects as go

    figure = go.Figure()
    others = [one for one in found.tried if one.settings != found.settings]
    for name, tried, marker in (
        ("One-sided", [one for one in others if not one.settings.two_sided], {"color": ORIGINAL}),
        ("Two-sided", [one for one in others if one.settings.two_sided],
         {"color": ORIGINAL, "symbol": "square-open"}),
        ("Chosen", [one for one in found.tried if one.settings == found.settings],
         {"color": REPAIRED, "symbol": "diamond", "size": 16}),
    ):  # fmt: skip
        figure.add_scatter(
            x=[one.di for one in tried],
            y=[one.auc for one in tried],
            mode="markers",
            name=name,
            marker={"size": 9} | marker,
            customdata=[
                f"{describe_repair(t.settings)}<br>{t.links:,.0f} links added" for t in tried
            ],
            hovertemplate="%{customdata}<br>DI %{x:.2f}, AUC %{y:.3f}<extra></extra>",
        )
    goal = found.goal.di
    figure.add_vrect(
        goal, 1 / goal, annotation_text="goal", annotation_position="top right", **_BAND
    )
    return figure.update_layout(
        height=340, margin=_MARGIN, legend=_LEGEND, xaxis_title="DI", yaxis_title="Accuracy (AUC)"
    )
