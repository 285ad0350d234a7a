import re
from urllib.parse import parse_qs, urlparse

import psutil
from playwright.sync_api import expect

from benchmarks.serving import has_ended, serving, wait_until
from gspa_core.experiments import Results, run_plan
from gspa_core.experiments.transition import transition_plan
from tests.browser.visiting import download, live, scale, settle


def click_map(page, delta, rho):
    plot = live(page, "map-sp")
    page.mouse.click(scale(plot, "x")(delta), scale(plot, "y")(rho))
    expect(page.locator("h1")).to_contain_text("Find the")
    return {name: values[0] for name, values in parse_qs(urlparse(page.url).query).items()}


def test_any_point_of_a_cell_opens_a_trial_of_that_cell_and_back_finds_the_opened_file(
    visit, tmp_path
):
    results = run_plan(transition_plan({"N": 60, "max_iter": 500}, ["sp"], steps=20, trials=1))
    (tmp_path / "mine.jsonl").write_bytes(results.to_bytes())
    page = visit("/phase-transition?solvers=")
    page.get_by_text("Open a results file").click()
    page.locator("input[type=file]").set_input_files(tmp_path / "mine.jsonl")
    for delta, rho in [(0.608, 0.242), (0.642, 0.208)]:  # two corners of the cell (0.625, 0.225)
        expect(page.get_by_text("Showing the 400 rows of mine.jsonl")).to_be_visible()
        settle(page)
        query = click_map(page, delta, rho)
        row = next(row for row in results.rows if row["seed"] == int(query["seed"]))
        assert (row["M"], row["s"], query["M"], query["max_iter"]) == (38, 9, "38", "500")
        page.go_back()


def test_two_tabs_finish_their_own_maps_and_share_a_cancelled_one(visit):
    first = visit("/phase-transition?N=60&steps=4&trials=3&solvers=sp")
    second = first.context.new_page()
    second.goto(first.url.replace("N=60", "N=50"))
    for page, N in ((first, 60), (second, 50)):
        live(page, "map-sp")
        expect(page.get_by_role("button", name="Cancel")).to_have_count(0)
        settle(page)
        results = Results.from_bytes(
            download(page, page.get_by_role("button", name="Results file"))
        )
        assert {row["N"] for row in results.rows} == {N}
        assert len(results.rows) == len(run_plan(results.plan).rows)

    first.goto(first.url.split("?")[0] + "?N=400&steps=12&trials=40")
    first.get_by_role("button", name="Run", exact=True).click()
    expect(first.get_by_text(re.compile(r"[1-9]\d* of [\d,]+ solves"))).to_be_visible()
    first.get_by_role("button", name="Cancel").click()
    cancelled = first.get_by_text(re.compile(r"Cancelled after")).inner_text()
    second.reload()
    second.get_by_role("button", name="Recent runs").click()
    second.get_by_role("link", name="Reopen").first.click()
    expect(second.get_by_text(cancelled)).to_be_visible()


def test_a_job_survives_a_reload_stays_private_and_ends_with_the_server(visit, tmp_path):
    with serving(tmp_path) as (url, process):
        path = "/reproduce?sizes=1000,3000&trials=40&view=claims"
        page = visit(path, url)
        page.get_by_role("button", name="Run", exact=True).click()
        expect(page.get_by_text("GSPA is faster than NIHT")).to_be_visible()
        expect(page.get_by_text("does not hold")).to_have_count(0)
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
