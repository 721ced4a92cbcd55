"""Record what a checkout answers: `PYTHONPATH=CHECKOUT python tests/released/record.py FOLDER`.

The files in data/ are those of commit 4a83a85, release 0.1.0. Never record over them from a later
checkout: they stand for what users rely on. Record into another folder to see what has changed.
"""

import json
import re
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import answers
import surface

# Whether these are there depends on the figures, or on the installed libraries.
COME_AND_GO = r"\.reason$|^versions\.(?!fairviz)"


def case_record(case):
    with TemporaryDirectory() as folder:
        found, files = answers.answer(case, Path(folder))
    values, types = {}, {}
    for path, value in found.items():
        if answers.is_held(case, path):
            _put(values, path, float(f"{value:.6g}") if isinstance(value, float) else value)
        elif not re.search(COME_AND_GO, path):
            # Of a list of sentences, only the list is sure to be there.
            if re.search(r"(notes|cautions)\[\d+\]$", path):
                path, value = path.rpartition("[")[0], []
            path = answers.any_row(path)
            if value is not None or path not in types:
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
