"""Recover a photograph, an MRI scan, tones, directions, a heartbeat, spikes and a spectrum."""

import streamlit as st

from gspa_core.teaching.demos import mri
from pages.ui.kit.controls import Controls
from pages.ui.kit.uploads import uploader
from pages.ui.live.stage import desk, staged
from pages.ui.signals.examples import AUTO, EXAMPLES, on_choosing, with_opening
from pages.ui.signals.scene import SIGNALS, outcomes
from pages.ui.solving import comparison_views, scenario_controls
from pages.ui.solving.recovery import MAX_ITER

SIGNS_HELP = (
    "A plain DCT keeps most of a smooth signal in a few entries, which a random pick misses."
)

controls = Controls("signals", SIGNALS.fields(), with_opening)
example, places, upload = EXAMPLES[controls["example"]], desk(), None
with places.actions:
    if "pattern" in example.choices:
        controls.radio("pattern", "Frequencies sampled", mri.PATTERNS)
    if "samples" in example.choices:
        controls.segments("sampling", "Sampling", {"random": "Random", "regular": "Regular"})
        controls.segments("samples", "Samples", {k: str(k) for k in (16, 32, 64, 128)})
    if "side" in example.choices:
        sides = {k: str(k) for k in (64, 128, 256)}
        controls.segments("side", "Pixels along a side", sides, resets=lambda _: {"image_s": AUTO})
        with st.popover("Your own image", width="stretch"):
            upload = uploader("image-file", "It is cut to a square and turned grey")
    scenario_controls.solver_picker(controls)
    with st.container(horizontal=True, wrap=False):
        scenario_controls.new_problem_button(controls)
        with st.popover("More", width="stretch"):
            controls.number("seed", "Seed")
            if "signs" in example.choices:
                controls.toggle("signs", "Random signs first", help=SIGNS_HELP)
            scenario_controls.parameter_controls(controls, controls["solvers"])

with places.main:
    labels = {name: each.label for name, each in EXAMPLES.items()}
    controls.segments("example", "Example", labels, on_choosing, label_visibility="collapsed")
    controls.publish()
    what = str(controls.link | {"focus": ""}), upload and upload.digest
    with staged(SIGNALS, controls, what, {"upload": upload}) as (work, _):
        demo, results, refusals = outcomes(work, {**controls.values, "upload": upload})
with places.below:
    comparison_views.scoreboard(results)
    comparison_views.remarks({}, refusals, False)  # the iteration limit is expected here
    comparison_views.notices(results)
    if example.nonnegative:
        comparison_views.extension_remark(results)
    st.caption(
        f"Solvers look for s = {demo.s:,} coefficients, and stop after {MAX_ITER} iterations or "
        f"when ‖Δx‖ ≤ {demo.rtol:g}·‖x‖. Exact means an error below 0.1%. The photograph and the "
        "ECG come from PyWavelets' data."
    )
