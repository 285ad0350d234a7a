import random

import pytest

from gspa_core import RandomProblem
from gspa_core.solvers import SOLVERS
from pages.ui.solving import runs
from tests.pages.driving import charts, link, open_page, press, rerun, text

SMALL = {"N": 100, "M": 40, "s": 5}
VIEWS = ["convergence", "support", "steps", "signal", "certificate", "download"]


def test_opens_on_the_papers_four_solvers_recovering_x():
    page = open_page("home")
    names = [trace["name"] for trace in charts(page)[0]["data"]]
    assert names == ["GSPA", "NIHT", "CoSaMP", "Subspace Pursuit"]
    assert text(page).count("50 of 50") == 4
    assert "Run" not in [button.label for button in page.button]


def test_a_view_only_change_does_not_solve_again(solves):
    page = open_page("home", **SMALL)
    for key, value in [("scale", "linear"), ("y", "error"), *(("view", view) for view in VIEWS)]:
        rerun(page.get_by_key(f"home:{key}").set_value(value))
    assert solves == ["gspa", "niht", "cosamp", "sp"]
    rerun(page.get_by_key("home:gspa_beta").set_value(0.5))
    assert solves[4:] == ["gspa"]


def test_L_is_computed_only_for_the_view_that_shows_it(monkeypatch, solves):
    monkeypatch.setattr(runs, "as_matrix", None)
    assert charts(open_page("home", **SMALL))


@pytest.mark.parametrize("view", VIEWS)
def test_every_view_takes_every_solver(view):
    page = open_page("home", N=30, M=15, s=3, noise=0.01, view=view, solvers=",".join(SOLVERS))
    assert all(solver.label in text(page) for solver in SOLVERS.values())
    assert bool(charts(page)) == (view not in ("download", "certificate"))


def test_the_url_reproduces_the_screen():
    page = open_page("home", **SMALL)
    changes = {
        "noise:ladder": 0.03,
        "matrix": "dct",
        "constraint": True,
        "gspa_sigma": 1e-5,
        "y": "error",
    }
    for key, value in changes.items():
        rerun(page.get_by_key(f"home:{key}").set_value(value))
    press(page, "New problem")
    assert link(page)["seed"] != "0"
    assert charts(open_page("home", **link(page))) == charts(page)


def test_presets():
    page = press(open_page("home"), "Paper: noisy")
    assert link(page).items() >= {"noise": "0.01", "gspa_sigma": "1e-05", "atol": "1e-06"}.items()
    assert charts(page)[0]["data"][-1]["name"] == "noise floor"
    assert len(charts(press(page, "Paper: nonnegative"))[0]["data"]) == 2
    disagreement = text(press(page, "Solvers disagree"))
    assert "✓ yes" in disagreement
    assert "✗ no" in disagreement


def test_the_average_has_a_band_and_the_pursuits_no_step_size():
    page = open_page("home", **SMALL, trials=5, x="time")
    assert [trace.get("fill") for trace in charts(page)[0]["data"]].count("toself") == 4
    assert "No step size to show for CoSaMP and Subspace Pursuit" in text(
        open_page("home", view="steps")
    )


def test_large_problems_wait_for_the_button(host, solves):
    host(live_entries=1000)
    page = open_page("home", **SMALL)
    assert (solves, charts(page)) == ([], [])
    assert charts(press(page, "Run"))


def test_past_the_limit_nothing_is_allocated(monkeypatch):
    monkeypatch.setattr(RandomProblem, "generate", None)
    assert "too large" in open_page("home", N=10**9, M=10**8).error[0].value


def test_a_solve_past_its_deadline_is_stopped_and_says_so(host):
    host(solve_seconds=1e-9)
    assert "time limit for one solve" in text(open_page("home", **SMALL, view="support"))


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ({"N": "abc"}, "The link sets N"),
        ({"noise": "nan"}, "The link sets noise"),
        ({"seed": -1}, "The link sets seed"),
        ({"solvers": "gspa,![x](y)"}, "The link sets solvers"),
        ({"N": 10}, "M was lowered to 10"),
        ({"solver_s": 5000, "max_iter": 2, "solvers": "gspa"}, "solver_s was lowered"),
        ({"solvers": ""}, "Choose a solver"),
        ({"gspa_beta": 1}, "beta must be"),
        ({"gspa_sigma": 1e9, "view": "steps"}, "No step size passed"),
        ({"solvers": "iht", "iht_alpha": 1e12, "view": "signal"}, "grew without bound"),
        ({"N": 1, "M": 1, "s": 1, "view": "support"}, "not unique"),
    ],
)
def test_awkward_links_get_a_message(query, message):
    page = open_page("home", **query)
    charts(page)
    assert message in text(page)


def test_no_order_of_control_changes_breaks_the_page():
    page, rng = open_page("home", **SMALL, max_iter=30), random.Random(0)
    for _ in range(30):
        key = rng.choice(["N", "M", "s", "view"])
        if key == "view":
            page.get_by_key("home:view").set_value(rng.choice(VIEWS))
        for slider in page.select_slider:
            if slider.key == f"home:{key}:ladder":
                slider.set_value(int(rng.choice(slider.options[:5]).replace(",", "")))
        rerun(page)
        sizes = [int(link(page)[name]) for name in ("s", "M", "N")]
        assert sizes == sorted(sizes)
