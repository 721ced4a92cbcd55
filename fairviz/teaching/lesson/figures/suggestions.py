"""One person's suggestions on a map of the teams, and the two rates behind a DI."""

import numpy as np
import plotly.graph_objects as go

from fairviz.features.plots.palette import ORIGINAL, REPAIRED
from fairviz.graph import Graph
from fairviz.graph.views import edge_list
from fairviz.teaching.lesson.figures import common
from fairviz.teaching.lesson.suggestions import Narrowing, Rates, Suggestions

_SEATS_A_LINE = 15


def suggestions_figure(graph: Graph, person: int, lists: Suggestions | None) -> go.Figure:
    """Without `lists`, only the person's present links are shown."""
    figure = common.canvas()
    teams, team_of = np.unique(graph.attributes["team"], return_inverse=True)
    places = _seats(team_of, graph.membership)
    y = common.ticks(teams.tolist()) | {"range": [len(teams) - 0.5, -0.6]}
    common.panel(figure, 1, "Everyone, by team and gender", ((0, 0.68), (0, 1)), common.HIDDEN, y)

    edges, _ = edge_list(graph.adjacency)
    own = edges[(edges == person).any(axis=1)]
    line = {"color": ORIGINAL, "width": 1}
    figure.add_trace(common.links(places, own, line, "their links", sag=-0.2))
    figure.add_traces(common.nodes(graph, places, 9))
    if lists is not None:
        ring = {"symbol": "circle-open", "size": 17, "color": REPAIRED, "line_width": 2}
        x, y = places[lists.suggested[person]].T
        figure.add_scatter(
            x=x, y=y, mode="markers", marker=ring, name="in their list", hoverinfo="skip"
        )
    star = {"symbol": "star", "size": 22, "color": REPAIRED}
    x, y = places[[person]].T
    figure.add_scatter(
        x=x, y=y, mode="markers", marker=star, name=graph.ids[person], hoverinfo="name"
    )
    rates = lists.rates if lists else None
    _rates(figure, 2, "Strangers suggested", (0.75, 1), rates, "DI of suggestions")
    return figure


def narrowing_figure(narrowing: Narrowing, top_k: int) -> go.Figure:
    """The same model's two rates among all pairs, among strangers and in the lists."""
    figure = common.canvas().update_layout(barmode="overlay", margin_t=52)
    top = max(max(one.within, one.across) for one in (narrowing.pairs, narrowing.strangers))
    panels = (
        ("All pairs</b><br>rated as likely<b>", narrowing.pairs, "DI over all pairs"),
        ("Strangers only</b><br>rated as likely<b>", narrowing.strangers, "DI among strangers"),
        (f"Strangers only</b><br>in a top {top_k}<b>", narrowing.lists, "DI of suggestions"),
    )
    for at, (title, rates, name) in enumerate(panels):
        _rates(figure, at + 1, title, (0.36 * at, 0.36 * at + 0.28), rates, name, top)
    figure.add_bar(
        x=[0, 1],
        y=[narrowing.linked.within, narrowing.linked.across],
        text="linked<br>already",
        textposition="inside",
        insidetextanchor="middle",
        marker={"color": REPAIRED, "opacity": 0.5},
        hovertemplate="linked already: %{y:.2%}<extra></extra>",
        showlegend=False,
    )
    return figure


def _rates(
    figure: go.Figure,
    number: int,
    title: str,
    span: common.Span,
    rates: Rates | None,
    name: str,
    top: float = 0,
) -> None:
    heights = [0.0, 0.0] if rates is None else [rates.within, rates.across]
    x = common.ticks(["same<br>gender", "different<br>gender"]) | {"range": [-0.6, 1.6]}
    y = common.HIDDEN | {"range": [0, 1.15 * max(top, *heights) or 1]}
    axes = common.panel(figure, number, title, (span, (0.3, 1)), x, y)
    figure.add_bar(
        x=[0, 1],
        y=heights,
        text=["?" if rates is None else f"{rate:.1%}" for rate in heights],
        textposition="outside",
        textfont_size=common.FONT + 4,
        marker={"color": ORIGINAL, "opacity": 0.6},
        hoverinfo="skip",
        showlegend=False,
        **axes,
    )
    if rates is not None:
        figure.add_annotation(
            text=f"{name}<br><b>{rates.di:.2f}</b>",
            **{"x": sum(span) / 2, "xref": "paper", "xanchor": "center"},
            **{"y": 0.04, "yref": "paper"},
            font_size=common.FONT + 3,
            showarrow=False,
        )


def _seats(team_of: np.ndarray, membership: np.ndarray) -> np.ndarray:
    """A row of the map a team; the two groups sit to either side of an aisle."""
    places = np.zeros((len(team_of), 2))
    for team, group in set(zip(team_of, membership, strict=True)):
        members = np.flatnonzero((team_of == team) & (membership == group))
        lines = max(2, -(-len(members) // _SEATS_A_LINE))
        seat, line = np.divmod(np.arange(len(members)), lines)
        places[members, 0] = (seat + 1.2) * (1 if group else -1)
        places[members, 1] = team + (line / (lines - 1) - 0.5) * 0.19 * lines
    return places
