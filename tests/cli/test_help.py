"""--help shows the common options, and --help-all shows every one under a topic."""

import re
import shlex

import click
import pytest
from click.testing import CliRunner

from fairviz.cli.help import LongCommand, Topic
from fairviz.cli.main import COMMANDS, main

DOZEN = 12


def leaves(group=main, words=()):
    for name in COMMANDS if group is main else group.commands:
        command = group.get_command(click.Context(group), name)
        if isinstance(command, click.Group):
            yield from leaves(command, (*words, name))
        else:
            yield " ".join((*words, name)), command


EVERY = dict(leaves())
LONG = [name for name, command in EVERY.items() if isinstance(command, LongCommand)]


def flags_by_heading(name, option):
    result = CliRunner().invoke(main, [*name.split(), option], catch_exceptions=False)
    assert result.exit_code == 0
    sections = re.findall(r"(?m)^(\S.*):\n((?:  .*\n)+)", result.stdout)
    return {title: re.findall(r"(?m)^  (?:-h, )?(--[\w-]+)", rows) for title, rows in sections}


@pytest.mark.parametrize("name", EVERY)
def test_help_shows_at_most_a_dozen_options(name):
    shown = {flag for flags in flags_by_heading(name, "--help").values() for flag in flags}

    assert 0 < len(shown - {"--help", "--help-all"}) <= DOZEN
    assert ("--help-all" in shown) == (name in LONG)


@pytest.mark.parametrize("name", LONG)
def test_help_all_shows_every_option_once(name):
    options = [one.opts[0] for one in EVERY[name].params if isinstance(one, click.Option)]

    shown = [flag for flags in flags_by_heading(name, "--help-all").values() for flag in flags]

    assert sorted(shown) == sorted([*options, "--help"])


def test_an_option_has_the_topic_of_the_place_that_declares_it():
    shown = flags_by_heading("audit", "--help-all")

    for topic, flags in {
        Topic.COMMAND: {"--fail-on", "--json", "--scheduler"},
        Topic.READING: {"--nodes", "--time", "--encoding"},
        Topic.GENERAL: {"--fix", "--predictor", "--split", "--test"},
        Topic.REPAIR: {"--lam", "--solver"},
        Topic.MODEL: {"--dimensions"},
        Topic.LIMITS: {"--cap"},
        Topic.OWN_MODEL: {"--scores", "--model-sheet"},
    }.items():
        assert flags <= set(shown[topic.value])


@pytest.mark.parametrize("name", LONG)
def test_the_examples_parse_and_use_only_the_options_shown(name):
    command = EVERY[name]
    assert command.examples
    for example in command.examples:
        words = shlex.split(example.removeprefix(f"fairviz {name} "))

        assert command.make_context(name, list(words)).params["graph"] == words[0]
        assert {word for word in words if word.startswith("--")} <= set(command.common)
