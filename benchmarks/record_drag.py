"""Record the README's picture of the drag: `python -m benchmarks.record_drag`.

Each frame is a screenshot of the landing page at one stop, taken once all stops are final. The
frames' durations are set here, so the picture says nothing about speed.
"""

import io
from pathlib import Path

from PIL import Image, ImageDraw
from playwright.sync_api import Page

from tests.browser import driver

TARGET = Path(__file__).parents[1] / "docs" / "drag.gif"
MARGIN = 14
STEP_MS, REST_MS = 220, 900
# A screenshot has no mouse in it, so one is drawn.
POINTER = ((0, 0), (0, 22), (5, 17), (9, 26), (13, 24), (9, 16), (16, 16))


def box_of(page: Page, selector: str) -> dict[str, float]:
    return page.locator(selector).first.evaluate("(part) => part.getBoundingClientRect().toJSON()")


def drag(page: Page) -> list[Image.Image]:
    """The slider, the cards and the three heatmaps at each stop, with the mouse held down."""
    page.evaluate("addEventListener('pointermove', (event) => { window.mouse = event })")
    driver.grab_thumb(page)
    stops = range(int(page.locator(".live input[type=range]").get_attribute("max") or 0) + 1)
    # The notes grow under a drag and never shrink, so after one pass the heatmaps keep their place.
    for stop in stops:
        driver.move_thumb(page, stop)
        page.wait_for_timeout(200)
    view, last = box_of(page, ".live"), box_of(page, "[data-figure='repaired']")
    left, top = view["left"] - MARGIN, view["top"] - MARGIN / 2
    area = (left, top, view["right"] + MARGIN, last["bottom"] + MARGIN / 2)
    frames = []
    for stop in stops:
        driver.move_thumb(page, stop)
        driver.wait_for_explore(page, "current")
        page.wait_for_timeout(500)  # the cards' dots glide to their places
        frame = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
        x, y = page.evaluate("[mouse.clientX, mouse.clientY]")
        outline = [(x + right, y + down) for right, down in POINTER]
        ImageDraw.Draw(frame).polygon(outline, fill="black", outline="white")
        frames.append(frame.crop(area))
    return frames


def save(frames: list[Image.Image], path: Path) -> None:
    """There and back. With one palette, each frame stores only the pixels that changed."""
    width, height = frames[0].size
    sheet = Image.new("RGB", (width, height * len(frames)))
    for place, frame in enumerate(frames):
        sheet.paste(frame, (0, height * place))
    palette = sheet.quantize(127, Image.Quantize.MAXCOVERAGE, kmeans=2)
    there = [frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames]
    first, *rest = there + there[-3:0:-2]
    durations = [REST_MS] + [STEP_MS] * len(rest)
    durations[len(there) - 1] = REST_MS
    first.save(path, save_all=True, append_images=rest, duration=durations, loop=0)
    print(f"{path.name}: {width} px, {sum(durations) / 1000} s, {path.stat().st_size:,} bytes")


if __name__ == "__main__":
    with driver.fairviz_server() as address, driver.chromium() as browser:
        landing = driver.open_page(browser, width=1340, height=1000)
        landing.goto(address)
        driver.wait_for_explore(landing)
        driver.wait_for_explore(landing, "advised")
        save(drag(landing), TARGET)
