"""Finding the table among rows of text: its title, header, body and footnotes."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import Any, TypeAlias

import numpy as np

from gspa_core.arrays import Indices
from gspa_core.files.reading.columns import typed_table
from gspa_core.files.reading.model import (
    ChoiceNeededError,
    Choices,
    Table,
    counted,
    quoted,
    some_of,
)
from gspa_core.files.reading.numbers import is_number, is_word, parse

Row: TypeAlias = tuple[int, list[str]]  # its number in the file, and its cells

SAMPLE_ROWS, SAMPLE_CELLS, BLOCK_CELLS = 100, 100_000, 200_000
TEXT = np.dtypes.StringDType()
_SUMMARY = re.compile(r"(grand )?(totals?|sum|summe|gesamt|mean|average):?", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class _Grid:
    header: list[str] | None
    body: Any
    rows: Indices
    notices: list[str]


def table_from_rows(rows: Iterable[Row], choices: Choices, comma_is_likely: bool = False) -> Table:
    grid = _grid(iter(rows), None if choices.transpose else choices.header)
    if choices.transpose:
        whole = (
            grid.body
            if grid.header is None
            else np.vstack([np.array(grid.header, TEXT), grid.body])
        )
        turned = _grid(enumerate(map(np.ndarray.tolist, whole.T), 1), choices.header)
        grid = replace(turned, notices=grid.notices + turned.notices)
    table = typed_table(grid.header, grid.body, grid.rows, choices, comma_is_likely)
    return replace(
        table,
        notices=(*grid.notices, *table.notices),
        numbered_header=grid.header is not None and _counts_up(grid.header),
    )


def _grid(rows: Iterator[Row], has_header: bool | None) -> _Grid:
    # A lone empty cell is a missing value in a single column; more of them are a blank row.
    rows = (row for row in rows if any(row[1]) or len(row[1]) == 1)
    sample = list(islice(rows, 3))
    if not any(any(cells) for _, cells in sample):
        raise ValueError("It is empty.")
    sample += islice(rows, min(SAMPLE_ROWS, SAMPLE_CELLS // max(len(cells) for _, cells in sample)))
    with_numbers = [cells for _, cells in sample if any(map(is_number, cells))]
    if not with_numbers:
        raise ValueError(f"It holds no numbers. It begins {quoted(' '.join(sample[0][1][:20]))}.")
    width = Counter(map(len, reversed(with_numbers))).most_common(1)[0][0]
    full = [cells for cells in with_numbers if len(cells) == width]
    full = full[len(full) > 1 :]  # the first may be a header
    numeric = [
        2 * sum(is_number(cells[j]) - is_word(cells[j]) for cells in full) > 0 for j in range(width)
    ]
    used = sum(any(cells[j] for cells in full) for j in range(width))
    start, header = _find_header(sample, numeric, used, has_header)
    skipped = [row for row in sample[:start] if row is not header and any(row[1])]
    names = None if header is None else _fitted_header(header[1], width)
    body, numbers = _body(chain(sample[start:], rows), width, header, skipped)
    notices = []
    if skipped:
        texts = [
            f"{n} ({quoted(' '.join(filter(None, cells[:20])), 30)})" for n, cells in skipped[:6]
        ]
        texts += [str(number) for number, _ in skipped[6:]]
        notices.append(
            f"Skipped {counted(len(skipped), 'row')} of text outside the table: {some_of(texts)}."
        )
    if header is not None and has_header is None and any(map(is_number, header[1])):
        notices.append(f"Row {header[0]} was taken as the header, though it holds numbers.")
    return _Grid(names, body, numbers, notices)


def _find_header(
    sample: list[Row], numeric: list[bool], used: int, has_header: bool | None
) -> tuple[int, Row | None]:
    """Where the body starts, and the header if there is one."""
    width, candidates = len(numeric), list[Row]()
    for position, row in enumerate(sample):
        cells = _fitted_header(row[1], width)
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


def _has_digits(cells: list[str]) -> bool:
    """Far quicker than parsing, for the rows that are plainly data."""
    return any(cell[-1:].isdigit() for cell in cells)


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
    if len(words) > len(values) or (words and (in_order or _counts_up(cells))):
        return True
    if not cells[0] and all(other[0] for _, other in below) and (in_order or _counts_up(cells)):
        return True
    if not words and not (_counts_up(cells) and len(cells) > 1):
        return False
    fractions = any(re.search(r"\d[.,]\d", cell) for _, other in below for cell in other[:50])
    if not words and (len(cells) < 6 or fractions):
        return fractions and (cells[0] == "0" or len(cells) > 5)
    what = f"the word {quoted(words[0])} among numbers" if words else "numbers that count up"
    raise ChoiceNeededError("header", f"Row {number} has {what}, so it could be a header or data.")


def _counts_up(cells: list[str]) -> bool:
    counts = [cell for cell in cells if cell and not is_word(cell)]
    return bool(counts) and any(counts == list(map(str, range(k, k + len(counts)))) for k in (0, 1))


def _fitted_header(cells: list[str], width: int) -> list[str]:
    """R leaves the row labels' column out of a header, and spreadsheets pad it."""
    if len(cells) == width - 1:
        return ["", *cells]
    return cells[:width] if not any(cells[width:]) else cells


def _body(
    rows: Iterable[Row], width: int, header: Row | None, skipped: list[Row]
) -> tuple[Any, Indices]:
    blocks, block, numbers = [], list[list[str]](), []
    for number, cells in rows:
        if width > 1 and not any(cells):
            continue
        is_ragged = len(cells) < width or any(cells[width:])
        is_lone = width > 2 and not any(cells[1:]) and is_word(cells[0])
        is_prose = width > 2 and not _has_digits(cells) and all(map(is_word, cells))
        is_note = (
            is_lone
            or is_prose
            or (is_ragged and (cells[0][:1] == "#" or not any(map(is_number, cells))))
        )
        if is_note or (header is not None and cells == header[1]):
            skipped.append((number, cells))
        elif is_ragged:
            raise ValueError(
                f"Row {number} has {counted(len(cells), 'cell')}, but the table has {width}."
            )
        else:
            if len(block) * width > BLOCK_CELLS:
                blocks.append(np.array(block, TEXT))
                block = []
            block.append(cells[:width])
            numbers.append(number)
    if (
        len(numbers) > 2
        and _SUMMARY.fullmatch(block[-1][0])
        and all(row[0] != block[-1][0] for row in block[:-1])
    ):
        skipped.append((numbers.pop(), block.pop()))
    if not numbers:
        raise ValueError("It has a header but no rows of data.")
    blocks.append(np.array(block, TEXT).reshape(-1, width))
    return np.concatenate(blocks), np.array(numbers)
