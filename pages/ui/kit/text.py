"""Text on pages."""

import math
import re

_MARKUP = re.compile(r"([!-/:-@\[-`{-~])")


def plain(text: object) -> str:
    """Escape text for Streamlit's Markdown, so that it shows as typed."""
    escaped = _MARKUP.sub(r"\\\1", " ".join(str(text).split()))
    # Links, icons and emoji are recognised after unescaping; a word joiner breaks them up.
    return re.sub(r"(\\[:@](?=\S)|(?<=[wW]{3})(?=\\\.))", "\\1\u2060", escaped)


def number(value: float, digits: int = 3) -> str:
    if value != value:
        return "–"
    if abs(value) == math.inf:
        return "∞" if value > 0 else "−∞"
    if value == 0 or 1e-3 <= abs(value) < 10**digits:
        return f"{value:.{digits}g}"
    if 1 <= abs(value) < 1e6:
        return f"{value:,.0f}"
    return f"{value:.{digits - 2}e}"


def duration(seconds: float) -> str:
    if seconds < 0.9995:
        return f"{1000 * seconds:.{1 if seconds < 0.01 else 0}f} ms"
    return f"{seconds:.1f} s" if seconds < 100 else f"{seconds / 60:.0f} min"


def verdict(holds: bool | None) -> str:
    return {True: ":green[✓\u00a0yes]", False: ":red[✗\u00a0no]", None: ":gray[?\u00a0unknown]"}[
        holds
    ]
