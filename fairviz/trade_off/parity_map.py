"""The paper's repair over a coarse grid of λ and strength, and where on it the lists are even."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import pandas as pd

from fairviz.evaluation.parity import EVEN
from fairviz.evaluation.yardstick import PARITY, Stage, Yardstick, yardstick_of
from fairviz.graph import Graph
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.sweep import Evaluation, cautions_of
from fairviz.prediction.lists import MOST_MEASURED

# Each λ is a stop of the slider, so the map shares the curve's couplings.
LAMS = (0.0, 0.01, 0.05, 0.2, 1.0, 10.0)
STRENGTHS = (0.2, 0.4, 0.6, 0.8, 1.0)
_SPLITS = 2


@dataclass(frozen=True)
class Cell:
    """`fairness` is the yardstick's figure, which is even within the range `even`.

    `costs_exposure` says that the setting takes exposure from some group.
    """

    lam: float
    strength: float
    fairness: float | None
    recall: float | None
    costs_exposure: bool = False
    even: tuple[float, float] = EVEN

    @property
    def is_even(self) -> bool:
        return self.fairness is not None and self.even[0] <= self.fairness <= self.even[1]


def grid(graph: Graph, settings: Settings) -> list[Settings]:
    """On the first of the page's splits. One of a large graph has lists enough."""
    splits = min(settings.splits, 1 if graph.node_count > MOST_MEASURED else _SPLITS)
    return [
        replace(settings, fix="repair", lam=lam, strength=strength, splits=splits)
        for lam in LAMS
        for strength in STRENGTHS
    ]


def cells_of(finished: Sequence[tuple[Settings, Evaluation]]) -> list[Cell]:
    """With a row at strength 0, which is the graph without a fix."""
    cells = [_cell(lam, 0.0, found.before) for _, found in finished[:1] for lam in LAMS]
    for at, found in finished:
        harms = any(caution.kind == "exposure" for caution in cautions_of(found))
        cells.append(_cell(at.lam, float(at.strength), found.after, harms))
    return sorted(cells, key=lambda cell: (cell.lam, cell.strength))


def _cell(lam: float, strength: float, stage: Stage, harms: bool = False) -> Cell:
    yardstick = yardstick_of(stage)
    figures = stage[yardstick.metric].mean, stage["recall_at_k"].mean
    return Cell(lam, strength, *figures, harms, yardstick.even_range(stage))


def offset(cell: Cell | None, yardstick: Yardstick) -> float | None:
    """From parity: a ratio's from 1, and a distance's from the most that counts as even."""
    if cell is None or cell.fairness is None:
        return None
    return yardstick.offset(cell.fairness) - (0 if yardstick.is_ratio else cell.even[1])


def parity_line(cells: Sequence[Cell], yardstick: Yardstick = PARITY) -> dict[float, float]:
    """For each λ that has one, the least strength at which the offset crosses 0, interpolated."""
    if not cells or cells[0].fairness is None or cells[0].is_even:
        return {}
    squares, line = {(cell.lam, cell.strength): cell for cell in cells}, {}
    for lam in LAMS:
        for low, high in pairwise((0.0, *STRENGTHS)):
            start, end = (offset(squares.get((lam, at)), yardstick) for at in (low, high))
            if start is None or end is None:
                break
            if start * end <= 0:
                line[lam] = round(low + (high - low) * start / (start - end), 2)
                break
    return line


def reading(cells: Sequence[Cell], yardstick: Yardstick = PARITY) -> str:
    """What a finished map says of parity."""
    none = "so there is no line of parity."
    if cells[0].fairness is None:
        return f"The {yardstick.name} is undefined without a fix, {none}"
    if cells[0].is_even:
        return f"On this map suggestions count as even without a fix, {none}"
    if not (line := parity_line(cells, yardstick)):
        reaches = "DI reaches 1" if yardstick.is_ratio else "The distance falls to that of chance"
        return f"{reaches} nowhere on this map, {none}"
    lam, strength = next(iter(line.items()))
    text = f"At λ = {lam:g}, parity takes a strength of about {strength:g}."
    if missing := [f"{lam:g}" for lam in LAMS if lam not in line]:
        text += f" No strength on the map reaches it at λ = {', '.join(missing)}."
    return text


def map_table(cells: Sequence[Cell], yardstick: Yardstick) -> pd.DataFrame:
    table = pd.DataFrame(map(vars, cells)).drop(columns="even")
    return table.rename(columns={"fairness": yardstick.metric, "recall": "recall_at_k"})
