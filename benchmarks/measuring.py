"""Timing, memory, and other people's solvers behind one signature."""

import time
import tracemalloc
import warnings
from collections.abc import Callable
from importlib.util import find_spec
from typing import TypeAlias

import numpy as np
from sklearn.linear_model import orthogonal_mp

from gspa_core import project, solve
from gspa_core.basics.arrays import Array, Vector, scatter

Rows: TypeAlias = list[dict[str, str]]
Method: TypeAlias = Callable[[Array, Vector, int, bool], Vector]  # the last: whether x ≥ 0


def best_time(work: Callable[[], object], repeats: int = 3) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def peak_bytes(work: Callable[[], object]) -> int:
    """The most that `work` allocates at once, through Python and NumPy."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def ours(solver: str) -> Method:
    return lambda A, b, s, nonnegative: solve(A, b, s, solver=solver, nonnegative=nonnegative).x


def peers() -> dict[str, Method]:
    """Those that are installed. Only spgl1 can be told that x ≥ 0."""
    optional = {"abess": _abess, "spgl1": _spgl1}
    return {"scikit-learn OMP": _omp} | {k: each for k, each in optional.items() if find_spec(k)}


def _omp(A: Array, b: Vector, s: int, _nonnegative: bool) -> Vector:
    norms = np.linalg.norm(A, axis=0)
    with warnings.catch_warnings(action="ignore"):
        x: Vector = orthogonal_mp(A / norms, b, n_nonzero_coefs=s, copy_X=False) / norms
    return x


def _abess(A: Array, b: Vector, s: int, _nonnegative: bool) -> Vector:
    from abess import LinearRegression

    gain = 1e6  # it ignores improvements below an absolute size, and would miss small entries
    with warnings.catch_warnings(action="ignore"):
        model = LinearRegression(support_size=s, fit_intercept=False).fit(A, gain * b)
    return np.asarray(model.coef_ / gain)


def _spgl1(A: Array, b: Vector, s: int, nonnegative: bool) -> Vector:
    """Basis pursuit, cut to s entries and refitted, as our own ℓ1 is."""
    from spgl1 import spg_bp
    from spgl1.spgl1 import norm_l1nn_dual, norm_l1nn_primal, norm_l1nn_project

    one_sided = {
        "project": norm_l1nn_project,
        "primal_norm": norm_l1nn_primal,
        "dual_norm": norm_l1nn_dual,
    }
    relaxed = spg_bp(A, b, **(one_sided if nonnegative else {}))[0]
    support = np.flatnonzero(project(relaxed, s, nonnegative=nonnegative))
    return scatter(support, np.linalg.lstsq(A[:, support], b)[0].astype(np.float64), A.shape[1])
