"""Sliders that report while they move."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from pages.ui.kit.fields import Field


@dataclass(frozen=True)
class Slider:
    name: str
    label: str
    value: float
    rungs: Sequence[float]  # the values that dragging passes through
    low: float  # of what can be typed
    high: float
    whole: bool
    expected: str
    help: str = ""
    note: str = ""
    disabled: bool = False
    template: str = "{}"  # for one number of a setting that holds several


def slider(
    name: str,
    field: Field,
    label: str,
    value: float,
    rungs: Iterable[float],
    help: str = "",
    note: str = "",
    disabled: bool = False,
    template: str = "{}",
) -> Slider:
    """The current value is always among the rungs."""
    rule = field.low, field.high, isinstance(field.low, int), field.expected
    return Slider(
        name, label, value, sorted({*rungs, value}), *rule, help, note, disabled, template
    )


def steps(low: float, high: float, step: float) -> list[float]:
    return [round(low + k * step, 10) for k in range(round((high - low) / step) + 1)]
