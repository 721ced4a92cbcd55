"""Times as people write them, in one form: plain numbers, or ISO dates in UTC."""

import re
from collections.abc import Callable, Mapping, Sequence
from datetime import UTC, date, datetime
from functools import partial
from typing import Any

from fairviz.errors import FairvizError
from fairviz.io.cleaning.names import NO_VALUE
from fairviz.io.cleaning.numbers import is_number, parse_numbers
from fairviz.io.question import Question, answer
from fairviz.notes import Note, Private, Remedy
from fairviz.wording import quoted

# The places of the year, the month and the day.
DATE_ORDERS = {"day-first": (2, 1, 0), "month-first": (2, 0, 1), "year-first": (0, 1, 2)}
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
# A date that does not open with a whole year or a month's name: 3/4/2024, 03 04 24, 03-Apr-24.
_IN_FIGURES = re.compile(
    rf"(?i)(?<![\d:./-])(\d\d?)([ ./-]) ?(\d\d?|(?:{'|'.join(_MONTHS)})[a-z]*)\2 ?(\d{{4}}|\d\d)"
    r"(?![\d:/-])"
)
# Forms that dateutil would misread or refuse, and what they become.
_REWRITES: dict[str, Any] = {
    r"(\d[ T]+\d\d?)\.(\d\d)\.(\d\d)$": r"\1:\2:\3",
    r"(\d[ T]+\d\d?)\.(\d\d)$": r"\1:\2",
    r" ?(?:GMT|UTC)(?=[-+]\d)": " ",  # to dateutil, as to POSIX, GMT+2 is two hours behind
    r" \([^()]*\)$": "",  # a zone's name in full
    r"^(\d{4})[ -]?Q([1-4])$": lambda found: f"{found[1]}-{3 * int(found[2]) - 2:02}",
}
# Dates that pass for numbers, and would sort wrongly as such: 3.2024 and 01032024.
_LIKE_NUMBERS = {
    r"(0?[1-9]|1[0-2])\.((?:19|20)\d\d)": r"\1/\2",
    r"(?!(?:19|20)\d\d(?:0[1-9]|1[0-2]))([0-3]?\d)([0-3]\d)((?:19|20)\d\d)": r"\1/\2/\3",
}
NO_TIME = {*NO_VALUE, "nat"}
_NO_YEAR = datetime(1, 1, 1)
_WRITE_AS = Remedy("Write times as numbers or as dates like 2024-03-05, or change {time}.")

Place = Callable[[str], str]


def _date(figures: re.Match[str], order: str) -> date | None:
    parts = [figures[1], figures[3], figures[4]]
    year, month, day = (parts[at] for at in DATE_ORDERS[order])
    if len(year) == 1 or len(day) > 2 or not day.isdigit():
        return None
    month = month if month.isdigit() else str(1 + _MONTHS.index(month[:3].lower()))
    # As in POSIX, the years 69 to 99 are of the last century.
    century = 0 if len(year) == 4 else 1900 if int(year) >= 69 else 2000
    try:
        return date(century + int(year), int(month), int(day))
    except ValueError:
        return None


def _no_time(value: str, place: Place, why: str = "is not a time") -> FairvizError:
    return FairvizError(Note("{}: {} {}. {}", place(value), Private(quoted(value)), why, _WRITE_AS))


def plain_dates(values: Sequence[str]) -> dict[str, str]:
    """Each date in a form that can be parsed; nothing if the values are numbers."""
    if all(map(is_number, values[:1_000])):
        for form, written in _LIKE_NUMBERS.items():
            if all(re.fullmatch(form, value) for value in values):
                return {value: re.sub(f"^{form}$", written, value) for value in values}
        return {}
    texts = list(values)
    for form, rewritten in _REWRITES.items():
        texts = list(map(partial(re.compile(form).sub, rewritten), texts))
    return dict(zip(values, texts, strict=True))


def prove_date_order(plain: Mapping[str, str], place: Place) -> str | None:
    """The one order in which all dates in figures exist; None if there are no such dates."""
    searched = ((value, _IN_FIGURES.search(text)) for value, text in plain.items())
    dates = {found[0]: (value, found) for value, found in searched if found}
    orders = list(DATE_ORDERS)
    for value, found in dates.values():
        if not any(_date(found, order) for order in DATE_ORDERS):
            raise _no_time(value, place)
        if not (fitting := [order for order in orders if _date(found, order)]):
            raise _no_time(value, place, f"is not {orders[0]}, as the dates before it are")
        orders = fitting
    for value, found in dates.values():
        if len({_date(found, order) for order in orders}) > 1:
            cell = Private(quoted(value))
            raise Question(
                Note("{}: the date {} can be read in several ways.", place(value), cell),
                (answer(f"the {o.partition('-')[0]} comes first", date_order=o) for o in orders),
            )
    return orders[0] if dates else None


def _iso(value: str, text: str, order: str | None, place: Place) -> str:
    if order and (found := _IN_FIGURES.search(text)):
        if (day := _date(found, order)) is None:
            cell, remedy = Private(quoted(value)), Remedy("Correct it, or change {date_order}.")
            raise FairvizError(Note("{}: {} is not {}. {}", place(value), cell, order, remedy))
        text = text.replace(found[0], day.isoformat(), 1)
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        moment = _from_words(text)
    if moment.year in (_NO_YEAR.year, 9999):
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


def iso_dates(plain: Mapping[str, str], order: str | None, place: Place) -> list[str]:
    """Of what `plain_dates` gives."""
    return [_iso(value, text, order, place) for value, text in plain.items()]


def plain_times(values: Sequence[str], decimal: str | None, place: Place) -> list[str]:
    """Of times that are numbers."""
    numbers = parse_numbers(
        values, place=lambda at: place(values[at]), what="the time", remedy=_WRITE_AS,
        decimal=decimal,
    )  # fmt: skip
    return [repr(number).removesuffix(".0") for number in numbers.tolist()]
