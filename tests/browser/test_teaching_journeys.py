import re

from playwright.sync_api import expect

from tests.browser.visiting import chart, click_at, settle


def shows_frame(plot, number):
    plot.page.wait_for_function(
        "([plot, name]) => plot.layout.meta === name", arg=[plot.element_handle(), str(number)]
    )


def test_the_replay_follows_a_drag_without_the_server(visit):
    page = visit("/?N=30&M=15&s=4&seed=1")
    page.get_by_role("link", name="Replay this problem").click()
    entries, search = chart(page, "entries"), chart(page, "line-search")
    expect(page.get_by_text("Strict local minimiser")).to_be_visible()
    settle(page)
    page.evaluate("() => { window.sent = 0; WebSocket.prototype.send = () => window.sent++; }")

    scrubber = page.get_by_role("slider", name="Position in the replay")
    box = scrubber.bounding_box()
    page.mouse.move(box["x"] + 15, box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=3)
    position = int(scrubber.input_value())
    assert position > 50
    shows_frame(entries, position)
    shows_frame(search, position // 5)
    page.mouse.up()

    page.get_by_role("button", name="Reset", exact=True).click()
    page.get_by_role("button", name="Step", exact=True).click()
    expect(page.locator("li[aria-current]")).to_contain_text("α₀ = 0.0198")
    page.get_by_role("button", name="Play").click()
    expect(scrubber).not_to_have_value("1")
    page.get_by_role("button", name="Pause").click()
    shows_frame(entries, scrubber.input_value())
    assert page.evaluate("window.sent") == 0


def test_a_replay_stops_when_its_problem_changes(visit):
    page = visit("/signals?example=tones")
    page.get_by_role("button", name="Play").click()
    page.get_by_text("Blurred spikes").click()
    expect(page.get_by_text("Iteration 200")).to_be_visible()
    page.get_by_role("button", name="Reset", exact=True).click()
    page.wait_for_timeout(1000)
    expect(page.get_by_role("slider", name="Position in the replay")).to_have_value("0")


def test_a_click_picks_the_point(visit):
    page = visit("/geometry?view=projection")
    for x, y, nearest in [(1, 2.5, "(0, 2.5)"), (2, -1, "(2, 0)")]:
        settle(page)
        click_at(chart(page, "projection"), x, y)
        expect(page.get_by_role("table")).to_contain_text(nearest)
    expect(page).to_have_url(re.compile("point=2%2C-1"))
