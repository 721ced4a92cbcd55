import os

import pytest
from playwright.sync_api import expect

from tests.browser import driver

expect.set_options(timeout=90_000)


@pytest.fixture(scope="session")
def browser():
    if driver.find_chromium() is None:
        message = "Chromium was not found: put it on PATH or name it in CHROMIUM"
        pytest.fail(message) if os.environ.get("CI") else pytest.skip(message)
    with driver.chromium() as opened:
        yield opened


@pytest.fixture(scope="session")
def server(browser):
    """The address of a server that the browser tests share."""
    with driver.fairviz_server() as address:
        yield address


@pytest.fixture
def page(browser):
    """A new visitor at 1440×900. The test fails on a console error or an outside request."""
    opened = driver.open_page(browser)
    yield opened
    crashes = opened.get_by_test_id("stException").all_inner_texts()
    opened.context.close()
    assert opened.problems + crashes == []
