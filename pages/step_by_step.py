"""Replay a real run, line by line."""

import streamlit as st

from gspa_core.solvers import SOLVERS
from pages.ui.kit import fields
from pages.ui.kit.controls import Controls
from pages.ui.kit.navigation import link_to
from pages.ui.kit.work import working
from pages.ui.replay.views import film_of, show_film
from pages.ui.solving import comparison_views, scenario_controls
from pages.ui.solving.certificate_views import full_certificate
from pages.ui.solving.runs import certificate_of, regularity_of, run_all
from pages.ui.solving.scenario_controls import solver_labels
from pages.ui.solving.scenario_links import scenario_fields, scenario_link

FIELDS = scenario_fields(N=30, M=15, s=4, seed=1) | {"solver": fields.choice("gspa", SOLVERS)}
REGULARITY = {
    True: "A is s-regular (every s columns were checked), so by Theorem 4.2 GSPA converges to a "
    "local minimiser.",
    False: "A is not s-regular, so Theorem 4.2 does not apply.",
    None: "Theorem 4.2 has GSPA converge to a local minimiser when A is s-regular. That is "
    "unchecked here, since the sets of s columns are too many.",
}

controls = Controls("steps", FIELDS)
with st.sidebar:
    controls.select("solver", "Solver", solver_labels())
    scenario_controls.size_controls(controls, (8, 10, 15, 20, 30, 40, 50, 100, 200))
    scenario_controls.kind_controls(controls)
    scenario_controls.parameter_controls(controls, [controls["solver"]])
st.title("Step by step", anchor=False)
controls.publish()

scenario, solvers = scenario_controls.ready_to_run(controls, [controls["solver"]])
with working((scenario, *solvers)) as work:
    runs, refusals = run_all(work, scenario, solvers)
    run = runs.get(controls["solver"])
    film = film_of(work, scenario, solvers[0]) if run and run.result.iterations else None
if film:
    show_film(film)
elif run:
    st.info("The solver stopped at x = 0 without taking a step, so there is nothing to replay.")
results = {name: each.result for name, each in runs.items()}
comparison_views.remarks(results, refusals, scenario.constraint)
if run:
    st.subheader("Where it ended", anchor=False)
    comparison_views.scoreboard(results, {controls["solver"]: run.score})
    with working((scenario, *solvers), "certify", work.asked) as work:
        certificate = certificate_of(work, scenario, solvers[0])
        regular = regularity_of(work, scenario)
    full_certificate(certificate)
    st.caption(REGULARITY[regular])
link_to("home", "Compare solvers on this problem", scenario_link(scenario, solvers))
