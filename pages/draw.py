"""Draw something, and recover it from a few measurements."""

import streamlit as st

from pages.ui.draw.scene import DRAW
from pages.ui.kit.controls import Controls
from pages.ui.kit.navigation import link_to
from pages.ui.live.stage import desk, show

controls, places = Controls("draw", DRAW.fields()), desk()
with places.actions:
    controls.toggle("constraint", "Require x ≥ 0", help="Ink is never negative. Tell GSPA so.")
    controls.toggle("hidden", "Hide the original", help="Let the room guess, and then press Play.")
    st.button("Start again", on_click=controls.reset, args=({},), width="stretch")
    link_to("lessons", "Why does it work?", {})
with places.main:
    controls.publish()
    show(DRAW, controls)
with places.below:
    st.caption(
        "x is the 64 × 64 pad, with 1 for ink. A flips the sign of each pixel at random, takes the "
        "cosine transform, and keeps M of its entries. The map's limits are GSPA's own, found by "
        "bisection on random dots; a drawing near one can fall on either side. The address of this "
        "page holds the drawing."
    )
