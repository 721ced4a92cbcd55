"""The parts of a note that are more than text."""

import shlex
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice

from fairviz.wording import listed

# Where the command line and Python differ in more than dashes. Python takes cuts as `bands`.
_FLAGS = {"source_column": "source", "target_column": "target", "no_weight": "no_weights"}
_KEYWORDS = {"cuts": "bands"}


@dataclass(frozen=True)
class Option:
    """Something that the user can set, by its Python keyword, and perhaps the value to give it."""

    name: str
    value: str | float | bool | None = None

    @property
    def flag(self) -> str:
        name = f"no_{self.name}" if self.value is False else self.name
        return "--" + _FLAGS.get(name, name).replace("_", "-")

    @property
    def words(self) -> list[str]:
        """As the arguments of a command."""
        has_value = self.value is not None and not isinstance(self.value, bool)
        return [self.flag, str(self.value)] if has_value else [self.flag]


@dataclass(frozen=True)
class Private:
    """Text that may identify a person, such as an id or a cell of a file."""

    text: str


@dataclass(init=False, unsafe_hash=True)
class Names:
    """One name from a user's file, or the first few of several, shown in quotes."""

    names: tuple[str, ...]
    most: int

    def __init__(self, names: str | Iterable[str], most: int = 12) -> None:
        self.names = (names,) if isinstance(names, str) else tuple(islice(names, most + 1))
        self.most = most

    @property
    def text(self) -> str:
        return listed(self.names, most=self.most)


class Groups(Names):
    """Values of a group column, which are private unless many nodes share them."""


class Columns(Names):
    """Names of columns, which are private only if they are also names of nodes, as in a matrix."""


Part = str | Option | Private | Names
# How an audience spells an option.
Audience = Callable[[Option], str]


def _as_keyword(option: Option) -> str:
    keyword = _KEYWORDS.get(option.name, option.name)
    return keyword if option.value is None else f"{keyword}={option.value!r}"


def _as_flag(option: Option) -> str:
    return shlex.join(option.words)


PYTHON: Audience = _as_keyword
TERMINAL: Audience = _as_flag
