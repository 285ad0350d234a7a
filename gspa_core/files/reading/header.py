"""Telling the header from the titles above it and the data below."""

import re
from collections.abc import Sequence

import numpy as np

from gspa_core.files.reading.model import (
    ChoiceNeededError,
    Row,
    quoted,
)
from gspa_core.files.reading.numbers import is_number, is_word, parse


def find_header(
    sample: list[Row], numeric: list[bool], used: int, has_header: bool | None
) -> tuple[int, Row | None]:
    """Where the body starts, and the header if there is one."""
    width, candidates = len(numeric), list[Row]()
    for position, row in enumerate(sample):
        cells = fitted_header(row[1], width)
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
        elif words and not candidates and _is_all_words(sample[position + 1 :], used):
            continue  # a title with a number in it
        elif candidates and not (
            _is_sparse(candidates[-1], used) and any(map(is_word, over_numbers))
        ):
            break
        elif has_header or (
            has_header is None and _is_header(row, over_numbers, sample[position + 1 :])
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
    # Of a block of text rows the first full one has the names; units may follow it.
    block = [
        row for k, row in enumerate(candidates) if candidates[-1][0] - row[0] < len(candidates) - k
    ]
    complete = [row for row in block if not _is_sparse(row, used)]
    return position, complete[0] if complete and used > 1 else candidates[-1]


def _is_all_words(rows: list[Row], used: int) -> bool:
    """Whether the first of `rows` would make a whole header."""
    return (
        bool(rows)
        and sum(map(is_word, rows[0][1])) >= max(used - 1, 2)
        and not any(map(is_number, rows[0][1]))
    )


def _is_sparse(row: Row, used: int) -> bool:
    return sum(map(bool, row[1])) < used


def _is_header(row: Row, over_numbers: list[str], below: Sequence[Row]) -> bool:
    """For a first row that holds numbers, as a header of wavelengths or years does."""
    number, cells = row
    values = [
        parse(cell, ".") or parse(cell, ",") or 0.0 for cell in over_numbers if is_number(cell)
    ]
    words = [cell for cell in over_numbers if is_word(cell)]
    steps = np.diff(values)
    in_order = len(values) > 2 and bool((steps > 0).all() or (steps < 0).all())
    if not below:
        return False
    if len(words) > len(values) or (words and (in_order or counts_up(cells))):
        return True
    if not cells[0] and all(other[0] for _, other in below) and (in_order or counts_up(cells)):
        return True
    if not words and not (counts_up(cells) and len(cells) > 1):
        return False
    fractions = any(re.search(r"\d[.,]\d", cell) for _, other in below for cell in other[:50])
    if not words and (len(cells) < 6 or fractions):
        return fractions and (cells[0] == "0" or len(cells) > 5)
    what = f"the word {quoted(words[0])} among numbers" if words else "numbers that count up"
    raise ChoiceNeededError("header", f"Row {number} has {what}, so it could be a header or data.")


def counts_up(cells: list[str]) -> bool:
    counts = [cell for cell in cells if cell and not is_word(cell)]
    return bool(counts) and any(counts == list(map(str, range(k, k + len(counts)))) for k in (0, 1))


def fitted_header(cells: list[str], width: int) -> list[str]:
    """R leaves the row labels' column out of a header, and spreadsheets pad it."""
    if len(cells) == width - 1:
        return ["", *cells]
    return cells[:width] if not any(cells[width:]) else cells
