"""A visitor's own files in, a sparse model out."""

from collections.abc import Callable

import streamlit as st

from gspa_core.basics.wording import counted
from gspa_core.files.reading.model import ChoiceNeededError
from pages.ui.data import batches as data_batches
from pages.ui.data import views as data_views
from pages.ui.data.pickers import EXAMPLE_PRELUDE, MOST_OPTIONS, example, pick_problem, with_labels
from pages.ui.data.runs import Fitting
from pages.ui.kit import display, fields
from pages.ui.kit.controls import Controls
from pages.ui.kit.text import plain
from pages.ui.kit.uploads import forget, uploader
from pages.ui.kit.work import working
from pages.ui.solving import comparison_views, scenario_controls
from pages.ui.solving.recent import recent_runs
from pages.ui.solving.scenario_links import ANY_SIZE, parameter_fields, solvers_field
from pages.ui.solving.scenario_sliders import round_numbers

VIEWS = {
    "model": "Model",
    "residuals": "Residuals",
    "sizes": "Choosing s",
    "certificate": "Certificate",
    "compare": "Compare solvers",
    "targets": "Every target",
    "download": "Download",
}
FIELDS = parameter_fields() | {
    "view": fields.choice("model", VIEWS),
    "s": fields.integer(4, 1, ANY_SIZE),
    "solvers": solvers_field(("gspa+",)),
    "intercept": fields.flag(True),
    "scale_columns": fields.flag(True),
    "nonnegative": fields.flag(False),
    "max_s": fields.integer(None, 1, ANY_SIZE),
    "noise": fields.real(None, 0.0, 1e60),
}
FORMATS = (
    "CSV and other text, Excel, Parquet, Stata, .npy, .npz, .mat, Matrix Market or LIBSVM, "
    "zipped or not."
)

controls = Controls("data", FIELDS)
with st.sidebar:
    upload = uploader("A-file", "A, or a table that holds A and b", help=FORMATS)
    settings = st.container()
    b_upload = uploader("b-file", "b, if it has a file of its own") if upload else None
if upload is None:
    forget("b-file")
st.title("Your data", anchor=False)
the_answer, about_the_file = st.container(), st.container()

name = upload.source.name if upload else "Example: 442 diabetes patients (Efron et al., 2004)"
try:
    with about_the_file.expander(f"How it was read: {plain(name)}", expanded=upload is not None):
        picked = pick_problem(upload or example(), b_upload)
except ValueError as error:
    message = str(error)
    if isinstance(error, ChoiceNeededError):
        message += " The pickers or the reading options below can settle it."
    the_answer.error(plain(message))
    st.stop()
data, (M, N) = picked.data, picked.data.A.shape

files = upload and (upload.digest, b_upload and b_upload.digest)
if st.session_state.setdefault("data:files", files) != files:  # a table wants one, and a matrix not
    st.session_state["data:files"] = files
    remark = f"The intercept was switched {'on' if picked.has_header else 'off'} to suit this file."
    controls.correct("intercept", picked.has_header, remark)
controls.cap("s", N, "the number of columns")
views = {key: label for key, label in VIEWS.items() if key != "targets" or len(data.targets) > 1}
if controls["view"] not in views:
    controls.correct("view", "model")
with settings:
    top = min(M, N)
    controls.ladder("s", "Nonzeros s", [*range(1, min(top, 40)), *round_numbers(top, 50)])
    controls.toggle("intercept", "Intercept", help="A free offset, which does not count in s.")
    scaling = "Work on unit columns, as GSPA+ always does. Coefficients stay in your units."
    controls.toggle("scale_columns", "Scale columns", help=scaling)
    controls.toggle("nonnegative", "Nonnegative constraint")
with st.sidebar:
    scenario_controls.solver_picker(controls)
    recent_runs()
    with st.expander("Solver parameters"):
        scenario_controls.parameter_controls(controls, controls["solvers"])
with the_answer:
    controls.publish()
notes = (
    f" See the {counted(len(data.notices), 'note')} on reading it, below." if data.notices else ""
)
targets = counted(len(data.targets), "target") if len(data.targets) > 1 else data.targets[0]
the_answer.caption(plain(f"{name}. A is {M:,} × {N:,}, and b is {targets}.{notes}"))

with the_answer.container(horizontal=True):
    controls.segments("view", "View", views, label_visibility="collapsed")
    target = 0
    if len(data.targets) > 1:
        shown = range(min(len(data.targets), MOST_OPTIONS))
        target = st.selectbox(
            "Target", shown, 0, data.targets.__getitem__, label_visibility="collapsed", width=180
        )
body = the_answer.container()
about_the_file.caption("  \n".join(plain(with_labels(each)) for each in data.notices))
options = {name: controls[name] for name in ("intercept", "scale_columns", "nonnegative")}
switched_on = [name.replace("_", " ") for name, on in options.items() if on]
display.name_settings(", ".join([*picked.files, f"s = {controls['s']}", *switched_on]))
fitting = Fitting(picked, target, controls["s"], options)
solvers = scenario_controls.configured_solvers(controls, controls["solvers"])
solvers.sort(key=lambda solver: solver.name != "gspa+")
if not solvers:
    body.info("Choose a solver in the sidebar.")
    st.stop()
show: dict[str, Callable[[data_views.Answer], None]] = {
    "model": data_views.model,
    "residuals": data_views.residuals,
    "certificate": data_views.certificate,
    "compare": data_views.compare,
    "download": lambda answer: data_views.downloads(answer, "" if upload else EXAMPLE_PRELUDE),
}
try:
    with body, working((fitting.cache_key, *solvers)) as work:
        results, refusals = fitting.solved(work, solvers)
        first = next((solver for solver in solvers if solver.name in results), None)
        answer = first and data_views.Answer(fitting, first, results, work)
        if answer and controls["view"] in show:
            show[controls["view"]](answer)
    with body:  # a batch takes a turn of its own, so it must come after the first has ended
        if answer and controls["view"] == "sizes":
            data_batches.choose_s(answer, controls)
        elif answer and controls["view"] == "targets":
            data_batches.every_target(answer)
    with body:
        comparison_views.remarks(results, refusals, controls["nonnegative"])
except ValueError as error:  # the data itself, such as entries of an unworkable size
    body.error(plain(error))
