"""The swap stage: score every exchange of one column at once, by rank-one updates."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from gspa_core.basics.arrays import Array, Indices
from gspa_core.model.problem import Point, Problem
from gspa_core.solvers.base import Move
from gspa_core.solvers.gspa_plus.search import CALL, Search
from gspa_core.solvers.near_ties import MOST_ALTERNATIVES

MOST_ENTRIES = 8_000_000  # of the s × (M + N) numbers that a scan holds
DEPENDENT = 1e-11  # a unit column this close to the span of others adds nothing
ROUNDING = 1e-13  # in a squared distance from that span
ITERATIVE_SEPARATION = 1e-6
SPARE_ENTRY = 1e-9  # of ‖b‖
MOST_EXACT_TIES = 40


@dataclass(frozen=True, eq=False)
class _Scan:
    """`objectives[i, j]`: after dropping entry i of the support and adding column j.

    If the support has room, a last row drops nothing. These are lower bounds, and are tight
    unless x ≥ 0 binds or rounding blurs them. A refit has the last word.
    """

    objectives: Array
    separation: float  # 1 for orthogonal columns; near 0 when one can stand in for another


def are_possible(problem: Problem) -> bool:
    """The scores need the column norms, and memory for s vectors of each length."""
    small = problem.s * (problem.M + problem.N) <= MOST_ENTRIES
    return small and problem.A.column_norms is not None


def can_be_trusted(search: Search) -> bool:
    """Whether a refit that failed to improve rules a swap out. An iterative one may fall short."""
    if search.problem.A.fits_directly(search.problem.s):
        return True
    return search.separation is None or search.separation > ITERATIVE_SEPARATION


def scan_cost(search: Search) -> float:
    M, N, s = search.problem.M, search.problem.N, search.problem.s
    products = (
        M * N * s if search.problem.A.affords_blocks else 2 * s * (CALL / 2 + search.pass_cost)
    )
    return 2 * CALL + products + s * s * (N + 8 * M) + 200 * s * N


def improve(search: Search, x: Point) -> Generator[Move | None, None, Point]:
    """Make the best swap until none helps or the work runs out, and return the end point."""
    problem = search.problem
    while are_possible(problem) and not search.was_scanned(x) and search.affords(scan_cost(search)):
        x, scan = _scan(search, x)
        for support in _swaps_below(x, scan, x.objective):
            if not search.affords(search.refit_cost(problem.s)):
                return x
            if problem.improves(candidate := search.refit(support, near=x), x):
                x = candidate
                yield search.offer(Move(x))
                break
        else:
            search.mark_scanned(x)
            if not problem.improves(search.best, x):
                search.mark_scanned(search.best)
                search.separation = scan.separation
                _record_ties(search, x, scan)
    return x


def shortest_tie(search: Search, x: Point) -> Point:
    """Follow the exact fits one swap from the exact fit x, for as long as they need fewer columns.

    The others are recorded as ties. All this is skipped unless it is cheap.
    """
    problem = search.problem
    while are_possible(problem) and scan_cost(search) <= search.small_allowance / 8:
        independent, scan = _scan(search, x)
        if problem.fits_exactly(independent):
            x = without_spare_entries(problem, independent)
        if x.support.size < independent.support.size:
            continue
        scan.objectives[independent.support.size :] = np.inf  # adding a column changes nothing
        margin = search.ties.margin(x) + ROUNDING * problem.b_norm**2
        for support in islice(_swaps_below(independent, scan, margin), MOST_EXACT_TIES):
            tie = without_spare_entries(problem, search.refit(support, near=x))
            search.ties.add(tie)
            if tie.support.size < x.support.size and problem.fits_exactly(tie):
                x = tie
                break
        else:
            break
    return x


def without_spare_entries(problem: Problem, x: Point) -> Point:
    """When s is more than an exact fit needs, the extra entries are rounding errors."""
    needed = np.abs(x.values) * problem.A.sizes(x.support) > SPARE_ENTRY * problem.b_norm
    if needed.all():
        return x
    fewer = problem.refit(x.support[needed], near=x)
    return fewer if problem.fits_exactly(fewer) else x


def _record_ties(search: Search, x: Point, scan: _Scan) -> None:
    margin = search.ties.margin(x) + ROUNDING * search.problem.b_norm**2
    for support in islice(_swaps_below(x, scan, margin), MOST_ALTERNATIVES):
        search.ties.add(search.refit(support, near=x))


def _swaps_below(x: Point, scan: _Scan, objective: float) -> Iterator[Indices]:
    scores = scan.objectives.ravel()
    below = np.flatnonzero(scores < objective)
    for position in below[np.argsort(scores[below], kind="stable")]:
        dropped, added = divmod(int(position), scan.objectives.shape[1])
        kept = x.support[np.arange(x.support.size) != dropped]
        yield np.sort(np.append(kept, added))


def _scan(search: Search, x: Point) -> tuple[Point, _Scan]:
    """Score the swaps of x, after dropping any of its columns that depend on the others."""
    problem, A = search.problem, search.problem.A
    assert A.column_norms is not None
    search.spend(scan_cost(search))
    Q, R = np.linalg.qr(A.columns(x.support).T)
    dependent = np.flatnonzero(np.abs(R.diagonal()) < DEPENDENT)
    if dependent.size or x.support.size > problem.M:
        fewer = np.delete(x.support, dependent[0] if dependent.size else -1)
        return _scan(search, search.refit(fewer))

    # Row i of `alone` is, in the basis Q, the unit direction that only column i provides.
    alone = np.linalg.inv(R)
    inflation = np.vecdot(alone, alone)
    alone /= np.sqrt(inflation)[:, None]
    if x.support.size < problem.s:
        alone = np.vstack([alone, np.zeros(x.support.size)])
    within = A.correlate_each(Q.T)
    outside = A.column_norms**2 - np.einsum("ij,ij->j", within, within)
    residual = x.residual - Q @ (x.residual @ Q)  # large values leave rounding within the span
    lost = (alone @ (problem.b @ Q))[:, None]  # of b, on dropping each column
    overlap = alone @ within
    pull = problem.feasible.clip(A.rmatvec(residual) + lost * overlap)
    distances = np.maximum(outside - ROUNDING + overlap**2, DEPENDENT**2)
    objectives = (residual @ residual + lost**2 - pull**2 / distances) / 2
    unavailable = A.column_norms == 0
    unavailable[x.support] = True
    objectives[:, unavailable] = np.inf

    # Random columns keep about 1 − s/M of their length outside the span of s others.
    expected = max(1 - x.support.size / problem.M, ROUNDING)
    least = min(outside[~unavailable].min(initial=1), 1 / inflation.max(initial=1))
    return x, _Scan(objectives, float(max(least, 0) / expected))
