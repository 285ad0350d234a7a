"""A run, replayed one line of pseudocode at a time."""

from dataclasses import dataclass
from html import escape

import numpy as np

from gspa_core.figures import replay as figures
from gspa_core.figures import style
from gspa_core.figures.style import Figure
from gspa_core.simulation.scenario import Scenario
from gspa_core.solvers import SOLVERS
from gspa_core.solvers.base import Solver
from gspa_core.teaching.replay import MOST_ITERATIONS, SEARCH_POINTS, Replay, worth_replaying
from pages.ui.hosting.compute import Work, compute
from pages.ui.hosting.cost import cost_of_products
from pages.ui.kit import fields
from pages.ui.kit.fields import Field
from pages.ui.kit.text import in_page_words
from pages.ui.live import markup
from pages.ui.live.scene import LiveView, Part, Scene, Stop, Values, chart, player, text
from pages.ui.live.sliders import Slider
from pages.ui.solving.runs import Run, instance_of, run_of
from pages.ui.solving.scenario_links import (
    allowed_scenario,
    scenario_fields,
    solver_from,
    solvers_field,
)
from pages.ui.solving.scenario_sliders import scenario_sliders
from pages.ui.solving.scenario_words import settings_in_words

LENGTHS = (*range(8, 50, 2), *range(50, 201, 10))
SYMBOLS = (
    "r = ½‖Ax − b‖² is the objective, and g its steepest descent. Γ is the support of x, where it "
    "is not zero. L is the largest eigenvalue of AᵀA."
)
LINE_MILLISECONDS = 900
SORTING_PRICE = 50  # of an entry, in multiply-adds


@dataclass(frozen=True, eq=False)
class Film:
    parts: dict[str, Part]
    stops: list[Stop]
    start: int
    vanishing: Figure | None
    remarks: list[str]


def replay_fields() -> dict[str, Field]:
    return scenario_fields(N=30, M=15, s=4, seed=1) | {
        "solver": fields.choice("gspa", SOLVERS),
        "solvers": solvers_field(),  # carried along, for the way back to the comparison
        "iteration": fields.integer(1, 1, 10_000),
    }


def chosen_run(work: Work, values: Values) -> tuple[Scenario, Solver, Run]:
    """Raises ValueError if the solver cannot run."""
    scenario, label = allowed_scenario(values), style.label(values["solver"])
    try:
        solver = solver_from(values["solver"], values)
    except ValueError as error:
        raise ValueError(f"{label} did not run: {in_page_words(error)}") from None
    run = run_of(work, scenario, solver)
    if isinstance(run, str):
        where = " It is under “More”." if "nonnegative constraint" in run else ""
        raise ValueError(f"{label} did not run: {in_page_words(run)}{where}")
    return scenario, solver, run


def scene(work: Work, values: Values) -> Scene:
    scenario, solver, run = chosen_run(work, values)
    head = text("head", markup.heading(f"{escape(solver.label)}, one line at a time", SYMBOLS))
    settings = f"{solver.label}, {settings_in_words(scenario, [solver])}"
    if not run.result.iterations:
        words = "The solver stopped at x = 0 without taking a step, so there is nothing to replay."
        return Scene("heading", [head, text("message", f'<p class="card">{words}</p>')], settings)
    film = film_of(work, scenario, solver, values["iteration"])
    parts = [head, player(), *film.parts.values()]
    subject = f"{settings} {values['iteration']}"
    return Scene("replay", parts, settings, film.stops, film.start, subject)


def film_of(
    work: Work, scenario: Scenario, solver: Solver, opening: int = 1, alone: bool = False
) -> Film:
    """For a run of at least one iteration. `alone`, or in a preview, it holds only `opening`."""
    problem = scenario.problem
    entries = problem.M * scenario.s + SORTING_PRICE * problem.N  # of one point on a line search
    cost = cost_of_products(entries, MOST_ITERATIONS * SEARCH_POINTS)
    return compute(work, _film, scenario, solver, opening, alone or work.preview, cost=cost)


def _film(work: Work, scenario: Scenario, solver: Solver, opening: int, brief: bool) -> Film:
    run, instance = run_of(work, scenario, solver), instance_of(work, scenario.problem)
    assert isinstance(run, Run)
    work.report("Preparing the replay")
    result, opening = run.result, min(opening, run.result.iterations)
    chosen = np.array([opening]) if brief else worth_replaying(result.iterations, opening)
    replay = Replay(instance.A, instance.b, scenario.s, scenario.constraint, solver, result, chosen)
    frame_at = [k for k, each in enumerate(replay.iterations) for _ in each.scenes]
    at = chosen[frame_at]
    mark = {
        "axis": "y",
        "colour": style.colour(solver.name),
        "values": result.trace.residual_norm[at],
    }
    entries = "A bar is an entry. At a cut, those that reach the dashed line are kept."
    parts = [
        chart("entries", figures.entries_figure(replay, run.x_true), entries),
        text("listing", frames=_listings(replay)),
        chart(
            "progress", figures.progress_figure(result), "The residual.", cursor=at, marks=[mark]
        ),
    ]
    if replay.searches_a_line:
        alt = "The objective r along the projected step. It jumps where the support changes."
        parts.append(chart("search", figures.line_search_figure(replay), alt, frame_at=frame_at))
    stops = [Stop(f"Iteration {k} of {result.iterations}", LINE_MILLISECONDS) for k in at]
    # On the line before the last, which shows the cut. A run's first picture would be empty.
    start = int(np.flatnonzero(at == opening)[-2:][0])
    vanishing = None if brief else figures.vanishing_figure(replay)
    return Film({part["key"]: part for part in parts}, stops, start, vanishing, _remarks(replay))


def _listings(replay: Replay) -> list[str]:
    """The pseudocode at each stop, with this iteration's numbers under the lines so far."""
    frames = []
    for iteration in replay.iterations:
        numbers = {}
        for moment in iteration.scenes:
            numbers[moment.phase] = moment.numbers
            lines = (
                ('<li aria-current="step">' if phase == moment.phase else "<li>")
                + f"{escape(line)}<small>{escape(numbers.get(phase, ''))}</small></li>"
                for phase, line in replay.listing.items()
            )
            frames.append(f"<ol>{''.join(lines)}</ol>")
    return frames


def _remarks(replay: Replay) -> list[str]:
    remarks = []
    if replay.sigma is not None:
        remarks.append(
            "Lemma 4.1 guarantees Armijo's test inside the shaded window. Longer steps can pass."
            if replay.window()
            else "Here σ is above 1/(4L), so the window of Lemma 4.1 is empty. Steps may pass."
        )
    if len(replay.iterations) < len(replay.steps) - 1:
        remarks.append(
            f"The replay holds {len(replay.iterations)} iterations, and skips late ones."
        )
    if replay.solver.needs_unit_columns:
        remarks.append("This solver works on unit columns, and x is drawn in those units.")
    return remarks


def _sliders(values: Values) -> list[Slider]:
    return scenario_sliders(values, LENGTHS, with_beta=values["solver"] == "gspa")


REPLAY = LiveView("replay", replay_fields, _sliders, scene)
