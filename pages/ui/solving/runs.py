"""What the pages compute for a scenario."""

from collections.abc import Sequence
from dataclasses import dataclass

from gspa_core import Certificate, Instance, RandomProblem, Result, certify
from gspa_core.basics.arrays import Array, Vector
from gspa_core.matrix import as_matrix
from gspa_core.matrix.base import SAFE_SHARE
from gspa_core.optimality import s_regularity
from gspa_core.simulation.random_problems import generate_on, matrix_only
from gspa_core.simulation.scenario import Scenario
from gspa_core.simulation.scoring import Score, score, significant_support
from gspa_core.solvers.base import Solver
from pages.ui.hosting.compute import Work, compute
from pages.ui.hosting.cost import Cost, cost_of_factorising, cost_of_solving
from pages.ui.solving.limited import sharing, solve_within, split_refusals


@dataclass(frozen=True, eq=False)
class Run:
    """One solver's answer. It does not hold A, which may leave the cache first."""

    result: Result
    score: Score
    x_true: Vector
    oracle_error: float

    @property
    def true_support(self) -> set[int]:
        return set(significant_support(self.x_true).tolist())


def cost_of(scenario: Scenario, solvers: Sequence[Solver]) -> Cost:
    problem = scenario.problem
    return cost_of_solving(problem.M * problem.N, scenario.s, solvers, scenario.max_iter)


def instance_of(work: Work, problem: RandomProblem) -> Instance:
    return generate_on(_matrix_of(work, problem), problem)


def _matrix_of(work: Work, problem: RandomProblem) -> Array:
    cost = Cost(matrix_entries=problem.M * problem.N)
    return compute(work, _draw, matrix_only(problem), cost=cost, bulky=True)


def _draw(work: Work, problem: RandomProblem) -> Array:
    work.report(f"Drawing a {problem.M:,} × {problem.N:,} matrix")
    return problem.generate().A


def run_of(work: Work, scenario: Scenario, solver: Solver, cost: Cost | None = None) -> Run | str:
    """The run, or the solver's reason for refusing. `cost` is that of all it is a part of."""
    return compute(work, _run, scenario, solver, cost=cost or cost_of(scenario, [solver]))


def run_all(
    work: Work, scenario: Scenario, solvers: Sequence[Solver]
) -> tuple[dict[str, Run], dict[str, str]]:
    """The runs by solver name, and the reasons of the solvers that refused."""
    cost = cost_of(scenario, solvers)
    return split_refusals(
        {each.name: run_of(work, scenario, each, cost) for each in sharing(work, solvers)}
    )


def _run(work: Work, scenario: Scenario, solver: Solver) -> Run | str:
    return run_on(work, scenario, instance_of(work, scenario.problem), solver)


def run_on(work: Work, scenario: Scenario, instance: Instance, solver: Solver) -> Run | str:
    result = solve_within(work, instance.A, instance.b, scenario.s, solver, **scenario.options)
    if isinstance(result, str):
        return result
    return Run(result, score(result.x, instance), instance.x_true, instance.oracle_error)


def lipschitz_of(work: Work, problem: RandomProblem, unit_columns: bool = False) -> float:
    return compute(work, _lipschitz, matrix_only(problem), unit_columns)


def _lipschitz(work: Work, problem: RandomProblem, unit_columns: bool) -> float:
    work.report("Computing L")
    A = as_matrix(_matrix_of(work, problem))
    return (A.with_unit_columns()[0] if unit_columns else A).lipschitz


def certificates_of(
    work: Work, scenario: Scenario, solvers: Sequence[Solver]
) -> dict[str, Certificate]:
    """For solvers that took the problem."""
    cost = cost_of_factorising(scenario.problem.M, scenario.s).repeated(len(solvers))
    return {each.name: compute(work, _certificate, scenario, each, cost=cost) for each in solvers}


def certificate_of(work: Work, scenario: Scenario, solver: Solver) -> Certificate:
    return certificates_of(work, scenario, [solver])[solver.name]


def _certificate(work: Work, scenario: Scenario, solver: Solver) -> Certificate:
    run, instance = run_of(work, scenario, solver), instance_of(work, scenario.problem)
    assert isinstance(run, Run)
    alpha = SAFE_SHARE / lipschitz_of(work, scenario.problem)
    work.report(f"Certifying the answer of {solver.label}")
    arguments = instance.A, instance.b, run.result.x, scenario.s
    return certify(*arguments, nonnegative=scenario.constraint, alpha=alpha)


def regularity_of(work: Work, scenario: Scenario) -> bool | None:
    return compute(
        work,
        _regularity,
        matrix_only(scenario.problem),
        scenario.s,
        cost=cost_of_factorising(scenario.problem.M, scenario.s).repeated(3),
    )


def _regularity(work: Work, problem: RandomProblem, s: int) -> bool | None:
    work.report("Checking that A is s-regular")
    return s_regularity(_matrix_of(work, problem), s).holds
