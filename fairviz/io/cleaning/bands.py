"""Cutting a numeric attribute, such as age, into bands."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from fairviz.errors import FairvizError
from fairviz.io.limits import LIMITS
from fairviz.notes import Remedy

Bands = int | Sequence[float]


def _without_grouping_points(text: str, *, has_semicolons: bool) -> str:
    """`30.000; 62.500` is in thousands. `1.250; 2.500` could be either, and is a ValueError."""
    dotted = re.findall(r"[\d.]*\.\d+(?:,\d+)?" if has_semicolons else r"[\d.]*\.\d+", text)
    if not dotted or not all(re.fullmatch(r"[1-9]\d{0,2}(\.\d{3})+(,\d+)?", n) for n in dotted):
        return text
    if re.search(r"\.000|\.\d{3}\.", text) or (has_semicolons and re.search(r"\d,\d", text)):
        return text.replace(".", "")
    if has_semicolons:
        raise ValueError(text)
    return text


def parse_cuts(text: str, *, asks: bool = False) -> tuple[float, ...]:
    """Typed numbers: `30,50`, `30.5, 50.5`, `30,5; 50,5` or `30,000`. ValueError for other text.

    A bare comma parts two numbers unless zeros follow it. If it `asks`, `30,5` is refused.
    """
    has_semicolons = ";" in text
    if asks or has_semicolons:  # A script may well write 30 as 30.000.
        text = _without_grouping_points(text, has_semicolons=has_semicolons)
    # A space before three digits groups thousands, unless it may part two numbers.
    text = re.sub(rf"(?<=\d)\s(?={'[0-9]' if has_semicolons else '0'}\d\d\b)", "", text)
    cuts: list[str] = []
    words = re.split(r";" if has_semicolons else r",?\s+", text.strip())
    for word in filter(None, (word.strip(" ,") for word in words)):
        is_grouped = re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?", word)
        is_alone = len(words) > 1 or ",0" in word  # Something else parts the numbers.
        if is_grouped and is_alone and not re.search(r",000,[1-9]\d\d,000", word):
            cuts.append(word.replace(",", ""))
        elif re.fullmatch(r"-?\d+,\d+", word) and (has_semicolons or len(words) > 1):
            cuts.append(word.replace(",", "."))
        elif re.search(r",0\d", word) or (asks and (is_grouped or re.fullmatch(r"\d\d+,\d", word))):
            raise ValueError(text)
        else:
            cuts += word.replace(",", " ").split()
    return tuple(map(float, cuts))


def _even_cuts(numbers: np.ndarray, count: int) -> np.ndarray:
    """Cuts at values that occur, as near to equal shares as ties allow."""
    # pandas.qcut cuts between values, and includes a band's upper end.
    values, sizes = np.unique(numbers, return_counts=True)
    if len(values) < 2:
        return values
    below = np.cumsum(sizes)[:-1]
    nearest = [np.abs(below - len(numbers) * step / count).argmin() for step in range(1, count)]
    return values[1:][nearest]


def _cuts(numbers: np.ndarray, bands: Bands, place: str) -> np.ndarray:
    if isinstance(bands, int | np.integer):
        if 2 <= bands <= LIMITS["groups"]:
            return np.unique(_even_cuts(numbers, int(bands)))
    elif not isinstance(bands, str):
        try:
            cuts = np.unique(np.asarray(bands, dtype=np.float64))
        except (TypeError, ValueError):
            cuts = np.empty(0)
        if len(cuts) and np.isfinite(cuts).all():
            return cuts
    raise FairvizError(
        f"{place}: cannot cut into the bands {bands!r}. "
        + Remedy("Set {bands} to a number of bands from 2 to {}, ", LIMITS["groups"])
        + Remedy("or {cuts} to the values at which a new band starts.")
    )


def band_names(numbers: np.ndarray, bands: Bands, *, place: str) -> list[str]:
    """The band of each number, or "" for NaN. A band includes its lower end.

    `bands` is a number of bands of about equal size, or the values at which a new band starts.
    The names begin with their lower end, by which `group_key` sorts them.
    """
    is_known = ~np.isnan(numbers)
    if not is_known.any():
        return [""] * len(numbers)
    cuts = _cuts(numbers[is_known], bands, place)
    lowest = numbers[is_known].min()
    starts = [f"{start:.15g}" for start in (lowest, *cuts)]
    names = [f"{low} to under {high}" for low, high in pairwise(starts)] + [
        f"{starts[-1]} and over"
    ]
    positions = np.searchsorted(cuts, numbers, side="right")
    return [names[at] if known else "" for at, known in zip(positions, is_known, strict=True)]
