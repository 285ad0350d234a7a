"""Recover spikes, tones, a heartbeat, a photograph and a spectrum."""

import streamlit as st

from gspa_core.simulation.random_problems import MAX_SEED
from pages.ui.hosting.compute import compute
from pages.ui.kit import display, fields
from pages.ui.kit.controls import Controls
from pages.ui.kit.text import plain
from pages.ui.kit.work import working
from pages.ui.live.player import Stop, player
from pages.ui.signals import examples as signal_examples
from pages.ui.signals.examples import EXAMPLES
from pages.ui.signals.views import MAX_ITER, RTOL, recover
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


try:
    with working((make, *arguments, *solvers)) as work:
        charts, iterations, results, refusals = compute(
            work, recover, tuple(solvers), make, *arguments
        )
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
