"""Play, pause, step and scrub through charts' frames, all in the browser.

Streamlit's slider reports only on release, and Plotly's own cannot step or be used by keyboard.
"""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

import streamlit as st

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
_HTML = """<section><div>
<button class="play"></button><button class="back">Back</button><button class="step">Step</button>
<button class="reset">Reset</button><output></output>
<input type="range" min="0" aria-label="Position in the replay">
</div><ol></ol></section>"""
_CSS = """
div:has(> section), section { display: block; width: 100%; }
section > div { display: flex; flex-wrap: wrap; gap: 0.3rem; align-items: center; }
button {
  font: inherit; font-size: 0.9rem; color: inherit; background: none; cursor: pointer;
  padding: 0.3rem 0.55rem; border: 1px solid var(--st-border-color); border-radius: 0.5rem;
}
.play { background: var(--st-primary-color); color: white; min-width: 4rem; }
output { min-width: 6.8rem; font-weight: 600; font-size: 0.85rem; }
input { flex: 1 0 16rem; accent-color: var(--st-primary-color); margin: 0.3rem 0; }
ol { list-style: none; padding: 0; margin: 0.2rem 0 0; font-size: 0.95rem; line-height: 1.3; }
li { padding: 0.2rem 0.6rem; border-left: 4px solid transparent; }
li[aria-current] {
  border-color: var(--st-primary-color); background: var(--st-secondary-background-color);
  border-radius: 0 0.4rem 0.4rem 0;
}
small { display: block; min-height: 1.3em; font-size: 0.9rem; color: var(--st-primary-color); }
"""


@dataclass(frozen=True)
class Stop:
    """One position of the scrubber."""

    title: str
    frames: Sequence[int]  # of each chart
    group: int = 0  # lines keep their numbers for as long as this stays the same
    line: int | None = None
    numbers: str = ""


def player(
    charts: Sequence[str],
    stops: Sequence[Stop],
    lines: Sequence[str] = (),
    start: int = 0,
    milliseconds: int = 900,
) -> None:
    """Controls for the charts with these keys, above a listing with the line in force marked."""
    mount = st.components.v2.component("player", html=_HTML, css=_CSS, js=_SCRIPT)
    data = {"charts": list(charts), "scenes": list(map(asdict, stops)), "lines": list(lines)}
    mount(data=data | {"start": start, "milliseconds": milliseconds}, key="player")
