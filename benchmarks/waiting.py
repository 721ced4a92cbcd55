"""How long a visitor waits, against a bare Streamlit page, in a real Chromium.

    python -m benchmarks.waiting [landing] [steps] [opening]
    python -m benchmarks.waiting --beside CHECKOUT [landing] [steps] [opening] [--rounds N]

The second form sets this fairviz beside a checkout of the release, and takes about 15 minutes.
Set FAIRVIZ_TEST_PYTHON to measure a fairviz that is installed in another environment.
"""

import argparse
import base64
import os
import statistics
import tempfile
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import fairviz
from benchmarks.measuring import timed, verdict
from fairviz.features.explore import views
from fairviz.run.settings import STOPS, Settings
from fairviz.run.steps import Pipeline, Trial
from tests.browser import driver

# Tall enough that all eight figures are on the screen, and so all are drawn at once.
_SCREEN = {"width": 1440, "height": 1900}
_STEPS = 12
_LANDING = [f".live[data-{state}='true']" for state in ("figures", "current", "complete")]
_DI = ".card[data-metric='di_at_k']:not(.stale)"
_ORIGINAL_DI = ".card[data-metric='di_at_k'] .track .original:not([hidden])"
_STOPS_WITH_FIGURE = ".ticks :is(.ready, .provisional)"

# That of the server: None for this fairviz, or one whose path leads to the release.
Environment = dict[str, str] | None

# Times each step in the page: from the input event to the frame after the one that shows it.
_STOPWATCH = """([event, shown]) => {
  const isShown = eval(shown);
  window.step = (wanted) => new Promise((done) => addEventListener(event, () => {
    const start = performance.now();
    const look = () => requestAnimationFrame(
      isShown(wanted) ? () => done(performance.now() - start) : look);
    requestAnimationFrame(look);
  }, { once: true, capture: true }));
}"""


def bare_server(*arguments: str) -> Any:
    port = driver.free_port()
    flags = [f"--server.port={port}", "--server.address=127.0.0.1", "--server.headless=true"]
    flags += ["--browser.gatherUsageStats=false", "--server.fileWatcherType=none"]
    script = str(Path(__file__).with_name("bare_page.py"))
    return driver.running(
        [driver.PYTHON, "-m", "streamlit", "run", script, *flags, *arguments], port
    )


def start_to(browser: Any, server: Any, *selectors: str) -> list[float]:
    """Seconds from starting the server until each of these is on the page."""
    page, started, seconds = driver.open_page(browser), time.perf_counter(), []
    with server as address:
        page.goto(address)
        for selector in selectors:
            while not page.locator(selector).count():
                page.wait_for_timeout(30)
            seconds.append(time.perf_counter() - started)
        page.context.close()
    time.sleep(1)  # for the workers to notice and end
    return seconds


def landing(browser: Any) -> None:
    with tempfile.TemporaryDirectory() as empty:
        uncompiled = driver.fairviz_server(env=os.environ | {"NUMBA_CACHE_DIR": empty})
        (first,) = start_to(browser, uncompiled, _LANDING[0])
    start_to(browser, driver.fairviz_server(), _LANDING[1])
    runs = [
        start_to(browser, bare_server(), ".js-plotly-plot .point")
        + start_to(browser, driver.fairviz_server(), *_LANDING)
        for _ in range(3)
    ]
    bare, figures, metrics, complete = np.median(runs, axis=0)
    print(
        f"From the command to the page: bare {bare:.1f} s; first figures {figures:.1f} s, "
        f"{figures / bare:.2f} × (target 2): {verdict(figures <= 2 * bare)}; all metrics "
        f"{metrics:.1f} s; all stops {complete:.1f} s; the very first start {first:.1f} s"
    )


@contextmanager
def warm_page(browser: Any, **options: Any) -> Iterator[tuple[Any, str]]:
    """A page and a server's address, after a first visit that has loaded all code in both."""
    page = driver.open_page(browser)
    with driver.fairviz_server(**options) as address:
        page.goto(f"{address}/?graph=karate&splits=1")
        driver.wait_for_explore(page)
        yield page, address
        page.context.close()


class Opening(NamedTuple):
    """Seconds to the original's DI, to the repair's and to the end."""

    original: float
    repaired: float
    taken: float


def open_to(page: Any, address: str, stops: int, most: float = 180) -> Opening:
    """It ends with a DI and a figure at so many stops, or else after `most` seconds."""
    driver.go_to(page, "Data")  # this ends the last graph's work
    page.wait_for_timeout(1500)
    started, original, repaired, count = time.perf_counter(), np.inf, np.inf, 0
    page.goto(address, wait_until="commit")
    while (taken := time.perf_counter() - started) < most and (repaired > taken or count < stops):
        page.wait_for_timeout(100)
        if repaired > taken and page.locator(_DI).count():
            repaired = time.perf_counter() - started
        if original > taken and page.locator(_ORIGINAL_DI).count():
            original = time.perf_counter() - started
        count = page.locator(_STOPS_WITH_FIGURE).count()
    return Opening(min(original, repaired), repaired, taken)


def _opened(browser: Any, query: str, env: Environment = None, stops: int = 0) -> Opening:
    """On a server of its own, so that no step is cached. The times include loading the page."""
    with warm_page(browser, env=env) as (page, address):
        return open_to(page, f"{address}/?{query}", stops)


def opening_beside(browser: Any, release: Environment, rounds: int) -> None:
    fairviz.repair(fairviz.load("karate"), lam=0.1)
    for name in ("dblp", "facebook"):
        repair = partial(fairviz.repair, fairviz.load(name), lam=0.1)
        moved = f"graph={name}&lam=0.1&strength=auto"
        # The machine's speed drifts, so each round measures both sides of every ratio.
        runs = [
            [timed(repair, 3)[0], *(_opened(browser, moved, e).repaired for e in (None, release))]
            for _ in range(rounds)
        ]
        one, ours, theirs = np.median(runs, axis=0)
        print(
            f"First DI on {name}, opened at λ = 0.1: {ours:.1f} s; the release {theirs:.1f} s; "
            f"{ours / one:.2f} × one repair of {one:.1f} s (target 2): {verdict(ours <= 2 * one)}",
            flush=True,
        )


def opening(browser: Any) -> None:
    for name in ("polblogs", "dblp", "facebook"):
        original, repaired, every = _opened(browser, f"graph={name}", stops=len(STOPS))
        print(
            f"Opening {name}: the original's DI after {original:.1f} s, the repair's after "
            f"{repaired:.1f} s, and a figure at every stop after {every:.1f} s",
            flush=True,
        )


def _no_slower(title: str, ours: float, theirs: float, unit: str) -> None:
    print(
        f"{title}: {ours:.1f} {unit}; the release {theirs:.1f} {unit}; {ours / theirs:.2f} × "
        f"(target 1): {verdict(ours <= theirs)}",
        flush=True,
    )


def landing_beside(browser: Any, release: Environment, rounds: int) -> None:
    runs = [
        [start_to(browser, driver.fairviz_server(env=env), *_LANDING) for env in (None, release)]
        for _ in range(rounds)
    ]
    titles = ("first figures", "all metrics", "all stops")
    for title, ours, theirs in zip(titles, *np.median(runs, axis=0), strict=True):
        _no_slower(f"Landing page, {title}", ours, theirs, "s")


def steps_beside(browser: Any, release: Environment, rounds: int) -> None:
    runs = [[live_step(browser, "workplace", e) for e in (None, release)] for _ in range(rounds)]
    ours, theirs = np.median(runs, axis=0)
    _no_slower("A step on workplace", ours, theirs, "ms")


def explore_arrays(name: str) -> dict[str, np.ndarray]:
    """What Explore draws at two stops, for the bare page to draw too."""

    def unpack(packed: dict[str, Any], rows: int) -> np.ndarray:
        raw = zlib.decompress(base64.b64decode(packed["packed"]))
        return np.frombuffer(raw, "<f2").astype(np.float32).reshape(rows, -1)

    pipeline = Pipeline(fairviz.load(name))
    arrays: dict[str, np.ndarray] = {}
    scene = views.scene(pipeline, Settings())
    matching, nodes = scene["matchings"][0], len(scene["nodes"])
    side, rows = len(scene["axis"]["sizes"]), len(matching["rows"]["sizes"])
    for stop, settings in enumerate([Settings(lam=0.01), Settings(lam=0.1)]):
        frame = views.frame(pipeline, settings)
        original, repaired = (
            unpack(m["values"], side) for m in (scene["original"], frame["repaired"])
        )
        trials = (Trial(settings.unfixed), Trial(settings))
        charts = [unpack(matching["cost"], rows), unpack(frame["couplings"][0]["values"], rows)]
        charts += [original, repaired, repaired - original, unpack(scene["places"], nodes)]
        charts += [
            unpack(views.picture(pipeline, trial, "pca")["points"], nodes) for trial in trials
        ]
        arrays |= {f"{stop}chart{number}": chart for number, chart in enumerate(charts)}
    return arrays


def bare_step(browser: Any, name: str) -> float:
    page, times = driver.open_page(browser, **_SCREEN), []
    with tempfile.TemporaryDirectory() as folder:
        arrays: dict[str, Any] = explore_arrays(name)
        np.savez(Path(folder, "charts.npz"), **arrays)
        with bare_server(str(Path(folder, "charts.npz"))) as address:
            page.goto(address)
            page.locator(".gtitle").nth(7).wait_for()
            titles = "[...document.querySelectorAll('.gtitle')]"
            shown = f"(n) => {titles}.filter((t) => t.textContent === `stop ${{n}}`).length === 8"
            page.evaluate(_STOPWATCH, ["keydown", shown])
            for stop in range(1, _STEPS + 1):
                page.wait_for_timeout(500)
                page.evaluate("(stop) => { window.taken = step(stop) }", stop)
                page.get_by_role("slider").press("ArrowRight")
                times.append(page.evaluate("taken"))
            page.context.close()
    return float(statistics.median(times))


def live_step(browser: Any, name: str, env: Environment = None) -> float:
    page, times = driver.open_page(browser, **_SCREEN), []
    page.set_default_timeout(900_000)
    with driver.fairviz_server(env=env) as address:
        page.goto(f"{address}/?graph={name}&lam=0&splits=1")
        driver.wait_for_explore(page)
        page.locator(".live").evaluate("(live) => { window.live = live }")
        page.evaluate(_STOPWATCH, ["pointermove", "(old) => live.dataset.lam !== old"])
        driver.grab_thumb(page)
        for stop in range(1, _STEPS + 1):
            page.wait_for_timeout(500)
            page.evaluate("() => { window.taken = step(live.dataset.lam) }")
            driver.move_thumb(page, stop)
            times.append(page.evaluate("taken"))
        page.context.close()
    return float(statistics.median(times))


def steps(browser: Any) -> None:
    for name in ("workplace", "polblogs"):
        bare, live = bare_step(browser, name), live_step(browser, name)
        print(
            f"A step on {name}: bare {bare:.0f} ms, fairviz {live:.0f} ms, {bare / live:.0f} × "
            f"sooner (target 10): {verdict(bare >= 10 * live)}",
            flush=True,
        )


def main() -> None:
    alone = {"landing": landing, "steps": steps, "opening": opening}
    beside = {"landing": landing_beside, "steps": steps_beside, "opening": opening_beside}
    parser = argparse.ArgumentParser()
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(alone)}")
    parser.add_argument("--beside", type=Path, metavar="CHECKOUT")
    parser.add_argument("--rounds", type=int, default=5)
    given = parser.parse_intermixed_args()
    if unknown := set(given.parts) - alone.keys():
        parser.error(f"There is no part {unknown.pop()}. Choose from {', '.join(alone)}.")
    if given.beside and not (given.beside / "fairviz").is_dir():
        parser.error(f"{given.beside} has no folder fairviz. Name a checkout of the release.")
    with driver.chromium() as browser:
        for part in given.parts or alone:
            if given.beside:
                release = os.environ | {"PYTHONPATH": str(given.beside.resolve())}
                beside[part](browser, release, given.rounds)
            else:
                alone[part](browser)


if __name__ == "__main__":
    main()
