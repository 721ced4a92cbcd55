"""What `version-1.fairviz` holds, and two files of version 3 with a split before and after repair.

Never write these files again: they stand for users' old files.
"""

import io
import json
import zipfile
from pathlib import Path

FILE = Path(__file__).with_name("version-1.fairviz")
SETTINGS = {
    "lam": 0.25, "strength": 0.75, "floor": 0.125, "published_cut": False, "two_sided": True,
    "metric": "cosine", "neighbours": 2, "group_weights": "size", "solver": "exact",
    "embedder": "node2vec", "dimensions": 8, "p": 0.5, "q": 2.0, "splits": 2, "seed": 7,
}  # fmt: skip
IDS = ("2", "007", "10", "Ann", "Zoë, 李", "alone")
GROUPS = ("day", "night")
MEMBERSHIP = [0, 0, 0, 1, 1, 1]
ATTRIBUTES = {"name": ("Bo", "=1+1", "", "<b>Ann</b>", 'two\n"lines"', "Al")}
EDGES = [(0, 1, 1.0), (0, 2, 0.1), (1, 2, 2.5), (2, 3, 1e-07), (3, 4, 3.0)]
EDGE_ATTRIBUTES = {"since": ("2019", "", "2021", "2020", "2019")}
NOTES = ("Synthetic, with made-up results.",)
# Treatment, split, converged, and values with a reason in place of an undefined one.
RESULTS = [
    ("original", 0, True, {"auc": 0.875, "di": "no link is predicted within a group"}),
    ("random", 0, True, {"auc": 0.5, "di": 1.25}),
    ("repair", 0, True, {"auc": 0.75, "di": 0.5}),
    ("repair", 1, False, {"auc": 0.25, "di": 1.0}),
]
DIRECTED = FILE.with_name("version-3-directed.fairviz").read_bytes()
TWO_MODE = FILE.with_name("version-3-two-mode.fairviz").read_bytes()


def members(data=None):
    with zipfile.ZipFile(io.BytesIO(data or FILE.read_bytes())) as archive:
        return {name: json.loads(archive.read(name)) for name in archive.namelist()}


def zipped(contents, method=zipfile.ZIP_DEFLATED):
    """Members as values, or as their bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, value in contents.items():
            archive.writestr(name, value if isinstance(value, bytes) else json.dumps(value))
    return buffer.getvalue()


def changed(path, value, data=None):
    """The file with another value at this path of keys."""
    holder = contents = members(data)
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = value
    return zipped(contents)
