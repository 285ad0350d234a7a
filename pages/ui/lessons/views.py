"""The live figure of each kind of lesson, and its link into the full explorer."""

from collections.abc import Callable

import numpy as np
import streamlit as st

from gspa_core.experiments import Plan, Results, run_plan
from gspa_core.experiments.sweeps import setting_title
from gspa_core.figures.convergence import convergence_figure
from gspa_core.figures.geometry import projection_figure
from gspa_core.figures.signal import signal_figure
from gspa_core.figures.step_sizes import step_size_figure
from gspa_core.figures.sweep import sweep_figures
from gspa_core.matrix import as_matrix
from gspa_core.simulation.curves import by_iteration
from gspa_core.simulation.scoring import score
from gspa_core.teaching.lessons.lesson import Case, Lesson
from pages.ui.geometry.views import projection_table
from pages.ui.hosting.compute import Work, compute
from pages.ui.kit import display, fields
from pages.ui.kit.navigation import link_to
from pages.ui.kit.text import number, verdict
from pages.ui.replay.views import film_of, show_film
from pages.ui.solving.comparison_views import SIGNAL_HELP
from pages.ui.solving.runs import Run, certificate_of, instance_of, lipschitz_of, run_all
from pages.ui.solving.scenario_links import scenario_link

HEIGHT = 270


def _run(case: Case, work: Work) -> Run:
    return run_all(work, case.scenario, [case.solver])[0][case.solver.name]


def _least_squares(_lesson: Lesson, case: Case, work: Work) -> None:
    instance, run = instance_of(work, case.scenario.problem), _run(case, work)
    shortest = as_matrix(instance.A).fit(np.arange(run.x_true.size), instance.b)
    charts = {}
    for title, x, solver in (("Least squares", shortest, None), ("GSPA", run.result.x, "gspa")):
        heading = f"{title}: error {score(x, instance).relative_error:.0%}"
        charts[f"signal-{solver or 'shortest'}"] = signal_figure(
            x, run.x_true, solver, heading, HEIGHT
        )
    display.show_grid(charts, SIGNAL_HELP)


def _projection(_lesson: Lesson, case: Case, _work: Work) -> None:
    point = np.array(case.point, dtype=np.float64)
    chart, side = st.columns([3, 2])
    with chart:
        figure = projection_figure(point, 1, pickable=False, height=330)
        display.show(figure, "projection", "Solid arrows clip first; dotted ones threshold first.")
    with side:
        projection_table(point, 1)


def _replay(_lesson: Lesson, case: Case, work: Work) -> None:
    show_film(film_of(work, case.scenario, case.solver), only_entries=True)


def _steps(_lesson: Lesson, case: Case, work: Work) -> None:
    run = _run(case, work)
    result, L = run.result, lipschitz_of(work, case.scenario.problem)
    curves = {result.solver: by_iteration(result.trace.residual_norm)}
    outcome = "Recovered" if run.score.recovered else "Not recovered"
    charts = {
        "convergence": convergence_figure(curves, title=outcome, height=HEIGHT),
        "steps": step_size_figure(result, L, "Steps", HEIGHT),
    }
    display.show_grid(
        charts, "The residual, and the step that was tried and taken, at each iteration."
    )


def _verdicts(_lesson: Lesson, case: Case, work: Work) -> None:
    run = _run(case, work)
    certificate, result = certificate_of(work, case.scenario, case.solver), run.result
    chart, side = st.columns([3, 2])
    with chart:
        display.show(
            signal_figure(result.x, run.x_true, result.solver, height=HEIGHT), "signal", SIGNAL_HELP
        )
    answers = {
        "Stopped": result.stop_reason.label,
        "Stationary": verdict(certificate.alpha_stationary),
        "Strict local minimiser": verdict(certificate.strict_local_minimizer),
        "Recovered": verdict(run.score.recovered),
        "‖Ax − b‖": number(result.residual_norm),
        "Error in x": f"{run.score.relative_error:.1%}",
    }
    with side:
        display.table([{"Claim": claim, "Here": answer} for claim, answer in answers.items()])


def _swept(work: Work, plan: str) -> Results:
    return run_plan(Plan.from_json(plan), progress=lambda so_far: work.report(so_far.describe()))


def _sweep(lesson: Lesson, case: Case, work: Work) -> None:
    plan, (setting,) = lesson.plan(case), lesson.sweep
    results = compute(work, _swept, plan.to_json())
    figure = sweep_figures(results, setting, setting_title(setting))["sweep-recovered"]
    display.show(figure, "sweep", "The share of problems recovered, with its 95% interval.")


FIGURES: dict[str, Callable[[Lesson, Case, Work], None]] = {
    "least squares": _least_squares,
    "projection": _projection,
    "replay": _replay,
    "steps": _steps,
    "verdicts": _verdicts,
    "sweep": _sweep,
}


def explorer_link(lesson: Lesson, case: Case) -> tuple[str, dict[str, str]]:
    """The page and the query that open the same problem with every control."""
    query = scenario_link(case.scenario, [case.solver])
    if lesson.figure == "projection":
        return "geometry", {"view": "projection", "point": fields.write((*case.point, 0))}
    if lesson.figure == "sweep":
        ((setting, values),) = lesson.sweep.items()
        sweep = {
            "view": setting,
            "from": values[0],
            "to": values[-1],
            "trials": lesson.plan(case).trials,
        }
        return "phase_transition", query | {name: str(value) for name, value in sweep.items()}
    if lesson.figure == "replay":
        return "step_by_step", query
    return "home", query | {"view": "steps" if lesson.figure == "steps" else "signal"}


def show_link(lesson: Lesson, case: Case) -> None:
    page, query = explorer_link(lesson, case)
    link_to(page, "Open this problem in the full explorer", query)
