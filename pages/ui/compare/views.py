"""The views of the home page. Only the one that is showing is computed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from gspa_core import Result
from gspa_core.figures.convergence import ERROR, RESIDUAL, convergence_figure
from gspa_core.figures.step_sizes import has_step_sizes
from gspa_core.figures.style import label
from gspa_core.files import exports
from gspa_core.files.snippets import scenario_snippet
from gspa_core.simulation.curves import SPREAD, Curve, average, by_iteration
from gspa_core.simulation.scenario import Scenario
from gspa_core.simulation.scoring import noise_floor
from gspa_core.solvers import SOLVERS
from gspa_core.solvers.base import Solver
from pages.ui.compare.trials import History, histories, history_of
from pages.ui.hosting.compute import Work
from pages.ui.kit import display
from pages.ui.kit.controls import Controls
from pages.ui.solving import comparison_views
from pages.ui.solving.certificate_views import compact_certificates
from pages.ui.solving.runs import Run, certificate_of, cost_of, lipschitz_of

TRIAL_COUNTS = (1, 5, 10, 20, 40)


@dataclass(frozen=True)
class Comparison:
    scenario: Scenario
    solvers: Sequence[Solver]  # those that ran
    runs: dict[str, Run]
    work: Work

    @property
    def results(self) -> dict[str, Result]:
        return {name: run.result for name, run in self.runs.items()}

    @property
    def any_run(self) -> Run:
        return next(iter(self.runs.values()))


def convergence(comparison: Comparison, controls: Controls) -> None:
    chart = st.container()
    with st.container(horizontal=True, vertical_alignment="center"):
        hidden: dict[str, Any] = {"label_visibility": "collapsed"}
        controls.segments(
            "y", "Quantity", {"residual": "‖Ax − b‖", "error": "Error in x"}, **hidden
        )
        controls.segments("x", "Against", {"iteration": "Iterations", "time": "Time"}, **hidden)
        controls.segments("scale", "Axis", {"log": "Log", "linear": "Linear"}, **hidden)
        counts = sorted({*TRIAL_COUNTS, controls["trials"]})
        labels = {n: f"Mean of {n} trials" if n > 1 else "This problem" for n in counts}
        controls.select("trials", "Trials", labels, width=180, **hidden)
    with chart:
        _convergence_chart(comparison, controls)


def _convergence_chart(comparison: Comparison, controls: Controls) -> None:
    scenario, trials, of_error = comparison.scenario, controls["trials"], controls["y"] == "error"

    def curve(history: History, stages: tuple[str | None, ...] = ()) -> Curve:
        values = history.error if of_error else history.residual
        if controls["x"] == "time":
            return Curve(1000 * history.seconds, values, stages=stages)
        return by_iteration(values, stages)

    if trials == 1:
        curves = {
            name: curve(history_of(run, scenario.problem.seed), run.result.trace.stage)
            for name, run in comparison.runs.items()
        }
        how_to_read = (
            "Lower is better. A curve that levels off high up has stuck on a wrong support."
        )
    else:
        cost = cost_of(scenario, comparison.solvers).repeated(trials)
        found = histories(comparison.work, scenario, comparison.solvers, trials, cost)
        curves = {name: average([curve(each) for each in found[name]]) for name in found}
        how_to_read = _average_caption(found, trials)
    problem = scenario.problem
    floor = ("noise floor", noise_floor(problem.noise_std, problem.M, scenario.s))
    if of_error:
        floor = ("fit on the true support", comparison.any_run.oracle_error)
    figure = convergence_figure(
        curves,
        y_title=ERROR if of_error else RESIDUAL,
        x_title="time (ms)" if controls["x"] == "time" else "iteration",
        log=controls["scale"] == "log",
        floor=floor,
        height=300,
    )
    display.show(figure, "convergence", how_to_read)


def _average_caption(found: dict[str, list[History]], trials: int) -> str:
    done = max(map(len, found.values()))
    cut_short = f" (time ran out before {trials})" if done < trials else ""
    counts = ", ".join(
        f"{label(name)} {sum(h.score.recovered for h in found[name])}" for name in found
    )
    return (
        f"The mean over {done} successive seeds{cut_short}, in a band from the {SPREAD[0]}th to "
        f"the {SPREAD[1]}th percentile. One failure lifts a mean. Recovered: {counts}."
    )


def support(comparison: Comparison, _controls: Controls) -> None:
    comparison_views.support_view(comparison.results, comparison.any_run.x_true)


def step_sizes(comparison: Comparison, _controls: Controls) -> None:
    problem = comparison.scenario.problem
    lipschitz = {
        name: lipschitz_of(comparison.work, problem, SOLVERS[name].needs_unit_columns)
        for name, result in comparison.results.items()
        if has_step_sizes(result)
    }
    comparison_views.step_size_view(comparison.results, lipschitz)


def signal(comparison: Comparison, _controls: Controls) -> None:
    comparison_views.signal_view(comparison.results, comparison.any_run.x_true)


def certificates(comparison: Comparison, _controls: Controls) -> None:
    scenario = comparison.scenario
    found = {
        solver.name: certificate_of(comparison.work, scenario, solver)
        for solver in comparison.solvers
    }
    compact_certificates(found)


def downloads(comparison: Comparison, _controls: Controls) -> None:
    scenario, results = comparison.scenario, list(comparison.results.values())
    snippet = scenario_snippet(scenario, comparison.solvers)

    def arrays() -> dict[str, Any]:
        return exports.problem_arrays(scenario.problem.generate(), scenario.s, results)

    files = {
        "Traces (.csv)": (
            "traces.csv",
            lambda: exports.traces_csv(results, comparison.any_run.x_true),
        ),
        "Problem and answers (.npz)": ("problem.npz", lambda: exports.npz_bytes(arrays())),
        "Problem and answers (.mat)": ("problem.mat", lambda: exports.mat_bytes(arrays())),
        "Python snippet (.py)": ("reproduce.py", snippet.encode),
    }
    display.download_row(files)
    st.segmented_control(
        "To save a chart as an image, use the camera at its top right. It saves as:",
        ["png", "svg"],
        default="png",
        required=True,
        format_func=str.upper,
        key="image_format",
        persist_state="session",
    )
    st.code(snippet, language="python")
