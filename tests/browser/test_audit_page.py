"""The Audit page in a real browser."""

import html
import json
import shlex

from click.testing import CliRunner
from playwright.sync_api import expect

import fairviz
from fairviz.cli.main import main
from tests.browser import driver
from tests.browser.driver import download
from tests.features.audit.helpers import scores_text

VIEW = "/audit?graph=G1&splits=2"


def open_section(page, title):
    page.get_by_role("tab", name=title).click()


def colliding_labels(chart):
    """The texts of a chart that overlap another or one of its marks, or stick out of it."""
    return chart.evaluate(
        """chart => {
          const box = one => one.getBoundingClientRect(), frame = box(chart);
          const texts = [...chart.querySelectorAll("text")].filter(one => one.textContent);
          const all = [...texts, ...chart.querySelectorAll(".point, .errorbar, .modebar svg")];
          const meet = (a, b) =>
            a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
          const isOut = a => a.left < frame.left - 1 || a.right > frame.right + 1;
          const collides = one => all.some(other => other != one && meet(box(one), box(other)));
          return texts.filter(one => isOut(box(one)) || collides(one)).map(one => one.textContent);
        }"""
    )


def test_from_a_finding_to_an_applied_fix_and_its_report(server, page):
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto(server + VIEW)
    expect(page.get_by_role("heading", name="Outside the tolerance")).to_be_in_viewport()
    expect(page.locator(".st-key-chart-audit-affected .heatmaplayer")).to_be_in_viewport(ratio=1)
    expect(page.get_by_text("are clearly shown their own group").first).to_be_in_viewport(ratio=1)
    expect(page.get_by_text("Brackets hold 95% intervals")).to_be_hidden()
    chart = page.locator(".st-key-chart-audit-di .js-plotly-plot")
    expect(chart.locator(".ytick")).to_have_count(2)
    assert colliding_labels(chart) == []

    driver.press(page, "Rule and tolerance")
    page.get_by_label("Tolerance from", exact=True).fill("0")
    page.keyboard.press("Enter")
    expect(page.get_by_text("The tolerance accepts 0 to")).to_be_attached()
    page.keyboard.press("Escape")

    open_section(page, "Recommendation")
    page.get_by_role("button", name="Apply").click()
    expect(page.get_by_role("button", name="Applied")).to_be_disabled()

    open_section(page, "Report")
    page.get_by_label("Author").fill("Works council")  # and no Enter
    record = json.loads(download(page, "Findings as JSON").read_text("utf-8"))
    assert "--author 'Works council'" in record["command"]
    assert record["advice"]["settings"]["fix"] == record["settings"]["fix"] == "each-list"
    assert record["settings"]["strength"] == "auto"  # which re-ranking has no reason to change
    page.get_by_label("What the system is for").fill("Finds mentors")
    report = html.unescape(download(page, "Download the report").read_text("utf-8"))
    assert "Works council" in report and "--purpose 'Finds mentors'" in report
    again = CliRunner().invoke(main, [*shlex.split(record["command"])[1:-2], "--json"])
    assert json.loads(again.stdout) | {"versions": None} == record | {"versions": None}

    open_section(page, "Recommendation")
    page.get_by_role("button", name="Open Explore").click()
    expect(page.get_by_text("You chose: Re-rank each list")).to_be_visible()


def test_an_uploaded_model_stays_with_its_visitor(server, browser, page):
    page.goto(server + VIEW)
    page.get_by_text("My scores").click()
    driver.upload(page, {"broken.csv": "source,target,score\n1,2,high\n"})
    expect(page.get_by_text("the score 'high' is not a number")).to_be_visible()
    page.get_by_role("button", name="broken.csv").click()
    expect(page.get_by_text("Upload your model's scores")).to_be_visible()
    driver.upload(page, {"mine.csv": scores_text(fairviz.load("G1")) + "1,stranger,0.5,1\n"})
    expect(page.get_by_text("for naming a node that the graph does not have")).to_be_visible()

    driver.go_to(page, "Data")
    expect(page.get_by_text("My embeddings")).to_have_count(0)
    driver.go_to(page, "Audit")
    expect(page.get_by_text("How mine.csv was read")).to_be_attached()
    expect(page.get_by_text("Pairs go one way”")).to_be_visible()  # the control, and no flag
    driver.press(page, "Compare with")
    driver.upload(page, {"may.json": download(page, "as the next baseline").read_bytes()})
    expect(page.get_by_text("has not clearly changed since may.json").first).to_be_visible()
    page.keyboard.press("Escape")
    open_section(page, "Report")
    report = download(page, "Download the report").read_text("utf-8")
    assert "since may.json" in report
    assert "Pairs go one way" in report and "--directed" not in report
    open_section(page, "Recommendation")
    lists = download(page, "Download the re-ranked lists")
    again = fairviz.audit("G1", scores=lists, recommend=False).to_dict()
    assert 0.9 <= again["model"]["di"]["mean"] <= 1 / 0.9  # the goal
    assert "mine" not in page.url and "scores" not in page.url

    other = driver.open_page(browser)
    other.goto(page.url)
    other.get_by_text("My scores").click()
    expect(other.get_by_text("Upload your model's scores")).to_be_visible()
    expect(other.get_by_text("mine.csv")).to_have_count(0)
    other.context.close()
