"""The three users, each from the landing page to what they came for.

Like all browser tests, these fail on a console error or a request that leaves the machine.
"""

import re

import networkx as nx
from playwright.sync_api import expect

import fairviz
from fairviz.resources import SAMPLE_DATA
from tests.browser import driver
from tests.browser.driver import download, press
from tests.browser.test_data_page import metric
from tests.features.audit.helpers import scores_text


def group_by(page, option):
    page.get_by_role("combobox", name="Group by").click()
    page.get_by_role("option", name=option).click()


def test_an_explorer_with_a_spreadsheet(page, server, tmp_path):
    page.goto(server)
    driver.wait_for_explore(page, "figures")
    press(page, "Change graph")
    driver.upload(page, {"office.xlsx": (SAMPLE_DATA / "example.xlsx").read_bytes()})
    expect(page.get_by_role("combobox", name="Group by")).to_have_value("gender (2 values)")
    press(page, "Explore this graph")
    expect(page.get_by_test_id("stSidebar")).to_contain_text("40 nodes, 120 links")
    driver.wait_for_explore(page, "current")

    driver.grab_thumb(page)
    driver.move_thumb(page, 7)
    page.mouse.up()
    expect(page.locator(".live[data-lam='0.1'][data-current='true']")).to_be_visible()
    assert page.url == f"{server}/"
    driver.go_to(page, "Compare")
    expect(page.locator(".st-key-compare-verdict")).to_contain_text("the tolerance")
    driver.go_to(page, "Explore")
    expect(page.locator(".live")).to_have_attribute("data-lam", "0.1")
    press(page, "Download")
    repaired = nx.read_graphml(download(page, "GraphML"))

    expected = fairviz.repair(fairviz.load(SAMPLE_DATA / "example.xlsx"), lam=0.1, strength="auto")
    assert sorted(repaired) == sorted(expected.original.ids)
    assert sum(kind == "added" for *_, kind in repaired.edges(data="kind")) == expected.edges_added


def test_an_explorer_with_polblogs(page, server, real_data):
    page.goto(f"{server}/data?splits=1")
    driver.upload(page, {"polblogs.gml": (real_data / "polblogs/polblogs.gml").read_bytes()})
    expect(page.get_by_text("The file is read.")).to_be_visible()
    group_by(page, "value (2 values)")
    expect(page.get_by_text("--group value")).to_be_visible()
    expect(metric(page, "Assortativity")).to_have_text("0.81")
    expect(page.get_by_text("Dropped 3 loops")).to_be_visible()
    expect(page.get_by_role("button", name="Explore this graph")).to_be_in_viewport()
    press(page, "Explore this graph")
    expect(page.get_by_test_id("stSidebar")).to_contain_text("1,490 nodes, 16,715 links")
    driver.wait_for_explore(page, "current")
    card = page.locator("[data-metric='assortativity']")
    heatmap = page.locator("[data-figure='cost'] canvas")
    expect(card.locator(".was")).to_have_text("0.81")
    picture = "(canvas) => canvas.toDataURL()"
    assert 0.9 <= float(page.locator("[data-metric='di_at_k'] .value").inner_text()) <= 1.11
    before = heatmap.evaluate(picture), card.locator(".value").inner_text()

    driver.grab_thumb(page)
    driver.move_thumb(page, 7)
    page.mouse.up()

    expect(page.locator(".live[data-lam='0.1'][data-current='true']")).to_be_visible()
    assert heatmap.evaluate(picture) != before[0]
    assert float(before[1]) < float(card.locator(".value").inner_text())

    driver.go_to(page, "Data")  # which ends the work on the other stops
    expect(page.get_by_text("In use on all pages.")).to_be_visible()
    expect(page.get_by_text("fairviz inspect polblogs.gml --group value")).to_be_visible()


def test_a_teacher_in_front_of_a_class(page, server):
    page.emulate_media(color_scheme="dark")
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto(server)
    driver.go_to(page, "Learn")
    press(page, "Present")
    expect(page.get_by_test_id("stHeader")).to_be_hidden()
    page.get_by_role("button", name="A quarter less").press("Enter")
    reveal = page.locator(".st-key-lesson-reveal")
    expect(reveal).to_contain_text("Right.")
    page.keyboard.press("Escape")
    page.locator(".st-key-lesson-steps").get_by_text("Strength").click()
    press(page, "Far above 1")
    expect(reveal).to_contain_text("overshoots")
    taught = re.search(r"It is (\d\.\d\d)", reveal.inner_text())[1]
    press(page, "Open in Explore")
    driver.wait_for_explore(page, "current")
    fairness = page.locator("[data-metric='di_at_k'] .value")
    expect(fairness).to_have_text(taught)

    # The class follows on its own devices, from the address alone.
    page.goto(page.url)
    expect(fairness).to_have_text(taught)


def test_an_auditor_who_needs_a_report(page, server, tmp_path):
    files = {name: SAMPLE_DATA / f"example_{name}.csv" for name in ("edges", "nodes")}
    graph = fairviz.load(files["edges"], nodes=files["nodes"])
    page.goto(f"{server}/data")
    driver.upload(page, {path.name: path.read_bytes() for path in files.values()})
    press(page, "Explore this graph")
    driver.wait_for_explore(page, "figures")
    driver.go_to(page, "Audit")
    page.get_by_text("My scores").click()
    expect(page.get_by_text("Upload your model's scores")).to_be_visible()
    driver.upload(page, {"scores.csv": scores_text(graph, count=600)})
    expect(page.get_by_role("heading", name="Who is affected")).to_be_visible()
    page.get_by_role("tab", name="Report").click()
    report = download(page, "Download the report")
    pipeline = download(page, "Save study")

    page.goto(report.as_uri())
    expect(page.locator("body")).to_contain_text(graph.digest)
    expect(page.locator("body")).to_contain_text("--scores scores.csv")
    assert [node for node in graph.ids if node in report.read_text("utf-8")] == []
    assert page.pdf().startswith(b"%PDF")

    page.goto(f"{server}/data")
    driver.upload(page, {pipeline.name: pipeline.read_bytes()})
    expect(page.get_by_test_id("stSidebar")).to_contain_text("40 nodes, 120 links")
