"""How much each solver recovers, on the same instances."""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from joblib import Parallel, delayed

from benchmarks.measuring import Method, Rows, ours, peers
from gspa_core import RandomProblem
from gspa_core.basics.arrays import norm
from gspa_core.simulation.scoring import score

TRIALS, STRIDE, FIRST_SEED = 40, 3, 1000
SIGNALS: dict[str, dict[str, Any]] = {
    "Gaussian values": {},
    "±1 values": {"signal": "equal"},
    "Nonnegative": {"nonnegative": True},
    "All ones": {"signal": "equal", "nonnegative": True},
}
NOISY = ((15, 0.1), (25, 0.1), (35, 0.01), (35, 0.1))


def _methods() -> dict[str, Method]:
    names = ("gspa+", "gspa", "niht", "cosamp", "sp", "htp", "omp", "l1")
    return {f"`{name}`": ours(name) for name in names} | peers()


def _trial(method: Method, problem: RandomProblem) -> tuple[bool, float, float]:
    """Whether x was recovered, the error against the fit on the true support, and the seconds."""
    instance, start = problem.generate(), time.perf_counter()
    x = method(instance.A, instance.b, problem.s, problem.nonnegative)
    seconds, true = time.perf_counter() - start, instance.x_true != 0
    oracle = np.linalg.lstsq(instance.A[:, true], instance.b)[0] - instance.x_true[true]
    ratio = norm(x - instance.x_true) / (norm(oracle) or 1.0)
    return score(x, instance).recovered, ratio, seconds


def _trials(method: Method, **problem: Any) -> Any:
    seeds = range(FIRST_SEED, FIRST_SEED + TRIALS)
    problems = (RandomProblem(N=400, M=100, seed=seed, **problem) for seed in seeds)
    return np.array(Parallel(-1)(delayed(_trial)(method, each) for each in problems)).T


def _rates(method: Method, **signal: Any) -> Iterator[tuple[int, float, float]]:
    for s in range(9, 100, STRIDE):
        recovered, _, seconds = _trials(method, s=s, **signal)
        yield s, float(recovered.mean()), float(seconds.mean())
        if recovered.mean() < 0.5:
            return


def half_recovered() -> Rows:
    """The s recovered half the time at N = 400, M = 100, and the mean time of a solve there."""
    rows = []
    for name, method in _methods().items():
        row = {"Solver": name}
        for title, signal in SIGNALS.items():
            sizes, rates, seconds = np.array(list(_rates(method, **signal)))[:-3:-1].T
            row[title] = f"{np.interp(0.5, rates, sizes):.0f} ({1000 * seconds.mean():.0f} ms)"
        rows.append(row)
    return rows


def under_noise() -> Rows:
    """The median error against least squares on the true support, and the median time."""
    rows = []
    for name, method in _methods().items():
        row = {"Solver": name}
        for s, noise_std in NOISY:
            _, ratio, seconds = np.median(_trials(method, s=s, noise_std=noise_std), axis=1)
            row[f"s = {s}, noise {noise_std}"] = f"{ratio:.3g} ({1000 * seconds:.0f} ms)"
        rows.append(row)
    return rows
