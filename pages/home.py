"""Compare solvers on one random problem, live."""

import streamlit as st

from pages.ui.compare import downloads, menus, proof, views
from pages.ui.compare.comparison import compare
from pages.ui.compare.scene import HOME
from pages.ui.kit.controls import Controls
from pages.ui.kit.navigation import EMBEDDING
from pages.ui.live.stage import desk, staged
from pages.ui.solving.recent import recent_runs

HOW_IT_IS_SHOWN = ("view", "y", "x", "scale", "focus")

controls = Controls("home", HOME.fields())
embedded = controls[EMBEDDING] is not None
what = {name: text for name, text in controls.link.items() if name not in HOW_IT_IS_SHOWN}
places = desk("embed" if embedded else "desk")
extra = {}
if not embedded:
    with places.actions:
        extra["mine"] = menus.menus(controls)
        recent_runs()

with places.main:
    controls.publish()
    with staged(HOME, controls, str(what), extra) as (work, scene):
        comparison = compare(work, {**controls.values, **extra})
        if controls["view"] == "certificate":
            views.certificates(work, comparison)
    if controls["view"] == "download":
        downloads.downloads(comparison)
    elif controls["view"] == "proof":
        proof.show(comparison, controls)
if embedded:
    st.stop()
with places.actions:
    menus.talk_menu(controls, scene)
    proof.offer(comparison, controls)
with places.main if scene.layout == "heading" else places.below:
    views.scoreboard(comparison, controls["trials"])
