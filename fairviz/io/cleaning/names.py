"""Values as text, and finding a column by its name."""

import datetime
import re
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal
from difflib import get_close_matches

import numpy as np

from fairviz.errors import FairvizError
from fairviz.io.question import Question, answer
from fairviz.notes import Columns, Option, Remedy
from fairviz.wording import quoted

# As the value of an option that names a column.
NO_COLUMN = "none"
NO_VALUE = frozenset({"", "na", "n/a", "#n/a", "nan", "<na>", "null", "none"})
_ANSWERS = """1/0 1/-1 true/false yes/no y/n t/f pos/neg positive/negative ja/nein oui/non si/no
    sí/no sim/não wahr/falsch vrai/faux"""
YES, NO = (frozenset(pair.split("/")[at] for pair in _ANSWERS.split()) for at in (0, 1))
# With a cell's address, this stands for a formula of a workbook that has no value.
UNCALCULATED = "uncalculated formula in "
CALCULATE = "Open the workbook in a spreadsheet program and save it again."
_EXACT_FLOATS = 2**53
_IN_LIST = r"""'[^']*'|"[^"]*"|-?\d+"""
_LIST = re.compile(rf"\[(?:(?:{_IN_LIST})(?:, (?:{_IN_LIST}))*)?\]")
_TYPE = re.compile(r":(token|token_seq|float|float_seq|int|long|double|string)$")


def as_text(value: object) -> str:
    """A typed value as a user would write it: 3.0 is "3", and a missing value is ""."""
    if isinstance(value, str):
        return str(value)
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, float | np.floating):
        if np.isnan(value):
            return ""
        is_whole = abs(float(value)) < _EXACT_FLOATS and float(value).is_integer()
        return str(int(value)) if is_whole else str(value)
    if isinstance(value, Decimal) and value.is_finite():
        return f"{value:f}".rstrip("0").rstrip(".") if value != int(value) else str(int(value))
    if isinstance(value, list) or (isinstance(value, np.ndarray) and value.ndim):
        return "[" + ", ".join(map(_in_list, value)) + "]"
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    return str(value)


def _in_list(value: object) -> str:
    """Text is quoted, so that `split_cell` keeps its commas. A record is its values."""
    if isinstance(value, dict | tuple):
        return f"({as_text(list(value.values() if isinstance(value, dict) else value))[1:-1]})"
    text = as_text(value)
    return (f'"{text}"' if "'" in text else f"'{text}'") if isinstance(value, str) else text


def listed_in(text: str) -> list[str] | None:
    """The values of a list that `as_text` wrote, which is [""] if it was empty."""
    if not _LIST.fullmatch(text):
        return None
    return [value.strip("'\"") for value in re.findall(_IN_LIST, text)] or [""]


def check_calculated(values: Iterable[str], place: str) -> None:
    for value in values:
        if value.startswith(UNCALCULATED):
            cell = value.removeprefix(UNCALCULATED)
            raise FairvizError(
                f"{place}, cell {cell}: the formula was never calculated. {CALCULATE}"
            )


def folded(text: str) -> str:
    """What is left of a value when case, outer spaces and the form of accents do not count."""
    return unicodedata.normalize("NFC", text.strip().replace("\xa0", " ")).casefold()


def truth_key(cell: str) -> str:
    """The cell as `YES`, `NO` and `NO_VALUE` spell it: 1.0 is 1."""
    return re.sub(r"[.,]0+$", "", folded(cell))


def name_key(name: str) -> str:
    """A column's name reduced to its letters and digits: `Node_ID` is `nodeid`."""
    return re.sub(r"[\W_]+", "", folded(name))


def match_name(wanted: str, names: Sequence[str]) -> str | None:
    """The one name that is `wanted`: exactly, or else but for case, or else but for punctuation.

    Last, the type that RecBole and Neo4j add may be left out: `gender` finds `gender:token`.
    """
    for key in (str, folded, name_key, lambda name: name_key(_TYPE.sub("", name))):
        matches = [name for name in names if key(name) == key(wanted)]
        if len(matches) == 1 and key(wanted):
            return matches[0]
    return None


def find_column(wanted: str, names: Sequence[str], *, place: str, option: Option | str) -> str:
    """The column that an option asks for. In a table without a header, `2` is `column 2`."""
    if column := match_name(wanted, names) or match_name(f"column {wanted}", names):
        return column
    remedy = Remedy("Set {} to one of {}.", option, Columns(names, most=30))
    problem = f"{place}: there is no column {quoted(wanted)}. "
    near = get_close_matches(wanted, names[:200], 1, 0.75) if isinstance(option, Option) else ()
    answers = [answer("that is meant", **{getattr(option, "name", ""): name}) for name in near]
    raise Question(problem + (remedy if names else "It has none."), answers)


def usual_name(names: Iterable[str], usual: Sequence[str]) -> str | None:
    """The name that comes first in a list of usual names, which are given as keys."""
    by_key = {name_key(name): name for name in reversed(list(names))}
    return next((by_key[key] for key in usual if key in by_key), None)


def unused_name(name: str, taken: Iterable[str]) -> str:
    """`name`, or `name (2)` and so on if it is taken."""
    used, candidate, number = set(taken), name, 1
    while candidate in used:
        number += 1
        candidate = f"{name} ({number})"
    return candidate
