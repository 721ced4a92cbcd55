"""A note keeps its parts, and each audience gets its own form of it."""

import ast
import copy
import inspect
import pickle
from pathlib import Path

import pytest

import fairviz
from fairviz.api.model_arguments import MODEL_OPTIONS
from fairviz.cli.inspect import inspect as inspect_command
from fairviz.cli.output import print_json, print_notes, print_table
from fairviz.errors import FairvizError
from fairviz.io import ReadOptions
from fairviz.notes import (
    PYTHON,
    TERMINAL,
    Columns,
    Groups,
    Note,
    Option,
    Private,
    Remedy,
    doubt,
    doubts_among,
    render,
    rendered,
    routine_among,
)
from fairviz.run.execution.cache import Cache
from fairviz.run.execution.job import Job
from fairviz.ui.labels import LABELS, on_page
from fairviz.ui.text import plain

NOTE = Note("{who} is in {}. ", Columns("team"), who=Private("Ann")) + Remedy("Set {id_offset}.")


@pytest.mark.parametrize(
    ("option", "keyword", "flag", "control"),
    [
        (Option("source_column"), "source_column", "--source", "“Source”"),
        (Option("weight", False), "weight=False", "--no-weights", "“Weight” = none"),
        (Option("cuts"), "bands", "--cuts", "“Or start bands at”"),
        (Option("directed", True), "directed=True", "--directed", "“Pairs go one way”"),
        (Option("model_header", False), "model_header=False", "--no-model-header", "“Header” = No"),
        (Option("top_k", 5), "top_k=5", "--top-k 5", "“Length of each list” = 5"),
        (
            Option("rule", "top-k"),
            "rule='top-k'",
            "--rule top-k",
            "“What counts as suggested” = Each node's best",
        ),
    ],
)
def test_each_audience_spells_an_option_its_own_way(option, keyword, flag, control):
    note = Note("{option}", option=option)
    assert (note, render(note, TERMINAL), render(note, on_page)) == (keyword, flag, control)
    assert plain(note) == plain(control)


def test_plain_arguments_are_formatted_and_never_read():
    note = Note("{{{n:,}}} {x:.{d}f} {name!r} {}", "{id} --id", n=1200, x=0.25, d=1, name="a")
    assert render(note, TERMINAL) == "{1,200} 0.2 'a' {id} --id"


def test_nesting_adding_and_joining_keep_the_parts():
    for note in (Note("{}", NOTE), "" + NOTE + "", Note.joined([None, NOTE, ""])):
        assert render(note, TERMINAL, withhold=True) == "[withheld] is in 'team'. Set --id-offset."
        assert (note.cause, note.options) == ("Ann is in 'team'.", {"id_offset"})
    assert render(Note("{}", Groups(["a", "b"])), PYTHON, withhold=True) == "[withheld]"


def test_a_doubt_is_known_by_its_mark_and_not_by_its_words():
    notes = (doubt(NOTE), Note("Check: this."), "Check: that.")
    assert notes[0] == f"Check: {NOTE}"
    assert [note.parts for note in doubts_among(notes)] == [NOTE.parts]
    assert routine_among(notes) == notes[1:]


@pytest.mark.parametrize(
    "again", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
def test_notes_errors_and_graphs_survive_copying(again):
    note = doubt(Note.of(NOTE, code="mine"))
    assert (again(note), vars(again(note))) == (note, vars(note))
    assert again(FairvizError(note))._note.parts == note.parts
    graph = fairviz.load("workplace", group="age", bands={"age": 3})
    assert [n.parts for n in again(graph).notes] == [n.parts for n in graph.notes] != []


def refuse(_):
    raise FairvizError(NOTE)


def test_a_failure_keeps_its_note():
    failure = Job(refuse, fairviz.load("nine")).attempt(Cache(1000))
    assert pickle.loads(pickle.dumps(failure)).message.parts == NOTE.parts


def test_the_commands_print_flags(capsys):
    text = "Ann is in 'team'. Set --id-offset."
    assert rendered({"a": [(NOTE, 1)], NOTE: None}, TERMINAL) == {"a": [(text, 1)], text: None}
    print_json({"a": [NOTE]})
    print_table([[NOTE]])
    print_notes([NOTE])
    assert "".join(capsys.readouterr()).count(text) == 3


def test_every_reading_option_has_its_flag_and_its_label():
    flags = {flag for option in inspect_command.params for flag in option.opts}
    assert {Option(name).flag for name in vars(ReadOptions())} <= flags
    assert {*vars(ReadOptions()), *MODEL_OPTIONS} <= set(LABELS)


def test_the_readers_remedies_name_real_keywords():
    named = set()
    for path in Path(fairviz.io.__file__).parent.rglob("*.py"):
        for call in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(call, ast.Call) and getattr(call.func, "id", "") == "Remedy":
                named |= Remedy(call.args[0].value, *call.args[1:]).options
    keywords = {render(Note("{}", Option(name)), PYTHON) for name in named}
    assert len(named) > 20
    assert keywords <= {*inspect.signature(fairviz.load).parameters, *MODEL_OPTIONS}
