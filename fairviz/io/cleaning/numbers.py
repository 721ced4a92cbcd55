"""Numbers as people write them: either decimal mark, grouped thousands, per cent."""

import re
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from fairviz.io.cleaning.cells import plain_numbers
from fairviz.io.cleaning.factorize import factorize
from fairviz.io.cleaning.names import check_calculated
from fairviz.io.question import Answer, Question, answer
from fairviz.notes import Note, Private, Remedy
from fairviz.wording import quoted


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{thousands} '’\xa0\u202f]\d{{2,3}})*"
    whole += rf"[{thousands} '’\xa0\u202f]\d{{3}})"
    number = rf"(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?"
    return re.compile(rf"[-+−]?{number}(?:[ \xa0]?%)?", re.ASCII)


_NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_TO_PYTHON = {
    ".": str.maketrans("−", "-", ", '’\xa0\u202f%"),
    ",": str.maketrans("−,", "-.", ". '’\xa0\u202f%"),
}
FULL_WIDTH = str.maketrans("０１２３４５６７８９．", "0123456789.")
_TRUTH = {"true": 1.0, "false": 0.0}


def is_number(text: str) -> bool:
    """Whether the text is a number under either decimal mark."""
    return any(pattern.fullmatch(text) for pattern in _NUMBER.values())


def _decimal_mark(values: Iterable[str], place: Callable[[str], str], point_is_usual: bool) -> str:
    """The mark that the values prove: 0,5 and 1.234,5 do, but 1,234 does not."""
    doubtful = None
    for value in values:
        if "." in value or "," in value:
            marks = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(value)]
            if len(marks) == 1:
                return marks[0]
            if marks and doubtful is None and not (point_is_usual and "." in value):
                doubtful = value
    if doubtful is not None:
        raise Question(
            Note("{}: {} ", place(doubtful), Private(quoted(doubtful)))
            + "could have a decimal mark or a thousands separator.",
            (answer(f"the decimal mark is a {mark}", decimal=mark) for mark in ("point", "comma")),
        )
    return "."


def parse_numbers(
    values: Sequence[str],
    *,
    place: Callable[[int], str],
    what: str,
    remedy: str = "Correct it.",
    answers: Sequence[Answer] = (),
    decimal: str | None = None,
    point_is_usual: bool = True,
) -> np.ndarray:
    """A column of text as floats, with NaN for an empty cell.

    Args:
        place: Says where the value at a position is, for messages.
        what: What a value is, such as "the weight".
        answers: The options that would get round a value that is no number.
        decimal: "." or ","; by default the one that the column proves.
        point_is_usual: Whether 1.234 has a decimal point when nothing proves otherwise.
    """
    plain = plain_numbers(values, decimal) if point_is_usual else None
    if plain is not None and np.isfinite(plain).all():
        return plain
    distinct, codes = factorize(values)
    numbers = np.full(len(distinct), np.nan)
    mark = decimal or _decimal_mark(distinct, lambda v: place(values.index(v)), point_is_usual)
    is_valid, to_python = _NUMBER[mark].fullmatch, _TO_PYTHON[mark]
    for at, value in enumerate(distinct):
        text = value.strip() if value.isascii() else value.strip().translate(FULL_WIDTH)
        if is_valid(text):
            numbers[at] = float(text.translate(to_python)) / (100 if text[-1] == "%" else 1)
        elif text.lower() in _TRUTH:
            numbers[at] = _TRUTH[text.lower()]
        elif text:
            check_calculated([text], place(values.index(value)))
            if is_number(text):
                name, other = ("point", "comma") if mark == "." else ("comma", "point")
                remedy = Remedy("The decimal mark here is a {}: correct the value.", name)
                answers = [answer(f"it is a {other}", decimal=other), *answers]
            where, cell = place(values.index(value)), Private(quoted(value))
            problem = Note("{}: {} {} is not a number. {}", where, what, cell, remedy)
            raise Question(problem, answers)
    return np.asarray(numbers[codes])
