"""A signal or an image: the original, its measurements, and reconstructions over iterations."""

import base64
import io
import math
from collections.abc import Sequence

import numpy as np
from PIL import Image

from gspa_core.basics.arrays import Array, scatter
from gspa_core.figures import style
from gspa_core.figures.signal import stems
from gspa_core.figures.style import Figure, Spec
from gspa_core.result import Result
from gspa_core.teaching.demos.signals import Demo

HEIGHT = 220
MOST_FRAMES = 16


def frame_iterations(last: int) -> list[int]:
    """Dense at first, where most changes."""
    return sorted(
        {
            0,
            last,
            *np.geomspace(1, max(last, 1), MOST_FRAMES - 1).astype(int).clip(0, last).tolist(),
        }
    )


def original_figure(demo: Demo) -> Figure:
    return style.figure(
        _traces(demo, demo.original, style.NEUTRAL, False),
        *_axes(demo),
        title="Original",
        height=HEIGHT,
    )


def measurements_figure(demo: Demo) -> Figure:
    b, title = demo.b, f"{demo.b.size:,} measurements"
    if demo.original.ndim == 2:
        side = demo.original.shape[1]
        levels = np.full(math.ceil(b.size / side) * side, 0.5)
        levels[: b.size] += b / (6 * float(np.median(np.abs(b))) or 1.0)
        return style.figure(
            [_image(levels.reshape(-1, side))], *_axes(demo), title=title, height=HEIGHT
        )
    at = np.arange(b.size) if demo.measured_at is None else demo.measured_at
    marker = {"color": style.TRUE, "size": 6 if b.size < 100 else 3}
    traces = [style.dots(at, b, None, marker)]
    if demo.as_stems:
        traces = [style.line(at, b, None, {"color": style.TRUE, "width": 2})]
    elif demo.measured_at is not None:
        traces.insert(0, style.line(None, demo.original, None, {"color": style.FAINT, "width": 1}))
    x_title = demo.measurement_axis if demo.measured_at is None else demo.axis
    return style.figure(traces, style.axis(x_title), style.axis("b"), title=title, height=HEIGHT)


def least_squares_figure(demo: Demo, x: Array) -> Figure:
    picture = demo.picture(x)
    title = f"Least squares: {demo.describe_error(picture)}"
    return style.figure(
        _traces(demo, picture, style.NEUTRAL), *_axes(demo), title=title, height=HEIGHT
    )


def reconstruction_figure(demo: Demo, result: Result, iterations: Sequence[int]) -> Figure:
    """A frame for each of `iterations`. A run that has stopped stays at its answer."""
    frames: list[Spec] = []
    for k in iterations:
        if frames and k > result.iterations and iterations[len(frames) - 1] >= result.iterations:
            frames.append(frames[-1])
            continue
        step = result.trace.steps[min(k, result.iterations)]
        picture = demo.picture(scatter(step.support, step.values, result.x.size))
        title = {"text": f"<b>{style.label(result.solver)}: {demo.describe_error(picture)}</b>"}
        frames.append(
            {
                "data": _traces(demo, picture, style.colour(result.solver)),
                "layout": {"title": title},
            }
        )
    return style.animated(frames, *_axes(demo), start=len(frames) - 1, height=HEIGHT)


def _traces(demo: Demo, picture: Array, colour: str, over_original: bool = True) -> list[Spec]:
    if picture.ndim == 2:
        return [_image(picture)]
    if not demo.as_stems:
        under = style.line(
            None, demo.original.astype(np.float32), None, {"color": style.FAINT, "width": 4}
        )
        return [under] * over_original + [
            style.line(None, style.rounded(picture), None, {"color": colour, "width": 1.4})
        ]
    true, held = np.flatnonzero(demo.original), np.flatnonzero(picture)
    rings = style.dots(true.tolist(), demo.original[true].tolist(), None, style.ring(style.NEUTRAL))
    return [rings, stems(held, picture[held], colour, 2.5 if held.size < 50 else 1)]


def _axes(demo: Demo) -> tuple[Spec, Spec]:
    if demo.original.ndim == 2:
        bare: Spec = {"visible": False, "constrain": "domain"}
        side = len(demo.original)
        return style.axis("", **bare), style.axis("", range=[side - 0.5, -0.5], **bare)
    low, high = float(demo.original.min()), float(demo.original.max())
    pad = 0.2 * (high - low)
    x_axis = style.axis(demo.axis, range=[-3, demo.original.size + 2])
    return x_axis, style.axis("value", range=[low - pad, high + pad])


def _image(levels: Array) -> Spec:
    file = io.BytesIO()
    Image.fromarray((255 * levels.clip(0, 1)).round().astype(np.uint8)).save(
        file, "PNG", compress_level=3
    )
    source = f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"
    return {"type": "image", "source": source, "hoverinfo": "skip"}
