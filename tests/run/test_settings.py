"""What is derived from a setting's one declaration."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

import fairviz
from fairviz.cli.main import main
from fairviz.run.settings import SETTINGS, Settings
from fairviz.studyfile.file import SavedStudy, study_bytes
from tests.run.test_holdout import history, load

VALUES = {"strength": 0.5, "evenness": 0.5, "cap": 9, "protect": "shift", "features": "team"}
VALUES["eligible"] = "target.id != 'D1'"


def another(declaration):
    if declaration.choices:
        return next(name for name in declaration.choices if name != declaration.default)
    return True if declaration.kind is bool else declaration.kind(declaration.within[0] + 1)


@pytest.mark.parametrize("name", SETTINGS)
def test_each_setting_comes_back_from_its_text_and_its_option(name, tmp_path):
    declaration = SETTINGS[name]
    value = VALUES.get(name) or another(declaration)
    parsed = declaration.parse(str(value))
    assert parsed == ((value,) if declaration.is_repeatable else value) != declaration.default
    words = Settings.from_keywords(**{"splits": 1, name: value}).command_words()
    graph = "workplace" if name == "features" else "nine"
    if name == "split":
        graph = str(tmp_path / "timed.fairviz")
        saved = SavedStudy(graph=load(history("undirected"), time="t"), settings=Settings())
        Path(graph).write_bytes(study_bytes(saved))
    result = CliRunner().invoke(main, ["evaluate", graph, "--json", *words])
    assert Settings(**{name: json.loads(result.stdout)["settings"][name]}) == Settings(
        **{name: parsed}
    )


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"lam": float("nan")}, "from 0 to 1,000"),
        ({"splits": 2.5}, "whole number from 1 to 100"),
        ({"seed": 10**400}, "whole number"),
        ({"p": "1"}, "give a number"),
        ({"solver": ["exact"]}, "choose one of auto"),
        ({"embedder": "cne", "predictor": "spectral"}, "give only one"),
    ],
)
def test_a_bad_value_is_named_with_the_remedy(given, message):
    with pytest.raises(fairviz.FairvizError, match=message):
        Settings.from_keywords(**given)
