"""The Learn page in a real browser."""

import re

from playwright.sync_api import expect

from tests.browser import driver
from tests.browser.driver import press


def chart(page, name):
    # While Streamlit replaces a figure, the old one is there too for a moment.
    return page.locator(f".st-key-chart-lesson-{name} .js-plotly-plot").last


def overlapping(texts):
    return texts.evaluate_all("""(all) => {
        const boxes = all.map((one) => [one.textContent, one.getBoundingClientRect()]);
        const meet = (a, b) =>
            a.left < b.right && b.left < a.right && a.top < b.bottom - 2 && b.top < a.bottom - 2;
        return boxes.flatMap(([text, a], at) =>
            boxes.slice(at + 1).filter(([, b]) => meet(a, b)).map(([other]) => [text, other]));
    }""")


def test_a_clicker_leads_through_every_step_which_asks_first_and_fits_a_projector(page, server):
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto(f"{server}/learn?step=1&present=1")
    reveal = page.locator(".st-key-lesson-reveal")

    def click_on(key, name, text):
        page.keyboard.press(key)
        expect(chart(page, name)).to_contain_text(text)
        expect(chart(page, name)).to_be_in_viewport(ratio=1)

    def answer(name, right, giveaway):
        expect(chart(page, name).locator(".annotation").first).to_be_visible()
        expect(reveal).to_have_count(0)
        expect(chart(page, name)).not_to_contain_text(giveaway)
        click_on("PageDown", name, giveaway)
        expect(reveal).to_contain_text(right)
        expect(reveal).to_be_in_viewport(ratio=1)

    answer("1", "A quarter less.", "DI of suggestions")
    expect(page.get_by_test_id("stHeader")).to_be_hidden()
    click_on("ArrowRight", "2", "1 · Rows")
    expect(chart(page, "2")).not_to_contain_text("Cost")
    click_on("ArrowDown", "2-1", "2 · Cost")
    answer("2-1", "A fifth.", "3 · Coupling")
    click_on("PageDown", "2-2", "= new D1")
    click_on("PageDown", "2-3", "5 · All repaired rows")
    click_on("PageDown", "3", "What the model sees")
    answer("3", "Far above 1.", "Repair strength: 0")
    click_on("PageDown", "3", "Repair strength: 1")
    expect(chart(page, "3").locator(".subplot.x2y2 .bartext").last).to_have_text("2.78")
    page.get_by_role("button", name="Play").press("Shift+ArrowLeft")
    expect(chart(page, "3")).to_contain_text("Repair strength: 0.9")
    click_on("ArrowRight", "3-1", "DI among strangers")

    click_on("PageDown", "4", "Before the repair")
    expect(page.get_by_text("This pair was picked")).to_be_in_viewport(ratio=1)
    click_on("PageDown", "4-1", "Whose links they borrow")
    expect(chart(page, "4-1").locator(".scatterlayer .point")).to_have_count(2)
    page.get_by_role("button", name="The gain is lost").press("Enter")
    expect(reveal).to_contain_text("Right.")
    expect(reveal).to_be_focused()
    expect(chart(page, "4-1").locator(".scatterlayer .point")).to_have_count(10)
    # The arrows belong to a control that the keyboard has reached, and lead on after a click.
    stops = page.locator(".st-key-lesson-controls button")
    page.keyboard.press("Tab")
    expect(stops.first).to_be_focused()
    page.keyboard.press("ArrowRight")
    expect(stops.nth(1)).to_be_focused()
    stops.nth(2).click()
    expect(chart(page, "4-1").locator(".subplot.x2y2 .textpoint")).not_to_have_text(["0%"])
    click_on("ArrowRight", "5", "G1 before repair")
    answer("5", "Little.", "0.09")
    click_on("PageDown", "5-1", "G3 before repair")
    expect(page.get_by_text("minority loses its exposure")).to_be_in_viewport()
    click_on("PageDown", "5-2", "G5 before repair")
    click_on("PageDown", "6", "at the start")
    answer("6", "It does not fall.", "without repair")
    expect(page.get_by_text("A simulation, not a forecast.")).to_be_in_viewport()
    page.get_by_text("a quarter", exact=True).click()
    page.get_by_text("Workplace", exact=True).click()
    ends = chart(page, "6").locator(".annotation").filter(has_text="repair")
    expect(ends).to_have_text([re.compile(r"^0\.5")] * 2)
    assert not overlapping(ends)
    click_on("PageDown", "7", "Held-out links")
    answer("7", "fixes that aim at parity", "New links")
    click_on("PageDown", "7-1", "evened out")
    expect(page.get_by_text("Parity changes accuracy")).to_be_in_viewport(ratio=1)

    page.keyboard.press("PageDown")
    expect(page.locator(".st-key-lesson-recap")).to_be_in_viewport(ratio=1)
    expect(page.get_by_role("button", name="Try your own graph")).to_be_enabled()
    page.keyboard.press("PageUp")
    expect(page).to_have_url(f"{server}/learn?step=7&present=1")
    page.keyboard.press("Escape")
    expect(page).to_have_url(f"{server}/learn?step=7")
    expect(page.get_by_test_id("stHeader")).to_be_visible()


def test_a_bad_address_then_a_switched_link_that_follows_into_explore(page, server):
    page.goto(f"{server}/learn?step=**9**&present=maybe")
    notices = page.locator(".st-key-notices")
    expect(notices).to_contain_text("step=**9**, which cannot be used")
    expect(notices).to_contain_text("present=maybe")
    expect(page).to_have_url(f"{server}/learn?step=1")

    page.locator(".st-key-lesson-steps").get_by_text("The repair").click()
    press(page, "Next: the cost")
    page.get_by_role("button", name="Most of it").press("Enter")
    expect(page.locator(".st-key-lesson-reveal")).to_contain_text("Not quite.")
    first_cost = chart(page, "2-1").locator(".subplot.x3y3 .textpoint").nth(2)
    expect(first_cost).to_have_text("7")
    page.locator(".st-key-lesson-controls").get_by_text("N3", exact=True).click()
    expect(first_cost).to_have_text("5")

    press(page, "Open in Explore")
    expect(page.get_by_test_id("stSidebar")).to_contain_text("9 nodes, 14 links")
    driver.wait_for_explore(page, "current")
    driver.go_to(page, "Learn")
    expect(first_cost).to_have_text("5")

    page.set_viewport_size({"width": 390, "height": 800})
    expect(chart(page, "2-1").locator(".main-svg").first).to_have_attribute("width", "820")
    press(page, "Reset")
    expect(first_cost).to_have_text("7")
    press(page, "Next: one new row")
    press(page, "Next: all rows")
    expect(chart(page, "2-3")).to_contain_text("5 · All repaired rows")
    assert not overlapping(chart(page, "2-3").locator(".main-svg text"))
    press(page, "Open in Explore")
    expect(page).to_have_url(re.compile(r"graph=nine&lam=0"))
