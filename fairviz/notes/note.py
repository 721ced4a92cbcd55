"""A sentence that keeps its parts, so that each audience can be given its own form of it."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from string import Formatter
from typing import Any

from fairviz.notes.parts import PYTHON, Audience, Groups, Names, Option, Part, Private

WITHHELD = "[withheld]"
_FORMATTER = Formatter()


class Note(str):
    """A `str.format` template with its arguments. As a string it is the form for Python callers.

    An argument is an `Option`, a `Private` value, `Names`, another note, or any plain value.
    Users' text goes in the arguments and never in the template. Nesting, `+` and `Note.joined`
    keep the parts; an f-string or a string method gives plain text.

    Attributes:
        parts: The text and the typed arguments in order, with those of nested notes among them.
        code: Lets other code find this note without reading it.
        is_doubt: It is about a guess that may be wrong. Its first part then says so.
        remedy_at: The position in `parts` at which a `Remedy` starts, if it has one.
    """

    parts: tuple[Part, ...]
    code: str = ""
    is_doubt: bool = False
    remedy_at: int | None = None

    def __new__(cls, template: str, /, *values: Any, **arguments: Any) -> "Note":
        return Note.of(*_filled(template, values, arguments))

    def __reduce__(self) -> tuple[Any, ...]:
        return Note.of, self.parts, vars(self)

    def __add__(self, other: str) -> "Note":
        return Note.of(self, other)

    def __radd__(self, other: str) -> "Note":
        return Note.of(other, self)

    @staticmethod
    def of(*pieces: Part, code: str = "") -> "Note":
        """The pieces one after another. Plain text is no template, and must name nobody."""
        parts: list[Part] = []
        remedy_at = None
        for piece in filter(None, pieces):
            if isinstance(piece, Note) and remedy_at is None and piece.remedy_at is not None:
                remedy_at = len(parts) + piece.remedy_at
            parts += piece.parts if isinstance(piece, Note) else [piece]
        note = str.__new__(Note, _text(parts, PYTHON))
        note.parts, note.code, note.remedy_at = tuple(parts), code, remedy_at
        return note

    @staticmethod
    def joined(parts: Iterable[str | None], separator: str = " ") -> "Note":
        """The sentences that are not empty, as one paragraph."""
        return Note.of(*[piece for part in parts if part for piece in (separator, part)][1:])

    @property
    def options(self) -> set[str]:
        """The keywords of the options that it names."""
        return {part.name for part in self.parts if isinstance(part, Option)}

    @property
    def cause(self) -> "Note":
        """The note without its remedy."""
        if not self.remedy_at:
            return self
        *parts, last = self.parts[: self.remedy_at]
        cause = Note.of(*parts, last.rstrip() if isinstance(last, str) else last, code=self.code)
        cause.is_doubt = self.is_doubt
        return cause

    def mapped(self, change: Callable[[Part], Part]) -> "Note":
        """The same note with each part exchanged for another."""
        note = Note.of(*map(change, self.parts))
        vars(note).update(vars(self), parts=note.parts)
        return note


class Remedy(Note):
    """What to do about a problem, which ends a note. A field with no argument is an `Option`.

    >>> Remedy("Set {id} to {}, or set {weight:False}.", "rows")
    'Set id to rows, or set weight=False.'
    """

    def __new__(cls, template: str, /, *values: Any, **arguments: Any) -> Any:
        note = Note.of(*_filled(template, values, arguments, names_options=True))
        note.remedy_at = 0
        return note


def _filled(
    template: str, values: Sequence[Any], arguments: Mapping[str, Any], names_options: bool = False
) -> Iterator[Part]:
    unnamed = iter(values)
    for text, name, spec, conversion in _FORMATTER.parse(template):
        yield text
        if name and names_options and name not in arguments:
            yield Option(name, {"True": True, "False": False}.get(spec or "", spec or None))
        elif name is not None:
            value = _FORMATTER.get_field(name, values, arguments)[0] if name else next(unnamed)
            yield _as_part(value, conversion, (spec or "").format_map(arguments))


def _as_part(value: Any, conversion: str | None, spec: str) -> Part:
    if isinstance(value, Note | Option | Names):
        return value
    if isinstance(value, Private):
        return Private(str(_as_part(value.text, conversion, spec)))
    return format(_FORMATTER.convert_field(value, conversion), spec)


def _text(parts: Iterable[Part], audience: Audience) -> str:
    return "".join(
        part if isinstance(part, str) else audience(part) if isinstance(part, Option) else part.text
        for part in parts
    )


def as_note(text: str) -> Note:
    """Nothing is known of text that is no note, so all of it counts as private."""
    return text if isinstance(text, Note) else Note.of(Private(text))


def withheld(part: Part) -> Part:
    return WITHHELD if isinstance(part, Private | Groups) else part


def render(text: str, audience: Audience, *, withhold: bool = False) -> str:
    """A note as plain text for an audience. Text that is no note stays as it is."""
    if not isinstance(text, Note):
        return text
    return _text(map(withheld, text.parts) if withhold else text.parts, audience)


def rendered(value: Any, audience: Audience) -> Any:
    """The value with every note in its dicts, lists and tuples rendered."""
    if isinstance(value, dict):
        return {rendered(key, audience): rendered(item, audience) for key, item in value.items()}
    if isinstance(value, list | tuple):
        items = [rendered(item, audience) for item in value]
        return items if isinstance(value, list) else tuple(items)
    return render(value, audience)


def doubt(text: str) -> Note:
    """A note on a guess that may be wrong."""
    note = Note.of("Check: ", text, code=getattr(text, "code", ""))
    note.is_doubt = True
    return note


def doubts_among(notes: Iterable[str]) -> tuple[Note, ...]:
    """The doubts, without the word that marks them."""
    doubts = (note for note in map(as_note, notes) if note.is_doubt)
    return tuple(Note.of(*note.parts[1:], code=note.code) for note in doubts)


def routine_among(notes: Iterable[str]) -> tuple[str, ...]:
    return tuple(note for note in notes if not as_note(note).is_doubt)
