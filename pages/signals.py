"""Recover spikes, tones, a heartbeat, a photograph and a spectrum."""

import streamlit as st

from gspa_core import Result
from gspa_core.figures import reconstruction as figures
from gspa_core.figures.style import Figure
from gspa_core.simulation.random_problems import MAX_SEED
from pages.ui.hosting import cache
from pages.ui.kit import display, fields
from pages.ui.kit.controls import Controls
from pages.ui.kit.text import plain
from pages.ui.kit.work import Work, requested, split_refusals, working
from pages.ui.live.player import Stop, player
from pages.ui.signals import examples as signal_examples
from pages.ui.signals.examples import EXAMPLES
from pages.ui.solving import comparison_views, scenario_controls
from pages.ui.solving.scenario_links import parameter_fields, solvers_field

FIELDS = (
    parameter_fields()
    | signal_examples.FIELDS
    | {
        "example": fields.choice("photo", EXAMPLES),
        "solvers": solvers_field(("gspa", "gspa+", "iht")),
        "seed": fields.integer(0, 0, MAX_SEED),
    }
)
MAX_ITER, RTOL = 200, 1e-4  # more would not change the picture

controls = Controls("signals", FIELDS)
example = EXAMPLES[controls["example"]]
with st.sidebar:
    make, arguments = example.recipe(controls)
    scenario_controls.seed_controls(controls)
    scenario_controls.solver_picker(controls)
    scenario_controls.parameter_controls(controls, controls["solvers"])
st.title("Signals and images", anchor=False)
controls.publish()
labels = {name: each.label for name, each in EXAMPLES.items()}
controls.segments("example", "Example", labels, label_visibility="collapsed")

solvers = scenario_controls.configured_solvers(controls, controls["solvers"])
what = (make, tuple(getattr(each, "digest", each) for each in arguments), tuple(solvers))
large = controls["example"] == "photo" and controls["side"] > 128
if large and not requested(
    what, "An image of 256 × 256 has 65,536 unknowns, so it runs on request."
):
    st.stop()


def compute(work: Work) -> tuple[dict[str, Figure], list[int], dict[str, Result], dict[str, str]]:
    work.begin("Measuring")
    demo, outcomes = make(*arguments), {}
    options = {"nonnegative": demo.nonnegative, "max_iter": MAX_ITER, "rtol": RTOL}
    for number, solver in enumerate(solvers):
        work.fraction = number / len(solvers)
        outcomes[solver.name] = work.solve(demo.A, demo.b, demo.s, solver, **options)
    results, refusals = split_refusals(outcomes)
    iterations = figures.frame_iterations(
        max((each.iterations for each in results.values()), default=0)
    )
    charts = {
        "original": figures.original_figure(demo),
        "measurements": figures.measurements_figure(demo),
        "least-squares": figures.least_squares_figure(demo),
    }
    for result in results.values():
        key = f"answer-{result.solver.replace('+', '-plus')}"
        charts[key] = figures.reconstruction_figure(demo, result, iterations)
    return charts, iterations, results, refusals


try:
    with working(large) as work:
        charts, iterations, results, refusals = cache.answers.get(what, lambda: compute(work))
except ValueError as error:
    st.error(plain(error))
    st.stop()
moving = [key for key in charts if key.startswith("answer")]
stops = [Stop(f"Iteration {k}", [frame] * len(moving)) for frame, k in enumerate(iterations)]
player(moving, stops, start=len(stops) - 1, milliseconds=400)
display.show_grid(charts, None, columns=3, tools="hover")
st.caption(example.story)
comparison_views.scoreboard(results)
comparison_views.remarks({}, refusals, False)  # the iteration limit is expected here
if example.nonnegative:
    comparison_views.extension_remark(results)
st.caption(f"Solvers stop here after {MAX_ITER} iterations, or when ‖Δx‖ ≤ {RTOL:g}·‖x‖.")
