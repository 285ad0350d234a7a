"""Telling the header from the titles above it and the data below.

The search starts at the first row of plain data and looks up, so a preamble may be of any length.
"""

import re
from dataclasses import dataclass, replace

from gspa_core.files.reading.layout.axes import (
    LEAST_VALUES,
    UNLIKELY_VALUES,
    Sign,
    counts_up,
    is_declared,
    is_in_order,
    signs_of_axis,
)
from gspa_core.files.reading.layout.shape import Shape, is_setting
from gspa_core.files.reading.model import ChoiceNeededError, Choices, Row, quoted
from gspa_core.files.reading.numbers import is_number, is_word

MOST_AXES = 3  # rows of numbers in one header
ENOUGH_SIGNS = 2
MOST_DATA_LIKE_SETTINGS = 15
_UNIT = re.compile(
    r"[\[(].*[\])]|[-%°$€£]\w?|(?:[kmcµunMG]?(?:g|m|s|l|L|V|A|W|Hz|Pa|J|N|K|mol|bar)|h|min|ppm|"
    r"deg\w*|years?|days?|USD|EUR|a\.u\.)[23²³]?(?:/\w+)?"
)


@dataclass(frozen=True)
class Heading:
    """Positions in the sample. The header is rows `top` to `end`, and the body follows it."""

    top: int
    end: int
    unsure: bool = False  # the body's first row might be a header too
    question: str | None = None  # why it could be either, where a guess would be a coin's toss


def find_header(sample: list[Row], shape: Shape, choices: Choices) -> Heading:
    count = choices.header_rows
    if count is not None and choices.skip_rows is not None:
        return Heading(0, count)
    rows = [shape.fitted(cells) for _, cells in sample]
    guess = _guess(rows, shape)
    found = guess.end - guess.top
    if choices.header is not None and count is None:
        count = max(found, 1) if choices.header else 0
    if count is None:
        if guess.question:
            number = sample[guess.end][0]
            raise ChoiceNeededError(
                "header_rows",
                f"Row {number} has {guess.question}, so it could be a header or data.",
            )
        return guess
    top = guess.top
    while 0 < guess.end - top < count and not guess.unsure and top:
        if not (shape.fits(rows[top - 1]) and _has_names(rows[top - 1])):
            break
        top -= 1  # a row that groups the columns, which a guess takes for a title
    return Heading(top, top + count)


def names_from(header: list[list[str]], shape: Shape) -> list[str]:
    """The header's row with the most different names, with its gaps filled from the others."""
    rows = [(cells + [""] * shape.width)[: shape.width] for cells in map(shape.fitted, header)]

    def rank(cells: list[str]) -> tuple[bool, int, bool]:
        return _is_units(cells, shape), -len(set(cells[1:]) - {""}), cells[0] in cells[1:]

    rows.sort(key=rank)
    return [next(filter(None, column), "") for column in zip(*rows, strict=True)]


def _guess(rows: list[list[str]], shape: Shape) -> Heading:
    first = _first_data(rows, shape)
    names = _names_above(rows, first, shape)
    start = first  # then back over rows that are data with gaps or a stray word
    while start > (names.end if names else 0) and _could_be_data(rows[start - 1], shape):
        start -= 1
    for top in range(max(start, first - MOST_AXES), first + 1):
        if end := _end_of_axes(rows, top, shape):
            is_named = names and names.end == top and shape.is_full(rows[names.top])
            return Heading(
                names.top if names and is_named else top, end, _is_unsure(rows, end, shape, True)
            )
    if names:
        index = {0} if rows[first][0] in ("0", "1") else set()  # which needs no name
        names_all = index.union(shape.words_in(rows[names.top])) >= set(shape.numeric)
        return replace(names, unsure=_is_unsure(rows, names.end, shape, names_all))
    if start and _is_lone_mixture(rows, start - 1, shape):
        start -= 1
    if is_declared(rows[start], rows[start + 1 :], shape):
        return Heading(start, start + 1)
    unsure = _is_unsure(rows, start, shape, False)
    return Heading(start, start, unsure, _question(rows[start], rows[start + 1 :], shape))


def _first_data(rows: list[list[str]], shape: Shape) -> int:
    data = [k for k, cells in enumerate(rows) if shape.is_data(cells)]
    if not data:
        return next(k for k, cells in enumerate(rows) if cells == shape.examples[0])
    if _names_above(rows, data[0], shape):
        return data[0]
    for count, k in enumerate(data[1:], 1):  # labelled settings can look like labelled data
        if not any(map(is_word, rows[data[count - 1]])):
            break
        if count > max(MOST_DATA_LIKE_SETTINGS, len(data) - count) and not _is_pair(rows[data[0]]):
            break
        if shape.is_full(rows[k - 1]) and _has_names(rows[k - 1]):
            return k
    return data[0]


def _names_above(rows: list[list[str]], first: int, shape: Shape) -> Heading | None:
    """The nearest row of names, with any row of units under it."""
    for k in reversed(range(first)):
        cells = rows[k]
        if not shape.is_names(cells):
            continue
        has_numbers = bool(shape.numbers_in(cells))
        above = rows[k - 1] if k else []
        has_pairs_below = any(map(_is_pair, rows[k + 1 : first]))
        if has_pairs_below and not shape.is_full(cells):
            continue
        is_listed = has_pairs_below or (k > 0 and (_is_pair(above) or is_setting(above)))
        if is_setting(cells) and (has_numbers or is_listed):
            continue
        if _has_names(above) and shape.is_names(above) and not _is_units(above, shape):
            if _is_units(cells, shape):
                return Heading(k - 1, k + 1)
            if has_numbers and shape.is_full(above) and _repeats_a_word(cells, shape):
                return Heading(k - 1, k)
        return Heading(k, k + 1)
    return None


def _repeats_a_word(cells: list[str], shape: Shape) -> bool:
    """Whether a row of words and numbers is data with stray words, which repeat, unlike names."""
    words = [cells[j] for j in shape.words_in(cells)]
    return len(set(words)) < len(words)


def _end_of_axes(rows: list[list[str]], top: int, shape: Shape) -> int | None:
    """Where the header ends, if rows of numbers in order start one at `top`."""
    # Under a full row of names, a gap or a word at the end of a row is a fault in the data.
    is_under_names = top > 0 and shape.is_names(rows[top - 1]) and shape.is_full(rows[top - 1])
    most = top
    while most < min(top + MOST_AXES, len(rows) - 1) and is_in_order(rows[most], shape):
        most += 1
    for end in range(most, top, -1):
        below = [cells for cells in rows[end:] if not _has_names(cells)]
        if all(
            len(signs_of_axis(cells, below, shape)) >= ENOUGH_SIGNS
            or (is_declared(cells, below, shape) and not is_under_names)
            for cells in rows[top:end]
        ):
            return end
    return None


def _is_unsure(rows: list[list[str]], k: int, shape: Shape, has_header: bool) -> bool:
    """Whether row `k`, which is read as data, deserves a notice."""
    if k + 1 >= len(rows) or not shape.is_mostly_numbers(rows[k]):
        return False
    cells, below = rows[k], rows[k + 1 :]
    signs = signs_of_axis(cells, below, shape)
    if not is_in_order(cells, shape):
        is_short = len(shape.numbers_in(cells)) < LEAST_VALUES
        # A second row of the header would hide how far the first is from the data.
        signs |= signs_of_axis(cells, below[1:], shape) if is_short else set()
        signs -= {Sign.UNLIKE_THE_REST, Sign.LONG}  # these speak only for a row in order
        if has_header:
            return is_short and bool(signs - {Sign.ROUND})
        return len(signs) >= ENOUGH_SIGNS or Sign.APART in signs or (is_short and bool(signs))
    if has_header:
        return bool(signs - {Sign.EVEN}) or (bool(signs) and len(shape.numeric) > LEAST_VALUES)
    return bool(signs) or not all(is_in_order(row, shape) for row in below[:UNLIKELY_VALUES])


def _question(cells: list[str], below: list[list[str]], shape: Shape) -> str | None:
    if not below:
        return None
    if words := shape.words_in(cells):
        return f"the word {quoted(cells[words[0]])} among numbers"
    is_far = is_in_order(cells, shape) and Sign.APART in signs_of_axis(cells, below, shape)
    if is_far or (counts_up(cells) and len(cells) > UNLIKELY_VALUES):
        return "numbers in order"
    return None


def _could_be_data(cells: list[str], shape: Shape) -> bool:
    if not any(map(is_word, cells)):
        return any(cells)  # even of the wrong width: that is an error, and no title
    if is_setting(cells) or not shape.fits(cells):
        return False
    if shape.words_in(cells):
        return shape.is_mostly_numbers(cells)
    return 2 * sum(map(bool, cells)) > shape.used


def _is_lone_mixture(rows: list[list[str]], k: int, shape: Shape) -> bool:
    """Whether row `k` has words and numbers across the table, and does not end a list of such."""
    cells = rows[k]
    is_listed = is_setting(cells) or (k > 0 and _is_pair(cells) and _is_pair(rows[k - 1]))
    is_mixed = shape.words_in(cells) and shape.numbers_in(cells)
    return bool(is_mixed) and shape.is_full(cells) and not is_listed


def _is_pair(cells: list[str]) -> bool:
    """A name and its value, as an instrument lists its settings."""
    return is_word(cells[0]) and sum(map(is_number, cells)) == 1


def _has_names(cells: list[str]) -> bool:
    return not any(map(is_number, cells)) and sum(map(is_word, cells)) >= min(2, len(cells) or 1)


def _is_units(cells: list[str], shape: Shape) -> bool:
    return 2 * sum(bool(_UNIT.fullmatch(cell)) for cell in cells if cell) > shape.used
