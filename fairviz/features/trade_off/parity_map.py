"""The paper's repair over a coarse grid of λ and strength, and where on it the lists are even."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import log

import pandas as pd

from fairviz.criteria.criterion import Criterion
from fairviz.criteria.tally import GOAL, is_even
from fairviz.features.trade_off.answer import papers_repair
from fairviz.run.measurement import Effect, Measurement
from fairviz.run.settings import Settings

# Each λ is a stop of the slider, so the map shares the curve's couplings.
LAMS = (0.0, 0.01, 0.05, 0.2, 1.0, 10.0)
STRENGTHS = (0.2, 0.4, 0.6, 0.8, 1.0)
# So that a ratio of 0 has a logarithm.
_LEAST_RATIO = 1e-3


@dataclass(frozen=True)
class Square:
    """`fairness` is the criterion's ratio of the served lists, and `reached` the judge's word.

    `costs_exposure` says that the setting takes exposure from some group.
    """

    lam: float
    strength: float
    fairness: float | None
    recall: float | None
    costs_exposure: bool = False
    reached: bool = False


def grid(settings: Settings) -> list[Settings]:
    """Recall is tested on the first of the page's splits only."""
    repair = replace(papers_repair(settings), splits=1, keep_even=False)
    return [replace(repair, lam=lam, strength=strength) for lam in LAMS for strength in STRENGTHS]


def squares_of(effects: Sequence[Effect]) -> list[Square]:
    """With a row at strength 0, which is the graph without a fix."""
    squares = [_square(lam, 0.0, effect.before) for effect in effects[:1] for lam in LAMS]
    for effect in effects:
        harms = any(caution.kind == "exposure" for caution in effect.cautions)
        strength = float(effect.after.settings.strength)
        squares.append(_square(effect.lam, strength, effect.after, harms))
    return sorted(squares, key=lambda square: (square.lam, square.strength))


def _square(lam: float, strength: float, side: Measurement, harms: bool = False) -> Square:
    figures = side.served.parity.mean, side.estimates["recall_at_k"].mean
    return Square(lam, strength, *figures, harms, side.served.verdict.reached)


def aim(criterion: Criterion) -> float:
    """The ratio that the line follows. One that cannot pass 1 would seldom reach it."""
    return 1.0 if criterion.above else GOAL


def offset(square: Square | None, criterion: Criterion) -> float | None:
    """From the aim, on a scale on which 0.5 and 2 are equally far from 1."""
    if square is None or square.fairness is None:
        return None
    return log(max(square.fairness, _LEAST_RATIO) / aim(criterion))


def parity_line(squares: Sequence[Square], criterion: Criterion) -> dict[float, float]:
    """For each λ that has one, the least strength at which the offset crosses 0, interpolated."""
    if not squares or squares[0].fairness is None or is_even(squares[0].fairness):
        return {}
    by_setting, line = {(square.lam, square.strength): square for square in squares}, {}
    for lam in LAMS:
        for low, high in pairwise((0.0, *STRENGTHS)):
            start, end = (offset(by_setting.get((lam, at)), criterion) for at in (low, high))
            if start is None or end is None:
                break
            if start * end <= 0:
                line[lam] = round(low + (high - low) * start / (start - end), 2)
                break
    return line


def reading(squares: Sequence[Square], criterion: Criterion) -> str:
    """What a finished map says of parity."""
    none, name = "so there is no line of parity.", criterion.name
    if squares[0].fairness is None:
        return f"The {name} is undefined without a fix, {none}"
    if is_even(squares[0].fairness):
        return f"The {name} is even without a fix, {none}"
    if not (line := parity_line(squares, criterion)):
        return f"The {name} reaches {aim(criterion):g} nowhere on this map, {none}"
    lam, strength = next(iter(line.items()))
    text = f"At λ = {lam:g}, the {name} reaches {aim(criterion):g} at a strength of about "
    text += f"{strength:g}."
    if missing := [f"{lam:g}" for lam in LAMS if lam not in line]:
        text += f" No strength on the map brings it to {aim(criterion):g} at λ = "
        text += f"{', '.join(missing)}."
    return text


def map_table(squares: Sequence[Square], criterion: Criterion) -> pd.DataFrame:
    table = pd.DataFrame(map(vars, squares))
    return table.rename(columns={"fairness": criterion.metric, "recall": "recall_at_k"})
