"""A forecast's runs as means with intervals, in sentences and as plain data."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import Any

import pandas as pd

from fairviz.criteria.criterion import criterion_for
from fairviz.criteria.tally import is_even
from fairviz.criteria.values import Undefined, Value
from fairviz.features.forecast.loop import Assumptions
from fairviz.features.forecast.shape import Shape, shape_of
from fairviz.graph import Graph, Kind
from fairviz.measure.intervals import Estimate, change, estimate
from fairviz.measure.proxies import proxy_warnings
from fairviz.run.settings import OF_SPLITS, Settings
from fairviz.wording import counted, quoted

# A smaller difference in assortativity, or in overlap, is hardly a change.
_SLIGHT = 0.05
_NO_ASSORTATIVITY = Undefined("people link to items, not to each other")
Runs = Sequence[Sequence[Shape]]


@dataclass(frozen=True)
class Figure:
    """One thing that is followed, under its JSON `key`, for one `group` or for the network."""

    key: str
    title: str
    read: Callable[[Shape], Value]
    bounds: tuple[float, float] = (0, inf)
    form: str = "{:.2f}"
    group: str | None = None

    @property
    def label(self) -> str:
        return self.title if self.group is None else f"{self.title}, {quoted(self.group)}"

    def number(self, value: float | None) -> str:
        return re.sub(r"-(?=[0.]+$)", "", self.form.format(value)).replace("-", "−")

    def show(self, value: Estimate) -> str:
        if value.mean is None:
            return Undefined(value.reason or "").note
        mean, low, high = map(self.number, (value.mean, value.low, value.high))
        return mean if low == high else f"{mean} ({low} to {high})"


def figures_of(graph: Graph) -> list[Figure]:
    """The first says how divided the network is."""
    criterion, is_directed = criterion_for(graph.kind), graph.kind is Kind.DIRECTED
    mixing = Figure("assortativity", "assortativity", lambda shape: shape.mixing, (-1, 1))
    if graph.kind.has_items:
        mixing = Figure("link_overlap", "overlap of the groups' items", mixing.read, (0, 1))
    links, best = ("followers", "most followed") if is_directed else ("links", "best linked")

    def by_group(key: str, title: str, most: float, form: str) -> list[Figure]:
        def reader(at: int) -> Callable[[Shape], Value]:
            return lambda shape: getattr(shape, key)[at]

        names = enumerate(graph.all_groups)
        return [Figure(key, title, reader(at), (0, most), form, name) for at, name in names]

    whose = "items' links" if graph.kind.has_items else links
    return [
        mixing,
        *by_group("mean_degree", f"mean number of {links}", inf, "{:.1f}"),
        *by_group("top_share", f"share of the {best} tenth", 1, "{:.0%}"),
        Figure("degree_gini", f"Gini of {whose}", lambda shape: shape.degree_gini, (0, 1)),
        Figure("links", "links in all", lambda shape: shape.links, form="{:,.0f}"),
        Figure(criterion.metric, f"{criterion.term} that round", lambda shape: shape.parity),
    ]


@dataclass(frozen=True, eq=False)
class Forecast:
    """`runs` are the results of `forecast_jobs`."""

    graph: Graph
    settings: Settings
    assumptions: Assumptions
    runs: Runs

    @cached_property
    def figures(self) -> list[Figure]:
        return figures_of(self.graph)

    @cached_property
    def start(self) -> Shape:
        return shape_of(self.graph)

    @property
    def before(self) -> Runs:
        return self.runs[: self.assumptions.runs]

    @property
    def after(self) -> Runs:
        return self.runs[-self.assumptions.runs :]

    @property
    def sides(self) -> dict[str, Runs]:
        fix = self.settings.fixer
        return {"no fix": self.before} | ({} if fix.changes_nothing else {fix.name: self.after})

    def curve(self, figure: Figure, runs: Runs) -> list[Estimate]:
        """At the start, and after each round."""
        rounds = [[self.start], *zip(*runs, strict=True)]
        estimates = [estimate(list(map(figure.read, one)), figure.bounds) for one in rounds]
        return [
            one if one.mean is None else Estimate(one.mean, one.low, one.high) for one in estimates
        ]

    @property
    def assumed(self) -> str:
        accept, across = self.assumptions.accept, self.assumptions.accept_across
        other = "" if across in (None, accept) else f", or {100 * (across or 0):g}% across groups"
        runs = f"Intervals are over {self.assumptions.runs} runs, and allow for chance alone."
        return (
            f"This is a simulation. Each round, {self.settings.model.title} learns afresh and "
            f"serves lists of {self.settings.top_k}, and each suggestion becomes a link with a "
            f"chance of {100 * accept:g}%{other}. Links form in no other way and never break. "
            + (runs if self.assumptions.runs > 1 else "One run gives no intervals.")
        )

    @property
    def proxies(self) -> list[str]:
        settings = self.settings
        return list(proxy_warnings(self.graph, settings.features_read, settings.protect))

    @property
    def answer(self) -> str:
        mixing, rounds = self.figures[0], counted(self.assumptions.rounds, "round")
        (start, *_, unfixed), fixed = (self.curve(mixing, one) for one in (self.before, self.after))
        if start.mean is None or unfixed.mean is None or fixed[-1].mean is None:
            return f"The {mixing.title} is undefined, because {start.reason or unfixed.reason}."
        scale = "1 is alike" if self.graph.kind.has_items else "0 is mixed and 1 is apart"
        text = (
            f"In {rounds}, the {mixing.title} goes from {mixing.number(start.mean)} to "
            f"{mixing.number(unfixed.mean)} without a fix"
        )
        if self.settings.fixer.changes_nothing:
            return f"{text}; {scale}."
        title = self.settings.fixer.title
        text += f" and to {mixing.number(fixed[-1].mean)} with “{title}”; {scale}."
        return " ".join(filter(None, [text, self._hardly(), self._widening()]))

    def _gain(self, read: Callable[[Shape], Value]) -> Estimate:
        """What the fix adds by the last round, run by run."""
        return change(*([read(run[-1]) for run in side] for side in (self.before, self.after)))

    def _hardly(self) -> str | None:
        gain = self._gain(self.figures[0].read)
        low, high = gain.low or 0, gain.high or 0
        if abs(gain.mean or 0) >= _SLIGHT or max(-low, high) >= 2 * _SLIGHT:
            return "That difference may be chance: try more runs." if low < 0 < high else None
        ratios = (one.mean for one in self.curve(self.figures[-1], self.after)[1:])
        if all(map(is_even, ratios)):
            return "So evening out the lists hardly changes how divided this network becomes."
        return "So the fix hardly changes how divided this network becomes."

    def _widening(self) -> str | None:
        """Even lists can mix the groups and still gather the links on a few."""
        gini = next(one for one in self.figures if one.key == "degree_gini")
        gain = self._gain(gini.read)
        if self.assumptions.runs < 2 or (gain.low or 0) <= 0 or (gain.mean or 0) < _SLIGHT / 2:
            return None
        return (
            f"The fix also gathers the links on fewer: the {gini.title} is {gain.mean:.2f} higher."
        )

    def rows(self) -> list[tuple[str, ...]]:
        last = [f"round {self.assumptions.rounds}, {title}" for title in self.sides]
        rows = [("The network", "at the start", *last)]
        for figure in self.figures:
            curves = [self.curve(figure, runs) for runs in self.sides.values()]
            start = "" if figure is self.figures[-1] else figure.show(curves[0][0])
            rows.append((figure.label, start, *(figure.show(curve[-1]) for curve in curves)))
        return rows

    def _entries(self, runs: Runs) -> list[dict[str, Any]]:
        undefined = estimate([_NO_ASSORTATIVITY]).to_dict()
        entries: list[dict[str, Any]] = [
            {"round": at, "assortativity": undefined} for at in range(self.assumptions.rounds + 1)
        ]
        for figure in self.figures:
            for entry, value in zip(entries, self.curve(figure, runs), strict=True):
                if figure.group is None:
                    entry[figure.key] = value.to_dict()
                else:
                    entry.setdefault(figure.key, {})[figure.group] = value.to_dict()
        return entries

    def record(self) -> dict[str, Any]:
        start, *before = self._entries(self.before)
        return {
            "answer": self.answer,
            "start": start,
            "before": before,
            "after": self._entries(self.after)[1:],
            "assumptions": vars(self.assumptions),
            "settings": self.settings.to_dict(without=OF_SPLITS),
            "notes": [self.assumed, *self.proxies],
        }

    def table(self) -> pd.DataFrame:
        """Round 0 is the start."""
        rows = [
            (title, number, figure.key, figure.group or "", value.mean, value.low, value.high)
            for title, runs in self.sides.items()
            for figure in self.figures
            for number, value in enumerate(self.curve(figure, runs))
        ]
        return pd.DataFrame(
            rows, columns=["fix", "round", "metric", "group", "mean", "low", "high"]
        )
