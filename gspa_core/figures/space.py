"""Drawing points, lines, arrows and cones in the plane or in space, with the same calls."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from gspa_core.basics.arrays import Array, Vector
from gspa_core.figures import style
from gspa_core.figures.style import Figure, Spec
from gspa_core.optimality.cones import Cone, boxes
from gspa_core.teaching.geometry import REACH

PICK_STEP = 0.25
FARTHEST = 5 * REACH  # beyond the edge of any picture
_DASHES = {"solid": "solid", "dot": "dot"}  # in space, every other pattern becomes a plain dash
_SYMBOLS = ("circle", "circle-open", "square", "square-open", "diamond", "diamond-open", "x")


def _placed(spec: Spec, points: Any) -> Spec:
    coordinates = np.array(points, dtype=np.float64).T
    spec = spec | dict(zip("xyz", map(style.rounded, coordinates), strict=False))
    if len(coordinates) == 2:
        return spec
    if "line" in spec:
        line = spec["line"]
        dash = _DASHES.get(line.get("dash", "solid"), "dash")
        spec["line"] = line | {"dash": dash, "width": 2 * line.get("width", 2)}
    if "marker" in spec:
        symbol = spec["marker"].get("symbol", "circle")
        symbol = symbol if symbol in _SYMBOLS else "diamond"
        shrink = 0.25 if symbol == "x" else 0.55
        spec["marker"] = spec["marker"] | {
            "symbol": symbol,
            "size": shrink * spec["marker"]["size"],
        }
    return spec | {"type": "scatter3d"}


def dots(points: Any, name: str | None, marker: Spec, **extra: Any) -> Spec:
    return _placed(style.dots(None, None, name, marker, **extra), points)


def line(points: Any, name: str | None, look: Spec, **extra: Any) -> Spec:
    return _placed(style.line(None, None, name, look, **extra), points)


def arrow(start: Vector, end: Vector, name: str | None, colour: str, dash: str = "solid") -> Spec:
    spec = line([start, end], name, {"color": colour, "width": 2.5, "dash": dash}, hoverinfo="skip")
    head: Spec = {"color": colour, "size": [0, 6], "symbol": "diamond", "opacity": 1}
    if start.size == 2:
        head |= {"size": [0, 14], "symbol": "arrow", "angleref": "previous", "line": {"width": 0}}
    return spec | {"mode": "lines+markers", "marker": head}


def region(corners: Array, name: str | None, colour: str, width: float = 5) -> Spec:
    """The convex hull of 1, 2, 4 or 8 corners of a box, in the order that `product` gives them."""
    common: Spec = {"hoverinfo": "skip", "legendgroup": colour}
    if len(corners) == 1:
        return dots(corners, name, {"color": colour, "size": 18, "opacity": 0.7}, **common)
    if len(corners) == 2:
        return line(
            corners, name, {"color": style.translucent(colour, 0.6), "width": width}, **common
        )
    if corners.shape[1] == 2:
        fill = {"fill": "toself", "fillcolor": style.translucent(colour, 0.25)}
        return line(corners[[0, 1, 3, 2]], name, {"width": 0}, **fill, **common)
    faces = {"i": [0, 1], "j": [1, 2], "k": [2, 3]} if len(corners) == 4 else {"alphahull": 0}
    mesh = {
        "type": "mesh3d",
        "color": colour,
        "opacity": 0.18,
        "name": name,
        "showlegend": bool(name),
    }
    return mesh | faces | common | dict(zip("xyz", corners.T.tolist(), strict=True))


def cone_regions(
    cone: Cone, apex: Vector, name: str | None, colour: str, width: float = 5
) -> list[Spec]:
    traces: list[Spec] = []
    for low, high in boxes(cone):
        far = max(FARTHEST, float(np.abs(apex).max()))
        sides = np.clip([apex + low, apex + high], -far, far).T
        corners = np.array(list(product(*map(np.unique, sides))))
        traces.append(region(corners, None if traces else name, colour, width))
    return traces


def reach_for(marked: Any) -> float:
    """How far the axes must go to hold these points, within reason."""
    return 1.05 * float(np.clip(np.abs(marked).max(initial=0), REACH, 4 * REACH))


def picture(
    traces: Sequence[Spec], N: int, marked: Any = (), pickable: bool = True, **layout: Any
) -> Figure:
    """The frame around `traces`, widened to hold `marked`. In the plane, it reports clicks."""
    reach = reach_for(marked)
    titles = [f"x{k}".translate(style.SUBSCRIPTS) for k in (1, 2, 3)]
    layout = {"height": 500, "showlegend": True} | layout
    if N == 3:
        frame = {
            "range": [-reach, reach],
            "showbackground": False,
            "showspikes": False,
            "nticks": 5,
        }
        scene: Spec = {
            f"{a}axis": frame | {"title": {"text": t}} for a, t in zip("xyz", titles, strict=True)
        }
        scene |= {
            "aspectmode": "cube",
            "dragmode": "turntable",
            "camera": {"eye": {"x": 1.6, "y": -1.15, "z": 0.8}, "center": {"z": -0.15}},
        }
        hidden = {"visible": False}
        return style.figure(traces, hidden, hidden, scene=scene, uirevision="space", **layout)
    shown = list(traces)
    if pickable:
        grid = np.arange(-REACH, REACH + PICK_STEP / 2, PICK_STEP) * round(reach / REACH)
        clear = {"size": 4, "color": style.CLEAR}
        targets = dots(list(product(grid, grid)), "pick", clear, showlegend=False, hoverinfo="none")
        # A selection would otherwise dim every other point.
        steady = {"unselected": {"marker": {"opacity": 1}}}
        shown = [targets, *(t | steady if t["type"] == "scatter" else t for t in traces)]
    square: Spec = {
        "range": [-reach, reach],
        "constrain": "domain",
        "showgrid": False,
        "fixedrange": True,
    }
    axes = style.axis(titles[0], **square), style.axis(titles[1], scaleanchor="x", **square)
    return style.figure(
        shown, *axes, dragmode=False, hovermode="closest", hoverdistance=40, **layout
    )
