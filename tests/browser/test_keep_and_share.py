"""Study files and the address in a real browser."""

from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from fairviz.studyfile.file import read_study
from tests.browser import driver
from tests.studyfile import sample

RECIPE = "blocks:sizes=14,10:p=0.5,0.1:seed=3"


@pytest.fixture
def other(browser):
    """A second visitor."""
    opened = driver.open_page(browser)
    yield opened
    opened.context.close()
    assert opened.problems == []


def sidebar(page):
    return page.get_by_test_id("stSidebar")


def test_the_address_follows_the_view_and_restores_it_for_another(page, other, server):
    page.goto(f"{server}/trade-off?graph={RECIPE}&splits=1&lam=0.5&floor=high")
    expect(page.get_by_text("floor=high, which cannot be used")).to_be_visible()
    sidebar(page).get_by_text("Advanced").click()
    sidebar(page).get_by_text("Repair both ends of each link").click()
    page.wait_for_url("**two_sided=True*")
    driver.go_to(page, "Data")
    page.wait_for_url("**/data?*two_sided=True*")
    view = {"graph": [RECIPE], "splits": ["1"], "lam": ["0.5"], "two_sided": ["True"]}
    view["strength"] = ["1.0"]
    assert parse_qs(urlsplit(page.url).query) == view

    other.goto(page.url.replace("/data?", "/?"))
    expect(sidebar(other)).to_contain_text("24 nodes")
    sidebar(other).get_by_text("Advanced").click()
    expect(sidebar(other).get_by_label("Repair both ends of each link").first).to_be_checked()
    assert parse_qs(urlsplit(other.url).query) == view


def test_an_upload_travels_in_its_study_file_and_not_in_the_address(page, other, server):
    rows = [f"n{n},n{(n + s) % 12},g{n % 2},g{(n + s) % 2}" for n in range(12) for s in (1, 2)]
    page.goto(f"{server}/data?graph=karate&splits=1")
    driver.upload(
        page, {"secret.csv": "\n".join(["source,target,source_group,target_group", *rows])}
    )
    page.get_by_role("button", name="Explore this graph").click()
    driver.wait_for_explore(page)
    assert page.url == f"{server}/"
    with page.expect_download() as download:
        page.get_by_role("button", name="Save study").first.click()
    assert download.value.suggested_filename == "secret.fairviz"
    data = download.value.path().read_bytes()
    saved = read_study(data, "secret.fairviz")
    assert (
        saved.graph.edge_count,
        saved.settings.splits,
    ) == (24, 1)
    assert len(saved.results) >= 15  # the stops and the original, and any that advice needed

    other.goto(f"{server}/data")
    expect(other.get_by_role("heading", name="Workplace")).to_be_visible()
    assert "secret" not in other.content()
    driver.upload(other, {"cut.fairviz": data[:-40]})
    expect(other.get_by_text("this is a damaged study file")).to_be_visible()
    # Edited figures show that the file's results are used, and by whom.
    contents = sample.members(data)
    for result in contents["results.json"]:
        result["values"]["di"] = 7.77
    driver.upload(other, {"edited.fairviz": sample.zipped(contents)})
    expect(sidebar(other)).to_contain_text(f"{len(saved.results)} results come from the study file")
    expect(other.locator(".live")).to_contain_text("7.77")
    assert other.url == f"{server}/"
    driver.go_to(page, "Trade-off")
    driver.go_to(page, "Explore")
    driver.wait_for_explore(page)
    expect(page.locator(".live")).not_to_contain_text("7.77")


def test_the_command_opens_the_dashboard_on_a_study(page):
    port = driver.free_port()
    words = ["study", "open", str(sample.FILE), "--port", str(port), "--no-browser"]
    with driver.running([driver.PYTHON, "-m", "fairviz", *words], port) as address:
        page.goto(f"{address}/data")
        expect(page.get_by_role("heading", name="shifts.csv")).to_be_visible()
        expect(page.get_by_text("so they are computed again")).to_be_visible()
        page.goto("about:blank")
