"""Stages that leave the present local minimiser behind."""

from collections.abc import Iterator

import numpy as np

from gspa_core.model.problem import Point
from gspa_core.solvers import exhaustive, nnls
from gspa_core.solvers.base import Move
from gspa_core.solvers.gspa_plus import swaps
from gspa_core.solvers.gspa_plus.descent import descend
from gspa_core.solvers.gspa_plus.search import PASS_PRICE, Search

RESTARTS = 40  # in a row without a gain, at effort 1


def enumerate_if_affordable(search: Search) -> Iterator[Move | None]:
    problem = search.problem
    if not exhaustive.can_enumerate(problem):
        return
    rows = min(problem.M, problem.N + 1)
    each = 20_000 + 40 * rows * (problem.s + 1) ** 2
    work = exhaustive.support_count(problem) * each + PASS_PRICE * nnls.active_set_cost(problem)
    if search.affords(work):
        search.spend(work)
        for candidate in exhaustive.contenders(problem):
            yield None if candidate is None else search.offer(Move(candidate))
        search.proved = True


def from_relaxation(search: Search) -> Iterator[Move | None]:
    work = 2 * PASS_PRICE * nnls.active_set_cost(search.problem)
    if search.problem.A.affords_blocks and search.affords(work):
        search.spend(work)
        yield from settle(search, nnls.relaxed_move(search.problem).x)


def restart(search: Search) -> Iterator[Move | None]:
    """Replace part or all of the best support by random columns, and settle again."""
    problem, rng = search.problem, np.random.default_rng(0)
    fruitless = 0
    while fruitless < RESTARTS * search.effort and search.affords(4 * search.refit_cost(problem.s)):
        before = search.best
        keep = int(rng.choice([0, 0.4, 0.7]) * before.support.size)
        kept = rng.permutation(before.support)[:keep]
        fresh = rng.choice(problem.N, problem.s - keep, replace=False)
        yield from settle(search, search.refit(np.union1d(kept, fresh)), fruitless % 2 == 1)
        fruitless = fruitless + 1 if search.best is before else 0


def settle(search: Search, x: Point, descend_first: bool = True) -> Iterator[Move | None]:
    yield search.offer(Move(x))
    if descend_first or not swaps.are_possible(search.problem):
        x = yield from descend(search, x)
    yield from swaps.improve(search, x)
