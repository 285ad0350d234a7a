"""The problem in two and three dimensions, where all of it can be seen."""

import streamlit as st

from gspa_core.figures.style import SUBSCRIPTS
from pages.ui.geometry.scene import GEOMETRY
from pages.ui.geometry.settings import VIEWS
from pages.ui.kit.controls import Controls
from pages.ui.live.stage import desk, show
from pages.ui.solving import scenario_controls

controls = Controls("geometry", GEOMETRY.fields())
controls.cap("s", controls["N"] - 1, None)
N, M, view, places = controls["N"], controls["M"], controls["view"], desk()
with places.actions:
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        controls.segments("N", "Dimensions N", {2: "2", 3: "3"})
        controls.segments("s", "Nonzeros s", {k: str(k) for k in range(1, N)})
    if view != "projection":  # which is about x ≥ 0
        controls.toggle("constraint", "Require x ≥ 0", help=scenario_controls.CONSTRAINT_HELP)
    if view == "starts":
        controls.select("solver", "Solver", scenario_controls.solver_labels())
    elif view == "paths":
        scenario_controls.solver_picker(controls)
    with st.popover("A, b and parameters", width="stretch"):
        controls.segments("M", "Measurements M", {k: str(k) for k in (1, 2, 3)})
        for i in range(M):
            with st.container(horizontal=True, gap="xxsmall", wrap=False):
                entries = [("A", 3 * i + j, f"a{i + 1}{j + 1}") for j in range(N)]
                for name, k, title in [*entries, ("b", i, f"b{i + 1}")]:
                    controls.entry(name, k, title.translate(SUBSCRIPTS), step=0.1, width=70)
        shown = [controls["solver"]] if view == "starts" else controls["solvers"]
        scenario_controls.parameter_controls(controls, shown)

with places.main:
    controls.segments("view", "View", VIEWS, label_visibility="collapsed")
    controls.publish()
    show(GEOMETRY, controls, str(controls.link))
