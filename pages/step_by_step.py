"""Replay a real run, line by line."""

import streamlit as st

from gspa_core.solvers import SOLVERS
from gspa_core.teaching.theorems import theorem_4_2
from pages.ui.kit import display
from pages.ui.kit.controls import Controls
from pages.ui.kit.navigation import link_to
from pages.ui.live.stage import desk, staged
from pages.ui.replay.scene import REPLAY, chosen_run, film_of
from pages.ui.solving import comparison_views, scenario_controls
from pages.ui.solving.certificate_views import full_certificate
from pages.ui.solving.runs import certificate_of, lipschitz_of, regularity_of
from pages.ui.solving.scenario_links import scenario_link, valid_solvers

controls = Controls("steps", REPLAY.fields())
name, places = controls["solver"], desk()
with places.actions:
    controls.select("solver", "Solver", scenario_controls.solver_labels())
    with st.container(horizontal=True, wrap=False):
        scenario_controls.new_problem_button(controls)
        scenario_controls.more_menu(controls, [name])

with places.main:
    controls.publish()
    with staged(REPLAY, controls, str(controls.link)) as (work, scene):
        scenario, solver, run = chosen_run(work, controls.values)
        film = run.result.iterations and film_of(work, scenario, solver, controls["iteration"])
        certificate = certificate_of(work, scenario, solver)
        L, regular = lipschitz_of(work, scenario.problem), regularity_of(work, scenario)

with places.actions:
    compared = [each for each in SOLVERS if each == name or each in controls["solvers"]]
    query = scenario_link(scenario, valid_solvers(compared, controls.values)[0], focus=name)
    link_to("home", "Compare solvers on it", query)
with places.below:
    comparison_views.remarks({name: run.result}, {}, scenario.constraint)
    st.subheader("Where it ended", anchor=False)
    comparison_views.scoreboard({name: run.result}, {name: run.score})
    full_certificate(certificate)
    st.caption(theorem_4_2(solver, L, regular))
    if film and film.vanishing:
        display.name_settings(scene.settings)
        how = "Under its hypotheses, Theorem 4.1 sends both to zero for GSPA."
        display.show(film.vanishing, "vanishing", " ".join([how, *film.remarks]))
