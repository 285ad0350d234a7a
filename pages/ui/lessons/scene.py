"""A step's live figure, with its controls and a line on what it shows."""

from collections.abc import Sequence
from dataclasses import replace
from html import escape
from typing import Any

from gspa_core.teaching.lessons.course import lesson
from pages.ui.hosting.compute import Work
from pages.ui.hosting.cost import Cost
from pages.ui.kit import fields
from pages.ui.lessons.exhibits.exhibit import Viewing
from pages.ui.lessons.position import Position, lesson_fields
from pages.ui.live import markup
from pages.ui.live.scene import LiveView, Scene, Values, handle, text
from pages.ui.live.sliders import Slider, slider

UNHURRIED = Cost(seconds=1)  # the longest preview, since a verdict cut short teaches nothing


def scene(work: Work, values: Values) -> Scene:
    position = Position.of(values)
    step, exhibit = position.step, position.exhibit
    *earlier, settings = position.cases()
    work.begin(UNHURRIED)
    now = exhibit.measure(work, settings)
    ghosts = {
        label: exhibit.measure(work, case)
        for case in earlier
        if (label := position.differences(case, settings))
    }

    def drag(at: Any, snaps: Sequence[Any] = ()) -> dict[str, Any] | None:
        points = [each for each in step.controls if not (each.values or each.options)]
        if not points:
            return None
        template = position.spelt(settings, **{points[0].name: "{}"})
        return handle("at", points[0].label, at, template=template, snaps=snaps)

    drawn = exhibit.draw(Viewing(work, settings, now, ghosts, step.show, drag))
    reading = f"<p>{exhibit.reading(now)}</p>" + "".join(
        f'<p class="ghost">{_before(label)}: {exhibit.reading(ghost)}</p>'
        for label, ghost in list(ghosts.items())[:1]
    )
    # A key names the step, since what a part can do is fixed when it first appears.
    place = f"{position.name}-{position.number}"
    parts = [part | {"key": f"{part['key']} {place}"} for part in drawn.parts]
    parts = [text("chips", _choices(position, settings)), *parts, text("reading", reading)]
    spelt = position.spelt(settings)
    return replace(
        drawn,
        layout=f"lesson {drawn.layout}",
        parts=parts,
        settings=f"{lesson(position.name).title}, step {position.number}: {spelt}".replace(
            ";", ", "
        ),
        subject=f"{place} {spelt}",
        place=place,
        glide=[] if work.preview else position.glide(),
    )


def _before(label: str) -> str:
    return escape(f"Before, at {label}" if label.startswith("(") else f"Before ({label})")


def _choices(position: Position, settings: Values) -> str:
    shown = []
    for control in position.step.controls:
        if control.options:
            shown.append(f"<span>{escape(control.label)}</span>")
        elif not control.values:
            shown.append(f"<span>{escape(control.label)}.</span>")
        for value, label in control.options.items():
            pressed = str(fields.write(settings[control.name]) == value).lower()
            changes = {"at": position.spelt(settings, **{control.name: value})}
            shown.append(markup.setter(escape(label), changes, f'aria-pressed="{pressed}"'))
    return f'<div class="chips">{"".join(shown)}</div>' if shown else ""


def _sliders(values: Values) -> list[Slider]:
    position = Position.of(values)
    try:
        settings = position.cases()[-1]
    except ValueError:
        return []  # the scene says what is wrong
    return [
        slider(
            "at",
            position.field_of(control),
            control.label,
            settings[control.name],
            control.values,
            template=position.spelt(settings, **{control.name: "{}"}),
        )
        for control in position.step.controls
        if control.values
    ]


def _is_quick(values: Values) -> bool:
    return Position.of(values).exhibit.quick


LESSON = LiveView("lesson", lesson_fields, _sliders, scene, _is_quick)
