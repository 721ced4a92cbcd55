"""The commands keep their options, exit codes, JSON keys, columns and figures."""

import re

import pytest

from tests.released import answers, corrected, surface
from tests.released.answers import DIRECTED, FILES, PLAIN, PLAIN_ITEMS, SMALL, TWO_MODE

pytestmark = pytest.mark.usefixtures("shared_steps")

COMMANDS = answers.recorded("commands")
ANSWERS = answers.recorded("answers")
AUDIT = f"audit {FILES} --scores scores.csv --rule threshold --no-recommendation"


@pytest.mark.parametrize(("release", "command"), [(r, c) for r in COMMANDS for c in COMMANDS[r]])
def test_options(release, command):
    released, now = COMMANDS[release][command], surface.commands()[command]
    assert released.keys() <= now.keys()
    for spelling, then in released.items():
        option = now[spelling]
        for fact in ("flag", "values"):
            assert option.get(fact) == then.get(fact), spelling
        assert option.get("repeatable") or not then.get("repeatable"), spelling
        if "default" in then:
            default = corrected.OPTION_DEFAULTS.get(command, {}).get(spelling, then["default"])
            assert _number(option.get("default")) == default, spelling
        elif then.get("flag"):
            assert not option.get("default"), spelling
        assert set(then.get("choices", ())) <= set(option.get("choices", ())), spelling
    for spelling, option in now.items():
        was_required = released.get(spelling, {}).get("required")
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
        # Corrected from 0: without the existing links, the file's interval starts below 0.01.
        (f"{AUDIT} --fail-on inconclusive --tolerance 0.01 100", 3),
        (f"{AUDIT} --fail-on inconclusive --tolerance 0.001 1000", 0),
        ("suggest karate --top-k 0", 2),
        (f"suggest {FILES} --scores scores.csv --fix calibrated", 2),
        (f"suggest {PLAIN_ITEMS} --fix each-list", 2),
        ("evaluate karate --predictor missing", 2),
        (f"evaluate {DIRECTED} --predictor cne", 2),
        ("compare karate --fix missing", 2),
        ("inspect karate --kind directed", 2),
        ("audit karate --given missing", 2),
        (f"audit {FILES} --retrained retrained.csv", 2),
    ],
)
def test_exit_codes(command, code, tmp_path):
    result = answers.run(command, tmp_path)
    assert result.exit_code == code, result.output
    if code == 2:
        assert result.stderr and not result.stdout


# An audit, and its exit codes with --fail-on outside and with --fail-on inconclusive.
FAIL_ON = {
    f"{FILES} {SMALL}": (3, 3),
    f"{FILES} {SMALL} --fix each-list": (3, 3),
    f"{FILES} {SMALL} --predictor popularity": (0, 3),
    f"{FILES} --scores scores.csv": (3, 3),
    f"{FILES} --scores scores.csv --rule top-k --top-k 3": (3, 3),
    # Corrected from (3, 3): existing links were counted as suggestions.
    f"{FILES} --scores scores.csv --retrained retrained.csv": (0, 3),
    f"{FILES} --scores log.csv": (3, 3),
    f"{FILES} --scores log.csv --tolerance 0.001 1000": (0, 0),
    f"{FILES} {SMALL} --embeddings vectors.csv": (3, 3),
    f"{DIRECTED} {SMALL}": (3, 3),  # corrected from (0, 3), which was of the lists on splits
    f"{DIRECTED} {SMALL} --tolerance 0.01 100": (0, 0),
    f"{DIRECTED} --scores follows-log.csv": (3, 3),
    f"{TWO_MODE} {SMALL}": (3, 3),
    f"{TWO_MODE} --scores likes-log.csv": (3, 3),
    f"{TWO_MODE} --scores likes-scores.csv": (3, 3),
    f"{PLAIN_ITEMS} --scores likes-log.csv": (0, 3),
    f"{PLAIN_ITEMS} {SMALL} --predictor popularity": (0, 3),
    f"{PLAIN_ITEMS} --scores likes-log.csv --tolerance 0.01 100": (0, 0),
}


@pytest.mark.parametrize("audit", FAIL_ON)
def test_fail_on(audit, tmp_path):
    codes = tuple(
        answers.run(f"audit {audit} {PLAIN} --fail-on {outcome}", tmp_path).exit_code
        for outcome in ("outside", "inconclusive")
    )
    assert codes == FAIL_ON[audit]


def test_suggest_prints_the_table_that_it_writes(tmp_path):
    printed = answers.run(f"suggest {FILES} --top-k 6", tmp_path).stdout
    answers.printed(answers.CASES["suggest"], tmp_path)
    written = (tmp_path / "lists.csv").read_text(encoding="utf-8-sig")
    assert printed.splitlines() == written.splitlines()


def test_every_recorded_case_is_still_run():
    assert {case for cases in ANSWERS.values() for case in cases} == answers.CASES.keys()


@pytest.mark.parametrize("case", answers.CASES)
def test_answers(case, tmp_path):
    """The case runs once, and must satisfy every release that had it."""
    values, files = answers.answer(case, tmp_path)
    releases = [release for release in ANSWERS if case in ANSWERS[release]]
    changes = [line for release in releases for line in _changes(release, case, values)]
    assert not changes, "\n".join(changes)
    for release in releases:
        for name, columns in ANSWERS[release][case]["files"].items():
            assert [column for column in files[name] if column in columns] == columns, name


def _changes(release, case, values):
    then, types = ANSWERS[release][case], _types(values)
    held = answers.paths(then["values"]) | corrected.VALUES.get(release, {}).get(case, {})
    held_types = answers.paths(then["types"])
    for path, value in held.items():
        if value in ([], {}) or corrected.is_corrected(case, path):
            held_types[path] = answers.json_type(value)
        elif not _has_value(values, path, value, _tolerance(case, path)):
            yield f"{path}: was {value!r} in {release}, is {values.get(path, 'missing')!r}"
    for path, kind in held_types.items():
        if corrected.is_corrected(case, path) and _has_no_rows(types, path):
            continue
        if not _has_type(types, path, kind):
            yield f"{path}: was {kind} in {release}, is missing or of another type"


def _tolerance(case, path):
    """Another build of BLAS can tip a pair over the threshold, and moves trained vectors more."""
    if not case.startswith(("evaluate", "sweep", "compare", "reproduce")):
        return 1e-3
    is_trained = re.search("node2vec|fairwalk|cne|debayes|recommended", case + path)
    return (0.05 if is_trained else 0.01) * (5 if path.endswith(("low", "high")) else 1)


def _has_value(values, path, then, tolerance):
    if path not in values:
        return False
    if isinstance(then, float):
        is_setting = "settings." in path or path.endswith("lam")
        tolerance = 1e-9 if is_setting else tolerance
        return values[path] == pytest.approx(then, rel=tolerance, abs=tolerance)
    return values[path] == then and type(values[path]) is type(then)


def _types(values):
    """The types at each path and at each of its parents, with all rows of a list taken together."""
    types = {}
    for path, value in values.items():
        path = answers.any_row(path)
        types.setdefault(path, set()).add(answers.json_type(value))
        for mark in re.finditer(r"[.\[]", path):
            types.setdefault(path[: mark.start()], set()).add(
                "array" if mark[0] == "[" else "object"
            )
    return types


def _has_type(types, path, then):
    """A figure that is not held may become undefined, or cease to be."""
    found = types.get(answers.any_row(path))
    allowed = {then, "null", "integer" if then == "number" else then}
    return bool(found) and (then == "null" or found <= allowed)


def _has_no_rows(types, path):
    """Whether the path leads through an empty list or a null, as a correction may leave it."""
    path = answers.any_row(path)
    if types.get(path.rpartition(".")[0]) == {"null"}:
        return True
    lists = [path[: mark.start()] for mark in re.finditer(r"\[\]", path)]
    return any("array" in types.get(one, ()) and f"{one}[]" not in types for one in lists)
