"""What a solve returns."""

from dataclasses import dataclass, field
from enum import StrEnum

from gspa_core.basics.arrays import Indices, Vector
from gspa_core.trace import Trace


class StopReason(StrEnum):
    """Why a solver stopped. None of these says that x is the signal behind b."""

    CONVERGED = "converged"
    EXACT_FIT = "exact_fit"
    STALLED = "stalled"
    COMPLETED = "completed"
    NO_BETTER_SWAP = "no_better_swap"
    PROVED_BEST = "proved_best"
    EFFORT_SPENT = "effort_spent"
    LINE_SEARCH_FAILED = "line_search_failed"
    DIVERGED = "diverged"
    ITERATION_LIMIT = "iteration_limit"
    TIME_LIMIT = "time_limit"
    CANCELLED = "cancelled"
    BAD_INPUT = "bad_input"

    @property
    def label(self) -> str:
        """A few words, for a table."""
        return _WORDING[self][0]

    @property
    def message(self) -> str:
        """A sentence, with the remedy where there is one."""
        return _WORDING[self][1]


_WORDING = {
    StopReason.CONVERGED: ("x stopped moving", "The change in x fell below the tolerance."),
    StopReason.EXACT_FIT: ("exact fit", "Ax equals b to rounding, so no x can fit better."),
    StopReason.STALLED: (
        "residual stopped falling",
        "The residual stopped falling. With noise that is the normal end; without, x is "
        "probably wrong.",
    ),
    StopReason.COMPLETED: (
        "ran to its end",
        "The method ran to its end. It makes no claim that this support is the best.",
    ),
    StopReason.NO_BETTER_SWAP: (
        "no single swap improves it",
        "No single swap of columns improves the fit. A quite different support still might.",
    ),
    StopReason.PROVED_BEST: (
        "proved best",
        "Every support was examined or ruled out by a bound, and none fits better.",
    ),
    StopReason.EFFORT_SPENT: (
        "effort spent",
        "The allowed work ran out before every single swap was ruled out. Raise effort to go on.",
    ),
    StopReason.LINE_SEARCH_FAILED: (
        "line search failed",
        "No step size passed the line search, so x may be far from a solution. Use a smaller "
        "sigma or its default, or a beta nearer 1.",
    ),
    StopReason.DIVERGED: (
        "diverged",
        "The residual grew without bound. Use a step below 1/L, or the default step.",
    ),
    StopReason.ITERATION_LIMIT: (
        "iteration limit",
        "The iteration limit was reached. Raise max_iter to go on.",
    ),
    StopReason.TIME_LIMIT: ("time limit", "The time limit was reached. Raise time_limit to go on."),
    StopReason.CANCELLED: ("cancelled", "The callback asked to stop."),
    StopReason.BAD_INPUT: ("not solved", "This column of B was not solved. The notice says why."),
}


class UnsupportedProblemError(ValueError):
    """The problem is valid, but the chosen solver cannot take it. Another one may."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Alternative:
    """Another support that fits almost as well as the answer."""

    support: Indices
    values: Vector
    intercept: float
    residual_norm: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """The answer, in the caller's units.

    `residual_norm` is ‖Ax + intercept − b‖ for this x, with any weights and without any ridge.
    For complex data, x and the intercept are complex. No feasible x does better than
    `lower_bound`, which is measured like `residual_norm` but with the ridge; None if it is unknown.
    """

    solver: str
    x: Vector = field(repr=False)
    support: Indices
    intercept: float
    residual_norm: float
    iterations: int
    seconds: float
    stop_reason: StopReason
    notices: tuple[str, ...]
    alternatives: tuple[Alternative, ...] = field(repr=False)
    trace: Trace = field(repr=False)
    lower_bound: float | None = None
