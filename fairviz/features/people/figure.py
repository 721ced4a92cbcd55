"""One node's neighbourhood: the links that it has on the left, the added ones on the right."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from fairviz.features.people.person import Link, Person
from fairviz.features.people.search import Directory
from fairviz.features.plots import palette
from fairviz.features.plots.text import hover_safe

if TYPE_CHECKING:
    import plotly.graph_objects as go

MOST_A_SIDE = 16
_LINES = {
    "original link": (palette.ORIGINAL, "solid"),
    "added link": (palette.REPAIRED, "7px,4px"),
    "deleted link": (palette.ORIGINAL, "2px,4px"),
}


def _short(text: str, most: int = 28) -> str:
    return hover_safe(text if len(text) <= most else text[: most - 1] + "…")


def _fan(links: Sequence[Link], side: int, membership: np.ndarray) -> list[dict[str, Any]]:
    """The heaviest links on an arc, group by group."""
    shown = sorted(links[:MOST_A_SIDE], key=lambda link: membership[link.other])
    step = 2 / max(len(shown), 7)
    heights = step * ((len(shown) - 1) / 2 - np.arange(len(shown)))
    return [
        {"link": link, "x": side * float(np.sqrt(1 - 0.45 * y**2)), "y": float(y)}
        for link, y in zip(shown, heights, strict=True)
    ]


def _heading(words: str, count: int, x: float) -> dict[str, Any]:
    part = f" (top {MOST_A_SIDE})" if count > MOST_A_SIDE else ""
    return {"text": f"<b>{words}: {count:,}</b>{part}", "x": x, "y": 1.13, "showarrow": False}


def neighbourhood_figure(person: Person, directory: Directory) -> "go.Figure":
    import plotly.graph_objects as go

    membership = directory.graph.membership
    ends = [*_fan(person.links, -1, membership), *_fan(person.added, 1, membership)]
    heaviest = max((end["link"].after or end["link"].before for end in ends), default=1)
    figure, in_legend = go.Figure(), set()
    for end in ends:
        link = end["link"]
        kind = list(_LINES)[1 if not link.before else 0 if link.after else 2]
        colour, dash = _LINES[kind]
        width = 1 + 2 * (link.after or link.before) / heaviest
        figure.add_scatter(
            x=[0, end["x"]], y=[0, end["y"]], mode="lines", hoverinfo="skip", name=kind,
            line={"color": colour, "width": width, "dash": dash},
            showlegend=kind not in in_legend, legendrank=2,
        )  # fmt: skip
        in_legend.add(kind)

    points = [(person.node, 0.0, 0.0, f"{person.link_count:,} links")]
    points += [
        (e["link"].other, e["x"], e["y"], f"weight {e['link'].before:.3g} → {e['link'].after:.3g}")
        for e in ends
    ]
    for group in sorted({int(membership[point[0]]) for point in points}):
        nodes, xs, ys, facts = zip(*(p for p in points if membership[p[0]] == group), strict=True)
        name = directory.graph.all_groups[group]
        figure.add_scatter(
            x=xs, y=ys, mode="markers+text", name=_short(name, 24), legendrank=1, cliponaxis=False,
            marker={
                "color": palette.group_colour(group), "symbol": palette.group_symbol(group),
                "size": [12 if x else 26 for x in xs], "opacity": 1, "line": {"width": 0},
            },
            text=[_short(directory.names[n]) if x else "" for n, x in zip(nodes, xs, strict=True)],
            textposition=["middle left" if x < 0 else "middle right" for x in xs],
            customdata=[
                f"<b>{_short(directory.title(node), 80)}</b><br>{_short(name, 80)}<br>{fact}"
                for node, fact in zip(nodes, facts, strict=True)
            ],
            hovertemplate="%{customdata}<extra></extra>",
        )  # fmt: skip

    centre = f"<b>{_short(directory.names[person.node])}</b>"
    hidden = {"visible": False, "fixedrange": True}
    return figure.update_layout(
        height=430,
        margin={"l": 0, "r": 0, "t": 24, "b": 0},
        xaxis={**hidden, "range": [-2.2, 2.2]},
        yaxis={**hidden, "range": [-1.05, 1.2]},
        legend={"orientation": "h", "x": 0.5, "xanchor": "center", "y": 0, "yanchor": "top",
                "itemclick": False, "itemdoubleclick": False},
        annotations=[
            _heading("Original", person.link_count, -1),
            _heading("Added", person.added_count, 1),
            {"text": centre, "x": 0, "y": 0.5, "showarrow": False},
        ],
    )  # fmt: skip
