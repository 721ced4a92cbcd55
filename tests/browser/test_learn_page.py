"""The Learn page in a real browser."""

import re

from playwright.sync_api import expect

from tests.browser import driver
from tests.browser.driver import press


def chart(page, step):
    # While Streamlit replaces a figure, the old one is there too for a moment.
    return page.locator(f".st-key-chart-lesson-{step} .js-plotly-plot").last


def test_every_step_asks_before_it_tells_and_fits_a_projector(page, server):
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto(f"{server}/learn?step=1&present=1")
    # The right option, and something in the figure that would have given it away.
    steps = (
        ("Half as often", "DI ="),
        ("A fifth", "= new D1"),
        ("Above 0.8", "Play"),
        ("The gain is lost", None),
        ("None", "0.99"),
        ("It does not fall", "without repair"),
    )
    for step, (right, answer) in enumerate(steps, start=1):
        figure, reveal = chart(page, step), page.locator(".st-key-lesson-reveal")
        expect(figure.locator(".annotation").first).to_be_visible()
        expect(page).to_have_url(f"{server}/learn?step={step}&present=1")
        expect(reveal).to_have_count(0)
        if answer:
            expect(figure).not_to_contain_text(answer)
        else:
            expect(figure.locator(".scatterlayer .point")).to_have_count(2)
        press(page, right)
        expect(reveal).to_contain_text("Right.")
        if answer:
            expect(figure).to_contain_text(answer)
        else:
            expect(figure.locator(".scatterlayer .point")).to_have_count(10)
        for part in (figure, reveal, page.locator(".st-key-lesson-try")):
            expect(part).to_be_in_viewport(ratio=1)
        expect(page.get_by_test_id("stHeader")).to_be_hidden()
        if step == 3:
            expect(figure).to_contain_text("Repair strength: 0")
            figure.locator(".updatemenu-button").click()
            expect(figure).to_contain_text("Repair strength: 1")
            expect(figure.locator(".subplot.x2y2 .bartext").last).to_have_text(
                re.compile(r"0\.9\d")
            )
            page.get_by_role("button", name="Play").press("ArrowLeft")
            expect(figure).to_contain_text("Repair strength: 0.9")
        if step < 6:
            press(page, "Next")
    expect(page.get_by_text("A simulation, not a forecast.")).to_be_in_viewport()
    press(page, "Stop presenting")
    expect(page).to_have_url(f"{server}/learn?step=6")
    expect(page.get_by_test_id("stHeader")).to_be_visible()


def test_a_bad_address_then_a_switched_link_that_follows_into_explore(page, server):
    page.goto(f"{server}/learn?step=**9**&present=maybe")
    notices = page.locator(".st-key-notices")
    expect(notices).to_contain_text("step=**9**, which cannot be used")
    expect(notices).to_contain_text("present=maybe")
    expect(page).to_have_url(f"{server}/learn?step=1")

    page.locator(".st-key-lesson-steps").get_by_text("The repair").click()
    page.get_by_role("button", name="Most of it").press("Enter")
    expect(page.locator(".st-key-lesson-reveal")).to_contain_text("Not quite.")
    first_cost = chart(page, 2).locator(".subplot.x3y3 .textpoint").nth(2)
    expect(first_cost).to_have_text("7")
    page.locator(".st-key-lesson-controls").get_by_text("N3", exact=True).click()
    expect(first_cost).to_have_text("5")

    press(page, "Open in Explore")
    expect(page.get_by_test_id("stSidebar")).to_contain_text("9 nodes, 14 links")
    driver.wait_for_explore(page, "current")
    driver.go_to(page, "Learn")
    expect(first_cost).to_have_text("5")
    press(page, "Reset")
    expect(first_cost).to_have_text("7")
    press(page, "Open in Explore")
    expect(page).to_have_url(re.compile(r"graph=nine&lam=0"))
