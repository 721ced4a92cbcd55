"""A first visit to a server of its own: by a deep link, and under `streamlit run`."""

import os
import re
import signal
import subprocess

import pytest
from playwright.sync_api import expect

from tests.browser import driver

LINE_MEETS_A_NUMBER = """(chart) => {
    const numbers = [...chart.querySelectorAll(".textpoint")].map((n) => n.getBoundingClientRect());
    const line = chart.querySelector(".js-line");
    return Array.from({ length: line.getTotalLength() }, (_, at) =>
        line.getPointAtLength(at).matrixTransform(line.getScreenCTM()),
    ).some(({ x, y }) =>
        numbers.some((n) => n.left < x && x < n.right && n.top < y && y < n.bottom));
}"""


def test_a_deep_link_on_a_fresh_server_and_a_click_on_its_map(page):
    with driver.fairviz_server() as fresh:
        page.goto(f"{fresh}/trade-off?graph=karate&splits=1")
        expect(page.get_by_test_id("stTopNavLink").filter(visible=True).first).to_have_text(
            "Explore"
        )
        points = page.locator(".st-key-chart-parity-map .scatterlayer .trace:last-child .point")
        expect(points).to_have_count(36)
        expect(page.get_by_test_id("stProgress")).to_have_count(0)
        page.wait_for_timeout(1000)
        assert not page.locator(".st-key-chart-parity-map").evaluate(LINE_MEETS_A_NUMBER)
        page.locator(".st-key-chart-fairness-agreement .trace:last-child .point").click(force=True)
        page.wait_for_url(re.compile(r"/\?.*fix=overall"))
        driver.go_to(page, "Trade-off")
        expect(points).to_have_count(36)
        expect(page.get_by_test_id("stProgress")).to_have_count(0)
        page.wait_for_timeout(1000)
        points.nth(29).click(force=True)
        expect(page.locator(".live")).to_have_attribute("data-lam", "1")
        page.wait_for_url("**strength=1.0*")
        expect(page.get_by_test_id("stSidebar")).to_contain_text("34 nodes")
        page.goto("about:blank")


@pytest.mark.skipif(os.name != "posix", reason="finds the workers with pgrep")
def test_streamlit_run_works_and_a_dead_worker_can_be_retried(page, request):
    port = driver.free_port()
    command = ["streamlit", "run", "app.py", f"--server.port={port}", "--server.headless=true"]
    with driver.running(
        [driver.PYTHON, "-m", *command], port, cwd=request.config.rootpath
    ) as fresh:
        page.goto(f"{fresh}/?graph=karate&splits=1", wait_until="commit")
        server = subprocess.check_output(["pgrep", "-f", "--", command[3]], text=True).split()[0]
        while not (workers := subprocess.run(["pgrep", "-P", server], capture_output=True).stdout):
            page.wait_for_timeout(50)
        for worker in workers.split():
            os.kill(int(worker), signal.SIGKILL)

        expect(page.get_by_text("stopped unexpectedly")).to_be_visible()
        expect(page.get_by_text("Not available: see above.").first).to_be_visible()
        page.get_by_role("button", name="Try again").click()
        driver.wait_for_explore(page, "current")
        page.goto("about:blank")
