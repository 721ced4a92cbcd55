"""Splits by time and the visitor's own test links, in a real browser."""

from playwright.sync_api import expect

import fairviz
from fairviz.measure.intervals import show_estimate
from tests.browser import driver
from tests.run.test_holdout import GROUPS, history, load


def choose(page, label, option):
    box, wanted = page.get_by_role("combobox", name=label), page.get_by_role("option", name=option)

    def is_open():
        """The list closes again if the page scrolls to the box, or shifts under it."""
        if box.get_attribute("aria-expanded") != "true":
            box.click()
            return False
        return True

    driver.eventually(is_open)
    wanted.click()


def test_dates_are_asked_about_and_the_page_tests_on_later_links(page, server):
    links = history("undirected", 700)
    past, later = links[:600], links[600:]
    past = past.assign(t=[f"{1 + t // 10 % 12}/{1 + t // 120}/2024" for t in past.t])
    nodes = "id,group\n" + "".join(f"{node},{group}\n" for node, group in GROUPS.items())
    graph = load(past, time="t", date_order="day-first")
    sidebar, table = page.get_by_test_id("stSidebar"), page.locator(".st-key-compare-table")

    def recall(**how):
        figures = fairviz.evaluate(graph, fix="none", **how).before
        return show_estimate("recall_at_k", figures["recall_at_k"])

    page.goto(f"{server}/data")
    driver.upload(page, {"links.csv": past.to_csv(index=False), "nodes.csv": nodes})
    choose(page, "Time of each link", "t")
    page.get_by_role("button", name="the day comes first").click()
    driver.press(page, "Explore this graph")
    expect(sidebar).to_contain_text("This graph has times.")

    driver.go_to(page, "Compare")
    choose(page, "Test on", "The latest links")
    expect(table).to_contain_text(recall(split="time"))
    expect(table).to_contain_text("5 successive cuts in time")

    choose(page, "Test on", "My own test links")
    expect(sidebar).to_contain_text("Your own test links")
    driver.upload(page, {"later.csv": later.to_csv(index=False)})
    expect(table).to_contain_text(recall(test=later))
    expect(page.locator(".st-key-compare-command")).to_contain_text("--test later.csv")

    choose(page, "Test on", "Random links")
    expect(table).to_contain_text(recall())
