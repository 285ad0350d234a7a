"""The solvers on the paper's largest problem with M = N/4."""

from functools import cache, partial

import numpy as np
from sklearn.linear_model import orthogonal_mp
from threadpoolctl import threadpool_limits

from benchmarks.measuring import Rows, best_time, ours, peak_bytes, peers
from gspa_core import Instance, RandomProblem, solve
from gspa_core.basics.arrays import Array
from gspa_core.simulation.scoring import score

S = 500
TIMED = ("gspa", "niht", "cosamp", "sp", "htp", "gspa+")


@cache
def _instance(noise_std: float = 0.0) -> Instance:
    return RandomProblem(N=10_000, M=2500, s=S, noise_std=noise_std).generate()


def against_targets() -> Rows:
    """N = 10,000, M = 2,500, s = 500. One BLAS thread, and the best of several runs."""
    with threadpool_limits(1):
        column_major, row_major = (_ratios(np.asarray(_instance().A, order=k)) for k in ("F", "C"))
    return [
        {"What": name, "Column-major": f"{value:.3g}", "Row-major": f"{row_major[name]:.3g}"}
        for name, value in column_major.items()
    ]


def _ratios(A: Array) -> dict[str, float]:
    b, found = _instance().b, {}
    one_pass = best_time(lambda: A.T @ b, 15)
    for name in ("gspa", "niht"):
        run = partial(solve, A, b, S, solver=name)
        found[f"`{name}`, passes Aᵀv in an iteration"] = (
            best_time(run) / run().iterations / one_pass
        )
    plus = best_time(lambda: solve(A, b, S), 5)
    omp = best_time(lambda: orthogonal_mp(A, b, n_nonzero_coefs=S), 2)
    found["`gspa+`, times faster than scikit-learn's OMP"] = omp / plus
    found["`gspa+`, time with noise 0.01 against without"] = (
        best_time(lambda: solve(A, _instance(0.01).b, S)) / plus
    )
    for name in ("gspa", "gspa+", "sp", "cosamp"):
        found[f"`{name}`, extra memory against A"] = (
            peak_bytes(partial(solve, A, b, S, solver=name)) / A.nbytes
        )
    return found


def against_peers() -> Rows:
    """The same problem, column-major, on one BLAS thread."""
    instance, rows = _instance(), []
    with threadpool_limits(1):
        for name, method in ({f"`{each}`": ours(each) for each in TIMED} | peers()).items():
            run = partial(method, instance.A, instance.b, S, False)
            recovered, seconds = (
                "yes" if score(run(), instance).recovered else "no",
                best_time(run, 1),
            )
            rows.append({"Solver": name, "Seconds": f"{seconds:.2f}", "Recovered": recovered})
    return rows


def two_threads() -> Rows:
    """Time on two BLAS threads against one, at M = N/4 and s = N/20."""
    rows = []
    for N in (1000, 3000, 10_000):
        instance = RandomProblem(N=N, M=N // 4, s=N // 20).generate()
        row = {"N": f"{N:,}"}
        for name in TIMED:
            run, times = partial(solve, instance.A, instance.b, N // 20, solver=name), []
            for threads in (1, 2) * (30_000 // N):  # in turns, as the machine's speed drifts
                with threadpool_limits(threads):
                    times.append(best_time(run, 2))
            row[f"`{name}`"] = f"{min(times[1::2]) / min(times[::2]):.2f}"
        rows.append(row)
    return rows
