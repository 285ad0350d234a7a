"""The objective after every exchange of one column, or one group, by low-rank updates."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gspa_core.basics.arrays import Array, Indices
from gspa_core.basics.clock import check_deadline
from gspa_core.model.feasible import SparseSet
from gspa_core.model.groups import DEPENDENT, ROUNDING, explained
from gspa_core.model.problem import Point, Problem

SHARED = 1e-6  # the part of a unit null vector that ties a group to other columns


@dataclass(frozen=True, eq=False)
class Scan:
    """`objectives[i, j]`: after dropping group i of those `chosen` and adding group j.

    If the support has room, a last row drops nothing. These are lower bounds, and are tight
    unless x ≥ 0 binds or rounding blurs them. A refit has the last word.
    """

    chosen: Indices
    objectives: Array
    separation: float  # 1 for orthogonal columns; near 0 when one can stand in for another

    def supports_below(self, objective: float, feasible: SparseSet) -> Iterator[Indices]:
        """The most promising first."""
        scores = self.objectives.ravel()
        below = np.flatnonzero(scores < objective)
        for position in below[np.argsort(scores[below], kind="stable")]:
            dropped, added = divmod(int(position), self.objectives.shape[1])
            kept = self.chosen[np.arange(self.chosen.size) != dropped]
            yield feasible.members(np.append(kept, added))


def scan_columns(problem: Problem, x: Point, Q: Array, R: Array) -> Scan:
    """For single, independent columns, whose factors are Q and R."""
    A = problem.A
    assert A.column_norms is not None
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
    least = min(outside[~unavailable].min(initial=1), 1 / inflation.max(initial=1))
    return Scan(x.support, objectives, _separation(problem, least, x.support.size))


def scan_groups(whole: Problem, x: Point) -> Scan:
    """For any feasible set. The chosen columns may depend on each other."""
    problem = whole.relaxed
    A, feasible = problem.A, problem.feasible
    assert problem.groups is not None
    chosen, support = feasible.groups_in(x.support), feasible.completed(x.support)
    basis, alone = _own_directions(A.columns(support), feasible.labels[support], chosen)
    if chosen.size < problem.s:
        alone.append(np.zeros((0, len(basis))))
    within, of_b = A.correlate_each(basis), basis @ problem.b
    residual = problem.b - of_b @ basis
    residual -= basis @ residual @ basis
    g, sizes = A.rmatvec(residual), A.sizes(np.arange(problem.N))

    objectives, least = np.full((len(alone), feasible.group_count), np.inf), 1.0
    for groups in problem.groups:
        squares = np.einsum("nii->n", groups.grams)
        available = (squares > 0) & ~np.isin(groups.labels, chosen)
        columns = groups.columns[available]
        inside = within.T[columns]
        outside = groups.grams[available] - inside @ inside.mT
        least = min(least, (np.einsum("nii->n", outside) / squares[available]).min(initial=1))
        for row, directions in enumerate(alone):
            check_deadline()
            lost, overlap = directions @ of_b, (directions @ within).T[columns]
            pulls = g[columns] + overlap @ lost
            gains = explained(outside + overlap @ overlap.mT, pulls, sizes[columns])
            gains[~feasible.clip(pulls).any(axis=1)] = 0
            left = residual @ residual + lost @ lost - gains
            objectives[row, groups.labels[available]] = left / 2
    return Scan(chosen, whole.bounds_from(objectives), _separation(problem, least, len(basis)))


def _own_directions(block: Array, labels: Indices, groups: Indices) -> tuple[Array, list[Array]]:
    """An orthonormal basis of the rows, and in it one of what each group alone adds."""
    left, singular, right = np.linalg.svd(block, full_matrices=len(block) > block.shape[1])
    rank = int(np.count_nonzero(singular > DEPENDENT))
    duals, ties = left[:, :rank] / singular[:rank], left[:, rank:]
    alone = []
    for group in groups:
        own = duals[labels == group]
        if ties.size:
            mixes, amounts, _ = np.linalg.svd(ties[labels == group])
            own = mixes[:, np.count_nonzero(amounts > SHARED) :].T @ own
        alone.append(np.linalg.qr(own.T)[0].T)
    return right[:rank], alone


def _separation(problem: Problem, least: float, count: int) -> float:
    # Random columns keep about 1 − s/M of their length outside the span of s others.
    return float(max(least, 0) / max(1 - count / problem.M, ROUNDING))
