import os

import pytest
from playwright.sync_api import expect

from tests.browser import driver

expect.set_options(timeout=90_000)

# Spinners and fades would have the browser paint 60 frames a second, without a graphics card.
NO_ANIMATIONS = """{
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(`*, ::before, ::after {
        animation-duration: 1ms !important; animation-iteration-count: 1 !important;
        transition-duration: 0s !important;
    }`);
    document.adoptedStyleSheets.push(sheet);
}"""


@pytest.fixture(scope="session")
def browser():
    if driver.find_chromium() is None:
        message = "Chromium was not found: put it on PATH or name it in CHROMIUM"
        pytest.fail(message) if os.environ.get("CI") else pytest.skip(message)
    with driver.chromium("--disable-gpu") as opened:
        new_context = opened.new_context

        def without_animations(**options):
            context = new_context(**options)
            context.add_init_script(NO_ANIMATIONS)
            return context

        opened.new_context = without_animations
        yield opened


@pytest.fixture(scope="session")
def server_log(tmp_path_factory):
    """The file that takes the shared server's standard error."""
    return tmp_path_factory.mktemp("server") / "log"


@pytest.fixture(scope="session")
def _shared_server(browser, server_log):
    with server_log.open("w") as errors, driver.watched_server(stderr=errors) as watched:
        yield watched


@pytest.fixture
def server(_shared_server, server_log):
    """The address of a server that the browser tests share. A failed test shows what it logged."""
    (address, ask), start = _shared_server, server_log.stat().st_size
    ask("end_work")
    yield address
    print(server_log.read_bytes()[start:].decode(errors="replace"), end="")


@pytest.fixture
def page(browser):
    """A new visitor at 1440×900. The test fails on a console error or an outside request."""
    opened = driver.open_page(browser)
    yield opened
    crashes = opened.get_by_test_id("stException").all_inner_texts()
    opened.context.close()
    assert opened.problems + crashes == []
