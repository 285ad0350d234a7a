"""Supports that fit almost as well as the best one."""

import math

from gspa_core.basics.arrays import same_support
from gspa_core.model.problem import Point, Problem

MOST_ALTERNATIVES = 5


def tie_margin(problem: Problem, best: Point) -> float:
    """The objective up to which the data cannot tell a support from `best`.

    That is two noise variances more in ‖Ax − b‖², a difference of 2 in Akaike's criterion.
    """
    spare = max(problem.A.measured_rows - best.support.size, 1)
    return best.objective * (1 + 2 / spare) + math.pow(1e-10 * problem.b_norm, 2)


class NearTies:
    """Remembers the best few points that a search has seen."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._points: list[Point] = []

    def add(self, x: Point) -> None:
        if not any(same_support(x.support, seen.support) for seen in self._points):
            ranked = sorted([*self._points, x], key=lambda point: point.objective)
            self._points = ranked[: 2 * MOST_ALTERNATIVES]

    def beside(self, best: Point) -> tuple[Point, ...]:
        """The near ties of `best` that use other columns, and not just fewer or more of them."""
        mine, margin = set(best.support.tolist()), tie_margin(self._problem, best)
        tied = [
            point
            for point in self._points
            if point.objective <= margin
            and not (mine <= (theirs := set(point.support.tolist())) or theirs <= mine)
        ]
        return tuple(tied[:MOST_ALTERNATIVES])
