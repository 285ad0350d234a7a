"""Solving an example, and drawing it."""

from collections.abc import Callable
from typing import Any

from gspa_core import Result
from gspa_core.figures import reconstruction as figures
from gspa_core.figures.style import Figure
from gspa_core.solvers.base import Solver
from gspa_core.teaching.demos.signals import Demo
from pages.ui.hosting.compute import Work
from pages.ui.solving.limited import sharing, solve_within, split_refusals

MAX_ITER, RTOL = 200, 1e-4  # more would not change the picture


def recover(
    work: Work, solvers: tuple[Solver, ...], make: Callable[..., Demo], *arguments: Any
) -> tuple[dict[str, Figure], list[int], dict[str, Result], dict[str, str]]:
    demo = make(*arguments)
    options = {"nonnegative": demo.nonnegative, "max_iter": MAX_ITER, "rtol": RTOL}
    outcomes = {
        solver.name: solve_within(work, demo.A, demo.b, demo.s, solver, **options)
        for solver in sharing(work, solvers)
    }
    results, refusals = split_refusals(outcomes)
    iterations = figures.frame_iterations(
        max((each.iterations for each in results.values()), default=0)
    )
    charts = {
        "original": figures.original_figure(demo),
        "measurements": figures.measurements_figure(demo),
        "least-squares": figures.least_squares_figure(demo, demo.least_squares()),
    }
    for result in results.values():
        key = f"answer-{result.solver.replace('+', '-plus')}"
        charts[key] = figures.reconstruction_figure(demo, result, iterations)
    return charts, iterations, results, refusals
