"""Numbers and lists as people read them."""

import math
from collections.abc import Sequence
from typing import Any

MOST_LISTED = 8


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


def some_of(noun: str, items: Any) -> str:
    """The noun with the first few items, as in "columns 2, 5"."""
    shown = ", ".join(map(str, items[:MOST_LISTED]))
    if len(items) > MOST_LISTED:
        shown += f" and {len(items) - MOST_LISTED} more"
    return f"{noun} {shown}" if len(items) == 1 else f"{noun}s {shown}"
