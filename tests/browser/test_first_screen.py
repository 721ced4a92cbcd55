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

    tab = page.context.new_page()
    tab.goto(server)
    expect(tab.get_by_text("This is mine.csv")).to_be_visible()
    expect(tab.get_by_test_id("stSidebar").get_by_text("mine.csv")).to_be_visible()
    assert not tab.evaluate("window.sawSample")


def test_a_low_screen_holds_the_slider_the_cards_the_verdict_and_the_heatmaps(page, server):
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto(server)
    driver.wait_for_explore(page, "current")
    heatmaps = (f"[data-figure='{name}'] canvas" for name in ("cost", "coupling", "repaired"))
    for part in (".slider", ".cards", ".verdict", *heatmaps):
        expect(page.locator(f".live {part}")).to_be_in_viewport(ratio=0.95)
