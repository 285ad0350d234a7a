import math
import time
from itertools import count

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import rosen, rosen_der, rosen_hess
from scipy.sparse.linalg import aslinearoperator

from gspa_core import minimize
from gspa_core.optimality import certify_smooth
from tests.helpers import draw, relative_error


def poisson(seed, unit=1.0):
    rng = np.random.default_rng(seed)
    A, x = rng.standard_normal((300, 40)) / 3 / unit, np.zeros(40)
    x[[4, 20, 31]] = unit * np.array([2, 1, 1.5])
    counts = rng.poisson(20 * np.exp(A @ x))
    return x, {
        "fun": lambda z: 20 * np.exp(A @ z).sum() - counts @ (A @ z) - 1e4,
        "jac": lambda z: A.T @ (20 * np.exp(A @ z) - counts),
        "hess": lambda z: A.T * (20 * np.exp(A @ z)) @ A,
    }


@pytest.mark.parametrize("newton", [False, True])
@pytest.mark.parametrize("nonnegative", [False, True])
@pytest.mark.parametrize(("seed", "unit"), [(0, 1), (1, 1), (2, 1), (3, 1e-9), (4, 1e9)])
def test_a_negative_objective_is_minimised_and_certified(seed, unit, nonnegative, newton):
    x, f = poisson(seed, unit)
    given = f | {"hess": f["hess"] if newton else None}
    result = minimize(x0=np.zeros(40), s=3, nonnegative=nonnegative, **given)
    assert (result.stop_reason, list(result.support)) == ("converged", [4, 20, 31])
    assert relative_error(result.x, x) < 0.05
    assert result.trace.objective[-1] == result.objective == f["fun"](result.x) < 0
    assert np.diff(result.trace.objective).max() <= 1e-13 * abs(result.objective)
    assert certify_smooth(f["jac"], f["hess"], result.x, 3, nonnegative=nonnegative).local_minimizer


@pytest.mark.parametrize("form", [None, np.asarray, sparse.csr_array, aslinearoperator])
def test_least_squares_as_a_smooth_function(form):
    A, b, x = draw(N=100, M=50, s=6)
    result = minimize(
        lambda z: np.sum((A @ z - b) ** 2) / 2,
        np.zeros(100),
        6,
        jac=lambda z: A.T @ (A @ z - b),
        hess=form and (lambda z: form(A.T @ A)),
    )
    assert result.stop_reason == "converged"
    assert relative_error(result.x, x) < 1e-6


@pytest.mark.parametrize("hess", [None, rosen_hess])
@pytest.mark.parametrize("seed", range(5))
def test_a_function_that_is_not_convex(seed, hess):
    x0 = np.random.default_rng(seed).standard_normal(6)
    result = minimize(rosen, x0, 3, jac=rosen_der, hess=hess)
    assert certify_smooth(rosen_der, rosen_hess, result.x, 3).local_minimizer


@pytest.mark.parametrize("hess", [None, lambda x: np.diag(1 / (1 - x) ** 2)])
def test_trial_points_outside_the_domain_are_rejected(hess):
    pull = np.array([2.0, 1000, 1.5, 50])
    result = minimize(
        lambda x: -np.log(1 - x).sum() - pull @ x,
        np.zeros(4),
        2,
        jac=lambda x: 1 / (1 - x) - pull,
        hess=hess,
    )
    np.testing.assert_allclose(result.x, [0, 0.999, 0, 0.98], atol=1e-5)


@pytest.mark.parametrize("hess", [None, lambda x: np.zeros((3, 3))])
def test_an_unbounded_function_is_named(hess):
    result = minimize(np.sum, np.zeros(3), 1, jac=np.ones_like, hess=hess)
    assert result.stop_reason == "diverged"
    assert "without bound" in result.notices[0]


@pytest.mark.parametrize("newton", [False, True])
def test_a_gradient_of_the_wrong_sign_is_no_convergence(newton):
    _, f = poisson(0)
    wrong = f | {"jac": lambda z: -f["jac"](z), "hess": f["hess"] if newton else None}
    result = minimize(x0=np.zeros(40), s=3, **wrong)
    assert result.stop_reason == "line_search_failed"
    assert "jac" in result.notices[0]


def test_limits_callbacks_and_records(monkeypatch):
    problem = poisson(0)[1] | {"x0": np.zeros(40), "s": 3, "hess": None}
    result = minimize(**problem, max_iter=2, record="full")
    assert (result.stop_reason, len(result.trace)) == ("iteration_limit", 3)
    assert [step.objective for step in result.trace.steps] == list(result.trace.objective)
    assert minimize(**problem, callback=lambda step: step.iteration == 2).stop_reason == "cancelled"
    assert minimize(**problem, record="none").trace.objective.size == 0
    readings = count()
    monkeypatch.setattr(time, "perf_counter", lambda: next(readings))
    assert minimize(**problem, time_limit=10).stop_reason == "time_limit"


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"jac": lambda z: np.ones(39)}, r"gradient of shape \(40,\), not \(39,\)"),
        ({"jac": lambda z: z + np.nan}, "gradient holds NaN"),
        ({"jac": True}, "jac must be a function"),
        ({"hess": lambda z: np.eye(3)}, "hess must return"),
        ({"fun": lambda z: z}, "one number"),
        ({"fun": lambda z: math.inf}, "not finite at the start"),
        ({"s": 41}, "between 1 and 40"),
        ({"x0": []}, "empty"),
    ],
)
def test_bad_input_names_the_cause(change, cause):
    with pytest.raises(ValueError, match=cause):
        minimize(**poisson(0)[1] | {"x0": np.zeros(40), "s": 3} | change)
