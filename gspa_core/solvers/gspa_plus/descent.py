"""The gradient stage: GSPA's step made longer, with a refit on every support that it reaches."""

from collections.abc import Generator

from gspa_core.arrays import same_support
from gspa_core.gradient import Gradient
from gspa_core.problem import Point
from gspa_core.solvers.base import Move
from gspa_core.solvers.gspa_plus.search import CALL, Search
from gspa_core.trace import Trial

LONG_STEP = 3.0  # on unit columns, where the usual step is 1
SHRINK = 0.5
MAX_TRIALS = 4


def descend(search: Search, x: Point) -> Generator[Move | None, None, Point]:
    """Descend from x until no step size finds a better support, and return the end point."""
    problem = search.problem
    alpha0 = LONG_STEP / (problem.A.typical_norm or 1.0) ** 2
    if x.support.size and search.stage == "gradient":  # the caller's x0 is not a fit yet
        x = search.refit(x.support, near=x)
        yield search.offer(Move(x))
    while search.affords(search.pass_cost + search.refit_cost(problem.s)):
        search.spend(CALL + search.pass_cost)
        move = _step(search, x, alpha0)
        if move is None:
            break
        x = move.x
        yield search.offer(move)
    return x


def _step(search: Search, x: Point, alpha0: float) -> Move | None:
    g = Gradient(search.problem, x)
    trials, last = [], x.support
    for m in range(MAX_TRIALS):
        alpha = alpha0 * SHRINK**m
        support, _ = g.projected(alpha)
        if same_support(support, x.support):
            return None
        if same_support(support, last):
            continue
        candidate, last = search.refit(support, near=x), support
        accepted = search.problem.improves(candidate, x)
        trials.append(Trial(alpha, candidate.objective, x.objective, accepted))
        if accepted:
            return Move(candidate, alpha0, alpha, tuple(trials))
    return None
