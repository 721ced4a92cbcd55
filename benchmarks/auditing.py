"""The time and memory of `fairviz audit --no-recommendation` on a synthetic graph of 30,000 nodes.

python -m benchmarks.auditing [CHECKOUT]

With the folder of another checkout, that one is measured too.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

NODES = 30_000


def write_company(folder: Path) -> None:
    """About ten links a person, mostly within teams of a hundred and within a gender."""
    random = np.random.default_rng(0)
    gender, team = random.choice(2, NODES, p=[0.6, 0.4]), random.integers(300, size=NODES)
    seats = np.lexsort((gender, team))
    source = random.integers(NODES, size=5 * NODES)
    near = seats[(np.argsort(seats)[source] + random.integers(-40, 40, len(source))) % NODES]
    is_near = random.random(len(source)) < 0.85
    target = np.where(is_near, near, random.integers(NODES, size=len(source)))
    links = pd.DataFrame({"source": source, "target": target})
    links[source != target].to_csv(folder / "edges.csv", index=False)
    people = {
        "id": range(NODES),
        "gender": np.array(["man", "woman"])[gender],
        "office": random.choice(["North", "South", "East", "West"], NODES),
        "level": random.choice(["junior", "mid", "senior", "lead", "exec"], NODES),
    }
    pd.DataFrame(people).to_csv(folder / "nodes.csv", index=False)


def audit(checkout: Path, folder: Path) -> str:
    command = [sys.executable, "-m", "fairviz", "audit", str(folder / "edges.csv")]
    command += ["--nodes", str(folder / "nodes.csv"), "--group", "gender", "--no-recommendation"]
    started = time.perf_counter()
    process = subprocess.Popen(command, cwd=checkout, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"The audit failed in {checkout}.")
    megabytes = usage.ru_maxrss / 2 ** (20 if sys.platform == "darwin" else 10)
    return (
        f"{checkout}: {time.perf_counter() - started:.1f} s, "
        f"{usage.ru_utime + usage.ru_stime:.1f} s of CPU time, peak {megabytes:,.0f} MB"
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        write_company(Path(folder))
        for checkout in (Path(__file__).parents[1], *map(Path, sys.argv[1:])):
            print(audit(checkout, Path(folder)), flush=True)


if __name__ == "__main__":
    main()
