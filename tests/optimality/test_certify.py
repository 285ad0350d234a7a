from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog, lsq_linear

from gspa_core import GSPA, certify, project, solve
from gspa_core.optimality import certify_smooth, mutual_coherence, s_regularity, stationary_points
from tests.helpers import STORAGES, best_residual, draw


@st.composite
def candidates(draw_from):
    """Small whole numbers, so that ties, zero gradients and dependent columns all occur."""
    rng = np.random.default_rng(draw_from(st.integers(0, 10**6)))
    M, N, nonnegative = int(rng.integers(1, 5)), int(rng.integers(2, 6)), bool(rng.integers(2))
    A, s = rng.integers(-2, 3, (M, N)).astype(float), int(rng.integers(1, N + 1))
    x = project(rng.integers(-2, 3, N) * rng.integers(0, 2, N), s, nonnegative=nonnegative)
    b = A @ x + rng.integers(-2, 3, M) * rng.integers(2)
    if rng.integers(4) and x.any():
        x[x != 0] = np.linalg.lstsq(A[:, x != 0], b)[0]
        x = project(np.where(np.abs(x) < 1e-9, 0, x), s, nonnegative=nonnegative)
    return A, b, x, s, nonnegative


def pieces(x, s):
    support = set(np.flatnonzero(x))
    return [list(each) for each in combinations(range(x.size), s) if support <= set(each)]


def is_local_minimiser(A, b, x, s, nonnegative):
    for piece in pieces(x, s):
        low = np.where(nonnegative & (x[piece] == 0), 0, -np.inf)
        best = lsq_linear(A[:, piece], b - A @ x, (low, np.inf), method="bvls")
        if best.cost < np.sum((b - A @ x) ** 2) / 2 - 1e-9:
            return False
    return True


def can_slide(A, x, s, nonnegative):
    for piece in pieces(x, s):
        bounds = [(0 if nonnegative and x[j] == 0 else -1, 1) for j in piece]
        for aim in np.vstack([np.eye(s), -np.eye(s)]):
            if linprog(aim, A_eq=A[:, piece], b_eq=np.zeros(len(A)), bounds=bounds).fun < -1e-6:
                return True
    return False


@settings(max_examples=300)
@given(candidates(), st.sampled_from([0.013, 0.17, 1.9]))
def test_the_papers_implications_and_the_fixed_point_definition(candidate, alpha):
    A, b, x, s, nonnegative = candidate
    found = certify(A, b, x, s, nonnegative=nonnegative, alpha=alpha)
    z = x + alpha * A.T @ (b - A @ x)
    nearest = project(z, s, nonnegative=nonnegative)
    assert found.alpha_stationary == (np.sum((z - x) ** 2) <= np.sum((z - nearest) ** 2) + 1e-12)
    assert found.alpha_stationary == (alpha <= found.max_alpha)
    assert found.alpha_stationary <= found.bouligand_stationary <= found.clarke_stationary
    if np.count_nonzero(x) < s:
        assert found.alpha_stationary == found.bouligand_stationary
    for sense in ("bouligand", "clarke"):
        assert (
            found.conditions[f"{sense}_normal"].holds == found.conditions[f"{sense}_tangent"].holds
        )
    for condition in found.conditions.values():
        assert (condition.index is None) == condition.holds
        assert not (condition.margin < 0 if condition.holds else condition.margin > 0)


@settings(max_examples=200)
@given(candidates())
def test_minimiser_verdicts_agree_with_brute_force(candidate):
    A, b, x, s, nonnegative = candidate
    found = certify(A, b, x, s, nonnegative=nonnegative)
    local = is_local_minimiser(*candidate)
    assert found.local_minimizer is local
    assert found.strict_local_minimizer is (local and not can_slide(A, x, s, nonnegative))
    if b.any() and (A @ x).any():
        smooth = certify_smooth(A.T @ (A @ x - b), A.T @ A, x, s, nonnegative=nonnegative)
        assert smooth.bouligand_stationary == found.bouligand_stationary
        assert smooth.strict_local_minimizer in (None, found.strict_local_minimizer)


def test_the_correction_to_the_second_order_sufficient_condition():
    A, x = np.array([[1.0, 1, 0], [2, 2, 1]]), [1, 0, 0]
    found = certify(A, A[:, 0], x, 2)
    assert found.alpha_stationary
    assert found.conditions["second_order_sufficient"].holds
    assert (found.local_minimizer, found.strict_local_minimizer) == (True, False)
    assert found.conditions["strict_local_minimizer"].index == 1
    assert certify(A, A[:, 0], x, 1).strict_local_minimizer


@pytest.mark.parametrize("storage", STORAGES)
@pytest.mark.parametrize("unit", [1e-20, 1, 1e12])
@pytest.mark.parametrize("solver", [GSPA(), GSPA(step_rule="fixed"), "sp"])
def test_a_converged_run_certifies_in_any_units_and_a_stopped_one_does_not(storage, unit, solver):
    A, b, _ = draw(N=100, M=40, s=5, noise_std=0.1)
    A, b = STORAGES[storage](A * unit), b / unit
    found = certify(A, b, solve(A, b, 5, solver=solver).x, 5)
    assert (found.alpha_stationary, found.strict_local_minimizer) == (True, True)
    assert not certify(A, b, solve(A, b, 5, solver="gspa", max_iter=4).x, 5).clarke_stationary


def test_an_intercept_and_scaled_columns():
    A, b, _ = draw(noise_std=0.1)
    A, options = A * np.logspace(-4, 4, 60) + 5, {"intercept": True, "scale_columns": True}
    x = solve(A, b + 1e4, 3, **options).x
    assert certify(A, b + 1e4, x, 3, **options).alpha_stationary
    assert not certify(A, b + 1e4, x, 3).clarke_stationary


def test_the_largest_step_and_the_index_that_breaks_it():
    found = certify(np.eye(3), [2, 0, 4], [2, 0, 0], 1, alpha=0.6)
    assert (found.max_alpha, found.conditions["alpha_stationary"].index) == (0.5, 2)
    assert certify(np.eye(3), [2, 0, -4], [2, 0, 0], 1, nonnegative=True).max_alpha == np.inf


def test_infeasible_points_and_bad_input():
    crowded = certify(np.eye(3), [1, 1, 1], [3, 1, 2], 2)
    assert (crowded.feasible, crowded.local_minimizer, crowded.max_alpha) == (False, False, 0)
    negative = certify(np.eye(2), [1, 1], [0, -1], 1, nonnegative=True).conditions["feasible"]
    assert (negative.holds, negative.index) == (False, 1)
    with pytest.raises(ValueError, match="x holds NaN at index 1"):
        certify(np.eye(2), [1, 1], [0, np.nan], 1)
    with pytest.raises(ValueError, match="alpha must be"):
        certify(np.eye(2), [1, 1], [0, 1], 1, alpha=0)


def test_strictness_is_unknown_when_the_ways_to_add_nonzeros_are_too_many():
    A, b, x = draw(N=300, M=60, s=4)
    assert [certify(A, b, x, s).strict_local_minimizer for s in (5, 6, 9, 61)] == [
        True,
        True,
        None,
        False,
    ]


@pytest.mark.parametrize(
    ("hessian", "s", "nonnegative", "verdict"),
    [
        (np.diag([1, -1, 1]), 1, False, True),
        (np.diag([1, -1, 1]), 2, False, False),
        (np.diag([-1, 1, 1]), 1, False, False),
        (np.diag([0, 1, 1]), 1, False, None),
        ([[1, 0, 0], [0, 1, 2], [0, 2, 1]], 2, False, True),
        ([[1, 0, 0], [0, 1, 2], [0, 2, 1]], 3, False, False),
        ([[1, 0, 0], [0, 1, -2], [0, -2, 1]], 3, True, False),
    ],
)
def test_a_smooth_function_at_a_point_of_zero_gradient(hessian, s, nonnegative, verdict):
    found = certify_smooth(
        lambda x: 0 * x, lambda x: hessian, [1, 0, 0], s, nonnegative=nonnegative
    )
    assert (found.alpha_stationary, found.local_minimizer) == (True, verdict)


def test_regularity_is_proved_refuted_or_left_open():
    A = draw(N=12, M=6)[0]
    assert s_regularity(A, 6).holds
    A[:, 9] = A[:, 2] - 3 * A[:, 4]
    assert (s_regularity(A, 2).holds, list(s_regularity(A, 4).witness)) == (True, [2, 4, 9])
    large = draw(N=300, M=60)[0]
    assert s_regularity(large, 10).holds is None
    large[:, 200] = -2 * large[:, 70]
    assert list(s_regularity(large, 10).witness) == [70, 200]


@pytest.mark.parametrize("storage", ["row-major", "sparse"])
def test_coherence(storage):
    A = np.array([[3.0, -1, 0, 0], [4, 0, 0, 7]])
    assert mutual_coherence(STORAGES[storage](A)) == pytest.approx(0.8)


@pytest.mark.parametrize("nonnegative", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_the_list_of_stationary_points_holds_the_best_one_and_wherever_gspa_ends(seed, nonnegative):
    A, b, _ = draw(N=6, M=4, s=2, noise_std=1, seed=seed)
    points = stationary_points(A, b, 2, nonnegative=nonnegative)
    assert nonnegative or len(points) == 1 + 6 + 15
    assert points[0].residual_norm == pytest.approx(best_residual(A, b, 2, nonnegative))
    assert points[0].certificate.alpha_stationary
    for x0 in np.random.default_rng(seed).standard_normal((5, 6)):
        x = solve(A, b, 2, solver="gspa", x0=x0, nonnegative=nonnegative, rtol=1e-11).x
        assert min(points, key=lambda p: np.abs(p.x - x).max()).x == pytest.approx(x, abs=1e-5)
    with pytest.raises(ValueError, match="not s-regular"):
        stationary_points(A[:1], b[:1], 2)
