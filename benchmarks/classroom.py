"""Twenty browser sessions on one server at once: some upload, some use UMAP, the rest just look.

    python -m benchmarks.classroom

It fails if a session sees an error or another's graph, if work is done twice, or if the shared
cache passes its bound. Needs Linux.
"""

import json
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import Any

from benchmarks.measuring import verdict
from tests.browser import driver

LOOKERS, ON_UMAP, UPLOADERS = 12, 3, 5


def serve_and_record(record: Path, port: str) -> None:
    """The real server, with a thread that writes down what its scheduler does."""
    from fairviz.cli.main import main
    from fairviz.run.execution.scheduler import shared_scheduler

    scheduler, finished = shared_scheduler(), []
    put = scheduler.results.put

    def note_and_put(key: Any, value: Any, pinned: Any) -> bool:
        if kept := put(key, value, pinned):
            finished.append(key)
        return kept

    def write() -> None:
        while True:
            statuses = (
                Path(f"/proc/{pid}/status").read_text()
                for pid in ["self", *scheduler.worker_pids()]
            )
            figures = {
                "finished": len(finished),
                "different": len(set(finished)),
                "cache": scheduler.results.bytes / 2**20,
                "bound": scheduler.results.max_bytes / 2**20,
                "peaks": [int(text.split("VmHWM:")[1].split()[0]) // 1024 for text in statuses],
            }
            record.with_suffix(".new").write_text(json.dumps(figures))
            record.with_suffix(".new").replace(record)
            time.sleep(0.5)

    scheduler.results.put = note_and_put  # type: ignore[method-assign, assignment]
    threading.Thread(target=write, daemon=True).start()
    main(["serve", "--port", port, "--no-browser"])


def own_files(visitor: int) -> dict[str, str]:
    """A ring with chords whose every name says whose it is. Visitors 0 and 1 have equal shapes."""
    count = 40 + 4 * max(visitor, 1)
    nodes = "".join(f"{n},secret{visitor}-{n},{'ab'[2 * n // count]}\n" for n in range(count))
    edges = "".join(f"{n},{(n + step) % count}\n" for n in range(count) for step in (1, 3))
    return {"nodes.csv": "id,label,team\n" + nodes, "edges.csv": "source,target\n" + edges}


def classroom(browser: Any, address: str) -> bool:
    pages = [driver.open_page(browser) for _ in range(UPLOADERS + ON_UMAP + LOOKERS)]
    paths = ["/data"] * UPLOADERS + ["/?projection=umap"] * ON_UMAP + ["/"] * LOOKERS
    received: list[list[bytes]] = [[] for _ in pages]
    started = time.perf_counter()
    for page, path, frames in zip(pages, paths, received, strict=True):
        page.set_default_timeout(900_000)
        page.on(
            "websocket",
            lambda socket, frames=frames: socket.on("framereceived", lambda f: frames.append(f)),
        )
        page.goto(address + path, wait_until="commit")
    for visitor, page in enumerate(pages[:UPLOADERS]):
        driver.upload(page, own_files(visitor))
        page.get_by_role("button", name="Explore this graph").click()
    for state in ("figures", "complete"):
        for page in pages:
            driver.wait_for_explore(page, state)
        print(f"All {len(pages)} sessions at '{state}' after {time.perf_counter() - started:.0f} s")

    problems = [problem for page in pages for problem in page.problems]
    for visitor, frames in enumerate(received):
        everything = b"".join(frames)
        seen = {owner for owner in range(UPLOADERS) if b"secret%d-" % owner in everything}
        if seen != ({visitor} if visitor < UPLOADERS else set()):
            problems.append(f"session {visitor} was sent the names of uploads {seen}")
    print(f"No error, and each was sent only its own names: {verdict(not problems)}", *problems)
    return not problems


def run() -> bool:
    with tempfile.TemporaryDirectory() as folder, driver.chromium() as browser:
        record, port = Path(folder, "figures.json"), driver.free_port()
        command = [sys.executable, "-m", "benchmarks.classroom", str(record), str(port)]
        with driver.running(command, port, cwd=Path(__file__).parents[1]) as address:
            private = classroom(browser, address)
            figures = json.loads(record.read_text())
    once, bounded = (
        figures["finished"] == figures["different"],
        figures["cache"] <= figures["bound"],
    )
    print(f"{figures['finished']} jobs finished, {figures['different']} different: {verdict(once)}")
    print(
        f"Shared results: {figures['cache']:.0f} of {figures['bound']:.0f} MB: {verdict(bounded)}"
    )
    print(f"Peak MB of the server and of each worker: {figures['peaks']}")
    return bool(private and once and bounded)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        serve_and_record(Path(sys.argv[1]), sys.argv[2])
    else:
        sys.exit(not run())
