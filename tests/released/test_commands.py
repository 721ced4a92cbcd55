"""The commands keep their options, exit codes, JSON keys, columns and figures."""

import re

import pytest

from tests.released import answers, surface

COMMANDS = answers.recorded("commands")
ANSWERS = answers.recorded("answers")
FILES = "edges.csv --nodes nodes.csv --group team"
AUDIT = f"audit {FILES} --scores scores.csv --rule threshold --no-recommendation"
# Defaults that gave a misleading audit, and what they are now. The former values remain choices.
CORRECTED = {"fairviz audit": {"--rule": "auto", "--spare": "recall"}}
CORRECTED_ANSWERS = {
    "audit": {"decision.rule": "top-k"},
    # A plan that is nearer the optimum than the release's takes one more link over the floor.
    "repair laplacian": {"edges_added": 6683, "edges.after": 9084},
}


@pytest.mark.parametrize("command", COMMANDS)
def test_options(command):
    now = surface.commands()[command]
    assert COMMANDS[command].keys() <= now.keys()
    for spelling, then in COMMANDS[command].items():
        option = now[spelling]
        for fact in ("flag", "values"):
            assert option.get(fact) == then.get(fact), spelling
        assert option.get("repeatable") or not then.get("repeatable"), spelling
        if "default" in then:
            default = CORRECTED.get(command, {}).get(spelling, then["default"])
            assert _number(option.get("default")) == default, spelling
        elif then.get("flag"):
            assert not option.get("default"), spelling
        assert set(then.get("choices", ())) <= set(option.get("choices", ())), spelling
    for spelling, option in now.items():
        was_required = COMMANDS[command].get(spelling, {}).get("required")
        assert was_required or not option.get("required"), spelling


def _number(default):
    """An option that comes to accept words too may have its default as text."""
    is_numeral = isinstance(default, str) and re.fullmatch(r"\d+(\.\d+)?", default)
    return float(default) if is_numeral else default


@pytest.mark.parametrize(
    ("command", "code"),
    [
        ("--version", 0),
        ("-h", 0),
        ("no-such-command", 2),
        ("inspect missing.csv", 2),
        ("inspect karate --no-such-option", 2),
        ("inspect edges.csv --nodes nodes.csv --group missing", 2),
        ("repair karate --lam -1", 2),
        ("repair karate --strength 2", 2),
        ("repair karate --two-sided --published-cut", 2),
        ("evaluate karate --splits 0", 2),
        ("sweep karate --lam x", 2),
        ("compare karate --methods missing", 2),
        ("study show edges.csv", 2),
        (AUDIT, 0),
        (f"{AUDIT} --fail-on outside", 3),
        (f"{AUDIT} --fail-on inconclusive", 3),
        (f"{AUDIT} --fail-on inconclusive --tolerance 0.01 100", 0),
    ],
)
def test_exit_codes(command, code, tmp_path):
    result = answers.run(command, tmp_path)
    assert result.exit_code == code, result.output
    if code == 2:
        assert result.stderr and not result.stdout


@pytest.mark.parametrize("case", answers.CASES)
def test_answers(case, tmp_path):
    values, files = answers.answer(case, tmp_path)
    then = ANSWERS[case]
    changed = {
        path: (value, values.get(path, "missing"))
        for path, value in (dict(_paths(then["values"])) | CORRECTED_ANSWERS.get(case, {})).items()
        if not _has_value(values, path, value, _tolerance(case, path))
    }
    changed |= {
        path: (kind, "missing, or of another type")
        for path, kind in _paths(then["types"])
        if not _has_type(values, path, kind)
    }
    assert not changed, "\n".join(f"{p}: was {a!r}, is {b!r}" for p, (a, b) in changed.items())
    for name, columns in then["files"].items():
        assert [column for column in files[name] if column in columns] == columns, name


def _paths(by_parent):
    return [(parent + key, v) for parent, row in by_parent.items() for key, v in row.items()]


def _tolerance(case, path):
    """Another build of BLAS can tip a pair over the threshold, and moves trained vectors more."""
    if not case.startswith(("evaluate", "sweep", "compare", "reproduce")):
        return 1e-3
    is_trained = re.search("node2vec|fairwalk|cne|debayes|recommended", case + path)
    return (0.05 if is_trained else 0.01) * (5 if path.endswith(("low", "high")) else 1)


def _has_value(values, path, then, tolerance):
    if then in ([], {}):
        return _has_type(values, answers.any_row(path), answers.json_type(then))
    if path not in values:
        return False
    if isinstance(then, float):
        is_setting = "settings." in path or path.endswith("lam")
        tolerance = 1e-9 if is_setting else tolerance
        return values[path] == pytest.approx(then, rel=tolerance, abs=tolerance)
    return values[path] == then and type(values[path]) is type(then)


def _has_type(values, path, then):
    """A figure that is not held may become undefined, or cease to be."""
    found = set()
    for other, value in values.items():
        other = answers.any_row(other)
        if other == path:
            found.add(answers.json_type(value))
        elif other.startswith((f"{path}[", f"{path}.")):
            found.add("array" if other[len(path)] == "[" else "object")
    allowed = {then, "null", "integer" if then == "number" else then}
    return bool(found) and (then == "null" or found <= allowed)
