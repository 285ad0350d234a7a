"""Numbers and lists as people read them."""

import math
from collections.abc import Sequence


def number(value: float, digits: int = 3) -> str:
    if value != value:
        return "–"
    if abs(value) == math.inf:
        return "∞" if value > 0 else "−∞"
    size = abs(float(f"{value:.{digits}g}"))  # rounding can carry it into the next decade
    if size == 0 or 1e-3 <= size < 10**digits:
        return f"{value:.{digits}g}"
    if 1 <= size < 1e6:
        return f"{value:,.0f}"
    return f"{value:.{max(digits - 2, 0)}e}"


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def listed(words: Sequence[str]) -> str:
    *first, last = words
    return f"{', '.join(first)} and {last}" if first else last
