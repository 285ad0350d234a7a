"""The home page's picture: one cursor through residual, support, step size and x."""

import math
from collections.abc import Sequence
from html import escape

import numpy as np

from gspa_core.basics.arrays import Indices, scatter
from gspa_core.figures import style
from gspa_core.figures.convergence import thinned
from gspa_core.figures.signal import signal_figure
from gspa_core.figures.timeline import (
    ROUND_ENDS,
    IterationAxis,
    Panel,
    stacked,
    step_panel,
    support_panel,
)
from gspa_core.simulation.curves import Curve
from gspa_core.teaching.narration import narrate
from pages.ui.compare import header
from pages.ui.compare.comparison import Comparison, Entry, compare
from pages.ui.compare.residuals import curve_of, residual_panel
from pages.ui.compare.settings import home_fields
from pages.ui.hosting.compute import Work
from pages.ui.kit.navigation import EMBEDDING, address
from pages.ui.live.scene import LiveView, Part, Scene, Stop, Values, chart, player, text
from pages.ui.live.sliders import Slider
from pages.ui.solving.scenario_links import scenario_link
from pages.ui.solving.scenario_sliders import scenario_sliders
from pages.ui.solving.scenario_words import L, settings_in_words

LENGTHS = (20, 50, *range(100, 1000, 50), *range(1000, 3001, 100), 4000, 5000, 7000, 10_000)
USUAL_LAST = 300  # iterations; most failing runs end by then
MOST_STOPS, MOST_VALUES = 160, 40_000  # of x, over all the stops
PLAY_MILLISECONDS = 9000


def view_of(values: Values) -> str:
    """Time cannot share an axis with the support, so it opens the convergence view."""
    if values["view"] == "overview" and values["x"] == "time":
        return "convergence"
    return str(values["view"])


def scene(work: Work, values: Values) -> Scene:
    comparison, view = compare(work, values), view_of(values)
    focus = comparison.in_focus(values["focus"])
    parts = [header.heading(comparison), header.chips(comparison, focus)]
    settings = settings_in_words(comparison.scenario, [each.solver for each in comparison.present])
    if focus.trials:
        settings += f", mean of {len(focus.trials)} seeds from that one"
    if view in ("certificate", "proof", "download"):
        return Scene("heading", parts, settings)
    shown = [focus] if view == "overview" else comparison.present
    stops = _stops(shown, work.preview)
    story = text("story", frames=_story(work, comparison, focus, stops))
    if view == "overview":
        timeline, at = _overview(work, comparison, focus, values, stops)
        parts += [timeline, _signal(focus, stops, "x"), story, player()]
        layout = "overview"
    else:
        charts, at = _enlarged(work, comparison, focus, values, stops), stops.astype(np.float64)
        parts += [*charts, story, player()]
        layout = f"enlarged rows-{min(math.ceil(len(charts) / 2), 3)}"
    # Play crosses the screen at an even speed.
    pauses = np.diff(at, append=at[-1]) * PLAY_MILLISECONDS / (float(np.ptp(at)) or 1.0)
    titles = (f"Iteration {k} of {stops[-1]}" for k in stops)
    played = [Stop(*each) for each in zip(titles, pauses.clip(25, 700).tolist(), strict=True)]
    return Scene(
        layout, parts, settings, played, len(played) - 1, f"{settings} {view} {focus.name}"
    )


def _stops(entries: Sequence[Entry], preview: bool) -> Indices:
    last = max(entry.run.result.iterations for entry in entries)
    if preview:
        return np.array([last])
    values = sum(entry.scenario.s for entry in entries)
    return thinned(last + 1, max(12, min(MOST_STOPS, MOST_VALUES // values)))


def _overview(
    work: Work, comparison: Comparison, focus: Entry, values: Values, stops: Indices
) -> tuple[Part, np.ndarray]:
    curves = {entry: curve_of(entry, values) for entry in comparison.entries}
    longest = max(USUAL_LAST, *(curve.x[-1] for curve in curves.values()))
    axis = IterationAxis(next(end for end in ROUND_ENDS if end >= longest), stretched=True)
    panels = [
        residual_panel(comparison, curves, values, axis.place, usual_axis=True),
        support_panel(focus.run.result, focus.run.x_true, axis),
        _steps(work, comparison, focus, axis),
    ]
    marks = _marks(comparison, curves, stops)
    if unit := focus.lipschitz(work):
        taken = focus.run.result.trace.alpha[stops] * unit
        marks.append({"axis": "y3", "colour": style.colour(focus.name), "values": taken})
    alt = f"Residuals, and the support and step size of {focus.solver.label}, by iteration."
    figure, at = stacked(panels, axis.spec()), axis.place(stops)
    return chart("timeline", figure, alt, keyed=False, cursor=at, marks=marks, hold="xy"), at


def _enlarged(
    work: Work, comparison: Comparison, focus: Entry, values: Values, stops: Indices
) -> list[Part]:
    view = view_of(values)
    if view == "signal":
        return [_signal(entry, stops, f"signal-{entry.name}") for entry in comparison.present]
    if view == "convergence":
        return [_convergence(comparison, focus, values, stops)]
    axis = IterationAxis(int(stops[-1]), stretched=view == "support")
    entries = comparison.present
    if view == "steps":
        entries = [entry for entry in entries if entry.lipschitz(work)] or [focus]
    charts = []
    for entry in entries:
        if view == "support":
            panel = support_panel(entry.run.result, entry.run.x_true, axis)
        else:
            panel = _steps(work, comparison, entry, axis)
        figure, alt = stacked([panel], axis.spec()), f"{entry.solver.label}: {view}, by iteration."
        key, at = f"{view}-{entry.name}", axis.place(stops)
        charts.append(chart(key, figure, alt, keyed=view == "steps", cursor=at, hold="xy"))
    return charts


def _convergence(comparison: Comparison, focus: Entry, values: Values, stops: Indices) -> Part:
    curves = {entry: curve_of(entry, values) for entry in comparison.entries}
    end = max(float(curve.x[-1]) for curve in curves.values())
    panel = residual_panel(comparison, curves, values, np.asarray, usual_axis=False)
    if values["x"] == "time":
        x_axis, marks = style.axis("time (ms)", range=[0, 1.03 * end or 1], showgrid=False), []
        at = 1000 * focus.run.result.trace.seconds.take(stops, mode="clip")
    else:
        x_axis, marks = IterationAxis(int(end)).spec(), _marks(comparison, curves, stops)
        at = stops.astype(np.float64)
    alt = "How far each solver is from a fit, as it runs."
    figure = stacked([panel], x_axis)
    return chart("convergence", figure, alt, keyed=False, cursor=at, marks=marks, hold="xy")


def _steps(work: Work, comparison: Comparison, entry: Entry, axis: IterationAxis) -> Panel:
    pinned = (ghost for ghost in comparison.ghosts if ghost.name == entry.name)
    ghosts = [(each.run.result, unit) for each in pinned if (unit := each.lipschitz(work))]
    return step_panel(entry.run.result, entry.lipschitz(work), axis, ghosts)


def _marks(comparison: Comparison, curves: dict[Entry, Curve], stops: Indices) -> list[Part]:
    return [
        {
            "axis": "y",
            "colour": style.colour(entry.name),
            "values": np.interp(stops, curves[entry].x, curves[entry].y, right=np.nan),
        }
        for entry in comparison.present
    ]


def _signal(entry: Entry, stops: Indices, key: str) -> Part:
    result, x_true = entry.run.result, entry.run.x_true
    own, frame_at = np.unique(np.minimum(stops, result.iterations), return_inverse=True)
    steps = (result.trace.steps[k] for k in own)
    answers = [scatter(step.support, step.values, x_true.size) for step in steps]
    title = f"<b>x</b> of {escape(entry.solver.label)} at the cursor, over the true x"
    figure = signal_figure(answers, x_true, style.colour(entry.name), title)
    alt = "A dot inside a ring is a recovered entry. An empty ring was missed."
    return chart(key, figure, alt, frame_at=frame_at.tolist(), hold="y")


def _story(work: Work, comparison: Comparison, entry: Entry, stops: Indices) -> list[str]:
    result, unit = entry.run.result, entry.lipschitz(work)
    if work.preview and entry.cut_short:
        words = f"Preview, cut short at iteration {result.iterations}. Let go for the full run."
        return [f'<p class="card">{words}</p>']
    link = escape(
        address(
            "step_by_step", scenario_link(entry.scenario, comparison.solvers, solver=entry.name)
        )
    )
    steps, true = result.trace.steps, entry.run.true_support
    seed = f", seed {entry.scenario.problem.seed}" if entry.trials else ""
    frames = []
    for k in np.minimum(stops, result.iterations).tolist():
        words = narrate(steps[k - 1], steps[k], true, unit).replace("/L", f"/{L}")
        if k == result.iterations:
            words += f" Stopped: {result.stop_reason.label}."
        if not entry.is_upload:
            words += f' <a href="{link}&amp;iteration={max(k, 1)}">Look inside this iteration →</a>'
        frames.append(
            f'<p class="card"><b>{escape(entry.solver.label)}{seed}, iteration {k}.</b> {words}</p>'
        )
    return frames


def _sliders(values: Values) -> list[Slider]:
    sliders = scenario_sliders(values, LENGTHS, with_beta="gspa" in values["solvers"])
    return [each for each in sliders if values[EMBEDDING] is None or each.name in values[EMBEDDING]]


HOME = LiveView("home", home_fields, _sliders, scene)
