import re
from urllib.parse import parse_qs, urlparse

import psutil
from playwright.sync_api import expect

from benchmarks.serving import has_ended, serving, wait_until
from gspa_core.experiments import Results
from tests.browser.visiting import chart, click_at, download, settle


def test_a_cell_of_the_map_opens_the_very_same_trial(visit):
    page = visit("/phase-transition?N=60&steps=4&trials=3&solvers=sp")
    plot = chart(page, "map-sp")
    expect(page.get_by_role("button", name="Cancel")).to_have_count(0)
    settle(page)
    results = Results.from_bytes(download(page, page.get_by_role("button", name="Results file")))
    click_at(plot, 0.625, 0.125)
    expect(page.get_by_role("table").get_by_text("5 of 5")).to_be_visible()
    query = {name: values[0] for name, values in parse_qs(urlparse(page.url).query).items()}
    row = next(row for row in results.rows if row["seed"] == int(query["seed"]))
    assert (row["M"], row["s"], query["M"], query["max_iter"]) == (38, 5, "38", "500")
    page.go_back()
    chart(page, "map-sp")
    expect(page).to_have_url(re.compile(r"phase-transition\?N=60&steps=4"))


def test_a_job_survives_a_reload_stays_private_and_ends_with_the_server(visit, tmp_path):
    with serving(tmp_path) as (url, process):
        path = "/reproduce?sizes=1000,3000&trials=40"
        page = visit(path, url)
        page.get_by_role("button", name="Run", exact=True).click()
        expect(page.get_by_text("GSPA is faster than NIHT")).to_be_visible()
        page.reload()
        expect(page.get_by_text(re.compile(r"[1-9]\d* of 1,920 solves"))).to_be_visible()

        other = visit(path, url)
        expect(other.get_by_text("runs on request")).to_be_visible()
        other.goto("about:blank")

        page.get_by_role("button", name="Cancel").click()
        expect(page.get_by_text(re.compile(r"Cancelled after \d+ solves"))).to_be_visible()
        page.get_by_role("button", name="Resume").click()
        expect(page.get_by_role("button", name="Cancel")).to_be_visible()
        page.goto("about:blank")
        children = wait_until(psutil.Process(process.pid).children, "workers")
    wait_until(lambda: all(map(has_ended, children)), "the workers to end")
