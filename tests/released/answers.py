"""The commands whose answers are held, and how an answer is taken apart into paths and values."""

import csv
import json
import re
import shlex
import shutil
from contextlib import chdir
from pathlib import Path

from click.testing import CliRunner

from fairviz.cli.main import main

DATA = Path(__file__).with_name("data")
METHODS = (
    "node2vec,fairwalk,node2vec-emd,node2vec-laplacian,cne,debayes,cne-emd,cne-laplacian,random,"
    "spectral,spectral-emd,spectral-laplacian,spectral-random,recommended"
)
THREE = "blocks:sizes=14,10,8:p=0.5,0.08"
OWN = "karate --splits 2"
BRIEF = "--no-recommendation"

# Of these paths only the type is held: sentences, timings, and what depends on the release.
NEVER_HELD = r"\b(notes|cautions|reason|verdict|seconds|versions|command|reusable|sha256|pieces)\b"
# Figures that a release may correct: rankings, random links, and most of what an audit finds.
RANKING = r"winner|non_dominated|random"
AUDIT = r"^(?!graph|settings|tolerance|decision)"
SCORES = r"^(recommendation|people)|\.top_k\."

# Each case's command, and the further paths of which only the type is held.
CASES = {
    "inspect": ("inspect workplace", None),
    "inspect files": ("inspect edges.csv --nodes nodes.csv --group age --cuts age=40", None),
    "repair": ("repair karate --out g.csv --out-coupling c.csv --out-embedding e.csv", None),
    "repair laplacian": ("repair workplace --lam 0.1 --strength 0.5 --floor 0.1", None),
    "repair two-sided": ("repair karate --lam 1 --two-sided --neighbours 5", None),
    "repair published": ("repair karate --published-cut --metric hamming", None),
    "repair three groups": (f"repair {THREE} --group-weights size --solver exact", None),
    "evaluate": ("evaluate workplace --splits 2 --lam 0.01 --out table.csv", None),
    "evaluate defaults": ("evaluate karate", None),
    "evaluate three groups": (f"evaluate {THREE} --splits 1 --seed 3 --dimensions 4", None),
    "evaluate node2vec": ("evaluate karate --splits 1 --embedder node2vec --p 0.5 --q 2", None),
    "sweep": ("sweep G3 --lam 0,0.1 --lam 1 --splits 2 --out table.csv", None),
    "compare": (f"compare {OWN} --methods quick --lam 0.1 --out table.csv", RANKING),
    "compare all": (f"compare karate --splits 1 --lam 0.1 --methods {METHODS}", RANKING),
    "compare theory": (f"compare {OWN} --theory --out table.csv", None),
    "audit": (f"audit {OWN} --name-people --out report.html", AUDIT),
    "audit scores": (
        f"audit edges.csv --nodes nodes.csv --group team --intersect site {BRIEF} "
        "--scores scores.csv --retrained retrained.csv --rule threshold",
        SCORES,
    ),
    "audit top-k": (f"audit {OWN} {BRIEF} --rule top-k --top-k 3", AUDIT),
    "audit embeddings": (
        f"audit edges.csv --nodes nodes.csv --group team {BRIEF} --splits 2 "
        "--embeddings vectors.csv --rule threshold",
        AUDIT,
    ),
    "reproduce": ("reproduce --experiment assortativity --network workplace --out out", None),
    "study show measured": ("study show measured.fairviz", None),
    "study show made-up": ("study show made-up.fairviz", None),
}


def run(command, folder):
    """Runs it in `folder`, beside copies of the input files."""
    shutil.copytree(DATA / "inputs", folder, dirs_exist_ok=True)
    with chdir(folder):
        return CliRunner().invoke(main, shlex.split(command), catch_exceptions=False)


def printed(command, folder):
    result = run(f"{command} --json", folder)
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def answer(case, folder):
    """The values that the case prints by their paths, and the columns of each file it writes."""
    values = dict(leaves(printed(CASES[case][0], folder)))
    written = [p for p in [*folder.glob("*"), *folder.glob("out/*")] if p.is_file()]
    files = {
        path.relative_to(folder).as_posix(): _columns(path)
        for path in sorted(written)
        if not (DATA / "inputs" / path.name).exists()
    }
    return values, files


def _columns(path):
    if path.suffix != ".csv":
        return []
    return next(csv.reader(path.read_text(encoding="utf-8-sig").splitlines()))


def leaves(value, path=""):
    """Rows go by their names where they have any, so that a release may add rows between them."""
    if isinstance(value, dict) and value:
        for key, item in value.items():
            yield from leaves(item, f"{path}.{key}" if path else key)
    elif isinstance(value, list) and value:
        labels = [_label(item) for item in value]
        for at, (label, item) in enumerate(zip(labels, value, strict=True)):
            is_unique = label and labels.count(label) == 1
            yield from leaves(item, f"{path}[{label if is_unique else at}]")
    else:
        yield path, value


def _label(row):
    if not isinstance(row, dict):
        return ""
    if "treatment" in row and "settings" in row:
        row = row | {"lam": row["settings"]["lam"]}
    names = ("name", "treatment", "variant", "lam", "by", "group", "groups")
    return re.sub(r"[\[\]']", "", " ".join(str(row[key]) for key in names if key in row))


def is_held(case, path):
    loose = CASES[case][1]
    return not re.search(NEVER_HELD, path) and not (loose and re.search(loose, path))


def any_row(path):
    return re.sub(r"\[[^]]*\]", "[]", path)


def json_type(value):
    names = {bool: "boolean", int: "integer", float: "number", str: "string"}
    return (names | {list: "array", dict: "object", type(None): "null"})[type(value)]


def recorded(name):
    return json.loads((DATA / f"{name}.json").read_text(encoding="utf-8"))
