import numpy as np
import pytest

from benchmarks.serving import wait_until
from gspa_core import RandomProblem, solve
from tests.helpers import saved
from tests.pages.driving import link, open_page, parts, press, rerun, scenes, text, trace, words
from tests.pages.test_your_data import upload

HARD = {"N": 150, "M": 150, "s": 40, "noise": 3}


def proof_says(page, said):
    wait_until(lambda: said in words(scenes(rerun(page))[-1]), said)
    return scenes(page)[-1]


def test_the_bound_rises_to_the_fit_that_enumeration_finds():
    page = press(open_page("home", N=24, M=24, s=5, noise=2), "Prove it")
    shown = proof_says(page, "None of the 42,504 supports")
    problem = RandomProblem(N=24, M=24, s=5, noise_std=2).generate()
    best = solve(problem.A, problem.b, 5, solver="exhaustive").residual_norm
    chart = parts(shown)["closing"]
    bound, fit = (trace(chart, name)["y"] for name in ("no fit lies below", "best fit found"))
    assert (bound[-1], fit[-1]) == pytest.approx((best, best))
    assert bound[0] < best
    assert np.diff(bound).min() >= 0
    assert link(page)["view"] == "proof"


def test_a_link_starts_nothing_and_a_proof_can_be_cancelled():
    page = open_page("home", **HARD, view="proof")
    assert len(scenes(page)) == 1
    proof_says(press(page, "Prove it"), "Searching")
    proof_says(press(page, "Cancel"), "Cancelled")
    assert "true nonzeros" in text(rerun(page))


def test_a_large_problem_is_offered_a_small_one():
    page = open_page("home", view="proof")
    assert "Prove it" not in [each.label for each in page.button]
    assert link(press(page, "Take a problem that is small enough"))["N"] == "50"


def test_a_visitors_own_answer_is_proved():
    problem = RandomProblem(N=20, M=30, s=4, noise_std=2).generate()
    page = open_page("your_data", s=4, solvers="gspa")
    upload(page, saved(np.savez, A=problem.A, b=problem.b))
    best = solve(problem.A, problem.b, 4, solver="exhaustive")
    proof_says(press(page, "Prove it"), f"fits better than {best.residual_norm:.5g}")
    assert all(f"| column {j} | {best.x[j]:.6g} |" in text(rerun(page)) for j in best.support)


def test_an_exact_fit_is_said_and_not_charted():
    shown = proof_says(press(open_page("home", N=30, M=15, s=4), "Prove it"), "fits exactly")
    assert "closing" not in parts(shown)
