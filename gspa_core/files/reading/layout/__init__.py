"""Finding the table among rows of text: its title, header, body and footnotes."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import Any

import numpy as np

from gspa_core.basics.arrays import Indices
from gspa_core.basics.wording import counted
from gspa_core.files.reading.columns import typed_table
from gspa_core.files.reading.layout.header import counts_up, find_header, fitted
from gspa_core.files.reading.model import Choices, Row, Table, quoted, some_of
from gspa_core.files.reading.numbers import is_number, is_word

SAMPLE_ROWS, SAMPLE_CELLS, BLOCK_CELLS = 100, 100_000, 200_000
TEXT = np.dtypes.StringDType()
_SUMMARY = re.compile(
    r"((grand )?totals?|all|sum|summe|gesamt|mean|average|median|sd|std\.? ?(dev)?|min|max):?"
    r"( *\(.*\))?",
    re.IGNORECASE,
)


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
        numbered_header=grid.header is not None and counts_up(grid.header),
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
    start, header = find_header(
        [(n, fitted(cells, full)) for n, cells in sample], numeric, used, has_header
    )
    skipped = [
        row for row in sample[:start] if (header is None or row[0] != header[0]) and any(row[1])
    ]
    names = None if header is None else header[1]
    body, numbers = _body(chain(sample[start:], rows), width, header, skipped)
    notices = []
    if skipped:
        skipped.sort()
        texts = [
            f"{n} ({quoted(' '.join(filter(None, cells[:20])), 30)})" for n, cells in skipped[:6]
        ]
        texts += [str(number) for number, _ in skipped[6:]]
        notices.append(
            f"Skipped {counted(len(skipped), 'row')} of text outside the table: {some_of(texts)}."
        )
    if header is None and has_header is None and width > 2 and counts_up(sample[start][1]):
        notices.append(f"Row {sample[start][0]} counts up as a header might, and was read as data.")
    if header is not None and has_header is None and any(map(is_number, header[1])):
        notices.append(f"Row {header[0]} was taken as the header, though it holds numbers.")
    return _Grid(names, body, numbers, notices)


def _has_digits(cells: list[str]) -> bool:
    """Far quicker than parsing, for the rows that are plainly data."""
    return any(cell[-1:].isdigit() for cell in cells)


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
    while min(len(numbers) - 1, len(block)) > 1 and _is_summary(block):
        skipped.append((numbers.pop(), block.pop()))
    if not numbers:
        raise ValueError("It has a header but no rows of data.")
    blocks.append(np.array(block, TEXT).reshape(-1, width))
    return np.concatenate(blocks), np.array(numbers)


def _is_summary(rows: list[list[str]]) -> bool:
    """Whether the last row is a total or the like, and not just one more of a category."""
    j, label = next(((j, cell) for j, cell in enumerate(rows[-1]) if cell), (0, ""))
    return bool(_SUMMARY.fullmatch(label)) and all(row[j] != label for row in rows[:-1])
