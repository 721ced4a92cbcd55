"""A sentence that keeps its parts, so that each audience can be given its own form of it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

WITHHELD = "[withheld]"


@dataclass(frozen=True)
class Option:
    """Something that the user can set, by its Python keyword, and perhaps the value to give it."""

    name: str
    value: str | float | bool | None = None

    @property
    def flag(self) -> str:
        return "--" + ("no-" if self.value is False else "") + self.name.replace("_", "-")


@dataclass(frozen=True)
class Private:
    """Text that may identify a person, such as an id or a cell of a file."""

    text: str


# How an audience spells an option.
Audience = Callable[[Option], str]


def _as_keyword(option: Option) -> str:
    return option.name if option.value is None else f"{option.name}={option.value!r}"


def _as_flag(option: Option) -> str:
    has_value = option.value is not None and not isinstance(option.value, bool)
    return f"{option.flag} {option.value}" if has_value else option.flag


PYTHON: Audience = _as_keyword
TERMINAL: Audience = _as_flag


class Note(str):
    """A `str.format` template with its arguments. As a string it is the form for Python callers.

    An argument is an `Option`, a `Private` value, another note, or any plain value. Users' text
    goes in the arguments and never in the template. Joining notes with `+` or an f-string loses
    their parts: nest them, or use `Note.joined`.
    """

    template: str
    arguments: dict[str, Any]

    def __new__(cls, template: str, /, **arguments: Any) -> "Note":
        note = super().__new__(cls, _filled(template, arguments, PYTHON, withhold=False))
        note.template, note.arguments = template, arguments
        return note

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(type(self), self.template, **self.arguments), ()

    @classmethod
    def joined(cls, parts: Iterable[str | None]) -> "Note":
        """The sentences that are not empty, as one paragraph."""
        named = {f"part{at}": part for at, part in enumerate(parts) if part}
        return cls(" ".join(f"{{{name}}}" for name in named), **named)


def render(text: str, audience: Audience, *, withhold: bool = False) -> str:
    """A note as plain text for an audience. Text that is no note stays as it is."""
    if not isinstance(text, Note):
        return text
    return _filled(text.template, text.arguments, audience, withhold=withhold)


def _filled(template: str, arguments: dict[str, Any], audience: Audience, *, withhold: bool) -> str:
    def shown(value: Any) -> Any:
        if isinstance(value, Option):
            return audience(value)
        if isinstance(value, Private):
            return WITHHELD if withhold else value.text
        return render(value, audience, withhold=withhold) if isinstance(value, Note) else value

    return template.format(**{name: shown(value) for name, value in arguments.items()})
