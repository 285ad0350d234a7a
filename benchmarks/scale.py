"""Problems far too large to hold as a dense matrix."""

from functools import partial
from typing import Any

import numpy as np
from scipy import sparse
from scipy.fft import dct, idct
from scipy.sparse.linalg import LinearOperator
from threadpoolctl import threadpool_limits

from benchmarks.measuring import Rows, best_time, peak_bytes
from gspa_core import solve
from gspa_core.basics.arrays import norm, scatter

IN_A_COLUMN = 10


def tenfold() -> Rows:
    """s = N/1000, one BLAS thread. The input is the sparse matrix, or one vector of length N."""
    rows = []
    problems = [(_sparse, 10**5), (_sparse, 10**6), (_partial_dct, 104_976), (_partial_dct, 2**20)]
    for make, N in problems:
        rng = np.random.default_rng(0)
        kind, A, input_bytes = make(N, rng)
        x = scatter(rng.choice(N, N // 1000, replace=False), rng.standard_normal(N // 1000), N)
        b = A @ x
        for name in ("gspa", "gspa+"):
            run = partial(solve, A, b, N // 1000, solver=name)
            with threadpool_limits(1):
                result, one_pass = run(), best_time(partial(A.T.dot, b), 7)
                memory = peak_bytes(run)
            rows.append(
                {
                    "A": kind,
                    "N": f"{N:,}",
                    "Solver": f"`{name}`",
                    "Error in x": f"{norm(result.x - x) / norm(x):.0e}",
                    "Seconds": f"{result.seconds:.2f}",
                    "In passes Aᵀv": f"{result.seconds / one_pass:.0f}",
                    "Extra memory against the input": f"{memory / input_bytes:.1f}",
                }
            )
    return rows


def _sparse(N: int, rng: np.random.Generator) -> tuple[str, Any, int]:
    count, M = IN_A_COLUMN * N, N // 10
    where = rng.integers(0, M, count, np.int32), np.arange(count, dtype=np.int32) // IN_A_COLUMN
    A = sparse.csc_array((rng.choice([-1.0, 1.0], count), where), (M, N))
    return "sparse, M = N/10", A, A.data.nbytes + A.indices.nbytes + A.indptr.nbytes


def _partial_dct(N: int, rng: np.random.Generator) -> tuple[str, Any, int]:
    kept = np.sort(rng.choice(N, N // 8, replace=False))
    products = (
        lambda x: dct(x, norm="ortho")[kept],
        lambda y: idct(scatter(kept, y, N), norm="ortho"),
    )
    return "DCT, M = N/8", LinearOperator((kept.size, N), *products, dtype=np.float64), 8 * N
