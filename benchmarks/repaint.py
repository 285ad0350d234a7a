"""From a key press on a slider to the repainted page, in Chromium."""

import statistics
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from benchmarks.measuring import Rows
from benchmarks.serving import QUIET_BROWSER, find_chromium, serving

CHANGES = 20
_WATCH = """(s) => {
  const curve = () => document.querySelector(".js-plotly-plot .js-line")?.getAttribute("d");
  const before = curve();
  const pressed = new Promise(done => addEventListener("keydown", e => done(e.timeStamp), true));
  const frame = () => new Promise(requestAnimationFrame);
  window.elapsed = (async () => {
    const start = await pressed;
    while (before && [before, undefined].includes(curve())) await frame();
    while (!document.body.textContent.includes(`${s} of ${s}`)) await frame();
    await frame();
    return performance.now() - start;
  })();
}"""


def repaint() -> Rows:
    """The median over 20 changes of s, each of which solves a new problem."""
    bare = [sys.executable, str(Path(__file__).with_name("bare_page.py"))]
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        if (path := find_chromium(playwright.chromium.executable_path)) is None:
            return [{"Not measured": "no Chromium found"}]
        browser = playwright.chromium.launch(executable_path=path, args=QUIET_BROWSER)
        with serving(folder, bare) as (url, _):
            least = _median_milliseconds(browser.new_page(), url)
        with serving(folder) as (url, _):
            home = _median_milliseconds(browser.new_page(), url)
    return [
        {
            "No chart": f"{least:.0f} ms",
            "Home page": f"{home:.0f} ms",
            "Ratio": f"{home / least:.1f}",
        }
    ]


def _median_milliseconds(page: Page, url: str) -> float:
    page.goto(url)
    page.get_by_text("50 of 50").first.wait_for()
    page.wait_for_timeout(3000)
    times = []
    for s in range(49, 49 - CHANGES, -1):
        page.evaluate(_WATCH, s)
        page.get_by_role("slider", name="Nonzeros s").press("ArrowLeft")
        times.append(
            float(
                page.evaluate(
                    "Promise.race([elapsed, new Promise((_, no) => setTimeout(no, 2e4))])"
                )
            )
        )
        page.wait_for_timeout(500)
    page.close()
    return statistics.median(times)
