"""Python programs that repeat what a page shows. Every value goes in through `repr`."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from gspa_core.many.series import unless_default
from gspa_core.simulation.scenario import Scenario
from gspa_core.solvers import changed_settings
from gspa_core.solvers.base import Solver


def call(function: str, *positional: str, **keywords: Any) -> str:
    return f"{function}({', '.join([*positional, *_keywords(keywords)])})"


def _keywords(values: Mapping[str, Any]) -> list[str]:
    return [f"{name}={value!r}" for name, value in values.items()]


def solver_call(solver: Solver) -> str:
    return call(type(solver).__name__, **changed_settings(solver))


def scenario_snippet(scenario: Scenario, solvers: Sequence[Solver], trials: int = 1) -> str:
    imports = sorted({"RandomProblem", "solve", *(type(solver).__name__ for solver in solvers)})
    described = _keywords({k: v for k, v in asdict(scenario.problem).items() if k != "seed"})
    seeds = [scenario.trial(number).problem.seed for number in range(trials)]
    return f"""\
from gspa_core import {", ".join(imports)}

for seed in {seeds!r}:
    problem = RandomProblem(
        {", ".join(described[:4])}, seed=seed,
        {", ".join(described[4:])},
    ).generate()
    for solver in [{", ".join(map(solver_call, solvers))}]:
        result = solve(
            problem.A, problem.b, {scenario.s}, solver=solver,
            {", ".join(_keywords(scenario.options))},
        )
        error = abs(result.x - problem.x_true).max()
        print(result.solver, result.iterations, result.residual_norm, error, result.stop_reason)
"""


def data_snippet(
    files: Sequence[str],
    choices: Mapping[str, Any],
    s: int,
    solver: Solver,
    options: Mapping[str, Any],
    prelude: str = "",
) -> str:
    imports, settings = ["solve_many"], _keywords(options)
    if unless_default(solver) is not None:
        imports.insert(0, type(solver).__name__)
        settings.insert(0, f"solver={solver_call(solver)}")
    return f"""\
from gspa_core import {", ".join(imports)}
from gspa_core.files.reading import read_problem
{prelude}
data = {call("read_problem", *map(repr, files), **choices)}
results = solve_many(
    data.A, data.B, {s},
    {", ".join(settings)}
)
for target, result in zip(data.targets, results):
    coefficients = {{data.names[j]: float(result.x[j]) for j in result.support}}
    print(target, coefficients, result.intercept, result.residual_norm)
"""
