"""A scene is what a live picture shows: plain data, which the scripts in static/ draw."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any, TypeAlias

import orjson

from gspa_core.figures.style import Figure
from pages.ui.hosting.compute import Work
from pages.ui.kit.fields import Field
from pages.ui.live.markup import legend
from pages.ui.live.sliders import Slider

Part: TypeAlias = dict[str, Any]
Values: TypeAlias = Mapping[str, Any]


@dataclass(frozen=True)
class Stop:
    """One position of the cursor. Play rests on it for `milliseconds`."""

    title: str = ""
    milliseconds: float = 600


@dataclass(frozen=True)
class Scene:
    layout: str  # classes in layouts.css
    parts: Sequence[Part]
    settings: str = ""  # in words, for saved images
    stops: Sequence[Stop] = (Stop(),)
    start: int = 0
    subject: str = ""  # the cursor keeps its place for as long as this stays the same
    place: str = ""  # when this changes, the page scrolls to its top
    glide: Sequence[Mapping[str, str]] = ()  # changes to preview on the way here, within one place


@dataclass(frozen=True)
class LiveView:
    """A picture as a function of its settings. Its page and the live route both call it."""

    name: str
    fields: Callable[[], Mapping[str, Field]]
    sliders: Callable[[Values], Sequence[Slider]]
    scene: Callable[[Work, Values], Scene]  # raises ValueError for settings that cannot run
    previews: Callable[[Values], bool] = field(default=lambda _: True)


def text(key: str, html: str = "", frames: Sequence[str] = ()) -> Part:
    """HTML, or HTML for each stop. Anything that a visitor wrote must be escaped."""
    return {"kind": "text", "key": key, "html": html, "frames": frames}


def player() -> Part:
    return {"kind": "player", "key": "player"}


def chart(
    key: str,
    figure: Figure,
    alt: str,
    *,
    keyed: bool = True,
    frame_at: Sequence[int] | None = None,
    cursor: Any = None,
    marks: Sequence[Mapping[str, Any]] = (),
    drag: Mapping[str, Any] | Sequence[Mapping[str, Any]] | None = None,
    cells: Mapping[str, Any] | None = None,
    hold: str = "",
    square: bool = False,
) -> Part:
    """A figure. A part keeps its key only for as long as it keeps its cursor or its handle.

    Args:
        keyed: Show a key of the named traces.
        frame_at: The figure's frame at each stop, where it has not one for each.
        cursor: The x of each stop.
        marks: Dots on the cursor, each with an `axis`, a `colour` and `values` at each stop.
        drag: From `handle`: one, or several.
        cells: A `grid` by `y` and `x`. A click opens `link` with the cell's `query`.
        hold: The axes that stay as they are while a hand moves: "y" or "xy".
    """
    return {
        "kind": "chart",
        "key": key,
        "figure": figure,
        "alt": alt,
        "title": figure["layout"].get("title", {}).get("text", ""),
        "legend": legend(figure) if keyed else "",
        "frame_at": frame_at,
        "cursor": cursor,
        "marks": marks,
        "drag": drag,
        "cells": cells,
        "hold": hold,
        "square": square,
    }


def picture(
    key: str,
    frames: Sequence[tuple[str, str]],
    alt: str,
    frame_at: Sequence[int] | None = None,
    against: str | None = None,
) -> Part:
    """A square image. Each frame is a title in HTML and an address. A wipe uncovers `against`."""
    shown = {"frames": frames, "frame_at": frame_at, "against": against}
    return {"kind": "picture", "key": key, "alt": alt, **shown}


def sounds(addresses: Mapping[str, str]) -> Part:
    return {"kind": "sounds", "key": "sounds", "addresses": addresses}


def pad(name: str, title: str, ink: str, side: int, covered: bool) -> Part:
    """A pad to draw on, which sets `name` to its ink as a link spells it."""
    state = {"title": title, "ink": ink, "side": side, "covered": covered}
    return {"kind": "pad", "key": "pad", "name": name, **state}


def handle(
    name: str, label: str, at: Any, digits: int = 2, template: str = "{}", snaps: Any = ()
) -> dict[str, Any]:
    """A point to drag. It sets `name` to `template`, with "x,y" in place of the braces."""
    place = {"at": at, "digits": digits, "snaps": snaps}
    return {"name": name, "label": label, "template": template, **place}


def message(words: str) -> Scene:
    return Scene("message", [text("message", f'<p class="card">{escape(words)}</p>')])


def encode(scene: Scene, sliders: Sequence[Slider], preview: bool = False) -> bytes:
    """JSON, with null for NaN and infinity, which leaves a gap in a line."""
    whole = vars(scene) | {"sliders": sliders, "preview": preview}
    return orjson.dumps(whole, lambda array: array.tolist(), orjson.OPT_SERIALIZE_NUMPY)
