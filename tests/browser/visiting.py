from pathlib import Path

from playwright.sync_api import expect


class Visitor:
    def __init__(self, browser, url, **context):
        self.url, self.faults = url, []
        self.context = browser.new_context(
            **{"viewport": {"width": 1280, "height": 720}, **context}
        )
        self.page = self.context.new_page()
        self.page.set_default_timeout(60_000)
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("console", self._on_console)
        self.page.on("request", self._on_request)

    def open(self, path):
        self.page.goto(self.url + path)
        expect(self.page.locator("h1").first).to_be_visible()
        return self.page

    def leave(self):
        self.faults += self.page.get_by_test_id("stException").all_inner_texts()
        self.context.close()
        return self.faults

    def _on_console(self, message):
        # On a deep link Streamlit probes for its server under that path first, and gets a 404.
        is_probe = "/_stcore/" in message.location["url"]
        if message.type == "error" and not is_probe:
            self.faults.append(message.text)

    def _on_request(self, request):
        if not request.url.startswith((self.url, "data:", "blob:")):
            self.faults.append(f"outside request: {request.url}")


def settle(page):
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")


def chart(page, key):
    plot = page.locator(f".st-key-{key} .js-plotly-plot")
    expect(plot.locator(".main-svg").first).to_be_visible()
    return plot


def download(page, button):
    with page.expect_download() as started:
        button.click()
    return Path(started.value.path()).read_bytes()


def type_number(page, label, value):
    box = page.get_by_role("spinbutton", name=label, exact=True)
    box.fill(str(value))
    box.press("Enter")


def click_at(plot, x, y):
    """Click the point with these data coordinates."""
    plot.scroll_into_view_if_needed()
    left, top = plot.evaluate(
        """(plot, [x, y]) => {
            const {xaxis, yaxis} = plot._fullLayout, box = plot.getBoundingClientRect();
            return [box.x + xaxis._offset + xaxis.d2p(x), box.y + yaxis._offset + yaxis.d2p(y)];
        }""",
        [x, y],
    )
    plot.page.mouse.move(left, top, steps=2)
    plot.page.wait_for_timeout(200)  # Plotly clicks on what it last hovered, which it throttles
    plot.page.mouse.click(left, top)
