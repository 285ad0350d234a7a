"""One large recovery, beside what was measured and what least squares makes of it."""

import base64
from collections.abc import Callable
from functools import partial
from html import escape
from typing import Any

from gspa_core import Result
from gspa_core.basics.arrays import Vector
from gspa_core.figures import reconstruction as figures
from gspa_core.figures import style
from gspa_core.figures.reconstruction import as_tiles, image_address
from gspa_core.figures.style import Figure
from gspa_core.solvers.base import Solver
from gspa_core.teaching.demos.demo import Demo
from gspa_core.teaching.demos.sound import wav_of
from pages.ui.hosting.compute import Work, compute
from pages.ui.hosting.cost import Cost, cost_of_products, cost_of_solving
from pages.ui.kit.text import in_page_words
from pages.ui.live import markup
from pages.ui.live.scene import (
    LiveView,
    Part,
    Scene,
    Values,
    chart,
    picture,
    player,
    sounds,
    text,
)
from pages.ui.signals.directions import direction_parts, directions_found
from pages.ui.signals.examples import EXAMPLES, example_sliders, image_s, signal_fields
from pages.ui.solving.limited import CUT_SHORT, sharing, split_refusals
from pages.ui.solving.recovery import MAX_ITER, frames_of, recover
from pages.ui.solving.scenario_links import valid_solvers

TRANSFORM_PRICE = 30  # entries of a dense A that cost as much as one pixel of a fast transform
SLOW_FIT_PRODUCTS = 40_000


def outcomes(work: Work, values: Values) -> tuple[Demo, dict[str, Result], dict[str, str]]:
    """The demo, each solver's result, and the reasons of those that did not run."""
    make, arguments = EXAMPLES[values["example"]].recipe(values)
    solvers, faults = valid_solvers(values["solvers"], values)
    demo = make(work, *arguments)
    cost = _cost(demo, solvers, values)
    solvers.sort(key=lambda solver: solver.name == values["focus"])  # it gets the time left over
    found, refusals = split_refusals(
        {
            solver.name: compute(work, _recover, solver, make, *arguments, cost=cost)
            for solver in sharing(work, solvers)
        }
    )
    results = {name: found[name] for name in values["solvers"] if name in found}
    return demo, results, faults | refusals


def _cost(demo: Demo, solvers: list[Solver], values: Values) -> Cost:
    entries = TRANSFORM_PRICE * demo.original.size
    cost = cost_of_solving(entries, demo.s, solvers, MAX_ITER)
    # Without random signs an image's columns are far from orthogonal. Then one refit takes long,
    # and cannot be interrupted.
    if demo.original.ndim == 2 and (demo.pattern is not None or not values["signs"]):
        fitting = sum("fit" in each.pseudocode or each.name == "htp" for each in solvers)
        cost += cost_of_products(entries, SLOW_FIT_PRODUCTS * fitting)
    return cost


def _recover(
    work: Work, solver: Solver, make: Callable[..., Demo], *arguments: Any
) -> Result | str:
    return recover(work, make(work, *arguments), solver)


def scene(work: Work, values: Values) -> Scene:
    example = EXAMPLES[values["example"]]
    demo, results, refusals = outcomes(work, values)
    if not results:
        reasons = (f"{style.label(name)} did not run: {why}" for name, why in refusals.items())
        raise ValueError(in_page_words(" ".join(reasons)) or "Choose a solver under “Add solver”.")
    focus = results.get(values["focus"]) or next(iter(results.values()))
    stops, answers = frames_of(focus, work.preview)
    describe: Callable[[Vector], str] = partial(_error, demo)
    if values["example"] == "antenna":
        layout, describe = "antenna", partial(directions_found, demo)
        drawn = direction_parts(demo, focus, answers, values)
    else:
        layout = "image" if demo.original.ndim == 2 else "signal"
        drawn = _recovery_parts(demo, focus, answers, with_sound=values["example"] == "tones")
    head = text("head", markup.heading(example.title.format(**values), example.story))
    parts = [head, _chips(results, focus, describe), *drawn, player()]
    named = {**values, "image_s": image_s(values)}
    settings = f"{example.label}: " + ", ".join(
        f"{name} = {named[name]}" for name in (*example.sliders, *example.choices, "seed")
    )
    return Scene(layout, parts, settings, stops, len(stops) - 1, f"{settings} {focus.solver}")


def _recovery_parts(
    demo: Demo, focus: Result, answers: list[Vector], with_sound: bool
) -> list[Part]:
    shortest = demo.least_squares()
    drawn = _image_parts if demo.original.ndim == 2 else _signal_parts
    coefficients = figures.coefficients_figure(demo, answers, style.colour(focus.solver))
    return [
        *drawn(demo, focus, answers, shortest),
        chart("coefficients", coefficients, "A sparse signal has only a few large coefficients."),
        *([_sounds(demo, focus, shortest)] if with_sound else []),
    ]


def _error(demo: Demo, x: Vector) -> str:
    return demo.describe_error(demo.shown(x))


def _scored(name: str, demo: Demo, x: Vector) -> str:
    return f"{escape(name)}: {_error(demo, x)}"


def _chips(results: dict[str, Result], focus: Result, describe: Callable[[Vector], str]) -> Part:
    buttons = [
        markup.setter(
            markup.line_swatch(style.solver_line(name))
            + f"{escape(style.label(name))}: {describe(result.x)}"
            + (" so far, cut short" if result.stop_reason in CUT_SHORT else ""),
            {"focus": name},
            f'aria-pressed="{str(result is focus).lower()}"',
        )
        for name, result in results.items()
    ]
    return text("chips", f'<div class="chips">{"".join(buttons)}</div>')


def _image_parts(demo: Demo, focus: Result, answers: list[Vector], shortest: Vector) -> list[Part]:
    def frame(name: str, x: Vector) -> tuple[str, str]:
        return _scored(name, demo, x), image_address(demo.shown(x))

    if demo.pattern is None:
        plain, measured = (
            "Least squares",
            (f"The {demo.b.size:,} measurements", image_address(as_tiles(demo.b))),
        )
    else:
        plain, measured = (
            "Zero filling",
            (f"The {demo.b.size // 2:,} samples taken", image_address(demo.pattern)),
        )
    frames = [frame(style.label(focus.solver), x) for x in answers]
    return [
        picture("answer", frames, "The recovered image", against=image_address(demo.original)),
        picture("measurements", [measured], "What was measured"),
        picture("least-squares", [frame(plain, shortest)], "The fit that ignores sparsity"),
    ]


def _signal_parts(demo: Demo, focus: Result, answers: list[Vector], shortest: Vector) -> list[Part]:
    def drawn(name: str, xs: list[Vector], colour: str) -> Figure:
        titles = [_scored(name, demo, x) for x in xs]
        return figures.signal_frames(demo, [demo.shown(x) for x in xs], titles, colour)

    recovered = drawn(style.label(focus.solver), answers, style.colour(focus.solver))
    plain = drawn("Least squares", [shortest], style.FALSE)
    return [
        chart("answer", recovered, "The recovered signal, over the original."),
        chart("measurements", figures.measurements_figure(demo), "What was measured."),
        chart(
            "least-squares", plain, "The fit that ignores sparsity.", frame_at=[0] * len(answers)
        ),
    ]


def _sounds(demo: Demo, focus: Result, shortest: Vector) -> Part:
    heard = {
        "original": demo.coefficients,
        "least squares": shortest,
        style.label(focus.solver): focus.x,
    }
    waves = {name: wav_of(x, full_scale=demo.s / 2) for name, x in heard.items()}
    return sounds(
        {
            name: f"data:audio/wav;base64,{base64.b64encode(wave).decode()}"
            for name, wave in waves.items()
        }
    )


# The live route knows nothing of a visitor's uploads.
SIGNALS = LiveView(
    "signals", signal_fields, example_sliders, scene, lambda values: not values.get("upload")
)
