"""How time and memory grow from reading 100,000 edges to reading a million.

    python -m benchmarks.reading [FORMAT ...]

Each reading runs in a fresh process on a synthetic weighted graph with ten edges a node. Time is
the least processor time of the repeats, and memory is the rise of the peak during `fairviz.load`.
Needs Linux or macOS.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.measuring import peak_megabytes

SIZES = (100_000, 1_000_000)
TARGET = 12
# What comes first, a node, what comes between, an edge, and what comes last.
FORMATS = {
    "csv": ("id,team\n", "{},{}\n", "source,target,weight\n", "{},{},{}\n", ""),
    "gml": (
        "graph [\n", 'node [ id {} team "{}" ]\n', "",
        "edge [ source {} target {} weight {} ]\n", "]",
    ),
    "graphml": (
        '<graphml><key id="team" for="node"/><key id="weight" for="edge"/><graph>\n',
        '<node id="{}"><data key="team">{}</data></node>\n',
        "",
        '<edge source="{}" target="{}"><data key="weight">{}</data></edge>\n',
        "</graph></graphml>",
    ),
    "gexf": (
        "<gexf><graph><nodes>\n",
        '<node id="{}"><attvalues><attvalue for="team" value="{}"/></attvalues></node>\n',
        "</nodes><edges>\n",
        '<edge source="{}" target="{}" weight="{}"/>\n',
        "</edges></graph></gexf>",
    ),
    "json": (
        '{"nodes": [', '{{"id": {}, "team": "{}"}},\n', '{"id": 0}], "links": [',
        '{{"source": {}, "target": {}, "weight": {}}},\n', "[1, 2]]}",
    ),
    "net": ("*Vertices COUNT\n", '{0} "v{0}" team {1}\n', "*Edges\n", "{} {} {}\n", ""),
}  # fmt: skip


def write(folder: Path, format: str, edges: int) -> list[str]:
    random, count = np.random.default_rng(0), edges // 10
    first, node, between, edge, last = FORMATS[format]

    def node_lines() -> Iterator[str]:
        yield first.replace("COUNT", str(count))
        yield from (node.format(at, "ab"[at % 2]) for at in range(1, count + 1))

    ends = random.integers(1, count + 1, (2, edges))
    rows = zip(*ends, random.integers(1, 1000, edges) / 100, strict=True)
    paths = [folder / f"graph.{format}", *[folder / "nodes.csv"] * (format == "csv")]
    paths[0].write_text("")
    paths[-1].write_text("".join(node_lines()))
    with paths[0].open("a") as file:
        file.write(between)
        file.writelines(edge.format(*row) for row in rows)
        file.write(last)
    return list(map(str, paths))


def read_once(paths: list[str]) -> None:
    from fairviz.io.cleaning.factorize import factorize
    from fairviz.loading import load

    factorize(["a"] * 50_000)  # Lazy imports would count for more at the small size.
    before, start = peak_megabytes(), time.process_time()
    load(paths[0], nodes=paths[1] if paths[1:] else None, group="team")
    print(json.dumps([time.process_time() - start, peak_megabytes() - before]))


def measure(format: str, repeats: int) -> np.ndarray:
    """Seconds and megabytes for each size. The sizes take turns, so both meet the same load."""
    with tempfile.TemporaryDirectory() as small, tempfile.TemporaryDirectory() as large:
        files = [write(Path(f), format, n) for f, n in zip((small, large), SIZES, strict=True)]
        command = [sys.executable, "-m", "benchmarks.reading", "--read"]
        runs = [
            [json.loads(subprocess.check_output(command + paths)) for paths in files]
            for _ in range(repeats)
        ]
    return np.asarray(np.min(runs, axis=0))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("formats", nargs="*", default=list(FORMATS))
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--read", nargs="+", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.read:
        return read_once(arguments.read)
    print(f"| format | seconds | ratio | megabytes | ratio |  (target: at most {TARGET})")
    for format in arguments.formats:
        small, large = measure(format, arguments.repeats)
        print(
            f"| {format} | {small[0]:.2f} → {large[0]:.1f} | {large[0] / small[0]:.1f} "
            f"| {small[1]:.0f} → {large[1]:.0f} | {large[1] / small[1]:.1f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
