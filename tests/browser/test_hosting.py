"""A server under a base path: behind the manual's nginx, and keeping and forgetting uploads."""

import os
import re
import shutil
from functools import partial
from http.client import HTTPConnection
from pathlib import Path
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from fairviz.studyfile.file import read_study
from tests.browser import driver
from tests.browser.driver import eventually

MANUAL = Path(__file__).parents[2] / "docs" / "hosting.md"
GONE = "no longer on the server"
NGINX = """
daemon off; master_process off; pid nginx.pid; error_log stderr;
events {{}}
http {{
    access_log off; client_body_temp_path body; proxy_temp_path proxy;
    fastcgi_temp_path fastcgi; uwsgi_temp_path uwsgi; scgi_temp_path scgi;
    server {{ listen 127.0.0.1:{port}; {location} }}
}}
"""


@pytest.fixture(scope="module")
def hosted(browser):
    port, env = driver.free_port(), os.environ | {"FAIRVIZ_KEEP_MINUTES": "7"}
    words = re.search(r"fairviz serve (.*--base-path.*)", MANUAL.read_text("utf-8"))[1]
    words = words.replace("8501", str(port)).replace("lab.example.org", "lab.localhost")
    with driver.watched_server(*words.split(), port=port, env=env) as (address, ask):
        yield SimpleNamespace(
            port=port, url=f"{address}/fairviz", ask=ask, held=partial(ask, "held")
        )


@pytest.fixture
def proxy(hosted, tmp_path):
    nginx = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
    if nginx is None:
        message = "nginx was not found: install it, or put it on PATH"
        pytest.fail(message) if os.environ.get("CI") else pytest.skip(message)
    location = re.search(r"(?s)```nginx\n(.*?)```", MANUAL.read_text("utf-8"))[1]
    port = driver.free_port()
    config = NGINX.format(port=port, location=location.replace("8501", str(hosted.port)))
    (tmp_path / "nginx.conf").write_text(config)
    with driver.running([nginx, "-p", tmp_path, "-c", "nginx.conf", "-e", "stderr"], port):
        yield port


def ring(size):
    rows = [f"n{n},n{(n + s) % size},g{n % 2},g{(n + s) % 2}" for n in range(size) for s in (1, 2)]
    return "\n".join(["source,target,source_group,target_group", *rows])


def shows(page, text):
    expect(page.get_by_test_id("stSidebar")).to_contain_text(text)


def use(page, name, text):
    driver.upload(page, {name: text})
    expect(page.get_by_role("heading", name=name)).to_be_visible()
    driver.press(page, "Explore this graph")
    shows(page, name)


def new_tab(page, address):
    tab = page.context.new_page()
    tab.on("pageerror", lambda error: page.problems.append(f"script: {error}"))
    tab.goto(address, timeout=120_000)
    return tab


def test_the_dashboard_works_behind_the_manuals_nginx(page, proxy):
    site = f"http://lab.localhost:{proxy}/fairviz"
    page.goto(f"{site}/data?graph=karate&splits=1")
    expect(page.get_by_role("heading", name="Karate")).to_be_visible()
    use(page, "proxied.csv", ring(12) + "\n" * 1_100_000)  # more than nginx takes by default
    driver.wait_for_explore(page, "current")
    page.locator(".live input[type=range]").press("End")
    expect(page.locator(".live")).not_to_have_attribute("data-lam", "0")
    lam = page.locator(".live").get_attribute("data-lam")

    def saved():
        return read_study(driver.download(page, "Save study").read_bytes(), "proxied.fairviz")

    eventually(lambda: saved().settings.lam == float(lam))

    page.reload()
    shows(page, "proxied.csv")
    expect(page.locator(".live")).to_have_attribute("data-lam", lam)
    driver.wait_for_explore(page, "current")
    assert page.url.rstrip("/") == site
    study = saved()
    assert (study.graph.edge_count, study.settings.splits) == (24, 1)
    page.goto("about:blank")  # before nginx stops

    connection = HTTPConnection("127.0.0.1", proxy)
    connection.request("GET", "/fairviz/", headers={"Host": "other.test", "Accept": "text/html"})
    with connection.getresponse() as refusal:
        status, text = refusal.status, refusal.read().decode()
    connection.close()
    assert (status, "other.test" in text, "--allow-host" in text) == (403, True, True)


def test_an_upload_is_kept_for_its_browser_until_forgotten_or_expired(page, browser, hosted):
    page.goto(f"{hosted.url}/data?graph=karate&splits=1")
    use(page, "secret-a.csv", ring(14))
    driver.wait_for_explore(page, "current")
    driver.download(page, "Save study")
    assert {"Graph", "Document", "MemoryFile"} <= set(hosted.held("secret")["kinds"])

    # Another browser gets none of it. Its own upload is left to expire.
    other = driver.open_page(browser)
    other.goto(f"{hosted.url}/data")
    expect(other.get_by_role("heading", name="Workplace")).to_be_visible()
    driver.upload(other, {"left.csv": ring(10)})
    expect(other.get_by_role("button", name="Forget my data")).to_be_visible()
    assert "secret" not in other.content()
    # A file that is removed goes at once, though its tab stays open.
    expect(other.get_by_role("heading", name="left.csv")).to_be_visible()
    driver.upload(other, {"removed.csv": "id,team\nn0,a\nn1,b\n"})
    other.locator(".st-key-data-remove-1 button:visible").click()
    eventually(lambda: not hosted.held("removed")["kinds"])
    other.context.close()
    assert other.problems == []

    second = new_tab(page, f"{hosted.url}/data")
    expect(second.get_by_text("This is secret-a.csv")).to_be_visible()
    use(second, "secret-b.csv", ring(16))
    page.goto(f"{hosted.url}/data?graph=karate")
    expect(page.get_by_role("button", name="Forget my data")).to_be_visible()
    expect(page.get_by_role("heading", name="Karate")).to_be_visible()
    page.goto(f"{hosted.url}/data")
    expect(page.get_by_role("heading", name="secret-a.csv")).to_be_visible()

    driver.go_to(second, "Data")
    second.wait_for_url("**/data")
    before = hosted.held("secret")["results"]
    driver.press(page, "Forget my data")
    expect(page.get_by_text("up to 7 minutes after")).to_be_visible()
    driver.press(page, "Forget it now")
    expect(page.get_by_text("Your data is forgotten")).to_be_visible()
    expect(second.get_by_text(GONE)).to_be_visible()
    assert "secret" not in page.content() + second.content()
    assert page.evaluate("Object.keys(localStorage).filter(k => k.startsWith('fairviz'))") == []
    eventually(lambda: not hosted.held("secret")["kinds"])
    assert hosted.held("secret")["results"] < before

    # Nobody comes or goes meanwhile: only the server's own timer can drop it.
    assert "Document" in hosted.held("left")["kinds"]
    hosted.ask("keep_for", 1)
    eventually(lambda: not hosted.held("left")["kinds"])
    hosted.ask("keep_for", 420)
