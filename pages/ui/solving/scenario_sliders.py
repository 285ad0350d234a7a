"""The live sliders of a random problem."""

from collections.abc import Iterable

from pages.ui.live.scene import Values
from pages.ui.live.sliders import Slider, slider, steps
from pages.ui.solving.scenario_links import scenario_fields, within_sizes

NOISE_RUNGS = (0.0, *(float(f"{k}e{e}") for e in range(-3, 1) for k in (1, 1.5, 2, 3, 5, 7)))
BETA_RUNGS = steps(0.05, 0.95, 0.05)


def round_numbers(top: int, most: int) -> list[int]:
    """At most about `most` evenly spaced round numbers from 1 to `top`."""
    step = next(k * 10**e for e in range(13) for k in (1, 2, 5) if k * 10**e * most >= top)
    return [1, *range(step, top, step), top]


def scenario_sliders(asked: Values, lengths: Iterable[int], with_beta: bool) -> list[Slider]:
    known, used = scenario_fields(), within_sizes(asked)

    def one(name: str, label: str, rungs: Iterable[float], help: str, bound: str = "") -> Slider:
        note = f"Held at {bound}; {asked[name]:,} was asked." if used[name] != asked[name] else ""
        return slider(name, known[name], label, used[name], rungs, help, note)

    sliders = [
        one("N", "Unknowns N", lengths, "The length of x."),
        one("M", "Measurements M", round_numbers(used["N"], 200), "The rows of A.", "N"),
        one("s", "Nonzeros s", round_numbers(used["M"], 250), "Entries of x that are not 0.", "M"),
        one("noise", "Noise", NOISE_RUNGS, "The standard deviation of the noise added to b."),
    ]
    if with_beta:
        meaning = "When a step fails its test, GSPA multiplies it by β and tries again."
        sliders.append(one("gspa_beta", "GSPA's shrink β", BETA_RUNGS, meaning))
    return sliders
