"""A proxy that rewrites Host, sessions that Streamlit evicts, and a Streamlit that has changed."""

import shutil
import subprocess
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import expect
from websockets.sync.client import connect

from tests.browser import driver
from tests.browser.driver import eventually
from tests.browser.test_hosting import NGINX, ring

# nginx's default, which gives the server its own address as Host.
REWRITING = """location / {{
    proxy_pass {address}; proxy_http_version 1.1;
    proxy_set_header Upgrade $http_upgrade; proxy_set_header Connection "upgrade";
}}"""


def served(script, *words, **options):
    port = driver.free_port()
    command = [driver.PYTHON, "-P", script, *words, "--port", str(port), "--no-browser"]
    return driver.running(command, port, **options)


@pytest.fixture(scope="module")
def watched(browser):
    with driver.watched_server("--allow-host", "https://lab.localhost/") as address_and_ask:
        yield address_and_ask


@contextmanager
def rewriting_proxy(address, folder):
    nginx = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
    if nginx is None:
        pytest.skip("nginx was not found")
    port = driver.free_port()
    config = NGINX.format(port=port, location=REWRITING.format(address=address))
    (folder / "nginx.conf").write_text(config)
    command = [nginx, "-p", folder, "-c", "nginx.conf", "-e", "stderr"]
    with driver.running(command, port, stderr=subprocess.DEVNULL):
        yield port


def test_a_proxy_that_rewrites_host_serves_the_allowed_name(page, watched, tmp_path):
    with rewriting_proxy(watched[0], tmp_path) as port:
        page.goto(f"http://lab.localhost:{port}/data?graph=karate")
        expect(page.get_by_role("heading", name="Karate")).to_be_visible()
        page.goto("about:blank")  # before nginx stops


def test_a_proxy_that_rewrites_host_explains_another_name(browser, watched, tmp_path):
    with rewriting_proxy(watched[0], tmp_path) as port, browser.new_context() as context:
        page = context.new_page()
        page.goto(f"http://other.localhost:{port}/")
        expect(page.get_by_role("dialog")).to_contain_text(f"(other.localhost:{port})")
        expect(page.get_by_role("dialog")).to_contain_text("--allow-host NAME")


def test_an_evicted_session_loses_its_files(browser, watched):
    address, ask = watched
    page = driver.open_page(browser)
    page.goto(f"{address}/data?graph=nine")
    expect(page.get_by_role("heading", name="Nine")).to_be_visible()
    # The tab closes after its file has arrived, and before the page has taken it.
    page.evaluate("""() => {
        const send = XMLHttpRequest.prototype.send;
        XMLHttpRequest.prototype.send = function (body) {
            WebSocket.prototype.send = () => {};
            send.call(this, body);
        };
    }""")
    driver.upload(page, {"stranded.csv": ring(10)})
    eventually(lambda: "UploadedFileRec" in ask("held", "stranded")["kinds"])
    page.context.close()

    stream = f"{address.replace('http', 'ws')}/_stcore/stream"
    with ExitStack() as visitors:
        for _ in range(140):  # Streamlit holds 128 closed sessions
            visitors.enter_context(connect(stream, proxy=None))
    ask("keep_for", 1)

    eventually(lambda: not ask("held", "stranded")["kinds"])


def test_the_dashboard_is_served_without_streamlits_private_modules(page, tmp_path):
    script = Path(__file__).parents[1] / "ui" / "moved_streamlit.py"
    with (tmp_path / "log").open("w") as log, served(script, stderr=log) as address:
        page.goto(f"{address}/data?graph=karate")
        expect(page.get_by_role("heading", name="Karate")).to_be_visible()
        driver.upload(page, {"own.csv": ring(10)})
        expect(page.get_by_role("heading", name="own.csv")).to_be_visible()
        expect(page.get_by_role("button", name="Forget my data")).to_have_count(0)
        page.goto("about:blank")

    written = (tmp_path / "log").read_text()
    assert written.count("does not survive a reload") == 1
    assert "Traceback" not in written
