"""The buttons and menus beside the home page's picture."""

from html import escape
from urllib.parse import urlencode

import streamlit as st

from pages.ui.compare.mine import Mine, uploaded
from pages.ui.compare.scene import view_of
from pages.ui.compare.settings import (
    KEPT_BY_PRESETS,
    MOST_PINS,
    PRESETS,
    SLIDERS,
    VIEWS,
    pins_of,
    with_present_pinned,
)
from pages.ui.kit.controls import Controls
from pages.ui.kit.navigation import EMBEDDING
from pages.ui.live.scene import Scene
from pages.ui.live.standalone import standalone_html
from pages.ui.solving import scenario_controls

TRIAL_COUNTS = (1, 5, 10, 20, 40)


def menus(controls: Controls) -> Mine | None:
    """Returns any iterates that the visitor has uploaded."""

    def pin() -> None:
        controls.update({"pins": with_present_pinned(controls.values)})

    def preset() -> None:
        controls.reset(PRESETS[st.session_state["preset"]], KEPT_BY_PRESETS)

    with st.container(horizontal=True, wrap=False):
        scenario_controls.new_problem_button(controls)
        full = len(pins_of(controls.values)) == MOST_PINS
        why = f"{MOST_PINS} pins are the most. Click one to remove it." if full else None
        st.button("Pin this", on_click=pin, disabled=full, help=why, width="stretch")
    with scenario_controls.solver_picker(controls):
        mine = uploaded(controls.values)
    with st.container(horizontal=True, wrap=False):
        st.menu_button("Presets", list(PRESETS), key="preset", on_click=preset, width="stretch")
        scenario_controls.more_menu(controls, controls["solvers"])
    views = {name: f"View: {label}" for name, label in VIEWS.items()}
    controls.select("view", "View", views, resets=("x",), label_visibility="collapsed")
    with st.popover("Axes and trials", width="stretch"):
        controls.segments("y", "Quantity", {"residual": "‖Ax − b‖", "error": "Error in x"})
        controls.segments(
            "x",
            "Against",
            {"iteration": "Iterations", "time": "Time"},
            resets=lambda x: {"view": view_of({**controls.values, "x": x})},
        )
        controls.segments("scale", "Axis", {"log": "Log", "linear": "Linear"})
        counts = sorted({*TRIAL_COUNTS, controls["trials"]})
        labels = {n: f"Mean of {n} trials" if n > 1 else "This problem" for n in counts}
        controls.select("trials", "Trials", labels)
    return mine


def talk_menu(controls: Controls, scene: Scene) -> None:
    with st.popover("Take it to a talk", width="stretch"):
        st.download_button(
            "Save as HTML",
            lambda: standalone_html(scene),
            "gspa-explorer.html",
            on_click="ignore",
            icon=":material/download:",
        )
        st.caption("One file that holds this picture. Its cursor works with no network.")
        chosen = st.pills(
            "Embed, with these sliders",
            list(SLIDERS),
            default=["s"],
            selection_mode="multi",
            format_func=SLIDERS.__getitem__,
        )
        query = controls.link | {EMBEDDING: ",".join(chosen), "embed": "true"}
        link = f"{(st.context.url or '').rstrip('/')}/?{urlencode(query)}"
        st.code(link, language=None, wrap_lines=True)
        frame = f'<iframe src="{escape(link)}" width="800" height="500"></iframe>'
        st.code(frame, language="html", wrap_lines=True)
