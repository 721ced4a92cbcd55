"""A graph's notes as lists of their parts. No text from a file is ever used as a template."""

from typing import Any

from fairviz.notes import Columns, Groups, Note, Option, Part, Private, as_note, doubt
from fairviz.studyfile.checks import column, record, require, single

_NAMES = {"groups": Groups, "columns": Columns}


def note_record(text: str) -> dict[str, Any]:
    note = as_note(text)
    parts = note.parts[1:] if note.is_doubt else note.parts
    return {"doubt": note.is_doubt, "parts": list(map(_part_record, parts))}


def _part_record(part: Part) -> Any:
    if isinstance(part, str):
        return part
    if isinstance(part, Option):
        return {"option": part.name, "value": part.value}
    if isinstance(part, Private):
        return {"private": part.text}
    return {"groups" if isinstance(part, Groups) else "columns": part.names, "most": part.most}


def read_note(value: Any) -> Note:
    stored = record(value, ("doubt", "parts"), "a note")
    note = Note.of(*map(_read_part, single(stored["parts"], list, "a note's parts")))
    return doubt(note) if single(stored["doubt"], bool, "a note's doubt") else note


def _read_part(part: Any) -> Part:
    place = "a part of a note"
    if not isinstance(part, dict):
        return str(single(part, str, place))
    if "option" in part:
        name, value = record(part, ("option", "value"), place)["option"], part["value"]
        require(single(name, str, place).isidentifier(), f"{place} names no option")
        is_plain = value is None or isinstance(value, int | float)
        return Option(name, value if is_plain else single(value, str, place))
    for key, form in _NAMES.items():
        if key in part:
            most = single(record(part, (key, "most"), place)["most"], int, place)
            require(0 < most <= 100, f"{place} must show 1 to 100 names")
            return form(column(part[key], str, place), most)
    return Private(single(record(part, ("private",), place)["private"], str, place))
