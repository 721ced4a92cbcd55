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
# Oldest first. Each has a folder in data/.
RELEASES = ("0.1.0", "0.2.0")
METHODS = (
    "node2vec,fairwalk,node2vec-emd,node2vec-laplacian,cne,debayes,cne-emd,cne-laplacian,random,"
    "spectral,spectral-emd,spectral-laplacian,spectral-random,recommended"
)
THREE = "blocks:sizes=14,10,8:p=0.5,0.08"
OWN = "karate --splits 2"
BRIEF = "--no-recommendation"
WHOLE = "--no-intersections"
PLAIN = f"{BRIEF} {WHOLE}"
SMALL = "--splits 2 --top-k 3"
LISTS = "--top-k 6 --out lists.csv"
REPAIR_OUT = "--out g.csv --out-coupling c.csv --out-embedding e.csv"

# The graphs in data/inputs, which are all synthetic. Plain items have no groups.
FILES = "edges.csv --nodes nodes.csv --group team"
DIRECTED = "follows.csv --nodes people.csv --group team --kind directed"
PLAIN_ITEMS = "likes.csv --nodes people.csv --group team --kind two-mode"
TWO_MODE = f"{PLAIN_ITEMS} --items items.csv --item-group pay --item-category field"

# Each case's command. Once recorded, it must stay as it is.
CASES = {
    "inspect": "inspect workplace",
    "inspect files": "inspect edges.csv --nodes nodes.csv --group age --cuts age=40",
    "repair": "repair karate --out g.csv --out-coupling c.csv --out-embedding e.csv",
    "repair laplacian": "repair workplace --lam 0.1 --strength 0.5 --floor 0.1",
    "repair two-sided": "repair karate --lam 1 --two-sided --neighbours 5",
    "repair published": "repair karate --published-cut --metric hamming",
    "repair three groups": f"repair {THREE} --group-weights size --solver exact",
    "evaluate": "evaluate workplace --splits 2 --lam 0.01 --out table.csv",
    "evaluate defaults": "evaluate karate",
    "evaluate three groups": f"evaluate {THREE} --splits 1 --seed 3 --dimensions 4",
    "evaluate node2vec": "evaluate karate --splits 1 --embedder node2vec --p 0.5 --q 2",
    "sweep": "sweep G3 --lam 0,0.1 --lam 1 --splits 2 --out table.csv",
    "compare": f"compare {OWN} --methods quick --lam 0.1 --out table.csv",
    "compare all": f"compare karate --splits 1 --lam 0.1 --methods {METHODS}",
    "compare theory": f"compare {OWN} --theory --out table.csv",
    "audit": f"audit {OWN} --name-people --out report.html",
    "audit scores": (
        f"audit edges.csv --nodes nodes.csv --group team --intersect site {BRIEF} "
        "--scores scores.csv --retrained retrained.csv --rule threshold"
    ),
    "audit top-k": f"audit {OWN} {BRIEF} --rule top-k --top-k 3",
    "audit embeddings": (
        f"audit edges.csv --nodes nodes.csv --group team {BRIEF} --splits 2 "
        "--embeddings vectors.csv --rule threshold"
    ),
    "reproduce": "reproduce --experiment assortativity --network workplace --out out",
    "study show measured": "study show measured.fairviz",
    "study show made-up": "study show made-up.fairviz",
    # Since 0.2.0.
    "inspect directed": f"inspect {DIRECTED}",
    "inspect two-mode": f"inspect {TWO_MODE}",
    "inspect plain items": f"inspect {PLAIN_ITEMS}",
    "repair auto": f"repair {FILES} --strength auto --top-k 3",
    "repair calibrated": f"repair {FILES} --fix calibrated --predictor adamic-adar --top-k 3",
    "repair reweight": f"repair {DIRECTED} --fix reweight --top-k 3 --out g.csv",
    "repair directed": f"repair {DIRECTED} --lam 0.1 {REPAIR_OUT}",
    "repair two-mode": f"repair {TWO_MODE} {REPAIR_OUT}",
    "repair plain items": f"repair {PLAIN_ITEMS} --strength 0.5 --out g.csv",
    "suggest": f"suggest {FILES} {LISTS}",
    "suggest none": f"suggest {FILES} {LISTS} --fix none --predictor pagerank",
    "suggest each-list": f"suggest {FILES} {LISTS} --fix each-list",
    "suggest overall": f"suggest {FILES} {LISTS} --fix overall --predictor resource-allocation",
    "suggest scores": f"suggest {FILES} {LISTS} --scores scores.csv",
    "suggest embeddings": f"suggest {FILES} {LISTS} --embeddings vectors.csv --fix overall",
    "suggest directed": f"suggest {DIRECTED} {LISTS}",
    "suggest directed log": (
        f"suggest {DIRECTED} --top-k 3 --out lists.csv --scores follows-log.csv"
    ),
    "suggest two-mode": f"suggest {TWO_MODE} {LISTS} --fix overall",
    "suggest two-mode scores": f"suggest {TWO_MODE} {LISTS} --scores likes-scores.csv",
    "suggest plain items": f"suggest {PLAIN_ITEMS} {LISTS}",
    "evaluate each-list": f"evaluate {FILES} {SMALL} --predictor adamic-adar --fix each-list",
    "evaluate directed": f"evaluate {DIRECTED} {SMALL} --fix calibrated --out table.csv",
    "evaluate two-mode": f"evaluate {TWO_MODE} {SMALL} --fix reweight --out table.csv",
    "evaluate plain items": f"evaluate {PLAIN_ITEMS} {SMALL} --predictor pagerank",
    "evaluate study": "evaluate undirected.fairviz",
    "evaluate directed study": "evaluate directed.fairviz",
    "evaluate two-mode study": "evaluate two-mode.fairviz",
    "sweep auto": f"sweep {FILES} {SMALL} --lam 0,1 --strength auto --predictor pagerank",
    "sweep directed": f"sweep {DIRECTED} {SMALL} --lam 0.1 --out table.csv",
    "sweep two-mode": f"sweep {TWO_MODE} {SMALL} --lam 0.1 --out table.csv",
    "compare fixes": (
        f"compare {FILES} {SMALL} --predictor common-neighbours --fix fairdrop,crosswalk,random"
    ),
    "compare directed": f"compare {DIRECTED} {SMALL} --fix overall --out table.csv",
    "compare two-mode": f"compare {TWO_MODE} {SMALL} --fix each-list --out table.csv",
    "compare plain items": f"compare {PLAIN_ITEMS} {SMALL} --predictor pagerank --fix calibrated",
    "audit given": f"audit {FILES} {SMALL} --given site --predictor adamic-adar --fix each-list",
    "audit scores advice": f"audit {FILES} {WHOLE} --scores scores.csv --top-k 3 --splits 2",
    "audit scores top-k": f"audit {FILES} {PLAIN} --scores scores.csv --rule top-k --top-k 3",
    "audit log": f"audit {FILES} {PLAIN} --scores log.csv --model-form ranks --directed",
    "audit embeddings lists": f"audit {FILES} {PLAIN} {SMALL} --embeddings vectors.csv",
    "audit directed": f"audit {DIRECTED} {WHOLE} {SMALL} --out report.html",
    "audit directed log": f"audit {DIRECTED} {PLAIN} --scores follows-log.csv --given site",
    "audit two-mode": f"audit {TWO_MODE} {WHOLE} {SMALL} --given site --out report.html",
    "audit two-mode log": f"audit {TWO_MODE} {BRIEF} --scores likes-log.csv",
    "audit two-mode retrained": (
        f"audit {TWO_MODE} {PLAIN} --top-k 3 --scores likes-scores.csv --retrained likes-log.csv"
    ),
    "audit two-mode embeddings": f"audit {TWO_MODE} {PLAIN} {SMALL} --embeddings likes-vectors.csv",
    "audit plain items": f"audit {PLAIN_ITEMS} {WHOLE} {SMALL} --name-people",
    "study show undirected": "study show undirected.fairviz",
    "study show directed": "study show directed.fairviz",
    "study show two-mode": "study show two-mode.fairviz",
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
    """The values that the case prints by their paths, and the columns of each file it writes.

    Suggestions that it writes count as values too, under `written_lists`.
    """
    values = dict(leaves(printed(CASES[case], folder)))
    if (folder / "lists.csv").exists():
        values |= leaves(_lists(folder / "lists.csv"), "written_lists")
    written = [p for p in [*folder.glob("*"), *folder.glob("out/*")] if p.is_file()]
    files = {
        path.relative_to(folder).as_posix(): _columns(path)
        for path in sorted(written)
        if not (DATA / "inputs" / path.name).exists()
    }
    return values, files


def _lists(path):
    """Each source's targets in the order of their ranks, as one text."""
    rows = csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines())
    lists = {}
    for row in sorted(rows, key=lambda row: int(row["rank"])):
        lists.setdefault(row["source"], []).append(row["target"])
    return {source: "|".join(targets) for source, targets in lists.items()}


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


def any_row(path):
    return re.sub(r"\[[^]]*\]", "[]", path)


def json_type(value):
    names = {bool: "boolean", int: "integer", float: "number", str: "string"}
    return (names | {list: "array", dict: "object", type(None): "null"})[type(value)]


def recorded(name):
    """That file of each release."""
    return {release: recorded_by(release, name) for release in RELEASES}


def recorded_by(release, name):
    return json.loads((DATA / release / f"{name}.json").read_text(encoding="utf-8"))


def paths(by_parent):
    """Recorded values or types, which are stored by their parents, under their whole paths."""
    return {parent + key: v for parent, row in by_parent.items() for key, v in row.items()}
