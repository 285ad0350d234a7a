"""`certify`: the optimality conditions for ½‖Ax − b‖² (Section 3)."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gspa_core.basics.arrays import norm
from gspa_core.basics.validation import positive_number, real_vector, require_workable_size
from gspa_core.matrix import Matrix
from gspa_core.model.preparation import prepare
from gspa_core.model.problem import Problem
from gspa_core.optimality import dependence
from gspa_core.optimality.certificate import Certificate, Condition, infeasible, unknown
from gspa_core.optimality.cones import infeasibility
from gspa_core.optimality.dependence import DEPENDENT, find_dependence, least_direction
from gspa_core.optimality.first_order import TOLERANCE, FirstOrder
from gspa_core.optimality.regularity import unit_columns

ROUNDING = 1e-13  # of the terms that make up a residual
HIDDEN_GAIN = 100  # tolerances by which a refit may move Ax at a local minimiser


def certify(
    A: Any,
    b: ArrayLike,
    x: ArrayLike,
    s: int,
    *,
    nonnegative: bool = False,
    intercept: bool = False,
    scale_columns: bool = False,
    alpha: float | None = None,
    column_norms: ArrayLike | None = None,
    tolerance: float = TOLERANCE,
) -> Certificate:
    """Judge any x, from any source. The arguments that `solve` has mean the same here.

    Args:
        alpha: The step for α-stationarity. The default is 0.99/L. Under `scale_columns`, steps
            are those of the problem with unit columns.
        tolerance: Entry i of the gradient counts as zero within `tolerance`·‖aᵢ‖·‖b‖.
    """
    options = {"nonnegative": nonnegative, "intercept": intercept, "scale_columns": scale_columns}
    prepared = prepare(A, b, s, column_norms=column_norms, **options)
    problem = prepared.problem
    if prepared.data.A.fault:
        raise ValueError(prepared.data.A.fault)
    given = real_vector("x", x, problem.N, "columns")
    require_workable_size(
        "A·x", max(1.0, float(np.abs(given).max()) * prepared.data.A.typical_norm)
    )
    tolerance = positive_number("tolerance", tolerance)
    alpha = problem.A.safe_step if alpha is None else positive_number("alpha", alpha)
    if fault := infeasibility(given, problem.s, problem.nonnegative):
        return infeasible(*fault, alpha)

    working = prepared.to_working(given)
    working = np.where(working == 0, given, working)  # a zero column's entry still takes a place
    sizes = problem.A.sizes(np.arange(problem.N))
    rounding = ROUNDING * (norm(sizes * working) + problem.loss.removed_from_b)
    descent = problem.A.rmatvec(problem.b - problem.A.matvec(working))
    scale = sizes * (problem.b_norm + rounding / tolerance)
    at = FirstOrder(working, descent, scale, problem.s, problem.nonnegative, tolerance)
    return at.certificate(alpha, _second_order(problem, at))


def _second_order(problem: Problem, at: FirstOrder) -> dict[str, Condition]:
    # Each piece of the feasible set is convex, and so is the objective.
    A, local = problem.A, at.tangent("bouligand")
    if local:
        local = replace(local, reason="For least squares, the same as Bouligand stationarity.")
        local = _unless_a_refit_helps(problem, at, local)
    sufficient = _independence(A, at)
    least = max(sufficient.margin + DEPENDENT, 0)
    return {
        "second_order_necessary": Condition(True, least, None, "AᵀA never curves down."),
        "second_order_sufficient": sufficient,
        "local_minimizer": local,
        "strict_local_minimizer": _strictness(A, at, sufficient) if local else local,
    }


def _unless_a_refit_helps(problem: Problem, at: FirstOrder, stationary: Condition) -> Condition:
    """On nearly dependent columns, a gradient within the tolerance can hide a long way down."""
    x = problem.point(at.support, at.x[at.support])
    columns = np.union1d(at.support, at.flat)
    sizes = problem.A.sizes(columns)
    bar = HIDDEN_GAIN * at.tolerance * problem.b_norm + ROUNDING * problem.loss.removed_from_b
    if norm(x.residual) <= bar:
        return stationary
    refitted = problem.refit(columns, near=x)
    gain = math.sqrt(2 * max(x.objective - refitted.objective, 0))  # ‖AΔx‖, at the best fit
    if gain <= bar:
        return stationary
    change = np.abs(problem.dense(refitted) - at.x)[columns] * sizes
    if gain <= DEPENDENT * norm(change):
        return unknown("The columns are so nearly dependent that rounding hides the answer.")
    reason = (
        "The gradient is small only because columns are nearly dependent: a refit takes ‖Ax − b‖ "
        f"from {norm(x.residual):.3g} to {norm(refitted.residual):.3g}."
    )
    return Condition(False, (bar - gain) / problem.b_norm, int(columns[change.argmax()]), reason)


def _independence(A: Matrix, at: FirstOrder) -> Condition:
    columns, M = at.unconstrained[: A.shape[0] + 1], A.shape[0]
    if columns.size * M > dependence.MOST_ENTRIES / 2:
        return unknown("The support is too large to test for dependent columns.")
    least, row = least_direction(unit_columns(A, columns))
    if least > DEPENDENT:
        return Condition(True, least - DEPENDENT, None, "The columns in use are independent.")
    index = int(columns[row])
    return Condition(False, least - DEPENDENT, index, f"Column {index} depends on others in use.")


def _strictness(A: Matrix, at: FirstOrder, independent: Condition) -> Condition:
    """With room for more nonzeros, the paper's second-order test is not enough."""
    if not independent or at.flat.size == 0:
        return independent
    too_many = unknown(
        "x has fewer than s nonzeros, and too many ways to add more to try them all."
    )
    if not at.nonnegative and at.s > A.shape[0]:
        reason = "Any s columns are dependent, so x can move without changing Ax."
        return Condition(False, -DEPENDENT, int(at.flat[0]), reason)
    if at.flat.size * A.shape[0] > dependence.MOST_ENTRIES:
        return too_many
    basis = np.linalg.qr(unit_columns(A, at.support).T)[0]
    newcomers = unit_columns(A, at.flat)
    newcomers -= (newcomers @ basis) @ basis.T
    search = find_dependence(newcomers, at.room, one_signed=at.nonnegative)
    if search.found is None:
        return too_many
    margin = min(independent.margin, search.least - DEPENDENT)
    if search.witness is None:
        return Condition(True, margin, None, "No way of adding nonzeros leaves Ax unchanged.")
    index = int(at.flat[search.witness[0]])
    return Condition(False, margin, index, f"Column {index} can join without changing Ax.")
