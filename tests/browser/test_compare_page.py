"""The Compare page in a real browser."""

from playwright.sync_api import expect

import fairviz
from fairviz.evaluation.intervals import show_estimate
from tests.browser import driver
from tests.browser.driver import press


def rows(page):
    return page.locator(".st-key-compare-table tbody tr")


def test_the_quick_four_finish_unasked_and_the_nine_can_be_cancelled(page, server):
    page.goto(f"{server}/compare")
    expect(page.locator(".st-key-chart-embeddings .scatterlayer .trace")).to_have_count(8)
    expect(page.get_by_role("progressbar")).to_have_count(0)
    expected = fairviz.evaluate(fairviz.load("workplace"), lam=0.1)
    expect(rows(page).nth(0)).to_contain_text(show_estimate("di", expected.before["di"]))
    expect(rows(page).nth(2)).to_contain_text(show_estimate("auc", expected.after["auc"]))
    expect(page.locator(".st-key-chart-methods .scatterlayer .point")).to_have_count(4)
    expect(page.locator(".js-plotly-plot canvas")).to_have_count(0)

    press(page, "The paper's nine")
    expect(rows(page)).to_have_count(9)
    page.locator(".st-key-compare-methods").get_by_text("Spectral", exact=True).click()
    expect(rows(page)).to_have_count(10)
    press(page, "Cancel")
    expect(rows(page).last).to_contain_text("Cancelled")
    expect(rows(page).first).to_contain_text(show_estimate("di", expected.before["di"]))
    expect(page.get_by_role("progressbar")).to_have_count(0)
    press(page, "Resume")
    expect(page.get_by_role("progressbar")).to_be_visible()
    press(page, "The quick four")
    expect(rows(page)).to_have_count(4)


def test_an_address_chooses_methods_and_twins_at_zero_are_explained(page, server):
    page.goto(f"{server}/compare?graph=karate&lam=0&methods=spectral-emd,spectral-laplacian")
    expect(rows(page).last).to_contain_text("same as Spectral + EMD repair")
    expect(page.get_by_text("the Laplacian repair is the EMD repair")).to_be_visible()
    driver.go_to(page, "Data")
    expect(rows(page)).to_have_count(0)
    driver.go_to(page, "Compare")
    expect(rows(page)).to_have_count(2)
