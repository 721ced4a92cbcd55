"""Checking what a caller passes, as click does for a command."""

import os
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from numbers import Real
from typing import Any

from fairviz import samples
from fairviz.errors import FairvizError
from fairviz.fixes.fix import Fix
from fairviz.fixes.objects import object_fix
from fairviz.graph import Graph
from fairviz.io.option_words import command_words
from fairviz.io.options import ReadOptions
from fairviz.loading import load_planned
from fairviz.models.model import Model
from fairviz.models.objects import object_model
from fairviz.run.holdout import suited
from fairviz.run.settings import Settings
from fairviz.setting import declared

_WRAPPERS: dict[str, Callable[..., Model | Fix]] = {"predictor": object_model, "fix": object_fix}


def checked_graph(graph: Graph) -> Graph:
    if not isinstance(graph, Graph):
        raise FairvizError(
            f"Expected a fairviz.Graph and got a {type(graph).__name__}. "
            "Pass it through fairviz.load(..., group=...) first."
        )
    return graph


def with_test(graph: Graph, settings: Settings, test: Any) -> tuple[Graph, Settings]:
    """The graph with any test links, and the settings with the splits that it then has."""
    graph = load_planned(checked_graph(graph), None, ReadOptions(), test=test)[0]
    return graph, suited(graph, settings)


def settings_from(
    function: str, given: Mapping[str, Any], group: type = Settings, without: Collection[str] = ()
) -> Settings:
    """Refuses a keyword in the name of the function that was called."""
    taken = [one for name, one in declared(group).items() if name not in without]
    for name in sorted(given.keys() - {name for one in taken for name in one.names})[:1]:
        raise TypeError(
            f"{function}() got an unexpected keyword argument {name!r}. "
            f"help(fairviz.{function}) lists those that it takes."
        )
    objects = {
        name: wrap(given[name]) for name, wrap in _WRAPPERS.items() if is_object(given.get(name))
    }
    return Settings.from_keywords(**{**given, **objects})


def is_object(given: Any) -> bool:
    """Whether a predictor or a fix is the caller's own, and not a name or a mistake for one."""
    return not (given is None or isinstance(given, str | Real | Model | Fix))


def several(role: str, *arguments: Any) -> list[Any] | None:
    """Predictors or fixes, from names, objects, lists and dicts. None if none was given."""
    given = [argument for argument in arguments if argument is not None]
    return list(_entries(role, given)) if given else None


def _entries(role: str, given: Any) -> Iterator[str | Model | Fix]:
    if isinstance(given, Mapping):
        yield from (_under_name(role, name, entry) for name, entry in given.items())
    # Some models can be iterated over, as scikit-learn's ensembles can.
    elif isinstance(given, Iterable) and not (isinstance(given, str) or hasattr(given, "fit")):
        yield from (entry for item in given for entry in _entries(role, item))
    else:
        yield _WRAPPERS[role](given) if is_object(given) else str(given)


def _under_name(role: str, name: Any, entry: Any) -> str | Model | Fix:
    if not isinstance(name, str) or not name.strip():
        raise FairvizError(f"A {role} has the name {name!r}. Give each a name that is text.")
    if is_object(entry):
        return _WRAPPERS[role](entry, name)
    settings = Settings(**{role: str(entry)})  # type: ignore[arg-type]
    built_in = settings.model if role == "predictor" else settings.fixer
    return name if name == built_in.name else replace(built_in, name=name, title=name)


def number(name: str, value: Any) -> float:
    if not isinstance(value, Real):
        raise FairvizError(f"{name} is {value!r}; give a number.")
    return float(value)


def is_path(source: Any) -> bool:
    return isinstance(source, os.PathLike) or (isinstance(source, str) and "\n" not in source)


def _is_sample(graph: Graph) -> bool:
    """Whether it is a sample as `load` gives it. Nothing is downloaded to find out."""
    entry = samples.CATALOGUE.get(graph.name)
    if entry is None or entry.kind == "real":
        return False
    sample = entry.load()
    facts = ("digest", "group_by", "attributes", "notes")
    return all(getattr(graph, fact) == getattr(sample, fact) for fact in facts)


def reading_words(
    source: Any, nodes: Any, options: ReadOptions, items: Any, test: Any = None
) -> tuple[str, ...] | None:
    """The GRAPH argument and options that read the same graph; None for one made in memory."""
    if isinstance(source, Graph) and _is_sample(source):
        source = source.name
    if not is_path(source) or not all(t is None or is_path(t) for t in (nodes, items, test)):
        return None
    nodes, items, test = (file and os.fspath(file) for file in (nodes, items, test))
    return command_words(os.fspath(source), nodes, options, items, test)
