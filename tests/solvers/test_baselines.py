"""Each baseline against its definition, written out in plain NumPy or worked by hand."""

import numpy as np
import pytest
from sklearn.linear_model import orthogonal_mp

from gspa_core import HTP, IHT, NIHT, CoSaMP, project, solve
from tests.helpers import dense_step, draw

A, b, _ = draw(N=80, M=40, s=9, noise_std=0.05)
S = 9


def top(vector, count):
    return np.flatnonzero(project(vector, count))


def fit_on(support):
    x = np.zeros(80)
    x[support] = np.linalg.lstsq(A[:, support], b)[0]
    return x


def cosamp(x, g):
    return project(fit_on(np.union1d(np.flatnonzero(x), top(g, 2 * S))), S)


DEFINITIONS = [
    (CoSaMP(), cosamp),
    (CoSaMP(refit=True), lambda x, g: fit_on(np.flatnonzero(cosamp(x, g)))),
    ("sp", lambda x, g: fit_on(top(fit_on(np.union1d(np.flatnonzero(x), top(g, S))), S))),
    (IHT(alpha=1e-3), lambda x, g: project(x + 1e-3 * g, S)),
    (HTP(), lambda x, g: fit_on(top(x + 80 / np.sum(A**2) * g, S))),
]


@pytest.mark.parametrize(("solver", "iterate"), DEFINITIONS)
def test_iterates_follow_the_definition(solver, iterate):
    steps = solve(A, b, S, solver=solver, record="full", max_iter=8).trace.steps
    assert len(steps) > 2
    x = np.zeros(80)
    for step in steps[1:]:
        x = iterate(x, A.T @ (b - A @ x))
        np.testing.assert_allclose(dense_step(step, 80), x, atol=1e-11)


def test_niht_backtracking_worked_by_hand():
    # μ = 1 moves (1, 0) to (0, 4). With A = I the limit is 1 − c, so μ shrinks once, by 1.98.
    step = solve(np.eye(2), [2, 4], 1, solver="niht", x0=[1, 0], record="full").trace.steps[1]
    assert [(t.alpha, t.threshold) for t in step.trials] == [(1, 0.99), (1 / 1.98, 0.99)]
    assert (step.backtracks, list(step.values)) == (1, [4 / 1.98])
    with pytest.raises(ValueError, match="kappa"):
        NIHT(c=0.6)


def test_cosamp_stalls_under_noise_and_returns_its_last_iterate():
    result = solve(*draw(N=1000, M=250, s=50, noise_std=0.01)[:2], 50, solver="cosamp")
    assert result.stop_reason == "stalled"
    assert result.residual_norm == pytest.approx(result.trace.residual_norm[-1])
    assert result.residual_norm > result.trace.residual_norm.min()


def test_subspace_pursuit_keeps_the_previous_x_when_the_residual_rises():
    result = solve(*draw(N=200, M=40, s=20)[:2], 20, solver="sp")
    assert result.stop_reason == "stalled"
    assert (np.diff(result.trace.residual_norm) < 0).all()


def test_nonnegative_pursuits_select_by_the_positive_part():
    step = solve(
        np.eye(3), [-9, 1, 2], 1, solver="sp", nonnegative=True, record="full"
    ).trace.steps[1]
    assert list(step.merged_support) == [2]


def test_omp_agrees_with_scikit_learn():
    norms = np.linalg.norm(A, axis=0)
    expected = orthogonal_mp(A / norms, b, n_nonzero_coefs=S) / norms
    np.testing.assert_allclose(solve(A, b, S, solver="omp").x, expected, atol=1e-11)
