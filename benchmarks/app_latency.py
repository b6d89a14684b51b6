"""From a slider's move to the new figures on the screen, for `no-frost` in headless Chromium.

The clock runs in the page. It starts with the mouse's event, and stops after the first frame that has the new key
figures, diagram, charge, p-h diagram and profiles. It needs the extras `app` and `test`, and Chromium.
"""

import os
import sys
import tempfile
from pathlib import Path
from statistics import median, quantiles

from playwright.sync_api import Page, sync_playwright

sys.path.append(str(Path(__file__).parents[1]))
from tests.app.browsing import LAPTOP, Server, start_browser

TARGET = 150
MOVES = 40
_WATCH = """() => {
  const changed = (name) => new Promise((resolve) => {
    const observer = new MutationObserver(() => resolve(observer.disconnect()));
    observer.observe(document.querySelector(name), { childList: true, attributes: true, subtree: true });
  });
  const moved = new Promise((resolve) => addEventListener("mousemove", resolve, { once: true, capture: true }));
  const painted = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  window.latency = Promise.all([moved, ...[".figures", ".drawing", ".shares", ".cycle", ".profiles"].map(changed)])
    .then(([move]) => painted().then(() => performance.now() - move.timeStamp));
}"""
_SETTLING = """() => {
  window.lastChange = 0;
  new MutationObserver(() => (window.lastChange = performance.now()))
    .observe(document.querySelector(".figures"), { childList: true, subtree: true });
  document.addEventListener("mousemove", (event) => (window.lastMove = event.timeStamp), true);
}"""


def grab(page: Page, name: str) -> tuple[float, float]:
    thumb = page.locator(f'[data-name="{name}"] .q-slider__thumb').bounding_box()
    x, y = thumb["x"] + thumb["width"] / 2, thumb["y"] + thumb["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x - 10, y, steps=2)
    page.wait_for_timeout(500)
    return x, y


def single_moves(page: Page, name: str) -> list[float]:
    (x, y), times = grab(page, name), []
    for move in range(MOVES):
        page.evaluate(_WATCH)
        page.mouse.move(x + 6 + 6 * abs(move % 16 - 8), y)
        times.append(page.evaluate("window.latency"))
        page.wait_for_timeout(100)
    page.mouse.up()
    return times


def after_a_fast_drag(page: Page, name: str) -> float:
    """A queue would show as figures that go on changing long after the hand has stopped."""
    x, y = grab(page, name)
    page.evaluate(_SETTLING)
    for side in (-1, 1, -1, 1, -1, 1):
        page.mouse.move(x + 60 * side, y, steps=30)
    page.wait_for_timeout(2000)
    page.mouse.up()
    return page.evaluate("lastChange - lastMove")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server = Server(Path(folder), "no-frost")
        try:
            page = start_browser(playwright).new_page(viewport=LAPTOP)
            page.goto(server.address)
            page.wait_for_selector(".cycle svg path", state="attached", timeout=120_000)
            load = os.getloadavg()[0]
            times = {name: single_moves(page, name) for name in ("ambient.T", "compressor.speed")}
            lag = after_a_fast_drag(page, "ambient.T")
        finally:
            server.stop()
    for name, each in times.items():
        print(f"{name}: median {median(each):.0f} ms, nine in ten under {quantiles(each, n=10)[-1]:.0f} ms")
    print(f"After a fast drag of 180 moves, the last figures come {lag:.0f} ms after the last move.")
    print(f"The target is {TARGET} ms. The load was {load:.1f} to {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores.")
    sys.exit(max(map(median, times.values())) > TARGET)


if __name__ == "__main__":
    main()
