"""Telling the header from the titles above it and the data below."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from gspa_core.files.reading.model import (
    ChoiceNeededError,
    Row,
    quoted,
)
from gspa_core.files.reading.numbers import is_number, is_word, parse

LOOK_AHEAD, FAR = 15, 5  # rows; and how many ranges away from its column a header's number lies
_UNIT = re.compile(
    r"[\[(].*[\])]|[-%°$€£]\w?|(?:[kmcµunMG]?(?:g|m|s|l|L|V|A|W|Hz|Pa|J|N|K|mol|bar)|h|min|ppm|"
    r"deg\w*|years?|days?|USD|EUR|a\.u\.)[23²³]?(?:/\w+)?"
)


def find_header(
    sample: list[Row], numeric: list[bool], used: int, has_header: bool | None
) -> tuple[int, Row | None]:
    """Where the body starts, and the header if there is one."""
    width, candidates = len(numeric), list[Row]()
    for position, row in enumerate(sample):
        cells = row[1]
        filled, words = sum(map(bool, row[1])), sum(map(is_word, row[1]))
        if len(cells) != width or (
            filled < max(min(2, used), used / 2) and not filled == used - 1 > 0
        ):
            if words or not filled:
                continue  # a title
            break
        over_numbers = [cell for cell, is_numeric in zip(cells, numeric, strict=True) if is_numeric]
        if any(map(is_word, over_numbers)) and not any(map(is_number, over_numbers)):
            candidates.append(row)
        elif words and not candidates and _header_follows(sample[position + 1 :], used):
            continue  # a title or a setting, with a number in it
        elif candidates and not (
            _is_sparse(candidates[-1], used) and any(map(is_word, over_numbers))
        ):
            break
        elif has_header or (
            has_header is None and _is_header(row, numeric, sample[position + 1 :])
        ):
            return position + 1, row
        else:
            break
    else:
        position = len(sample)
    if not candidates:
        return position, None
    if has_header is False:
        return sample.index(candidates[-1]), None
    *above, last = candidates
    is_under_names = bool(above) and _is_units(last, used) and not _is_units(above[-1], used)
    return position, above[-1] if is_under_names else last


def _is_units(row: Row, used: int) -> bool:
    return 2 * sum(bool(_UNIT.fullmatch(cell)) for cell in row[1] if cell) > used


def _header_follows(rows: list[Row], used: int) -> bool:
    """Whether a row of nothing but words comes soon, with data under it."""
    return any(
        sum(map(is_word, cells)) >= max(used - 1, 2)
        and not any(map(is_number, cells))
        and any(map(is_number, below))
        for (_, cells), (_, below) in pairwise(rows[:LOOK_AHEAD])
    )


def _is_sparse(row: Row, used: int) -> bool:
    return sum(map(bool, row[1])) < used


def _is_header(row: Row, numeric: list[bool], below: Sequence[Row]) -> bool:
    """For a first row that holds numbers, as a header of wavelengths or years does."""
    number, cells = row
    columns = [j for j, is_numeric in enumerate(numeric) if is_numeric]
    held, words = (
        [j for j in columns if is_number(cells[j])],
        [j for j in columns if is_word(cells[j])],
    )
    steps = np.diff([_value(cells[j]) for j in held])
    in_order = len(held) > 2 and bool((steps > 0).all() or (steps < 0).all())
    is_series = in_order or counts_up(cells)
    if not below:
        return False
    if len(words) > len(held) or (
        words and is_series and not any(held[0] < j < held[-1] for j in words)
    ):
        return True
    if not words and is_series and not cells[0] and all(other[0] for _, other in below):
        return True
    fractions = any(re.search(r"\d[.,]\d", cell) for _, other in below for cell in other[:50])
    counts = counts_up(cells) and len(cells) > 1
    if not words and counts and fractions and (cells[0] == "0" or len(cells) > 5):
        return True
    stands_apart = in_order and _stands_apart(cells, held[:: len(held) // 50 + 1], below)
    if not words and stands_apart and np.allclose(steps, steps[0], rtol=0.2):
        return True
    if words or stands_apart or (counts and len(cells) > 5):
        what = f"the word {quoted(cells[words[0]])} among numbers" if words else "numbers in order"
        raise ChoiceNeededError(
            "header", f"Row {number} has {what}, so it could be a header or data."
        )
    return False


def _value(cell: str) -> float:
    return parse(cell, ".") or parse(cell, ",") or 0.0


def _stands_apart(cells: list[str], columns: list[int], below: Sequence[Row]) -> bool:
    """Whether most of these cells are nothing like the numbers under them."""
    far = 0
    for j in columns:
        values = [_value(other[j]) for _, other in below if j < len(other) and is_number(other[j])]
        reach = FAR * (max(values) - min(values)) if len(set(values)) > 1 else math.inf
        far += min((abs(_value(cells[j]) - value) for value in values), default=0) > reach
    return far > 0.7 * len(columns)


def counts_up(cells: list[str]) -> bool:
    counts = [cell for cell in cells if cell and not is_word(cell)]
    return bool(counts) and any(counts == list(map(str, range(k, k + len(counts)))) for k in (0, 1))


def fitted(cells: list[str], data: list[list[str]]) -> list[str]:
    """A row of names, brought to the width of the `data` rows where they show how."""
    width = len(data[0])
    if len(cells) > width and not any(cells[width:]):
        return cells[:width]
    if len(cells) != width - 1 or not any(map(is_word, cells)):
        return cells
    if not any(row[-1] for row in data):  # the data rows end in a delimiter
        return [*cells, ""]
    first = [row[0] for row in data]  # R gives no name to the column of row labels
    counts = all(map(str.isdecimal, first)) and all(np.diff(list(map(_value, first))) > 0)
    return ["", *cells] if counts or all(map(is_word, first)) else cells
