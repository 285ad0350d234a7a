"""GSPA+, this project's extension of GSPA. It is not in the paper."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from gspa_core.basics.clock import Clock
from gspa_core.model.problem import Need, Point, Problem
from gspa_core.result import StopReason
from gspa_core.solvers.base import (
    ANY_SET,
    GRADIENT,
    PROJECTED_STEP,
    REFIT,
    Move,
    Moves,
    Outcome,
    Solver,
)
from gspa_core.solvers.gspa_plus import diagnosis, proofs, starts, swaps
from gspa_core.solvers.gspa_plus.descent import descend
from gspa_core.solvers.gspa_plus.message_passing import message_passing
from gspa_core.solvers.gspa_plus.search import BASE_WORK, Allowance, Search
from gspa_core.solvers.parameters import parameter


@dataclass(frozen=True, kw_only=True)
class GSPAPlus(Solver):
    """Gradient support projection with refits, then whichever further stages can help.

    The stages, as named in the trace:

    - gradient: long projected steps, each followed by a refit.
    - swaps: the best exchange of one column for another, until none helps.
    - enumeration: every support, when there are few.
    - branch and bound: a proof, when its tree is small.
    - start without total: from the answer with no total imposed.
    - baseline starts: from OMP's and GSPA's answers, when A is not dense and other stages are dear.
    - NNLS start: from the nonnegative least-squares solution, when x ≥ 0.
    - message passing: starts from an approximate posterior under a sparse prior.
    - restarts: seeded random changes to the best support.

    It stops at an exact fit, or once what is left of b looks like noise. The trace holds the best
    point so far, so the residual never rises.
    """

    name = "gspa+"
    label = "GSPA+ (extension)"
    summary = "This project's extension: GSPA with refits, then swaps and better starts if needed."
    takes = ANY_SET
    stops_itself = True
    needs_unit_columns = True
    pseudocode = (
        GRADIENT
        | PROJECTED_STEP
        | REFIT
        | {"jump": "when stuck: x ← a better point from a later stage"}
    )

    effort: float = parameter(
        1.0,
        "Effort",
        "Bounds the work after the gradient stage, counted in operations. Twice the effort allows "
        "twice the work. Easy problems use none of it.",
        high=10_000,
    )

    @property
    def search_work(self) -> float:
        return self.effort * BASE_WORK

    def steps(self, problem: Problem, x: Point, clock: Clock) -> Moves:
        search = Search(problem, x, self.effort)
        return follow(search, stages(search, clock))


def follow(search: Search, moves: Iterator[Move | None]) -> Moves:
    """Pass the moves on until the fit is exact, then tidy it, and say what was shown."""
    problem = search.problem
    for move in moves:
        yield move
        if problem.fits_exactly(search.best):
            break
    if problem.fits_exactly(search.best):
        tidy = swaps.shortest_tie(search, swaps.without_spare_entries(problem, search.best))
        if tidy is not search.best:
            search.best = tidy
            yield Move(tidy, stage=search.stage, lower_bound=0.0)
    return Outcome(_verdict(search), search.ties.beside(search.best))


def stages(search: Search, clock: Clock, proving: bool = True) -> Iterator[Move | None]:
    problem = search.problem
    search.begin("gradient", share=Allowance.FREE)
    if problem.feasible.completed(search.best.support).size:  # the start is not a fit yet
        yield search.offer(Move(search.refit(search.best.support, near=search.best)))
    yield from descend(search, search.best)

    search.begin("swaps", share=0.25 if diagnosis.may_be_chance(search) else Allowance.POLISH)
    yield from swaps.improve(search, search.best)

    doubtful, alike = diagnosis.may_be_chance(search), diagnosis.has_look_alikes(search)
    if proving:
        search.begin("enumeration", share=1.0 if doubtful or alike else Allowance.POLISH)
        yield from starts.enumerate_if_affordable(search)
    if proving and not search.proved:
        search.begin(proofs.STAGE, share=0.15 if doubtful or alike else Allowance.POLISH)
        yield from proofs.prove_if_cheap(search)
    if search.proved or not (doubtful or alike):
        return

    if doubtful and Need.TOTAL in problem.needs:
        search.begin("start without total", share=0.7)
        yield from _without_total(search, clock)
    if not problem.A.affords_blocks:
        search.begin("baseline starts", share=0.6)
        yield from starts.from_baselines(search, clock)
    if problem.nonnegative:
        search.begin("NNLS start", share=0.3)
        yield from starts.from_relaxation(search)
    if diagnosis.may_be_chance(search):
        search.begin("message passing", share=0.85)
        yield from message_passing(search)
    if diagnosis.may_be_chance(search) or diagnosis.has_look_alikes(search):
        search.begin("restarts", share=0.8)
        yield from starts.restart(search)

    search.begin("swaps", share=1.0)
    yield from swaps.improve(search, search.best)


def _without_total(search: Search, clock: Clock) -> Iterator[Move | None]:
    """A total makes the columns of a wrong support overshoot, which hides the missing ones."""
    problem = search.problem
    free = Problem(
        problem.loss, replace(problem.feasible, total=None), problem.needs - {Need.TOTAL}
    )
    inner = Search(free, free.origin(), search.effort / 2)
    for _ in stages(inner, clock, proving=False):
        yield None
        if free.fits_exactly(inner.best):
            break
    search.spend(inner.spent)
    yield from starts.settle(search, search.refit(inner.best.support))


def _verdict(search: Search) -> StopReason:
    if search.problem.fits_exactly(search.best):
        return StopReason.EXACT_FIT
    if search.proved:
        return StopReason.PROVED_BEST
    if search.was_scanned(search.best):
        return StopReason.NO_BETTER_SWAP if swaps.can_be_trusted(search) else StopReason.STALLED
    return StopReason.EFFORT_SPENT if swaps.are_possible(search.problem) else StopReason.STALLED
