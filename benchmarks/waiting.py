"""How long a visitor waits, against a bare Streamlit page, in a real Chromium.

    python -m benchmarks.waiting [landing] [steps]
    python -m benchmarks.waiting --beside CHECKOUT

The second form sets this fairviz beside a checkout of the release, and takes about 17 minutes.
Set FAIRVIZ_TEST_PYTHON to measure a fairviz that is installed in another environment.
"""

import base64
import os
import statistics
import sys
import tempfile
import time
import zlib
from collections import defaultdict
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
_ROUNDS = 5
_LANDING = [f".live[data-{state}='true']" for state in ("figures", "current", "complete")]
# The release's card shows the paper's DI, and its stops have no provisional figures.
_DI = ".card:is([data-metric='di'], [data-metric='di_at_k']):not(.stale)"
_ORIGINAL_DI = ".card[data-metric='di_at_k'] .track .original:not([hidden])"
_STOPS_WITH_FIGURE = ".ticks :is(.ready, .provisional)"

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
    """Seconds to the original's DI, to the repair's and to the end, and the stops with a figure."""

    original: float
    repaired: float
    taken: float
    stops: float


def open_to(page: Any, address: str, stops: int, most: float = 120) -> Opening:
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
    return Opening(min(original, repaired), repaired, taken, count)


def _median(openings: list[Opening]) -> Opening:
    return Opening(*np.median(openings, axis=0))


def _first_di(name: str, opened: Opening, moved: Opening, repair: float) -> None:
    for which, first in (
        ("the original's", opened.original),
        ("the repair's", opened.repaired),
        ("the repair's, opened at λ = 0.1", moved.repaired),
    ):
        print(
            f"First DI on {name}, {which}: {first:.1f} s, {first / repair:.2f} × one repair of "
            f"{repair:.1f} s (target 2.5): {verdict(first <= 2.5 * repair)}",
            flush=True,
        )


def _every_stop(name: str, ours: Opening, release: Opening) -> None:
    times = release.taken / ours.taken if ours.stops >= len(STOPS) else 0
    theirs, ratio, result = f"{release.taken:.1f} s", f"{times:.1f} ×", verdict(times >= 4)
    if release.stops < len(STOPS):
        theirs, ratio = f"had {release.stops:g} of {len(STOPS)} after {theirs}", f"at least {ratio}"
        result = result if times >= 4 else "stopped too soon to tell"
    print(
        f"A figure at every stop on {name}: {ours.taken:.1f} s, and the first DI after "
        f"{ours.repaired:.1f} s; the release {theirs}, and its first DI after "
        f"{release.repaired:.1f} s; {ratio} sooner (target 4): {result}",
        flush=True,
    )


def _landings(browser: Any, release: dict[str, str]) -> None:
    runs = [
        [start_to(browser, driver.fairviz_server(env=env), *_LANDING) for env in (None, release)]
        for _ in range(_ROUNDS)
    ]
    titles = ("first figures", "all metrics", "all stops")
    for title, ours, theirs in zip(titles, *np.median(runs, axis=0), strict=True):
        print(
            f"Landing page, {title}: {ours:.1f} s; the release {theirs:.1f} s; "
            f"{ours / theirs:.2f} × (target 1): {verdict(ours <= theirs)}",
            flush=True,
        )


def beside(browser: Any, checkout: Path) -> None:
    """Each version opens a graph at its own settings. The times include loading the page."""
    if not (checkout / "fairviz").is_dir():
        sys.exit(f"{checkout} has no folder fairviz. Name a checkout of the release.")
    release, every = os.environ | {"PYTHONPATH": str(checkout.resolve())}, len(STOPS)
    fairviz.repair(fairviz.load("karate"), lam=0.1)
    repairs: dict[str, list[float]] = {"dblp": [], "facebook": []}
    found: dict[str, list[Opening]] = defaultdict(list)
    # The machine's speed drifts, so each round measures both sides of every ratio.
    for _ in range(_ROUNDS):
        for name, seconds in repairs.items():
            seconds.append(timed(partial(fairviz.repair, fairviz.load(name), lam=0.1), 3)[0])
        with warm_page(browser) as (page, address):
            found["polblogs"].append(open_to(page, f"{address}/?graph=polblogs", every))
            for name in repairs:
                found[name].append(open_to(page, f"{address}/?graph={name}", 0))
                # Another seed, so that nothing is cached.
                moved = f"{address}/?graph={name}&lam=0.1&strength=auto&seed=1"
                found[f"{name} moved"].append(open_to(page, moved, 0))
        with warm_page(browser, env=release) as (page, address):
            found["release"].append(open_to(page, f"{address}/?graph=polblogs", every, 60))
    median = {name: _median(openings) for name, openings in found.items()}
    for name, seconds in repairs.items():
        _first_di(name, median[name], median[f"{name} moved"], statistics.median(seconds))
    _every_stop("polblogs", median["polblogs"], median["release"])
    _landings(browser, release)
    with warm_page(browser) as (page, address):
        ours = open_to(page, f"{address}/?graph=dblp", every)
    with warm_page(browser, env=release) as (page, address):
        most = 4.1 * ours.taken  # long enough to tell whether the target is met
        _every_stop("dblp", ours, open_to(page, f"{address}/?graph=dblp", every, most))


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


def live_step(browser: Any, name: str) -> float:
    page, times = driver.open_page(browser, **_SCREEN), []
    page.set_default_timeout(900_000)
    with driver.fairviz_server() as address:
        page.goto(f"{address}/?graph={name}&lam=0")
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


if __name__ == "__main__":
    parts = {part.__name__: part for part in (landing, steps)}
    with driver.chromium() as opened:
        if sys.argv[1:2] == ["--beside"]:
            beside(opened, Path(sys.argv[2]))
        else:
            for part in sys.argv[1:] or parts:
                parts[part](opened)
