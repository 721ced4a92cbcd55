"""Declaring a setting once. Its command option, address key, widget and stored form follow."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from numbers import Real
from typing import Any, TypeVar

from fairviz.errors import FairvizError
from fairviz.notes import Note, Option

Group = TypeVar("Group", bound="SettingGroup")

_DECLARED: dict[type, dict[str, "Setting"]] = {}
_FLAGS = {"true": True, "1": True, "false": False, "0": False}


@dataclass(frozen=True, kw_only=True)
class Setting:
    """One declaration; `setting` explains the fields."""

    name: str
    kind: type
    default: Any
    label: str
    help: str
    within: tuple[float, float] | None = None
    choices: Mapping[str, Any] | None = None
    words: tuple[str, ...] = ()
    former_name: str | None = None
    is_repeatable: bool = False
    takes_column: bool = False

    @property
    def names(self) -> tuple[str, ...]:
        return (self.name,) if self.former_name is None else (self.name, self.former_name)

    @property
    def options(self) -> list[str]:
        return [Option(name).flag for name in self.names]

    def checked(self, value: Any) -> Any:
        """The value in its one form, so that 1 and 1.0 are one key of a cache."""
        if getattr(value, "ndim", None) == 0:  # NumPy's scalars
            value = value.item()
        is_text = isinstance(value, str)
        if self.is_repeatable:
            return self._each(() if value is None else (value,) if is_text else value)
        if is_text and self.takes_column and value.strip():
            return value
        if (value is None and self.default is None) or (is_text and value in self.words):
            return value
        if self.choices is not None:
            # A user's own model or fix has been made an entry like those of the registry.
            if (is_text and value in self.choices) or hasattr(value, "refusal"):
                return value
            raise FairvizError(
                f"{self.name} is {value!r}; choose one of {', '.join(self.choices)}."
            )
        if self.within is None:
            return self.kind(value)
        least, most = self.within
        if isinstance(value, Real) and least <= value <= most:  # type: ignore[operator]
            number = self.kind(value) + 0  # adding turns −0.0 into 0.0
            if self.kind is float or number == value:
                return number
        wanted = "a whole number" if self.kind is int else "a number"
        others = "".join(f", or {word}" for word in self.words)
        others += ", or the name of a column" if self.takes_column else ""
        raise FairvizError(
            f"{self.name} is {value!r}; give {wanted} from {least:,.10g} to {most:,.10g}{others}."
        )

    def _each(self, values: Any) -> tuple[str, ...]:
        is_several = isinstance(values, list | tuple)
        if not is_several or not all(isinstance(one, str) and one.strip() for one in values):
            raise FairvizError(f"{self.name} is {values!r}; give a text, or a list of texts.")
        return tuple(dict.fromkeys(values))

    def parse(self, text: str) -> Any:
        """From a command line or an address."""
        try:
            value = _FLAGS[text.lower()] if self.kind is bool else self.kind(text)
        except KeyError:
            raise FairvizError(f"{self.name} is {text!r}; give true or false.") from None
        except ValueError:
            value = float(text) if self.takes_column and _is_number(text) else text
        return self.checked(value)


def _is_number(text: str) -> bool:
    return text.lstrip("+-").replace(".", "", 1).isdecimal()


def setting(
    default: Any,
    label: str,
    help: str,
    *,
    kind: type | None = None,
    within: tuple[float, float] | None = None,
    choices: Mapping[str, Any] | None = None,
    words: tuple[str, ...] = (),
    former_name: str | None = None,
    is_repeatable: bool = False,
    takes_column: bool = False,
) -> Any:
    """A field of a `SettingGroup`.

    Args:
        default: Also what a study file that lacks the setting opens with.
        label, help: What the sidebar calls it, and what the sidebar and a command's help say of it.
        kind: `bool`, `int`, `float` or `str`, where the default does not tell.
        within: The least and the largest number.
        choices: Each choice's title, or an entry of a registry that has a `title`.
        words: What may stand in place of a number, such as "auto".
        former_name: A released name, which goes on working.
        is_repeatable: Whether it is a tuple of texts, each given by an option of its own.
        takes_column: Whether the name of a node column may stand in place of a number.
    """
    declaration = {
        "kind": kind or type(default),
        "default": default,
        "label": label,
        "help": help,
        "within": within,
        "choices": choices,
        "words": words,
        "former_name": former_name,
        "is_repeatable": is_repeatable,
        "takes_column": takes_column,
    }
    return field(default=default, metadata=declaration)


@dataclass(frozen=True, kw_only=True)
class SettingGroup:
    """The settings of one step, declared beside the code that reads them and checked when made."""

    def __post_init__(self) -> None:
        for name, declaration in declared(type(self)).items():
            object.__setattr__(self, name, declaration.checked(getattr(self, name)))

    def only(self, group: type[Group]) -> Group:
        """Those of one step, which are that step's key in a cache."""
        return group(**{name: getattr(self, name) for name in declared(group)})


def about_owners(template: str) -> Note:
    """A label or help in which `{owner}` and `{owners}` stand for the nodes that get lists."""
    return Note(template, owner="node", owners="nodes")


def declared(group: type) -> dict[str, Setting]:
    if group not in _DECLARED:
        _DECLARED[group] = {
            one.name: Setting(name=one.name, **one.metadata) for one in fields(group)
        }
    return _DECLARED[group]
