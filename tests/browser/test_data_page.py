"""The Data page in a real browser."""

from playwright.sync_api import expect

from tests.browser.driver import upload
from tests.io.helpers import EDGE_CSV, NODE_CSV


def metric(page, label):
    # During a rerun the last run's elements linger below the new ones.
    metric = page.get_by_test_id("stMetric").filter(has_text=label)
    return metric.get_by_test_id("stMetricValue").first


def test_two_files_whose_names_are_markup_stay_text(page, server):
    image = "<img src=x.png><b>bold</b>"
    link = "![a](x.png) **b** :red[c]"
    nodes = NODE_CSV.replace("red", image).replace("blue", link).replace("team", "[t](x.html)")
    page.goto(f"{server}/data")
    upload(page, {"*people*.csv": nodes + f"9,{link.upper()}\n", "_links_.csv": EDGE_CSV})
    expect(metric(page, "Nodes")).to_have_text("9")
    main = page.get_by_test_id("stMain")
    expect(main).to_contain_text("Nodes by [t](x.html)")
    expect(main).to_contain_text("*people*.csv")
    expect(main.locator(".st-key-chart-group-sizes")).to_contain_text("<img src=x.png><b>bold<")
    main.locator(".st-key-chart-mixing .nsewdrag").hover(position={"x": 10, "y": 10}, force=True)
    expect(main.locator(".st-key-chart-mixing .hovertext")).to_contain_text(link)
    expect(main.locator("img, a[href*='x.html']")).to_have_count(0)


def test_a_question_is_answered_by_a_button(page, server):
    page.goto(f"{server}/data")
    upload(page, {"links.txt": "1 5 1700000000\n", "nodes.csv": NODE_CSV})
    expect(page.get_by_test_id("stAlert").filter(has_text="a weight or a time")).to_be_visible()
    expect(page.get_by_role("combobox", name="Weight")).to_be_visible()
    page.locator(".st-key-data-answer-0 button:visible").click()
    expect(metric(page, "Links")).to_have_text("1")
