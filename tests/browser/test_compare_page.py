"""The Compare page in a real browser."""

import re

from playwright.sync_api import expect

import fairviz
from fairviz.measure.intervals import show_estimate
from tests.browser import driver
from tests.browser.driver import press


def rows(page):
    return page.locator(".st-key-compare-table tbody tr")


def test_the_usual_choice_finishes_unasked_and_the_nine_can_be_cancelled(page, server):
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto(f"{server}/compare?splits=2")
    expect(page.locator(".st-key-chart-embeddings .scatterlayer .trace")).to_have_count(8)
    expect(page.get_by_role("progressbar")).to_have_count(0)
    expected = fairviz.evaluate(fairviz.load("workplace"), fix="each-list", splits=2)
    for row, figures in ((0, expected.before), (4, expected.after)):
        expect(rows(page).nth(row)).to_contain_text(
            show_estimate("recall_at_k", figures["recall_at_k"])
        )
    expect(page.locator(".st-key-compare-verdict")).to_contain_text("The most accurate choice")
    expect(page.locator(".st-key-chart-methods .scatterlayer .point")).to_have_count(10)
    expect(page.locator(".st-key-chart-methods")).to_contain_text("Popularity, at recall")
    for part in ("compare-verdict strong", "chart-methods"):
        expect(page.locator(f".st-key-{part}")).to_be_in_viewport(ratio=1)
    stars = [row.split()[0] + "★" for row in rows(page).all_inner_texts() if "★" in row]
    labels = page.locator(".st-key-chart-methods .textpoint").filter(has_text="★")
    assert stars and sorted(labels.all_text_contents()) == sorted(stars)
    expect(page.locator(".js-plotly-plot canvas")).to_have_count(0)

    expect(page.locator(".st-key-compare-command")).to_contain_text("fairviz compare workplace")

    press(page, "Predictors and fixes")
    page.locator(".st-key-compare-predictors").get_by_text("Resource allocation").click()
    expect(rows(page)).to_have_count(6)
    page.keyboard.press("Escape")
    expect(page).to_have_url(re.compile(r"predictors=spectral(&|$)"))
    press(page, "The paper's nine")
    expect(rows(page)).to_have_count(10)
    press(page, "Cancel")
    expect(rows(page).nth(8)).to_contain_text("Cancelled")
    expect(rows(page).last).not_to_contain_text("Cancelled")
    expect(page.get_by_role("progressbar")).to_have_count(0)
    press(page, "Resume")
    expect(page.get_by_role("progressbar")).to_be_visible()
    press(page, "Choose predictors and fixes")
    expect(rows(page)).to_have_count(6)
    press(page, "Open Spectral + re-rank each list in Explore")
    expect(page).to_have_url(re.compile(r"/\?.*fix=each-list"))


def test_an_address_chooses_methods_and_twins_at_zero_are_explained(page, server):
    page.goto(f"{server}/compare?graph=karate&lam=0&methods=spectral-emd,spectral-laplacian")
    expect(rows(page).nth(1)).to_contain_text("same as Spectral + EMD repair")
    expect(page.get_by_text("the Laplacian repair is the EMD repair")).to_be_visible()
    driver.go_to(page, "Data")
    expect(rows(page)).to_have_count(0)
    driver.go_to(page, "Compare")
    expect(rows(page)).to_have_count(3)
