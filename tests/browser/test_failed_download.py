"""A download that cannot be made says why, on the page and not in the server's log."""

from playwright.sync_api import expect

from tests.browser import driver

# XML cannot hold U+0001.
NAMES = ["Secret\x01name", *(f"n{number}" for number in range(1, 12))]
FILES = {
    "edges.csv": "source,target\n"
    + "".join(f"{NAMES[n]},{NAMES[(n + step) % 12]}\n" for n in range(12) for step in (1, 2)),
    "nodes.csv": "id,group\n" + "".join(f"{name},{'ab'[n // 6]}\n" for n, name in enumerate(NAMES)),
}


def test_the_cause_and_the_remedy_are_shown(page, server, server_log):
    page.goto(f"{server}/?graph=karate&splits=1")
    driver.go_to(page, "Data")
    driver.upload(page, FILES)
    driver.press(page, "Explore this graph")
    driver.wait_for_explore(page, "current")
    driver.press(page, "Download")
    driver.press(page, "GraphML")
    notice = page.locator(".st-key-notices")
    expect(notice).to_contain_text(".graphml was not made")
    expect(notice).to_contain_text("U+0001, which XML does not allow")
    assert NAMES[0] in driver.download(page, "CSV (edges only)").read_text("utf-8")
    assert "Secret" not in server_log.read_text("utf-8")
