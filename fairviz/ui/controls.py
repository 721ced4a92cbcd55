"""Widgets that show a value which the server owns.

Every message from the browser repeats the values of all its widgets, and one may be under way
while something else changes a setting. Streamlit would take its old value for a new choice. So a
widget is never written to: once its value is out of date it is retired, and another takes over.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st


@dataclass
class _Widget:
    generation: int
    value: Any


def bound(name: str, read: Callable[[], Any], write: Callable[[Any], None]) -> dict[str, Any]:
    """The `key` and `on_change` of a widget, which must be given `read()` as its initial value."""
    widgets: dict[str, _Widget] = st.session_state.setdefault("bound-widgets", {})
    widget = widgets.setdefault(name, _Widget(0, read()))
    if widget.value != read():
        widget = widgets[name] = _Widget(widget.generation + 1, read())
    key = f"{name}-{widget.generation}" if widget.generation else name

    def changed() -> None:
        is_current = widgets[name] is widget and widget.value == read()
        if is_current and st.session_state[key] != widget.value:
            widget.value = st.session_state[key]
            write(widget.value)

    return {"key": key, "on_change": changed}
