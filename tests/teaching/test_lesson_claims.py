"""Each lesson's presets do what its text says."""

import numpy as np
import pytest

from gspa_core import certify, project, solve
from gspa_core.experiments import run_plan
from gspa_core.experiments.summaries import samples
from gspa_core.simulation.scoring import score
from gspa_core.teaching.lessons.course import LESSONS


def run(lesson, name):
    case = LESSONS[lesson].cases[name]
    instance, options = case.scenario.problem.generate(), case.scenario.options
    result = solve(
        instance.A, instance.b, case.scenario.s, solver=case.solver, record="full", **options
    )
    return instance, result, score(result.x, instance)


def rates(lesson, name):
    plan = LESSONS[lesson].plan(LESSONS[lesson].cases[name])
    found = [sample.success_rate().value for sample in samples(run_plan(plan)).values()]
    return dict(zip(*plan.grid.values(), found, strict=True))


@pytest.mark.parametrize("M", LESSONS["least-squares"].cases)
def test_least_squares(M):
    instance, _, scored = run("least-squares", M)
    shortest = np.linalg.pinv(instance.A) @ instance.b
    assert scored.recovered
    assert score(shortest, instance).recovered == (M == "100")
    assert (np.abs(shortest) > 1e-9).sum() == (5 if M == "100" else 100)


def test_projection():
    def both_orders(name):
        point = LESSONS["projection"].cases[name].point
        return list(project(point, 1, nonnegative=True)), list(np.maximum(project(point, 1), 0))

    assert both_orders("a") == ([0, 2], [0, 2])
    assert both_orders("c") == ([0, 1], [0, 0])


def test_iteration():
    instance, result, scored = run("iteration", "signed")
    assert np.count_nonzero(instance.x_true[result.trace.steps[1].support]) == 1
    assert scored.recovered
    assert run("iteration", "nonnegative")[2].recovered


def test_step_size():
    instance, fixed, scored = run("step-size", "fixed")
    assert 200 < fixed.iterations < 1000
    assert (fixed.stop_reason, scored.recovered, scored.false > 0) == ("converged", False, True)
    L = np.linalg.norm(instance.A, 2) ** 2
    _, adaptive, scored = run("step-size", "adaptive")
    assert (scored.recovered, adaptive.iterations < 100) == (True, True)
    assert np.mean(adaptive.trace.alpha[1:] * L > 3) > 0.8
    assert np.nanmedian(adaptive.trace.alpha0) * L == pytest.approx(6.5, rel=0.3)
    assert all((np.diff(each.trace.residual_norm) <= 0).all() for each in (fixed, adaptive))
    untested = run("step-size", "untested")[1]
    assert (untested.stop_reason, round(untested.trace.alpha[1] * L * 2) / 2) == ("diverged", 6.5)


@pytest.mark.parametrize(
    ("name", "verdicts"),
    [
        ("short", ("iteration_limit", False, False)),
        ("easy", ("converged", True, True)),
        ("hard", ("converged", True, False)),
    ],
)
def test_verdicts(name, verdicts):
    instance, result, scored = run("verdicts", name)
    strict = certify(instance.A, instance.b, result.x, result.support.size).strict_local_minimizer
    assert (result.stop_reason, strict, scored.recovered) == verdicts
    assert (result.residual_norm < 1e-4) == scored.recovered


def test_measurements():
    short, long = rates("measurements", "128"), rates("measurements", "1024")
    assert (short[20], short[40] > 0.9, long[40], long[70] > 0.9) == (0, True, 0, True)


def test_nonnegativity():
    free, told = rates("nonnegativity", "no"), rates("nonnegativity", "yes")
    assert (free[20] < 0.5, told[32]) == (True, 0)
    assert 4 * (sum(told.values()) - sum(free.values())) == pytest.approx(4, abs=1)


def test_trouble():
    noise, small, large = (run("trouble", name)[2] for name in ("noise", "small", "large"))
    assert (noise.found, noise.false, 0.01 < noise.relative_error < 0.06) == (10, 0, True)
    assert (small.recovered, large.recovered, large.false) == (False, True, 0)
    instance, result, similar = run("trouble", "similar")
    assert (result.stop_reason, similar.recovered) == ("converged", False)
    true = np.flatnonzero(instance.x_true)
    distances = [np.abs(true - j).min() for j in np.setdiff1d(result.support, true)]
    assert np.median(distances) <= 3
