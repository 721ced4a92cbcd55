"""Times as people write them, in one form: plain numbers, or ISO dates in UTC."""

import re
from collections.abc import Callable, Sequence
from datetime import UTC, date, datetime

import numpy as np

from fairviz.errors import FairvizError
from fairviz.io.cleaning.factorize import factorize
from fairviz.io.cleaning.names import NO_VALUE
from fairviz.io.cleaning.numbers import is_number, parse_numbers
from fairviz.io.question import Question, answer
from fairviz.notes import Note, Private, Remedy
from fairviz.wording import quoted

# The places of the year, the month and the day.
DATE_ORDERS = {"day-first": (2, 1, 0), "month-first": (2, 0, 1), "year-first": (0, 1, 2)}
# A date in figures that does not open with a whole year, such as 3/4/2024 or 03.04.24.
_IN_FIGURES = re.compile(r"(?<![\d:./-])(\d\d?)([./-]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?![\d:/-])")
_NO_TIME = {*NO_VALUE, "nat"}
_NO_YEAR = datetime(1, 1, 1)
_WRITE_AS = Remedy("Write times as numbers or as dates like 2024-03-05, or change {time}.")

Place = Callable[[str], str]


def _date(figures: re.Match[str], order: str) -> date | None:
    parts = [figures[1], figures[3], figures[4]]
    year, month, day = (parts[at] for at in DATE_ORDERS[order])
    if len(year) == 1 or len(day) > 2:
        return None
    # As in POSIX, the years 69 to 99 are of the last century.
    century = 0 if len(year) == 4 else 1900 if int(year) >= 69 else 2000
    try:
        return date(century + int(year), int(month), int(day))
    except ValueError:
        return None


def _no_time(value: str, place: Place, why: str = "is not a time") -> FairvizError:
    return FairvizError(Note("{}: {} {}. {}", place(value), Private(quoted(value)), why, _WRITE_AS))


def prove_date_order(values: Sequence[str], place: Place) -> str | None:
    """The one order in which all dates in figures exist; None if there are no such dates."""
    dates = {found[0]: found for value in values if (found := _IN_FIGURES.search(value))}
    # Only with hyphens is a short year written first.
    has_hyphens = all(found[2] == "-" for found in dates.values())
    orders = [order for order in DATE_ORDERS if has_hyphens or order != "year-first"]
    for found in dates.values():
        if not any(_date(found, order) for order in DATE_ORDERS):
            raise _no_time(found.string, place)
        if not (fitting := [order for order in orders if _date(found, order)]):
            raise _no_time(found.string, place, f"is not {orders[0]}, as the dates before it are")
        orders = fitting
    for found in dates.values():
        if len({_date(found, order) for order in orders}) > 1:
            cell = Private(quoted(found.string))
            raise Question(
                Note("{}: the date {} can be read in several ways.", place(found.string), cell),
                (answer(f"the {o.partition('-')[0]} comes first", date_order=o) for o in orders),
            )
    return orders[0] if dates else None


def _iso(value: str, order: str | None, place: Place) -> str:
    text = value
    if order and (found := _IN_FIGURES.search(value)):
        if (day := _date(found, order)) is None:
            cell, remedy = Private(quoted(value)), Remedy("Correct it, or change {date_order}.")
            raise FairvizError(Note("{}: {} is not {}. {}", place(value), cell, order, remedy))
        text = value.replace(found[0], day.isoformat(), 1)
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        moment = _from_words(text)
    if moment == _NO_YEAR or moment.year in (1, 9999):
        raise _no_time(value, place)
    if moment.tzinfo is not None:
        moment = moment.astimezone(UTC).replace(tzinfo=None)
    return moment.isoformat().removesuffix("T00:00:00")


def _from_words(text: str) -> datetime:
    from dateutil import parser

    # Without a month's name or a whole year, dateutil would guess which figure is which.
    if not re.search(r"\d{4}|[A-Za-z]{3}", text) or (is_number(text) and len(text) != 4):
        return _NO_YEAR
    try:
        # A zone's name alone is ignored, since CST is in both China and Chicago.
        moment: datetime = parser.parse(text[:100], default=_NO_YEAR, tzinfos=lambda _, at: at)
        moment.utcoffset()  # raises if it is over a day
    except (ValueError, ArithmeticError):
        return _NO_YEAR
    return moment


def is_date(text: str) -> bool:
    return bool(_IN_FIGURES.search(text)) or _from_words(text).year > 1


def timed_values(cells: Sequence[str]) -> list[str]:
    """Each different cell that holds a time."""
    return [value for value in factorize(cells)[0] if value.lower() not in _NO_TIME]


def canonical_times(
    cells: Sequence[str], place: Place, order: str | None, decimal: str | None
) -> list[str]:
    """What `graph.history.time_values` reads; "" for a cell with no time."""
    values = timed_values(cells)
    if all(map(is_number, values[:1_000])) and not any(v[4:5] == "-" for v in values):
        numbers = parse_numbers(
            values, place=lambda at: place(values[at]), what="the time", remedy=_WRITE_AS,
            decimal=decimal,
        )  # fmt: skip
        texts = [repr(number).removesuffix(".0") for number in numbers.tolist()]
    else:
        texts = [_iso(value, order, place) for value in values]
    canonical, (distinct, codes) = dict(zip(values, texts, strict=True)), factorize(cells)
    return list(np.array([canonical.get(value, "") for value in distinct], dtype=object)[codes])
