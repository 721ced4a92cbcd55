"""Keep text in a CSV file from being run as a formula by a spreadsheet."""

import re
from collections.abc import Iterable

from fairviz.wording import quoted

# Text that already looks guarded is guarded once more, which is what makes `unguard` exact.
_RISKY = re.compile(r"'*[=+\-@\t\r]")
_NEGATIVE_NUMBER = re.compile(r"'*-(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")


def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run; `-1.5` is left as it is."""
    return "'" + text if _is_risky(text) else text


def unguard(text: str) -> str:
    """Undo `guard`. Any other leading apostrophe, as in `'t Hooft`, stays."""
    return text[1:] if text.startswith("'") and _is_risky(text) else text


def guard_notes(ids: Iterable[str]) -> list[str]:
    """What to tell whoever gets these ids as CSV, if `guard` changes any."""
    if (risky := next(filter(_is_risky, ids), None)) is None:
        return []
    return [
        f"In CSV, ids that a spreadsheet would run, such as {quoted(risky)}, have an apostrophe "
        "in front, which fairviz removes when it reads them. An .xlsx file needs none."
    ]


def _is_risky(text: str) -> bool:
    return _RISKY.match(text) is not None and _NEGATIVE_NUMBER.fullmatch(text) is None
