"""Record what a checkout answers: `PYTHONPATH=CHECKOUT python tests/released/record.py FOLDER`.

data/0.1.0 is of commit 4a83a85, and data/0.2.0 of 95261a6. Never record over them from a later
checkout: they stand for what users rely on. Record into another folder to see what has changed.

For a new release, add cases to answers.CASES, record into data/VERSION, and add the version to
answers.RELEASES. What an earlier release already holds of a case is left out.
"""

import json
import re
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import answers
import surface

import fairviz

EARLIER = answers.RELEASES[: [*answers.RELEASES, fairviz.__version__].index(fairviz.__version__)]

# Of these paths only the type is held: sentences, timings, and what depends on the release.
SENTENCE_LISTS = "notes|cautions|verdict_cautions|qualifiers|doubts|examples"
NEVER_HELD = (
    rf"\b({SENTENCE_LISTS}|reason|verdict|finding|title|taken_over"
    r"|seconds|versions|command|reusable|sha256|pieces)\b"
)
# Whether these are there depends on the figures, or on the installed libraries.
COME_AND_GO = r"\.reason$|^versions\.(?!fairviz)"
# Lists from trained vectors differ between machines, and so does a ranking that includes them.
UNSTABLE = {
    "evaluate node2vec": r"^(?!settings|graph)",
    "compare all": r"^(?!settings|graph|.*\.(predictor|fix|groups_needed)$)",
}


def is_held(case, path):
    return not re.search(NEVER_HELD, path) and not re.search(UNSTABLE.get(case, "$^"), path)


def case_record(case):
    with TemporaryDirectory() as folder:
        found, files = answers.answer(case, Path(folder))
    old_values, old_types = {}, {}
    for release in EARLIER:
        if then := answers.recorded_by(release, "answers").get(case):
            old_values |= answers.paths(then["values"])
            old_types |= answers.paths(then["types"])
    values, types = {}, {}
    for path, value in found.items():
        if path in old_values:
            continue
        if is_held(case, path):
            _put(values, path, float(f"{value:.6g}") if isinstance(value, float) else value)
        elif not re.search(COME_AND_GO, path):
            # Of a list of sentences, only the list is sure to be there.
            if re.search(rf"({SENTENCE_LISTS})\[\d+\]$", path):
                path, value = path.rpartition("[")[0], []
            path = answers.any_row(path)
            if path not in old_types and (value is not None or path not in types):
                types[path] = answers.json_type(value)
    by_parent = {}
    for path, kind in types.items():
        _put(by_parent, path, kind)
    return {"values": values, "types": by_parent, "files": files}


def _put(by_parent, path, value):
    parent, key = re.fullmatch(r"(.*?)([^.\[\]]*(?:\[[^]]*\])*)", path).groups()
    by_parent.setdefault(parent, {})[key] = value


def text(value, depth, indent=""):
    """JSON with everything below `depth` on one line."""
    if depth == 0 or not isinstance(value, dict) or not value:
        return json.dumps(value, ensure_ascii=False)
    inner = indent + " "
    lines = (
        f"{inner}{text(key, 0)}: {text(item, depth - 1, inner)}" for key, item in value.items()
    )
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


if __name__ == "__main__":
    out = Path(sys.argv[1])
    out.mkdir(parents=True, exist_ok=True)
    for name, value, depth in (
        ("commands", surface.commands(), 2),
        ("python", surface.python(), 3),
        ("answers", {case: case_record(case) for case in answers.CASES}, 3),
    ):
        (out / f"{name}.json").write_text(text(value, depth) + "\n", encoding="utf-8")
