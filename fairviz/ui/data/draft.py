"""What a visitor is preparing. It replaces the graph in use only when they say so."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import streamlit as st

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.io import ReadOptions
from fairviz.io.cleaning.build import as_raw
from fairviz.io.cleaning.raw import RawGraph

T = TypeVar("T")


@dataclass(frozen=True, eq=False, kw_only=True)
class Source:
    """A listing that is ready to be grouped, and how the command line would read it.

    `graph` is the source under its own groups, if it has any; `is_sample` says that `name` is a
    sample's.
    """

    raw: RawGraph
    name: str
    nodes: str | None = None
    items: str | None = None
    options: ReadOptions = field(default_factory=ReadOptions)
    graph: Graph | None = None
    is_sample: bool = False

    @classmethod
    def of_graph(cls, graph: Graph, name: str, *, is_sample: bool = True) -> "Source":
        return cls(raw=as_raw(graph), name=name, graph=graph, is_sample=is_sample)


@dataclass
class Draft:
    """The choices of one tab. They live in the session, so they outlast a visit to another page."""

    key: str
    choices: dict[str, Any] = field(default_factory=dict)
    _results: dict[str, tuple[object, Any]] = field(default_factory=dict)

    def remember(self, name: str, inputs: object, compute: Callable[[], T]) -> T:
        """The last result or refusal under this name, unless the inputs have changed."""
        if name not in self._results or self._results[name][0] != inputs:
            self._results.pop(name, None)  # A large result makes room before the next is made.
            try:
                self._results[name] = (inputs, compute())
            except FairvizError as error:
                self._results[name] = (inputs, FairvizError(error._note))
        result: T = self._results[name][1]
        if isinstance(result, FairvizError):
            raise FairvizError(result._note)
        return result

    def forget(self) -> None:
        self._results.clear()

    def regrouping(self, key: str) -> "Draft":
        """A copy without the files and their tables, which must go when they are removed."""
        choices = {name: value for name, value in self.choices.items() if name != "files"}
        return Draft(key, choices, {"graph": self._results["graph"]})

    def undo(self, *names: str) -> None:
        self.choices = {name: value for name, value in self.choices.items() if name not in names}

    def choose(self, name: str, value: object, *, resets: tuple[str, ...] = ()) -> None:
        """Record a choice, and drop those that depended on it; `resets` are their prefixes."""
        self.choices = {k: v for k, v in self.choices.items() if not k.startswith(resets)}
        self.choices[name] = value

    def control(
        self,
        widget: Callable[..., Any],
        name: str,
        label: str,
        guess: Any,
        *,
        resets: tuple[str, ...] = (),
        **options: Any,
    ) -> Any:
        """A widget that shows the visitor's choice, or else the guess. Returns what it shows."""
        key = f"data-{self.key}-{name}"
        value = guess if self.choices.get(name) is None else self.choices[name]
        if "options" in options:
            possible = list(options["options"])
            if isinstance(value, list):
                value = [item for item in value if item in possible]
            elif value not in possible:
                value = guess if guess in possible else None
        st.session_state[key] = value

        def changed() -> None:
            self.choose(name, st.session_state[key], resets=resets)

        widget(label, key=key, on_change=changed, **options)
        return value


def draft(key: str) -> Draft:
    """This visitor's draft for a tab."""
    draft: Draft = st.session_state.setdefault("data-drafts", {}).setdefault(key, Draft(key))
    return draft


def keep_draft(kept: Draft) -> None:
    st.session_state.setdefault("data-drafts", {})[kept.key] = kept
