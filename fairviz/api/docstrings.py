"""The settings' part of a docstring, written from their declarations."""

import inspect
import textwrap
from collections.abc import Callable, Collection
from typing import Any, TypeVar

from fairviz.run.settings import Settings
from fairviz.setting import Setting, declared

Function = TypeVar("Function", bound=Callable[..., Any])
_OBJECTS = {
    "predictor": "with `fit(graph)`, which returns something with `score(sources)`",
    "fix": "with `transform(graph)`, which returns a graph or a matrix of weights",
}


def _entry(one: Setting) -> str:
    text = f"{', '.join(one.names)}: {one.help}"
    if one.choices is not None:
        text += f" One of {', '.join(map(repr, one.choices))}."
    elif one.within is not None:
        words = "".join(f", or {word!r}" for word in one.words)
        text += f" From {one.within[0]:,.10g} to {one.within[1]:,.10g}{words}."
    if one.name in _OBJECTS:
        text += f" It can also be your own object {_OBJECTS[one.name]}."
    if one.default is not None:
        text += f" The default is {one.default!r}."
    return textwrap.fill(text, 96, initial_indent=" " * 4, subsequent_indent=" " * 8)


def with_settings(
    group: type = Settings, *, without: Collection[str] = ()
) -> Callable[[Function], Function]:
    """Ends a function's docstring with the settings that it takes."""

    def document(function: Function) -> Function:
        entries = (_entry(one) for name, one in declared(group).items() if name not in without)
        start = inspect.cleandoc(function.__doc__ or "")
        function.__doc__ = "\n".join([start, "", "Settings:", *entries])
        return function

    return document
