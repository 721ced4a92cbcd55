"""The Audit page's People section in a real browser."""

from playwright.sync_api import expect

from fairviz.features.people import most_affected
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline
from fairviz.samples import load_sample
from tests.browser import driver

_ROW = 35  # the table is a canvas, so its rows are found by their height in pixels


def opened(page):
    return page.locator(".st-key-person h3").first


def click_row(page, row):
    """Row 0 holds the headings."""
    table = page.locator(".st-key-people-table-most-affected .dvn-scroller")
    table.click(position={"x": 30, "y": _ROW * (row + 0.5)}, delay=50)


def test_a_node_is_opened_from_the_list_and_by_search(page, server):
    listed = most_affected(Pipeline(load_sample("nine")), Settings(lam=0.1))["id"].tolist()
    page.goto(f"{server}/audit?graph=nine&splits=1&lam=0.1")
    page.get_by_role("tab", name="People").click()
    expect(opened(page)).to_have_text(listed[0])
    expect(page.get_by_text("Suggestions with the fix")).to_be_visible()
    click_row(page, 3)
    expect(opened(page)).to_have_text(listed[2])

    page.get_by_label("Find any node").fill(listed[5].upper())
    page.keyboard.press("Enter")
    expect(opened(page)).to_have_text(listed[5])
    expect(page.locator(".st-key-chart-neighbourhood .annotation").last).to_have_text(listed[5])
    click_row(page, 3)
    expect(opened(page)).to_have_text(listed[2])

    click_row(page, 0)
    page.wait_for_timeout(500)
    click_row(page, 1)
    expect(opened(page)).to_have_text("D1")


def test_a_node_is_opened_from_explore(page, server):
    page.goto(f"{server}/?graph=nine&splits=1&lam=0.1")
    driver.wait_for_explore(page)
    canvas = page.locator("[data-figure='network'] canvas")
    for _ in range(3):
        canvas.press("ArrowRight")
    name = page.locator("[data-figure='network'] .tip").inner_text()[:2]
    canvas.press("Enter")
    expect(page.locator(".person h3")).to_contain_text(name)
    driver.press(page, "Open in People")
    expect(opened(page)).to_have_text(name)
    expect(page.locator(".st-key-chart-neighbourhood")).to_be_in_viewport(ratio=0.5)
