"""The problem in two and three dimensions, where all of it can be seen."""

import streamlit as st

from gspa_core.figures.style import SUBSCRIPTS
from gspa_core.solvers import SOLVERS
from gspa_core.teaching.geometry import TinyProblem
from pages.ui.geometry import views as geometry_views
from pages.ui.kit import fields
from pages.ui.kit.controls import Controls
from pages.ui.solving import scenario_controls
from pages.ui.solving.scenario_controls import CONSTRAINT_HELP
from pages.ui.solving.scenario_links import parameter_fields, solvers_field

VIEWS = {
    "paths": ("Paths", geometry_views.paths),
    "projection": ("Projection", geometry_views.projection),
    "cones": ("Cones", geometry_views.cones),
    "stationary": ("Stationary points", geometry_views.stationary),
    "starts": ("Which start ends where", geometry_views.starts),
}
FIELDS = parameter_fields() | {
    "view": fields.choice("paths", VIEWS),
    "N": fields.choice(2, (2, 3)),
    "M": fields.choice(2, (1, 2, 3)),
    "s": fields.choice(1, (1, 2)),
    "constraint": fields.flag(False),
    # Row by row, for the largest shape. A smaller one takes the top left corner.
    "A": fields.reals((1.0, 0.8, 0.2, -0.1, 0.9, -0.9, 0.3, -0.4, 1.0), -100.0, 100.0),
    "b": fields.reals((2.2, 1.3, 0.5), -100.0, 100.0),
    "point": fields.reals((-2.0, 1.0, 0.5), -100.0, 100.0),
    "alpha": fields.real(0.5, 1e-6, 1e6),
    "solvers": solvers_field(),
    "solver": fields.choice("gspa", SOLVERS),
}

controls = Controls("geometry", FIELDS)
controls.cap("s", controls["N"] - 1, None)
N, M = controls["N"], controls["M"]
with st.sidebar:
    with st.container(horizontal=True):
        controls.segments("N", "Dimensions N", {2: "2", 3: "3"})
        controls.segments("s", "Nonzeros s", {k: str(k) for k in range(1, N)})
    controls.toggle("constraint", "Nonnegative constraint", help=CONSTRAINT_HELP)
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        for j in range(N):
            title = "Point " * (j == 0) + f"x{j + 1}".translate(SUBSCRIPTS)
            controls.entry("point", j, title, step=0.25, width=216 // N)
    with st.expander("Edit A and b"):
        controls.segments("M", "Measurements M", {k: str(k) for k in (1, 2, 3)})
        for i in range(M):
            with st.container(horizontal=True, gap="xxsmall", wrap=False):
                entries = [("A", 3 * i + j, f"a{i + 1}{j + 1}") for j in range(N)]
                for name, k, title in [*entries, ("b", i, f"b{i + 1}")]:
                    controls.entry(
                        name, k, title.translate(SUBSCRIPTS), step=0.1, width=195 // (N + 1)
                    )
    scenario_controls.solver_picker(controls)
    shown = [controls["solver"]] if controls["view"] == "starts" else controls["solvers"]
    scenario_controls.parameter_controls(controls, shown)

st.title("Geometry", anchor=False)
controls.publish()
labels = {name: view[0] for name, view in VIEWS.items()}
controls.segments("view", "View", labels, label_visibility="collapsed")
# Rounded, since a picture cannot show a difference of scale that the solvers would refuse.
A, b = ([round(value, 6) for value in controls[name]] for name in ("A", "b"))
rows = tuple(tuple(A[3 * i : 3 * i + N]) for i in range(M))
problem = TinyProblem(rows, tuple(b[:M]), controls["s"], controls["constraint"])
VIEWS[controls["view"]][1](problem, controls)
