"""The fast path gives the iterates of the plain formulas."""

import numpy as np
import pytest

from gspa_core import GSPA, project, solve
from gspa_core.matrix.dense import DenseMatrix
from tests.helpers import dense_step, draw


def plain_iterates(A, b, s, nonnegative, solver, count):
    def P(v):
        return project(v, s, nonnegative=nonnegative)

    def r(x):
        return np.sum((A @ x - b) ** 2) / 2

    x, inside = np.zeros(A.shape[1]), P(A.T @ b) != 0
    for _ in range(count):
        g = A.T @ (b - A @ x)
        alpha = np.sum(g[inside] ** 2) / np.sum((A @ (g * inside)) ** 2)
        y = P(x + alpha * g)
        if ((y != 0) != inside).any() and solver == "niht":
            while alpha > 0.99 * np.sum((y - x) ** 2) / np.sum((A @ (y - x)) ** 2):
                y = P(x + (alpha := alpha / 1.98) * g)
        elif ((y != 0) != inside).any():
            y = P(x + (alpha := alpha * 0.8) * g)
            while r(y) > r(x) - 1e-5 / 2 * np.sum((y - x) ** 2) / alpha**2:
                y = P(x + (alpha := alpha * 0.8) * g)
        x, inside = y, y != 0
        yield x


@pytest.mark.parametrize("solver", [GSPA(sigma=1e-5), "niht"])
@pytest.mark.parametrize(
    ("order", "nonnegative", "noise_std"),
    [("C", False, 0), ("F", False, 0.05), ("F", True, 0), ("C", True, 0.05)],
)
def test_same_iterates_with_fewer_passes(monkeypatch, solver, order, nonnegative, noise_std):
    A, b, _ = draw(N=2000, M=500, s=80, nonnegative=nonnegative, noise_std=noise_std)
    passes, rmatvec = [], DenseMatrix.rmatvec
    monkeypatch.setattr(DenseMatrix, "rmatvec", lambda *args: passes.append(1) or rmatvec(*args))
    A = np.asarray(A, order=order)
    result = solve(A, b, 80, solver=solver, nonnegative=nonnegative, record="full")
    expected = plain_iterates(A, b, 80, nonnegative, solver, result.iterations)
    for step, x in zip(result.trace.steps[1:], expected, strict=True):
        assert list(step.support) == list(np.flatnonzero(x))
        np.testing.assert_allclose(dense_step(step, 2000), x, atol=1e-9)
    assert len(passes) < 0.7 * result.iterations
