"""One solver on one random problem: its curves, its x, and its replay."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from gspa_core import GSPA, Certificate
from gspa_core.basics.wording import counted, number
from gspa_core.figures import style
from gspa_core.figures.convergence import thinned
from gspa_core.figures.replay import vanishing_figure
from gspa_core.figures.signal import signal_figure
from gspa_core.figures.step_sizes import has_step_sizes
from gspa_core.figures.style import Figure, Spec
from gspa_core.figures.timeline import IterationAxis, stacked, step_panel
from gspa_core.simulation.scenario import Scenario
from gspa_core.solvers.base import Solver
from gspa_core.teaching.narration import narrate
from gspa_core.teaching.replay import Replay
from gspa_core.teaching.theorems import armijo_window
from pages.ui.hosting.compute import Work
from pages.ui.kit import fields
from pages.ui.kit.fields import Field
from pages.ui.lessons.exhibits.exhibit import GHOST_OPACITY, Exhibit, Viewing
from pages.ui.live import markup
from pages.ui.live.scene import Scene, Values, chart, player
from pages.ui.replay.scene import chosen_run, film_of, replay_fields
from pages.ui.solving.limited import CUT_SHORT
from pages.ui.solving.runs import Run, certificate_of, instance_of, lipschitz_of
from pages.ui.solving.scenario_links import allowed_scenario, scenario_fields, scenario_link

LAST_ITERATION = 1000


@dataclass(frozen=True, eq=False)
class Trial:
    scenario: Scenario
    solver: Solver
    run: Run
    L: float
    certificate: Certificate
    iteration: int  # that a replay opens on


def _fields() -> dict[str, Field]:
    """`step` is IHT's α, and `demand` is GSPA's σ, both in units of 1/L."""
    scaled = {"step": fields.real(None, 0.01, 100.0), "demand": fields.real(None, 1e-6, 100.0)}
    return replay_fields() | scenario_fields() | scaled


def _in_units(work: Work, settings: Values) -> tuple[Values, float]:
    L = lipschitz_of(work, allowed_scenario(settings).problem)
    scaled = {"iht_alpha": settings["step"], "gspa_sigma": settings["demand"]}
    return {**settings, **{name: value / L for name, value in scaled.items() if value}}, L


def _measure(work: Work, settings: Values) -> Trial:
    settings, L = _in_units(work, settings)
    scenario, solver, run = chosen_run(work, settings)
    iteration = min(settings["iteration"], run.result.iterations)
    return Trial(scenario, solver, run, L, certificate_of(work, scenario, solver), iteration)


def _three_verdicts(trial: Trial) -> str:
    result, score = trial.run.result, trial.run.score
    if result.stop_reason in CUT_SHORT:
        return f"Cut short at iteration {result.iterations}. Let go for the full run."
    error = f"{score.relative_error:.1%}" if score.relative_error < 10 else "huge"
    return (
        f"Stopped after {counted(result.iterations, 'iteration')} ({result.stop_reason.label}). "
        f"Stationary {markup.verdict(trial.certificate.bouligand_stationary)}. Recovered "
        f"{markup.verdict(score.recovered)}, error {error}."
    )


def _draw_run(viewing: Viewing[Trial]) -> Scene:
    panels = {"residual": _residual, "steps": _steps, "signal": _signal, "vanishing": _vanishing}
    figures = {name: panels[name](viewing) for name in viewing.show}
    return Scene("", [chart(name, each, f"The run's {name}.") for name, each in figures.items()])


def _residual(viewing: Viewing[Trial]) -> Figure:
    axis = IterationAxis(LAST_ITERATION, stretched=True)

    def curve(trial: Trial, name: str, opacity: float) -> Spec:
        heights = trial.run.result.trace.residual_norm
        kept, look = (
            thinned(heights.size),
            style.solver_line(trial.solver.name, 3 if opacity == 1 else 7),
        )
        look["color"] = style.translucent(look["color"], opacity)
        return style.line(axis.place(kept), np.maximum(heights[kept], 1e-16), name, look)

    traces = [curve(ghost, label, GHOST_OPACITY) for label, ghost in viewing.ghosts.items()]
    traces.append(curve(viewing.now, viewing.now.solver.label, 1))
    return style.steady(
        style.figure(traces, axis.spec(), style.decades("", -7, 4, 4), title="Residual ‖Ax − b‖"),
        44,
    )


def _steps(viewing: Viewing[Trial]) -> Figure:
    axis, now = IterationAxis(LAST_ITERATION, stretched=True), viewing.now
    ghosts = [(ghost.run.result, ghost.L) for ghost in viewing.ghosts.values()]
    L = now.L if has_step_sizes(now.run.result) else None
    return stacked([step_panel(now.run.result, L, axis, ghosts)], axis.spec())


def _signal(viewing: Viewing[Trial]) -> Figure:
    run = viewing.now.run
    return signal_figure(
        [run.result.x], run.x_true, style.colour(run.result.solver), "x, over the true x"
    )


def _vanishing(viewing: Viewing[Trial]) -> Figure:
    now = viewing.now
    scenario, instance = now.scenario, instance_of(viewing.work, now.scenario.problem)
    arguments = instance.A, instance.b, scenario.s, scenario.constraint, now.solver, now.run.result
    figure = vanishing_figure(Replay(*arguments, iterations=np.empty(0, dtype=np.intp)))
    figure["layout"] |= {
        "title": {"text": "The two quantities of Theorem 4.1"},
        "yaxis": style.decades("", -6, 3),
    }
    return style.steady(figure, 44)


def _narrated(trial: Trial) -> str:
    steps, k = trial.run.result.trace.steps, trial.iteration
    words = f"Iteration {k}. {narrate(steps[k - 1], steps[k], trial.run.true_support, trial.L)}"
    if not (isinstance(trial.solver, GSPA) and trial.solver.sigma):
        return words
    alpha = steps[k].alpha
    taken = f"A step of {number(alpha * trial.L, 2)}/L passed." if alpha else "No step passed."
    if (window := armijo_window(trial.solver.sigma, trial.L)) is None:
        return f"The window is empty. {taken}"
    low, high = (number(end * trial.L, 2) for end in window)
    return f"The window runs from {low}/L to {high}/L. {taken}"


def _draw_replay(viewing: Viewing[Trial]) -> Scene:
    now = viewing.now
    film = film_of(viewing.work, now.scenario, now.solver, now.iteration, alone=True)
    parts = [film.parts[name] for name in viewing.show]
    if "listing" in viewing.show:
        parts.append(player())
    return Scene("wide-first", parts, stops=film.stops, start=film.start)


def _link(page: str, _settings: Values, trial: Trial) -> tuple[str, dict[str, str]]:
    place = {"solver": trial.solver.name, "iteration": trial.iteration} if page != "home" else {}
    return page, scenario_link(trial.scenario, [trial.solver], **place)


RUN = Exhibit(_fields, _measure, _three_verdicts, _draw_run, partial(_link, "home"))
REPLAY = Exhibit(_fields, _measure, _narrated, _draw_replay, partial(_link, "step_by_step"))
