"""The picture of direction finding, in which the sources can be dragged."""

from html import escape

import numpy as np

from gspa_core import Result
from gspa_core.basics.arrays import Vector
from gspa_core.figures import style
from gspa_core.figures.antenna import fan_figure, on_fan, snapshot_figure
from gspa_core.teaching.demos.antenna import DIRECTIONS
from gspa_core.teaching.demos.demo import Demo
from pages.ui.kit.fields import write
from pages.ui.live import markup
from pages.ui.live.scene import Part, Values, chart, handle, text
from pages.ui.signals.examples import sources_of


def directions_found(demo: Demo, x: Vector) -> str:
    return f"{np.count_nonzero((x != 0) & (demo.original > 0))} of {demo.s} found"


def direction_parts(demo: Demo, focus: Result, answers: list[Vector], values: Values) -> list[Part]:
    fan = fan_figure(demo, answers, style.colour(focus.solver))
    alt = "A ray that ends in a ring has found that source's direction and strength."
    tables = [_table(demo, x, style.label(focus.solver)) for x in answers]
    return [
        chart("fan", fan, alt, drag=_handles(values), square=True),
        chart("snapshot", snapshot_figure(demo.b), "What each antenna measures.", hold="y"),
        text("side", frames=tables),
    ]


def _handles(values: Values) -> list[Part]:
    handles, places = [], values["places"]
    for k, (degrees, strength) in enumerate(sources_of(values)):
        template = write((*places[: 2 * k], "{}", *places[2 * k + 2 :]))
        at = np.ravel(on_fan(np.array(degrees), strength))
        handles.append(handle("places", f"Source {k + 1}", at, digits=3, template=template))
    return handles


def _table(demo: Demo, x: Vector, solver: str) -> str:
    """Each source, beside the nearest direction that the solver names."""
    named, rows = np.flatnonzero(x), []
    for true in np.flatnonzero(demo.original):
        answer = "nothing"
        if named.size:
            nearest = named[np.argmin(np.abs(named - true))]
            answer = f"{_spelt(nearest, abs(x[nearest]))} {markup.verdict(nearest == true, '', '')}"
        rows.append({"Source, strength": _spelt(true, demo.original[true]), escape(solver): answer})
    return markup.table(rows)


def _spelt(column: np.intp, strength: float) -> str:
    return f"{DIRECTIONS[column]:g}°, {strength:.2f}".replace("-", "−")
