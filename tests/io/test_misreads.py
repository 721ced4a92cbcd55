"""Forms that invite a wrong reading: each gives the right values, or a question that leads to them.

Every answer of every question is followed, and every plan is passed back.
"""

import json
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from fairviz.cli.audit import audit
from fairviz.cli.inspect import inspect
from fairviz.errors import FairvizError
from fairviz.io.question import question_in
from fairviz.notes import Option
from tests.io.helpers import on_terminal

FOLDER = Path(__file__).parent
CASES = {
    f"{folder}/{name}": case
    for folder in ("cases", "misreads", "guesses")
    for name, case in json.loads((FOLDER / folder / "expected.json").read_text("utf-8")).items()
}
# The cases that are a question. Its first answer is the right one.
QUESTIONS = {
    "misreads/non-links", "misreads/off-by-one", "misreads/audit-off-by-one",
    "guesses/ratings-as-friends", "guesses/address-case", "guesses/all-pairs-zeros",
    "guesses/item-lists", "guesses/member-lists", "guesses/audit-stacked-models",
    "guesses/gml-labels", "guesses/pajek-relations",
}  # fmt: skip
# No option can read these.
REFUSED = {name for name in CASES if "result" not in CASES[name]}
REFUSED |= {"guesses/formulas-not-calculated"}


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


def follow(case, words=()):
    """What each chain of answers ends at, having checked that it keeps its promise."""
    result = run(case, *words)
    if not isinstance(result.exception, FairvizError):
        return [output(result)]
    ends = []
    for answer in question_in(result.exception._note).answers:
        more = [word for option in answer.options.items() for word in Option(*option).words]
        assert shlex.join(more) in on_terminal(result.exception)
        ends += (found := follow(case, [*words, *more]))
        if answer.asks:
            assert len(found) > 1
        elif "pairs" not in answer.counts and "vectors" not in answer.counts:
            given = found[0] | {"groups": len(found[0]["groups"])}
            assert answer.counts == {noun: given[noun] for noun in answer.counts}
            assert answer.example == given["examples"][0]
    assert ends
    return ends


@pytest.mark.parametrize("name", CASES)
def test_case(name, monkeypatch):
    monkeypatch.chdir(FOLDER / name)
    case = CASES[name]
    if name in QUESTIONS | REFUSED:
        refusal = run(case).exception
        assert isinstance(refusal, FairvizError)
        assert all(word in on_terminal(refusal) for word in case.get("error_mentions", ()))
        assert any(word in on_terminal(refusal) for word in case.get("or_error_mentions", [""]))
    if name in REFUSED:
        question = question_in(refusal._note)
        assert not (question and question.answers) or follow(case)
        return
    found, *others = follow(case)
    assert bool(others) == (name in QUESTIONS)
    check(found, case["result"])
    if "same_as" in case:
        plain = output(run(case, "--embeddings", case["same_as"]))
        for figure in ("auc", "di", "pairs"):
            assert found["model"][figure] == plain["model"][figure]
    for first in [] if case.get("command") else [found, *others]:
        words = shlex.split(first["plan"]["command"])
        again = output(CliRunner().invoke(inspect, [*words[2:], "--json"]))
        assert {one["reason"] for one in again["plan"]["options"].values()} == {"it was given"}
        assert again["plan"]["command"] == first["plan"]["command"]
        for key in first.keys() - {"plan", "notes", "doubts"}:
            assert again[key] == first[key], key
