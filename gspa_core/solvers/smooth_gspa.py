"""GSPA for a smooth f: projected gradient steps under Armijo's test, with refits.

No Lipschitz constant is known, so the trial step comes from the curvature along the last step
(Barzilai and Borwein), and σ is a small share of the step that is tested.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import TypeAlias

import numpy as np

from gspa_core.basics.arrays import EPSILON, Array, Indices, Vector, norm, same_support
from gspa_core.basics.clock import Clock, check_deadline
from gspa_core.model.loss import Point
from gspa_core.model.smooth import SmoothProblem
from gspa_core.result import StopReason
from gspa_core.solvers.base import Move, Moves, Outcome
from gspa_core.trace import Trial

BETA, SIGMA_SHARE = 0.5, 1e-4
MAX_TRIALS = 1000
GROWTH = 4.0  # of the step, where f does not curve up
CLEAR_GAIN = 1e-10  # of |f|; less may be the rounding of a sum that cancels
LOST_GAIN = 1e-6  # of |f|; a line search that cannot find a gain this large has failed
LONGER_STEPS = (4.0, 2.0, 1.4, 1.001)  # times the shortest step that changes the support
SWAPPED_OUT, SWAPPED_IN = 2, 2  # more find little, and slow cross-validation down
NEWTON_STEPS, GRADIENT_STEPS = 50, 40  # in one refit
FLAT = 1e-12  # an eigenvalue of the Hessian, once its diagonal is of unit size
RUNAWAY = 1e100
UNBOUNDED = "f seems to fall without bound, so it has no minimiser."
NO_DESCENT = "f does not fall along −jac. Check that jac is the gradient of fun."

_Projection: TypeAlias = Callable[[Vector], tuple[Indices, Vector]]


@dataclass(frozen=True)
class SmoothGSPA:
    """Once x has `settled`, longer steps with a refit look for a better support."""

    settled: Callable[[float, Point], bool]
    swaps: bool = False  # these cost many refits, and suit entries of one scale
    stops_itself = False

    def steps(self, problem: SmoothProblem, x: Point, clock: Clock) -> Moves:
        size_of_f = abs(x.objective)  # near a minimum of zero, f no longer shows its rounding
        while True:
            for move in _gradient_steps(problem, x, problem.feasible.project, size_of_f):
                if move.failed:
                    return Outcome(StopReason.LINE_SEARCH_FAILED, notices=(NO_DESCENT,))
                if _has_run_away(move.x):
                    return Outcome(StopReason.DIVERGED, notices=(UNBOUNDED,))
                if problem.loss.has_hessian:
                    move = replace(move, x=_refit(problem, move.x.support, move.x))
                is_settled = self.settled(problem.distance(move.x, x), move.x)
                if is_settled:
                    # One short step can look settled on an ill-conditioned f.
                    move = replace(move, x=_refit(problem, move.x.support, move.x))
                    better = _longer_step(problem, move.x)
                    move = better or (_swap(problem, move.x) if self.swaps else None) or move
                yield move
                x = move.x
                if problem.loss.has_hessian or is_settled:
                    break  # x has jumped, so the last step says nothing about the curvature


def _gradient_steps(
    problem: SmoothProblem, x: Point, project: _Projection, size_of_f: float = 0.0
) -> Iterator[Move]:
    g = problem.loss.descent(x)
    alpha0 = _first_step(problem, x, g, project)
    while True:
        move = _armijo(problem, x, g, alpha0, project, max(size_of_f, abs(x.objective)))
        yield move
        before, g = g, problem.loss.descent(move.x)
        change, x = problem.dense(move.x) - problem.dense(x), move.x
        curvature = float(change @ (before - g))
        alpha0 = (
            float(change @ change) / curvature if curvature > 0 else GROWTH * (move.alpha or alpha0)
        )


def _first_step(problem: SmoothProblem, x: Point, g: Vector, project: _Projection) -> float:
    """The best step of the quadratic model, or else a guess that grows for as long as it gains."""
    columns = np.union1d(x.support, problem.feasible.largest(g, problem.feasible.s))
    size = norm(g[columns])
    if size == 0:
        return 1.0
    if problem.loss.has_hessian:
        direction = g[columns] / size
        if (curvature := direction @ problem.loss.hessian_on(columns, x) @ direction) > 0:
            return float(1 / curvature)
    alpha, lowest, start = (norm(x.values) or 1.0) / size, x.objective, problem.dense(x)
    while alpha * size < RUNAWAY:
        reached = problem.loss.point(*project(start + GROWTH * alpha * g)).objective
        if reached >= lowest:
            break
        alpha, lowest = GROWTH * alpha, reached
    return alpha


def _armijo(
    problem: SmoothProblem,
    x: Point,
    g: Vector,
    alpha0: float,
    project: _Projection,
    size_of_f: float,
) -> Move:
    start, rounding, trials = problem.dense(x), problem.rounding(x), []
    promised = 0.0  # the most that a rejected step should have gained with no column leaving
    for m in range(MAX_TRIALS):
        alpha = alpha0 * BETA**m
        candidate = problem.loss.point(*project(start + alpha * g))
        gain = problem.distance(candidate, x) ** 2 / alpha
        if m and gain <= max(4 * rounding, EPSILON * promised):
            break
        threshold = x.objective - SIGMA_SHARE / 2 * gain + (0 if m else rounding)
        trials.append(
            Trial(alpha, candidate.objective, threshold, candidate.objective <= threshold)
        )
        if trials[-1].accepted:
            return Move(candidate, alpha0, alpha, tuple(trials))
        # Beyond the best step f rises faster than the gradient promised to fall.
        if (
            candidate.objective - x.objective <= 2 * gain
            and np.isin(x.support, candidate.support).all()
        ):
            promised = max(promised, gain)
    failed = promised > LOST_GAIN * size_of_f
    return Move(x, alpha0, None if failed else 0.0, tuple(trials))


def _longer_step(problem: SmoothProblem, x: Point) -> Move | None:
    feasible, g = problem.feasible, problem.loss.descent(x)
    tried = feasible.completed(x.support)
    g[tried] = 0
    (_, pulls), (_, sizes) = (
        feasible.group_norms(feasible.clip(g)),
        feasible.group_norms(problem.dense(x)),
    )
    if pulls.size == 0 or sizes.size < feasible.s:
        return None
    for length in LONGER_STEPS:
        alpha = length * float(sizes.min() / pulls.max())
        support = feasible.completed(feasible.project(problem.dense(x) + alpha * g)[0])
        if not same_support(support, tried):
            candidate, tried = _refit(problem, support, x), support
            if candidate.objective < x.objective - CLEAR_GAIN * abs(x.objective):
                return Move(candidate, alpha, alpha, stage="longer step")
    return None


def _swap(problem: SmoothProblem, x: Point) -> Move | None:
    """Drop one of the weakest groups, and try those that pull hardest once it is gone."""
    feasible = problem.feasible
    held, sizes = feasible.group_norms(problem.dense(x))
    for leaving in held[np.argsort(sizes)[:SWAPPED_OUT]]:
        staying = held[held != leaving]
        without = _refit(problem, feasible.members(staying), x)
        g = problem.loss.descent(without)
        g[feasible.members(held)] = 0
        groups, pulls = feasible.group_norms(feasible.clip(g))
        for entering in groups[np.argsort(-pulls)[:SWAPPED_IN]]:
            candidate = _refit(problem, feasible.members(np.append(staying, entering)), without)
            if candidate.objective < x.objective - CLEAR_GAIN * abs(x.objective):
                return Move(candidate, stage="swap")
    return None


def _refit(problem: SmoothProblem, support: Indices, near: Point) -> Point:
    """Descend within the support: by Newton's method, or else by a few gradient steps."""
    feasible, support = problem.feasible, problem.feasible.completed(support)
    x = near
    if not np.isin(near.support, support).all():
        x = problem.loss.point(support, problem.dense(near)[support])
    if x.objective == np.inf:
        return x
    if problem.loss.has_hessian:
        path, most = _newton_steps(problem, support, x), NEWTON_STEPS
    else:
        moves = _gradient_steps(problem, x, lambda z: (support, feasible.clip(z[support])))
        path, most = (move.x for move in moves), GRADIENT_STEPS
    for reached in islice(path, most):
        if _has_run_away(reached):
            break
        gain, x = x.objective - reached.objective, reached
        if gain <= problem.rounding(x):
            break
    return x


def _newton_steps(problem: SmoothProblem, support: Indices, x: Point) -> Iterator[Point]:
    loss, feasible = problem.loss, problem.feasible
    while True:
        check_deadline()
        values, g = problem.dense(x)[support], loss.descent_on(support, x)
        free = (values != 0) | (feasible.sizes(g) > 0)
        if not g[free].any():
            return
        columns, values, g = support[free], values[free], g[free]
        direction = _newton_direction(loss.hessian_on(columns, x), g)
        while True:
            candidate = loss.point(columns, feasible.clip(values + direction))
            gain, rounding = float(g @ direction), problem.rounding(x)
            if candidate.objective <= x.objective - SIGMA_SHARE * gain + rounding:
                break
            if not rounding < gain < np.inf:
                return
            direction = BETA * direction
        x = candidate
        yield x


def _newton_direction(H: Array, g: Vector) -> Vector:
    """H⁻¹g, with curvatures made positive so that the direction descends."""
    sizes = np.sqrt(np.abs(H.diagonal()))
    sizes[sizes == 0] = sizes.max() or 1.0
    curvatures, axes = np.linalg.eigh(H / np.outer(sizes, sizes))
    direction: Vector = axes @ (g / sizes @ axes / np.maximum(np.abs(curvatures), FLAT)) / sizes
    return direction


def _has_run_away(x: Point) -> bool:
    return x.objective == -np.inf or float(np.abs(x.values).max(initial=0)) > RUNAWAY
