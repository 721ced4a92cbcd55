"""The paper's repair over a coarse grid of λ and strength, and where on it the lists are even."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import log

import pandas as pd

from fairviz.evaluation.parity import is_even
from fairviz.graph import Graph
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.sweep import Evaluation, cautions_of
from fairviz.prediction.lists import MOST_MEASURED

# Each λ is a stop of the slider, so the map shares the curve's couplings.
LAMS = (0.0, 0.01, 0.05, 0.2, 1.0, 10.0)
STRENGTHS = (0.2, 0.4, 0.6, 0.8, 1.0)
_SPLITS = 2
# So that a DI of 0 has a logarithm.
_LEAST_DI = 1e-3


@dataclass(frozen=True)
class Cell:
    """`costs_exposure` says that the setting takes exposure from some group."""

    lam: float
    strength: float
    di: float | None
    recall: float | None
    costs_exposure: bool = False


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
    cells = [
        Cell(lam, 0.0, found.before["di_at_k"].mean, found.before["recall_at_k"].mean)
        for _, found in finished[:1]
        for lam in LAMS
    ]
    for at, found in finished:
        figures = found.after["di_at_k"].mean, found.after["recall_at_k"].mean
        harms = any(caution.kind == "exposure" for caution in cautions_of(found))
        cells.append(Cell(at.lam, float(at.strength), *figures, harms))
    return sorted(cells, key=lambda cell: (cell.lam, cell.strength))


def log_di(di: float) -> float:
    return log(max(di, _LEAST_DI))


def parity_line(cells: Sequence[Cell]) -> dict[float, float]:
    """For each λ that has one, the least strength at which log DI crosses 0, interpolated."""
    if not cells or cells[0].di is None or is_even(cells[0].di):
        return {}
    dis, line = {(cell.lam, cell.strength): cell.di for cell in cells}, {}
    for lam in LAMS:
        for low, high in pairwise((0.0, *STRENGTHS)):
            below, above = dis.get((lam, low)), dis.get((lam, high))
            if below is None or above is None:
                break
            if (start := log_di(below)) * (end := log_di(above)) <= 0:
                line[lam] = round(low + (high - low) * start / (start - end), 2)
                break
    return line


def reading(cells: Sequence[Cell]) -> str:
    """What a finished map says of parity."""
    if cells[0].di is None:
        return "DI is undefined without a fix, so there is no line of parity."
    if is_even(cells[0].di):
        return "Suggestions are even without a fix, so there is no line of parity."
    if not (line := parity_line(cells)):
        return "DI reaches 1 nowhere on this map, so there is no line of parity."
    lam, strength = next(iter(line.items()))
    text = f"At λ = {lam:g}, parity takes a strength of about {strength:g}."
    if missing := [f"{lam:g}" for lam in LAMS if lam not in line]:
        text += f" No strength on the map reaches it at λ = {', '.join(missing)}."
    return text


def map_table(cells: Sequence[Cell]) -> pd.DataFrame:
    table = pd.DataFrame(map(vars, cells))
    return table.rename(columns={"di": "di_at_k", "recall": "recall_at_k"})
