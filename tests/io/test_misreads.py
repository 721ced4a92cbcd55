"""Forms that invite a wrong reading: each gives the right values, or a question with its answer."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from fairviz.cli.audit import audit
from fairviz.cli.inspect import inspect
from fairviz.errors import FairvizError
from tests.io.helpers import on_terminal

FOLDER = Path(__file__).parent / "misreads"
CASES = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))
# The cases that are a question, and the words that settle it.
ANSWERS = {
    "non-links": ["--linked", "label"],
    "off-by-one": ["--id-offset", "1"],
    "audit-off-by-one": ["--model-id-offset", "1"],
}


def run(case, *more):
    words = [case["graph"], "--json", *case.get("args", ()), *more]
    words += ["--nodes", case["nodes_file"]] if "nodes_file" in case else []
    words += ["--group", case["group"]] if "group" in case else []
    return CliRunner().invoke(audit if case.get("command") == "audit" else inspect, words)


def output(result):
    if result.exception:
        raise result.exception
    return json.loads(result.stdout)


def check(found, expected):
    for key, value in expected.items():
        if isinstance(value, dict):
            check(found[key], value)
        else:
            assert found[key] == pytest.approx(value, abs=1e-6), key


@pytest.mark.parametrize("name", CASES)
def test_case(name, monkeypatch):
    monkeypatch.chdir(FOLDER / name)
    case, answer = CASES[name], ANSWERS.get(name, [])
    if name in ANSWERS:
        question = run(case).exception
        assert isinstance(question, FairvizError)
        assert all(word in on_terminal(question) for word in case["or_error_mentions"] + answer[:1])
    found = output(run(case, *answer))
    check(found, case["result"])
    if "same_as" in case:
        plain = output(run(case, "--embeddings", case["same_as"]))
        assert [found["model"][k] for k in ("auc", "di", "pairs")] == [
            plain["model"][k] for k in ("auc", "di", "pairs")
        ]
