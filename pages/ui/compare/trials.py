"""The same comparison on several successive seeds."""

from collections.abc import Sequence
from dataclasses import dataclass

from gspa_core.basics.arrays import Vector
from gspa_core.simulation.scenario import Scenario
from gspa_core.simulation.scoring import Score, error_history
from gspa_core.solvers.base import Solver
from pages.ui.hosting.compute import Work, compute
from pages.ui.hosting.cost import Cost
from pages.ui.solving.runs import Run, run_on


@dataclass(frozen=True, eq=False)
class History:
    """What an average keeps of each trial."""

    seed: int
    residual: Vector
    error: Vector
    seconds: Vector
    score: Score


def histories(
    work: Work, scenario: Scenario, solvers: Sequence[Solver], trials: int, cost: Cost
) -> dict[Solver, list[History]]:
    """Each solver on `trials` successive seeds, or on as many as the time allows."""
    return compute(work, _histories, scenario, tuple(solvers), trials, cost=cost)


def _histories(
    work: Work, scenario: Scenario, solvers: Sequence[Solver], trials: int
) -> dict[Solver, list[History]]:
    found: dict[Solver, list[History]] = {}
    work.share = 1.0
    for number in range(trials):
        work.fraction = number / trials
        trial, cuts_before = scenario.trial(number), work.times_cut_short
        instance, room = trial.problem.generate(), work.bytes_left
        runs = {solver: run_on(work, trial, instance, solver) for solver in solvers}
        work.bytes_left = room  # the full records are dropped
        if found and work.times_cut_short > cuts_before:
            break  # an unfinished trial would bias the mean
        for solver, run in runs.items():
            if isinstance(run, Run):
                found.setdefault(solver, []).append(history_of(run, trial.problem.seed))
    return found


def history_of(run: Run, seed: int) -> History:
    trace = run.result.trace
    error = error_history(trace, run.x_true)
    return History(seed, trace.residual_norm, error, trace.seconds, run.score)
