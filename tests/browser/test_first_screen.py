"""What a visitor sees first."""

from playwright.sync_api import expect

from tests.browser import driver
from tests.browser.test_hosting import ring

# Notes, in every frame that is drawn, whether the landing sample's name can be seen.
WATCH = """
const watch = () => {
    const seen = (one) => one.textContent === "Workplace" && one.checkVisibility({
        opacityProperty: true, visibilityProperty: true });
    window.sawSample ||= [...document.querySelectorAll("strong, h3")].some(seen);
    requestAnimationFrame(watch);
};
watch();
"""


def test_a_new_tab_never_shows_the_sample_before_the_visitors_own_graph(page, server):
    page.context.add_init_script(WATCH)
    page.goto(f"{server}/data?splits=1")
    page.wait_for_function("window.sawSample")
    driver.upload(page, {"mine.csv": ring(12)})
    driver.press(page, "Explore this graph")
    expect(page.get_by_test_id("stSidebar")).to_contain_text("mine.csv")

    for path in ("/", "/data"):
        tab = page.context.new_page()
        tab.goto(server + path)
        expect(tab.get_by_text("This is mine.csv")).to_be_visible()
        expect(tab.locator("strong, h3").filter(has_text="mine.csv").first).to_be_visible()
        assert not tab.evaluate("window.sawSample")
        tab.close()
