"""A real server and a real Chromium, for the browser tests and the benchmarks."""

import json
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import sync_playwright

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
# Chromium itself takes every name under localhost to this machine.
LOOPBACK = ("127.0.0.1", "lab.localhost")
# Set this to the Python of another environment to test the fairviz that is installed there.
PYTHON = os.environ.get("FAIRVIZ_TEST_PYTHON", sys.executable)


def find_chromium():
    # The headless shell draws no window around a page, which makes the tests much cheaper.
    usual = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    names = (os.environ.get("CHROMIUM", ""), *usual)
    return next(filter(None, map(shutil.which, names)), None)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def running(command, port, **options):
    """Run a server from an empty folder until the block ends; yields its address."""
    with tempfile.TemporaryDirectory() as folder:
        process = subprocess.Popen(
            command, **{"cwd": folder, "stdout": subprocess.DEVNULL} | options
        )
        try:
            for _ in range(3000):
                try:
                    socket.create_connection(("127.0.0.1", port), timeout=1).close()
                    break
                except OSError:
                    assert process.poll() is None, "the server stopped"
                    time.sleep(0.02)
            yield f"http://127.0.0.1:{port}"
        finally:
            process.kill()
            process.wait()


def fairviz_server(**options):
    port = free_port()
    command = [PYTHON, "-m", "fairviz", "serve", "--port", str(port), "--no-browser"]
    return running(command, port, **options)


@contextmanager
def watched_server(*words, port=None, **options):
    """Yields a server's address, and a function that asks it what `watched_server.py` answers."""
    port, script = port or free_port(), Path(__file__).with_name("watched_server.py")

    def ask(*question):
        (folder / "answer").unlink(missing_ok=True)
        (folder / "question").write_text(json.dumps(question))
        (folder / "question").replace(folder / "ask")
        eventually((folder / "answer").exists, pause=0.02)
        return json.loads((folder / "answer").read_text())

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        command = [PYTHON, "-P", script, folder, *words, "--port", str(port), "--no-browser"]
        with running(command, port, **options) as address:
            yield address, ask


def eventually(condition, pause=0.5):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(pause)


@contextmanager
def chromium(*flags):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=[*QUIET, *flags])
        yield browser
        browser.close()


def open_page(browser, *, width=1440, height=900, theme="light"):
    """A new visitor. `page.problems` lists console errors and requests that leave the machine."""
    context = browser.new_context(viewport={"width": width, "height": height}, color_scheme=theme)
    page = context.new_page()
    page.set_default_timeout(120_000)
    page.problems = []

    def on_console(message):
        # From a deep link Streamlit first probes for its server under that path.
        probe = "/_stcore/" in message.location["url"] and "404" in message.text
        if message.type == "error" and not probe:
            page.problems.append(f"console: {message.text} at {message.location['url']}")

    def on_request(request):
        parts = urlsplit(request.url)
        if parts.scheme not in ("data", "blob", "file") and parts.hostname not in LOOPBACK:
            page.problems.append(f"request: {request.url}")

    page.on("console", on_console)
    page.on("pageerror", lambda error: page.problems.append(f"script: {error}"))
    page.on("request", on_request)
    page.on("websocket", on_request)
    return page


def skip_seconds(page, seconds):
    """Put the page's clock forward, with a turn of Explore's timer after each second."""
    page.evaluate(
        """async (seconds) => {
            for (let second = 0; second < seconds; second++) {
                const now = performance.now.bind(performance);
                performance.now = () => now() + 1000;
                await new Promise((resume) => setTimeout(resume, 150));
            }
        }""",
        seconds,
    )


def go_to(page, title):
    page.get_by_test_id("stTopNavLink").filter(has_text=title, visible=True).click()


def wait_for_explore(page, state="complete"):
    """`current`: every figure is that of the thumb's λ. `complete`: all stops are ready too."""
    page.locator(f".live[data-{state}='true']").wait_for()


def move_thumb(page, stop=None):
    """Put the mouse over the slider's stop of this number, by default the thumb's own."""
    slider = page.locator(".live input[type=range]")
    box, last = slider.bounding_box(), int(slider.get_attribute("max"))
    share = (int(slider.input_value()) if stop is None else stop) / last
    page.mouse.move(box["x"] + 11 + share * (box["width"] - 22), box["y"] + box["height"] / 2)


def grab_thumb(page):
    move_thumb(page)
    page.mouse.down()


def upload(page, files):
    """Give the page's first uploader these files, as name to text or bytes."""
    payloads = [
        {
            "name": name,
            "mimeType": "application/octet-stream",
            "buffer": content.encode() if isinstance(content, str) else content,
        }
        for name, content in files.items()
    ]
    page.get_by_test_id("stFileUploaderDropzoneInput").first.set_input_files(payloads)


def press(page, name):
    page.get_by_role("button", name=name).click()


def download(page, name, within=None):
    """Press the button of this name. Returns the file that it saves, under its suggested name."""
    with page.expect_download() as started:
        press(within or page, name)
    saved = started.value.path()
    folder = saved.with_name(f"{saved.name}-named")  # the browser clears this up with the rest
    started.value.save_as(folder / started.value.suggested_filename)
    return folder / started.value.suggested_filename
