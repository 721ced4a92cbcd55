"""Every public name says what it takes and what it gives."""

import inspect
import re
from dataclasses import fields, is_dataclass
from functools import cached_property
from importlib.resources import files

import pytest

import fairviz
from fairviz.io.model_table import ModelOptions
from fairviz.run.settings import OF_SPLITS, SETTINGS

EXPORTED = {name: getattr(fairviz, name) for name in fairviz.__all__}
CLASSES = {name: value for name, value in EXPORTED.items() if inspect.isclass(value)}
MEMBERS = {
    f"{owner}.{name}": member
    for owner, value in CLASSES.items()
    for name, member in inspect.getmembers(value)
    if not name.startswith("_") and not hasattr(ValueError, name)
}
FUNCTIONS = {name: one for name, one in (EXPORTED | MEMBERS).items() if inspect.isroutine(one)}
FUNCTIONS = {name: one for name, one in FUNCTIONS.items() if callable(one)}
EVERY_SETTING = {name for one in SETTINGS.values() for name in one.names}
THROUGH_OPTIONS = {
    "repair": EVERY_SETTING - {*OF_SPLITS},
    "evaluate": EVERY_SETTING,
    "simulate": EVERY_SETTING - {*OF_SPLITS},
    "sweep": EVERY_SETTING - {"lam"},
    "compare": EVERY_SETTING - {"predictor", "embedder", "fix"},
    "suggest": EVERY_SETTING - {*OF_SPLITS} | {f"model_{name}" for name in vars(ModelOptions())},
    "audit": EVERY_SETTING | {f"model_{name}" for name in vars(ModelOptions())},
}


def explained(thing, sections):
    """The names that have an entry under these headings."""
    text = "".join(re.findall(rf"(?m)^(?:{sections}):\n((?: .*\n?)+)", inspect.getdoc(thing)))
    entries = re.findall(r"(?m)^    (?:\*\*)?(\w+(?:, \w+)*):\s+\S", text)
    return {name for entry in entries for name in entry.split(", ")}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_documents_exactly_its_arguments_and_its_result(name):
    function = FUNCTIONS[name]
    taken = set(inspect.signature(function).parameters) - {"self"}
    taken |= THROUGH_OPTIONS[name] if "options" in taken else set()
    assert explained(function, "Args|Settings") == taken
    assert re.search(r"(?m)^Returns:\n    \S", inspect.getdoc(function))


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_documents_its_attributes(name):
    value = CLASSES[name]
    public = {f.name for f in fields(value) if f.name[0] != "_"} if is_dataclass(value) else set()
    assert value.__doc__ and explained(value, "Attributes") == public
    for key, member in MEMBERS.items():
        if key.startswith(f"{name}.") and isinstance(member, property | cached_property):
            assert member.__doc__, key


@pytest.mark.parametrize("name", THROUGH_OPTIONS)
def test_a_misspelt_keyword_is_refused_in_the_functions_own_name(name):
    with pytest.raises(TypeError, match=rf"{name}\(\) got .* 'lamda'"):
        EXPORTED[name](fairviz.load("karate"), lamda=1)


def test_the_package_says_that_it_is_typed():
    assert files("fairviz").joinpath("py.typed").is_file()
