"""Problems in two or three dimensions, small enough to draw."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gspa_core.basics.arrays import Array, Indices, Vector, scatter
from gspa_core.driver import solve
from gspa_core.matrix import as_matrix
from gspa_core.model.projection import project
from gspa_core.optimality import Certificate, StationaryPoint, certify, stationary_points
from gspa_core.solvers.base import Solver

REACH = 3.0  # pictures span −REACH…REACH
MAX_ITER = 300
SAME_END = 1e-2


@dataclass(frozen=True)
class TinyProblem:
    rows: tuple[tuple[float, ...], ...]  # of A
    measurements: tuple[float, ...]
    s: int
    nonnegative: bool = False

    @cached_property
    def A(self) -> Array:
        return np.array(self.rows, dtype=np.float64)

    @cached_property
    def b(self) -> Vector:
        return np.array(self.measurements, dtype=np.float64)

    @property
    def N(self) -> int:
        return len(self.rows[0])

    @cached_property
    def lipschitz(self) -> float:
        return as_matrix(self.A).lipschitz or 1.0

    def project(self, point: Vector) -> Vector:
        return project(point, self.s, nonnegative=self.nonnegative)

    def descent(self, x: Vector) -> Vector:
        """−∇r(x)."""
        return self.A.T @ (self.b - self.A @ x)

    def residual_norms(self, points: Array) -> Array:
        """‖Ax − b‖ for each x along the last axis."""
        return np.asarray(np.linalg.norm(points @ self.A.T - self.b, axis=-1))

    def solutions(self) -> tuple[Vector, Array] | None:
        """The shortest solution of Ax = b and the directions that keep it one, if there is any."""
        fit, _, rank, _ = np.linalg.lstsq(self.A, self.b)
        x = fit.astype(np.float64)
        if self.residual_norms(x) > 1e-9 * np.linalg.norm(self.b):
            return None
        return x, np.linalg.svd(self.A)[2][rank:]

    def certify(self, x: Vector, alpha: float | None = None) -> Certificate:
        return certify(self.A, self.b, x, self.s, nonnegative=self.nonnegative, alpha=alpha)

    def stationary_points(self) -> list[StationaryPoint]:
        return stationary_points(self.A, self.b, self.s, nonnegative=self.nonnegative)

    def path(self, solver: Solver, start: Vector) -> Array:
        """The iterates from P(start), one in each row."""
        result = solve(
            *(self.A, self.b, self.s),
            solver=solver,
            nonnegative=self.nonnegative,
            x0=start,
            max_iter=MAX_ITER,
            rtol=1e-6,
            record="full",
        )
        return np.array([scatter(step.support, step.values, self.N) for step in result.trace.steps])


@dataclass(frozen=True, eq=False)
class Basins:
    """The start (grid[j], grid[i]) ends at ends[labels[i, j]]. The best end comes first."""

    grid: Vector
    labels: Indices
    ends: Array


def basins(problem: TinyProblem, solver: Solver, height: float = 0.0) -> Basins:
    """Where each start ends. In three dimensions the starts lie in the plane x₃ = `height`."""
    # Starts are projected first. With s = 1 few projections differ, so the grid can be fine.
    grid = np.linspace(-REACH, REACH, 60 if problem.s == 1 else 20)
    ends: list[Vector] = []
    label_of: dict[bytes, int] = {}
    labels = np.empty((grid.size, grid.size), dtype=np.intp)
    for i, j in np.ndindex(labels.shape):
        start = problem.project(np.array([grid[j], grid[i], height])[: problem.N])
        if start.tobytes() not in label_of:
            end = problem.path(solver, start)[-1]
            same = (k for k, seen in enumerate(ends) if np.abs(seen - end).max() < SAME_END)
            label_of[start.tobytes()] = label = next(same, len(ends))
            if label == len(ends):
                ends.append(end)
        labels[i, j] = label_of[start.tobytes()]
    order = np.argsort(problem.residual_norms(np.array(ends)).round(4), kind="stable")
    return Basins(grid, np.argsort(order)[labels], np.array(ends)[order])
