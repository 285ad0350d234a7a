"""A drawing, the few numbers that are measured of it, and what comes back from them."""

import numpy as np

from gspa_core import GSPA, Result
from gspa_core.basics.arrays import Vector
from gspa_core.basics.wording import counted
from gspa_core.figures.reconstruction import as_tiles, image_address, limits_figure
from gspa_core.teaching.demos import drawing
from gspa_core.teaching.demos.demo import Demo
from gspa_core.teaching.demos.drawing import LIMIT_SHARES, SIDE, N
from pages.ui.hosting.compute import Work, compute
from pages.ui.hosting.cost import cost_of_products
from pages.ui.kit import fields
from pages.ui.kit.fields import Field
from pages.ui.live import markup
from pages.ui.live.scene import LiveView, Scene, Values, chart, pad, picture, player, text
from pages.ui.live.sliders import Slider, slider
from pages.ui.solving.limited import CUT_SHORT
from pages.ui.solving.recovery import MAX_ITER, frames_of, recover

FEWEST, MOST = round(LIMIT_SHARES[0] * N), round(LIMIT_SHARES[-1] * N)
COST = cost_of_products(150 * N, 2 * MAX_ITER)  # a failing run, to its end


def draw_fields() -> dict[str, Field]:
    def ink(spelt: str) -> str:
        return drawing.spell(drawing.read(spelt))

    return {
        "M": fields.integer(1024, FEWEST, MOST),
        "constraint": fields.flag(False),
        "hidden": fields.flag(False),
        "ink": Field(drawing.spell(drawing.boat()), ink, "a drawing, as this page writes one"),
    }


def scene(work: Work, values: Values) -> Scene:
    problem = values["ink"], values["M"], values["constraint"]
    demo, result = _demo(*problem), compute(work, _recover, *problem, cost=COST)
    M, inked, hidden = values["M"], int(demo.original.sum()), values["hidden"]
    stops, answers = frames_of(result, work.preview and not hidden)
    frames = [(_verdict(demo, x, result, x is answers[-1]), _on_paper(demo, x)) for x in answers]
    smear = [("Least squares", _on_paper(demo, demo.least_squares()))] * len(frames)
    if hidden:  # x starts at zero, so its first picture is a blank
        blank = frames[0][1]
        frames[0], smear[0] = ("3. What was drawn? Press Play.", blank), ("Least squares: ?", blank)
    limits = {constrained: drawing.limit(constrained) for constrained in (False, True)}
    exact = demo.is_exact(demo.shown(result.x))
    where = limits_figure(LIMIT_SHARES, limits, (M / N, inked / M), values["constraint"], exact)
    title = f"Draw anything. GSPA gets {M:,} numbers about its {N:,} pixels."
    words = (
        "Each number is a random mix of all the pixels. GSPA knows only those, and how many pixels "
        "are inked. Keep drawing until it breaks."
    )
    parts = [
        text("head", markup.heading(title, words)),
        pad(
            "ink", f"1. Draw here: s = {counted(inked, 'inked pixel')}", values["ink"], SIDE, hidden
        ),
        picture("answer", frames, "GSPA's answer"),
        player(),
        picture("measurements", [(f"2. The {M:,} numbers", image_address(as_tiles(demo.b)))], "b"),
        picture("least-squares", smear, "A smear"),
        chart("limits", where, "This drawing against GSPA's limit, measured on random dots."),
    ]
    settings = f"A drawing, M = {M:,}, s = {inked:,}{', x ≥ 0' if values['constraint'] else ''}"
    return Scene(
        "draw", parts, settings, stops, 0 if hidden else len(stops) - 1, f"{problem} {hidden}"
    )


def _demo(ink: str, M: int, nonnegative: bool) -> Demo:
    return drawing.measured(drawing.read(ink), M, nonnegative)


def _recover(work: Work, ink: str, M: int, nonnegative: bool) -> Result:
    result = recover(work, _demo(ink, M, nonnegative), GSPA())
    assert isinstance(result, Result)
    return result


def _on_paper(demo: Demo, x: Vector) -> str:
    return image_address(1 - demo.shown(x))


def _verdict(demo: Demo, x: Vector, result: Result, is_last: bool) -> str:
    if demo.is_exact(demo.shown(x)):
        return f"3. GSPA's answer: {markup.verdict(True, 'exact, pixel for pixel')}"
    right = np.count_nonzero(x[demo.coefficients > 0] > 0)
    count = f"{right:,} of {demo.s:,} pixels found"
    if not is_last or result.stop_reason in CUT_SHORT:
        return f"3. GSPA's answer so far: {count}"
    remedy = "Raise M" if demo.nonnegative else "Raise M, or require x ≥ 0"
    return f"3. GSPA's answer: {markup.verdict(False, no='broken')}. {remedy}."


def _sliders(values: Values) -> list[Slider]:
    rungs = range(256, MOST + 1, 32)
    return [slider("M", draw_fields()["M"], "Measurements M", values["M"], rungs)]


DRAW = LiveView("draw", draw_fields, _sliders, scene)
