"""A live picture on a page: its stage, its sliders, and the desk that holds them."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import streamlit as st

from pages.ui.hosting.compute import RunNeededError, Work
from pages.ui.hosting.relief import relief
from pages.ui.kit.fields import read_link
from pages.ui.kit.navigation import current_path
from pages.ui.kit.state import PageState
from pages.ui.kit.work import working
from pages.ui.live import assets
from pages.ui.live.scene import LiveView, Scene, Values, encode, message

_SCRIPT = Path(__file__).with_name("mount.js").read_text(encoding="utf-8")

WAITING = "The picture will appear here."


@dataclass(frozen=True)
class Desk:
    """Sliders and actions beside the stage. On a phone the sliders stay in sight under it."""

    main: Any
    actions: Any
    below: Any


def sliders() -> None:
    """The place for the sliders of the page's picture."""
    _mount("sliders", "live-sliders")


def desk(key: str = "desk") -> Desk:
    with st.container(key=key):
        main = st.container(key="desk-main")
        with st.container(key="desk-sliders"):
            sliders()
        return Desk(main, st.container(key="desk-actions"), st.container(key="desk-below"))


@contextmanager
def staged(
    view: LiveView,
    state: PageState,
    what: Hashable = None,
    extra: Values | None = None,
) -> Iterator[tuple[Work, Scene]]:
    """Show the view for the page's settings. If it cannot run, say why and end the page.

    Args:
        what: Pressing Run holds for as long as this stays the same.
        extra: Values that no link can hold, such as an upload.
    """
    values = {**state.asked, **(extra or {})}

    shown: list[str] = []

    def mount(scene: Scene, key: str = "stage") -> None:
        content = {"view": view.name, "link": state.link, "previews": view.previews(values)}
        shown.append(key)
        with place:
            _mount_stage(state, key, scene=encode(scene, view.sliders(values)).decode(), **content)

    def meanwhile() -> None:
        """So that the sliders are still there if the run is stopped."""
        if not shown:
            mount(message(WAITING), "waiting")

    with working(what, on_long_run=meanwhile) as work:
        # A placeholder hides the last picture, so only a run that shows `meanwhile` has one.
        place = st.empty() if work.asked else nullcontext()
        try:
            if any((extra or {}).values()):  # an upload stays in this process
                scene = view.scene(work, values)
            else:
                scene = relief.run(work, view.scene, values)
        except RunNeededError:
            mount(message(WAITING))
            raise
        except ValueError as error:
            mount(message(str(error)))
            st.stop()
        mount(scene)
        yield work, scene


def show(view: LiveView, state: PageState, what: Hashable = None) -> Scene:
    """`staged`, for a page that computes nothing else."""
    with staged(view, state, what) as (_, scene):
        return scene


def still(scene: Scene) -> None:
    """A scene that has no settings of its own. It is redrawn in place, so no click is lost."""
    _mount("still", "still", {"scene": encode(scene, []).decode()})


def _mount_stage(state: PageState, name: str, **data: Any) -> None:
    key, answered = f"{state.page}-{name}", f"{state.page}:ticket"

    def on_request() -> None:
        request = st.session_state[key].get("request")
        if not request or request["ticket"] == st.session_state.get(answered):
            return
        st.session_state[answered] = request["ticket"]
        changes = {each: str(text) for each, text in request["changes"].items()}
        values, complaints = read_link(state.fields, changes)
        state.remark(*complaints)
        state.update({} if complaints else {each: values[each] for each in changes.keys() & values})

    _mount("stage", key, data | {"ticket": st.session_state.get(answered, "")}, on_request)


def _mount(role: str, key: str, data: Any = None, on_request: Any = None) -> None:
    component = st.components.v2.component(
        "live", html='<div class="live-host"></div>', js=_SCRIPT, isolate_styles=False
    )
    where = {"role": role, "page": current_path(), "folder": assets.FOLDER}
    component(key=key, data=where | (data or {}), on_request_change=on_request)
