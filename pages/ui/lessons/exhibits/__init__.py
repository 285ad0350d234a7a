"""The figures that lessons name."""

from typing import Any

from pages.ui.lessons.exhibits import bases, blocks, coherence, greedy, l1, plane, runs, sweep
from pages.ui.lessons.exhibits.exhibit import Exhibit

EXHIBITS: dict[str, Exhibit[Any]] = {
    "blocks": blocks.BLOCKS,
    "shortest": blocks.SHORTEST,
    "basis": bases.BASIS,
    "ball": l1.BALL,
    "threshold": l1.THRESHOLD,
    "greedy": greedy.GREEDY,
    "coherence": coherence.COHERENCE,
    "projection": plane.PROJECTION,
    "cones": plane.CONES,
    "run": runs.RUN,
    "replay": runs.REPLAY,
    "sweep": sweep.SWEEP,
}
