"""Compare solvers on one random problem, live."""

from typing import Any

import streamlit as st

from gspa_core.paper.settings import PAPER_GSPA, PAPER_NOISE, PAPER_STOP
from gspa_core.simulation.scoring import RECOVERY_RULE
from pages.ui.compare import views as home_views
from pages.ui.kit import fields
from pages.ui.kit.controls import Controls
from pages.ui.kit.navigation import link_to
from pages.ui.kit.work import working
from pages.ui.solving import comparison_views, scenario_controls
from pages.ui.solving.runs import run_all
from pages.ui.solving.scenario_links import scenario_fields, scenario_link, solvers_field

VIEWS = {
    "convergence": ("Convergence", home_views.convergence),
    "support": ("Support", home_views.support),
    "steps": ("Step size", home_views.step_sizes),
    "signal": ("Recovered x", home_views.signal),
    "certificate": ("Certificate", home_views.certificates),
    "download": ("Download", home_views.downloads),
}
VIEW_FIELDS = {
    "view": fields.choice("convergence", VIEWS),
    "y": fields.choice("residual", ("residual", "error")),
    "x": fields.choice("iteration", ("iteration", "time")),
    "scale": fields.choice("log", ("log", "linear")),
}
FIELDS = scenario_fields() | VIEW_FIELDS
FIELDS |= {"solvers": solvers_field(), "trials": fields.integer(1, 1, 40)}
LENGTHS = (20, 50, 100, 200, 400, 500, 750, 1000, 1500, 2000, 3000, 5000, 7000, 10_000)

PAPER: dict[str, Any] = PAPER_STOP | {f"gspa_{name}": value for name, value in PAPER_GSPA.items()}
PRESETS = {
    "Paper: exact": PAPER,
    "Paper: noisy": PAPER | {"noise": PAPER_NOISE},
    "Paper: nonnegative": PAPER
    | {"nonnegative_signal": True, "constraint": True, "solvers": ("gspa", "niht")},
    "Solvers disagree": {"s": 76, "seed": 1},
}

controls = Controls("home", FIELDS)
with st.sidebar:
    scenario_controls.size_controls(controls, LENGTHS)
    scenario_controls.solver_picker(controls)
    scenario_controls.kind_controls(controls)
    scenario_controls.parameter_controls(controls, controls["solvers"])

with st.container(horizontal=True, vertical_alignment="center"):
    st.title("GSPA Explorer", anchor=False, width="content")
    st.space("stretch")
    for name, preset in PRESETS.items():
        st.button(name, on_click=controls.reset, args=(preset, tuple(VIEW_FIELDS)))
controls.publish()

scenario, solvers = scenario_controls.ready_to_run(controls, controls["solvers"])
problem = scenario.problem
labels = {name: view[0] for name, view in VIEWS.items()}
controls.segments("view", "View", labels, label_visibility="collapsed")
with working((scenario, tuple(solvers), controls["trials"])) as work:
    runs, refusals = run_all(work, scenario, solvers)
    ran = [each for each in solvers if each.name in runs]
    comparison = home_views.Comparison(scenario, ran, runs, work)
    if runs:
        with st.container():
            VIEWS[controls["view"]][1](comparison, controls)
if runs:
    comparison_views.scoreboard(comparison.results, {name: run.score for name, run in runs.items()})
comparison_views.remarks(comparison.results, refusals, scenario.constraint)
link_to(
    "step_by_step",
    "Replay this problem step by step",
    scenario_link(scenario, solvers[:1], solver=solvers[0].name),
)
st.caption(
    f"Each solver sees {problem.M:,} measurements b = Ax{' + noise' * (problem.noise_std > 0)} and "
    f"looks for the {problem.s:,} nonzeros among the {problem.N:,} entries of x. {RECOVERY_RULE}"
)
