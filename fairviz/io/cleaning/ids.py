"""Ids are text, yet 7.0 in one table is the node 7 of another."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from decimal import Decimal

from fairviz.io.cleaning.numbers import FULL_WIDTH

# Three zeros are left out, as 1.000 is a thousand. Programs sign an exponent, so 1e3 is text.
_FLOAT = re.compile(r"-?(?:0|[1-9]\d*)[.,](?:0{1,2}|0{4,})|-?\d(?:[.,]\d+)?[eE]\+\d\d", re.ASCII)
_GROUPED = re.compile(r"[1-9]\d{0,2}([,. '’\xa0\u202f])\d{3}(?:\1\d{3})*", re.ASCII)
_THREE_ZEROS = re.compile(r"\d+[.,]000")
_PADDING = re.compile(r"\s+|(?<![\d.])0+(?=\d)")
_EXACT_DIGITS = 15
_BLANKS = str.maketrans("\xa0\u2007\u2009\u202f\u3000", " " * 5, "\xad\u200b\u2060\ufeff")


def plain_form(text: str) -> str:
    """A whole number in bare digits (7.0, 1e+05, 1,200); other text in NFC, with plain blanks."""
    if text.isdigit():
        return text if text.isascii() else text.translate(FULL_WIDTH)
    if grouped := _GROUPED.fullmatch(text):
        return text.replace(grouped[1], "")
    if not _FLOAT.fullmatch(text):
        return text if text.isascii() else unicodedata.normalize("NFC", text.translate(_BLANKS))
    if "+" not in text:
        return re.split("[.,]", text)[0]
    number = Decimal(text.replace(",", "."))
    exact = number.adjusted() < _EXACT_DIGITS and number == number.to_integral_value()
    return str(int(number)) if exact else text


def without_three_zeros(ids: list[str]) -> list[str]:
    """7.000 is 7 and not 7,000 where all the ids beside it end that way too."""
    if len(ids) > 2 and all(_THREE_ZEROS.fullmatch(text) for text in ids if text):
        return [text[:-4] for text in ids]
    return ids


def shifted(ids: list[str], offset: int) -> list[str]:
    """The ids with the offset added to each whole number."""
    if not offset:
        return ids
    forms = zip(ids, map(plain_form, ids), strict=True)
    return [str(int(f) + offset) if f.isdecimal() and len(f) < 19 else text for text, f in forms]


def has_lost_digits(text: str) -> bool:
    """Whether this is a long number that a spreadsheet rounded, such as 1.23457E+17."""
    return "+" in text and bool(_FLOAT.fullmatch(text)) and int(text[-2:]) >= 11


def whole_numbers(ids: Collection[str]) -> set[int]:
    """The ids as numbers; none unless nearly all are."""
    forms = [plain_form(text) for text in ids]
    numbers = {int(form) for form in forms if form.isdecimal() and len(form) < 19}
    return numbers if len(numbers) >= 0.9 * len(forms) else set()


def loose_form(text: str) -> str:
    """What is left of an id when letter case, blanks and leading zeros do not count."""
    return _PADDING.sub("", plain_form(text).casefold())


def match_ids(
    wanted: Iterable[str], known: Iterable[str], *, loose: bool | None = False
) -> dict[str, str]:
    """For each wanted id that can be found, the known id that it means.

    The same text always wins. Otherwise the plain forms, or else the loose ones, must agree, for
    one known id only.
    """
    exact, missing = set(known), list(wanted)
    matches = {text: text for text in missing if text in exact}
    for form_of in (plain_form, loose_form) if loose else (plain_form,):
        missing = [text for text in missing if text not in matches]
        by_form: dict[str, str | None] = {}
        for text in exact if missing else ():
            form = form_of(text)
            by_form[form] = None if form in by_form else text
        matches |= {text: found for text in missing if (found := by_form.get(form_of(text)))}
    return matches
