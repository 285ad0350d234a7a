"""Solving a scenario for a page, through the shared caches."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from gspa_core import Certificate, Instance, RandomProblem, Result, certify
from gspa_core.basics.arrays import Vector
from gspa_core.matrix import as_matrix
from gspa_core.matrix.base import SAFE_SHARE
from gspa_core.optimality import s_regularity
from gspa_core.simulation.scenario import Scenario
from gspa_core.simulation.scoring import Score, error_history, score
from gspa_core.solvers.base import Solver
from pages.ui.hosting import cache
from pages.ui.hosting.limits import limits
from pages.ui.kit.work import Work, split_refusals

LIVE_TRIALS = 5  # an average may cost this many of the largest live problems
AVERAGE_DEADLINES = 5  # and take this many deadlines in all


@dataclass(frozen=True, eq=False)
class Run:
    """One solver's answer. It does not hold A, which may leave the cache first."""

    result: Result
    score: Score
    x_true: Vector
    oracle_error: float


@dataclass(frozen=True, eq=False)
class History:
    """What an average keeps of each trial."""

    residual: Vector
    error: Vector
    seconds: Vector
    recovered: bool


def is_large(problem: RandomProblem, trials: int = 1) -> bool:
    entries = problem.M * problem.N
    return max(entries, entries * trials / LIVE_TRIALS) > limits().live_entries


def instance_of(problem: RandomProblem, work: Work | None = None) -> Instance:
    def generate() -> Instance:
        if work:
            work.begin(f"Drawing a {problem.M:,} × {problem.N:,} matrix")
        return problem.generate()

    return cache.problems.get(problem, generate)


def lipschitz_of(problem: RandomProblem, unit_columns: bool, work: Work) -> float:
    def compute() -> float:
        work.begin("Computing L")
        A = as_matrix(instance_of(problem, work).A)
        return (A.with_unit_columns()[0] if unit_columns else A).lipschitz

    return cache.answers.get(("L", problem, unit_columns), compute)


def certificate_of(scenario: Scenario, solver: Solver, run: Run, work: Work) -> Certificate:
    def compute() -> Certificate:
        alpha = SAFE_SHARE / lipschitz_of(scenario.problem, False, work)
        work.begin(f"Certifying the answer of {solver.label}")
        instance = instance_of(scenario.problem, work)
        arguments = instance.A, instance.b, run.result.x, scenario.s
        return certify(*arguments, nonnegative=scenario.constraint, alpha=alpha)

    return cache.answers.get(("certificate", scenario, solver), compute)


def regularity_of(scenario: Scenario, work: Work) -> bool | None:
    def compute() -> bool | None:
        work.begin("Checking that A is s-regular")
        return s_regularity(instance_of(scenario.problem, work).A, scenario.s).holds

    return cache.answers.get(("regular", scenario.problem, scenario.s), compute)


def run_all(
    scenario: Scenario, solvers: Sequence[Solver], work: Work
) -> tuple[dict[str, Run], dict[str, str]]:
    """The runs by solver name, and the reasons of the solvers that refused."""
    held: list[Instance] = []  # drawn once, even if it is too large for the cache

    def compute(solver: Solver) -> Run | str:
        held[:] = held or [instance_of(scenario.problem, work)]
        return _run(scenario, held[0], solver, work)

    outcomes = {}
    for number, solver in enumerate(solvers):
        work.fraction = number / len(solvers)
        outcomes[solver.name] = cache.answers.get(
            ("run", scenario, solver), partial(compute, solver)
        )
    return split_refusals(outcomes)


def histories(
    scenario: Scenario, solvers: Sequence[Solver], trials: int, work: Work
) -> dict[str, list[History]]:
    """Each solver on `trials` successive seeds, or on as many as the time allows."""

    def compute() -> dict[str, list[History]]:
        found: dict[str, list[History]] = {}
        for number in range(trials):
            if work.seconds > AVERAGE_DEADLINES * work.deadline:
                break
            work.fraction = number / trials
            work.begin(f"Trial {number + 1} of {trials}")
            trial = scenario.trial(number)
            instance = trial.problem.generate()
            for solver in solvers:
                if isinstance(run := _run(trial, instance, solver, work), Run):
                    found.setdefault(solver.name, []).append(history_of(run))
        return found

    return cache.answers.get(("histories", scenario, tuple(solvers), trials), compute)


def history_of(run: Run, with_error: bool = True) -> History:
    trace = run.result.trace
    error = error_history(trace, run.x_true) if with_error else trace.residual_norm[:0]
    return History(trace.residual_norm, error, trace.seconds, run.score.recovered)


def _run(scenario: Scenario, instance: Instance, solver: Solver, work: Work) -> Run | str:
    result = work.solve(instance.A, instance.b, scenario.s, solver, **scenario.options)
    if isinstance(result, str):
        return result
    return Run(result, score(result.x, instance), instance.x_true, instance.oracle_error)
