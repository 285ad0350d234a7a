"""The examples of the signals page: each one's controls, and the problem that they describe."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import streamlit as st

from gspa_core.teaching.demos import signals, wavelets
from gspa_core.teaching.demos.signals import Demo
from pages.ui.kit import fields
from pages.ui.kit.controls import Controls
from pages.ui.kit.uploads import Upload, uploader

# A function and its arguments, which together name a problem in the caches.
Recipe: TypeAlias = tuple[Callable[..., Demo], tuple[Any, ...]]

NOISES = (0.0, 0.001, 0.003, 0.01, 0.03, 0.1)
FIELDS = {
    "blur": fields.real(2.0, 0.5, 8.0),
    "spikes": fields.integer(8, 1, 40),
    "noise": fields.real(0.01, 0.0, 1.0),
    "tones": fields.integer(3, 1, 10),
    "samples": fields.choice(32, (16, 32, 64, 128)),
    "sampling": fields.choice("random", ("random", "regular")),
    "percent": fields.integer(25, 5, 100),
    "signs": fields.flag(True),
    "ecg_s": fields.integer(50, 5, 300),
    "image_s": fields.integer(400, 10, 8000),
    "side": fields.choice(128, (64, 128, 256)),
    "peak_width": fields.real(4.0, 1.0, 12.0),
    "materials": fields.integer(4, 1, 15),
}


@dataclass(frozen=True)
class Example:
    label: str
    story: str
    recipe: Callable[[Controls], Recipe]  # draws the example's controls too
    nonnegative: bool = False


def _spikes(controls: Controls) -> Recipe:
    controls.slider("blur", "Blur width", step=0.5)
    controls.slider("spikes", "Spikes")
    controls.ladder("noise", "Noise standard deviation", NOISES)
    return signals.blurred_spikes, tuple(controls[k] for k in ("blur", "spikes", "noise", "seed"))


def _tones(controls: Controls) -> Recipe:
    controls.segments("sampling", "Sampling", {"random": "Random", "regular": "Regular"})
    controls.segments("samples", "Samples out of 256", {k: str(k) for k in (16, 32, 64, 128)})
    controls.slider("tones", "Tones")
    regular = controls["sampling"] == "regular"
    return signals.tones, (controls["tones"], controls["samples"], regular, controls["seed"])


def _sensing(controls: Controls, s: int) -> tuple[Any, ...]:
    controls.slider("percent", "Measurements, as % of N", step=5)
    why = "A plain DCT keeps most of a smooth signal in a few entries, which a random pick misses."
    controls.toggle("signs", "Random signs first", help=why)
    return controls["percent"] / 100, s, controls["signs"], controls["seed"]


def _ecg(controls: Controls) -> Recipe:
    controls.slider("ecg_s", "Wavelet coefficients s", step=5)
    return _ecg_demo, _sensing(controls, controls["ecg_s"])


def _ecg_demo(*sensing: Any) -> Demo:
    return wavelets.compressed(wavelets.electrocardiogram(), *sensing)


def _image(controls: Controls) -> Recipe:
    controls.ladder("image_s", "Wavelet coefficients s", (100, 200, 400, 800, 1600, 3200, 6400))
    sensing = _sensing(controls, controls["image_s"])
    controls.segments("side", "Pixels along a side", {k: str(k) for k in (64, 128, 256)})
    with st.expander("Your own image"):
        upload = uploader("image-file", "It is cut to a square and turned grey")
    return _image_demo, (upload, controls["side"], *sensing)


def _image_demo(upload: Upload | None, side: int, *sensing: Any) -> Demo:
    image = (
        wavelets.image_from(upload.source.content, side) if upload else wavelets.photograph(side)
    )
    return wavelets.compressed(image, *sensing)


def _spectrum(controls: Controls) -> Recipe:
    controls.slider("peak_width", "Peak width", step=0.5)
    controls.slider("materials", "Materials in the mixture")
    controls.ladder("noise", "Noise standard deviation", NOISES)
    settings = ("peak_width", "materials", "noise", "seed")
    return signals.mixed_spectrum, tuple(controls[name] for name in settings)


EXAMPLES = {
    "spikes": Example(
        "Blurred spikes",
        "Nonnegative spikes seen through a Gaussian blur. A wider blur makes neighbouring columns "
        "more alike, and solvers settle beside the rings that mark the true spikes.",
        _spikes,
        nonnegative=True,
    ),
    "tones": Example(
        "Tones",
        "A few tones from a few samples. Regular samples cannot tell a high tone from its low "
        "alias, and random ones can.",
        _tones,
    ),
    "ecg": Example(
        "Electrocardiogram",
        "A real ECG from PyWavelets' data. It is only nearly sparse in db4 wavelets, so some error "
        "remains, and too large an s raises it.",
        _ecg,
    ),
    "photo": Example(
        "Photograph",
        "A photograph from PyWavelets' data, or your own, in db4 wavelets and measured by part "
        "of a "
        "DCT. Scores are peak signal-to-noise ratios, so higher is better.",
        _image,
    ),
    "spectrum": Example(
        "Spectrum (simulated)",
        "Which of 200 simulated materials with overlapping peaks make up the measured spectrum? "
        "Rings mark the true amounts.",
        _spectrum,
        nonnegative=True,
    ),
}
