"""Whether more work can help. A noisy problem never fits exactly, so the residual cannot say."""

import math

import numpy as np
from scipy.special import gammaln

from gspa_core.model.problem import Problem
from gspa_core.solvers.gspa_plus import swaps
from gspa_core.solvers.gspa_plus.search import Search

DOUBTFUL_SHARE = 0.1  # a few entries below the noise are normal, and swaps settle them
CHANCE_MARGIN = 1.2
WELL_SEPARATED = 0.5
SAMPLED_COLUMNS = 3
FEW_NONZEROS = 4  # restarts find so few, however crowded
CROWDED = 1.6  # M against s·ln(N/s)


def may_be_chance(search: Search) -> bool:
    """Whether many of the chosen columns explain no more than lucky picks would.

    The best k out of n unrelated columns shrink the objective by a factor of about
    C(n, k)^(2/(M − s)). A wrong local minimiser is padded with such columns. In a right one,
    nearly every entry does far better than that. Each further column of a group adds to its luck.
    """
    problem, x = search.problem, search.best
    feasible, M = problem.feasible, problem.A.measured_rows
    spare = M - x.support.size
    if spare <= 0 or x.objective == 0:
        return x.objective > 0
    groups, labels = feasible.groups_in(x.support), feasible.labels[x.support]
    squares = np.bincount(labels, (x.values * problem.A.sizes(x.support)) ** 2)[groups]
    weakest_first, count = np.argsort(squares), groups.size
    k, columns = np.arange(1, count + 1), np.cumsum(np.bincount(labels)[groups][weakest_first])
    explained = np.cumsum(squares[weakest_first]) * (spare + columns) / M / 2
    pool = feasible.group_count - count + k
    choices = gammaln(pool + 1) - gammaln(k + 1) - gammaln(pool - k + 1)
    by_chance = CHANCE_MARGIN * (2 * choices + k * math.log(2) + 2 * (columns - k)) / spare
    doubtful = k[np.log1p(explained / x.objective) <= by_chance]
    return bool(doubtful.max(initial=0) > DOUBTFUL_SHARE * count)


def is_crowded(problem: Problem) -> bool:
    """Whether there are so few rows that swaps alone often miss a signal that GSPA+ finds."""
    rows, N, s = problem.A.measured_rows, problem.N, problem.s
    few_rows = rows < min(N, CROWDED * s * math.log(N / s)) and not problem.A.has_ridge
    return few_rows and s > FEW_NONZEROS


def has_look_alikes(search: Search) -> bool:
    """Whether other columns can stand in for chosen ones, so that single swaps can get stuck."""
    if swaps.are_possible(search.problem):
        return search.separation is not None and search.separation < WELL_SEPARATED
    # Without a scan, a few of the chosen columns speak for the rest.
    A = search.problem.A
    for column in search.best.support[:SAMPLED_COLUMNS, None]:
        products = np.abs(A.rmatvec(A.columns(column)[0]))
        if np.count_nonzero(products**2 > WELL_SEPARATED * products[column] ** 2) > 1:
            return True
    return False
