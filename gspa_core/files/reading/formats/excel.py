"""Excel workbooks. Each sheet is a variable."""

import io
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import Any

import openpyxl

from gspa_core.files.reading.layout import SAMPLE_ROWS, table_from_rows
from gspa_core.files.reading.model import Choices, Row, SizeLimits, Table, Variable
from gspa_core.files.reading.numbers import is_number


class _Fraction(str):
    """The text of a cell that the sheet holds as a number with a fractional part."""


def _text(value: object) -> str:
    return (
        _Fraction(value)
        if isinstance(value, float)
        else ""
        if value is None
        else str(value).strip()
    )


def sheet_variables(content: bytes, limits: SizeLimits) -> dict[str, Variable]:
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    found = {}
    for sheet in book.worksheets:
        top = islice(_rows(sheet, limits), SAMPLE_ROWS)
        if first := next(top, None):
            has_numbers = any(any(map(is_number, cells)) for _, cells in chain([first], top))
            found[sheet.title] = Variable(None, partial(_read, sheet, limits), has_numbers)
    return found


def _read(sheet: Any, limits: SizeLimits, choices: Choices) -> Table:
    rows = list(_rows(sheet, limits))
    width = max(len(cells) for _, cells in rows)
    limits.require_cells(len(rows) * width)
    padded = [(number, cells + [""] * (width - len(cells))) for number, cells in rows]
    if any(isinstance(cell, _Fraction) for _, cells in rows for cell in cells):
        choices = replace(choices, decimal=".")  # as true numbers were written out above
    return table_from_rows(padded, choices)


def _rows(sheet: Any, limits: SizeLimits) -> Iterator[Row]:
    sheet.reset_dimensions()  # the size that a sheet declares is often wrong
    cells = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        limits.require_cells(cells := cells + len(values) + 1)
        limits.require_shape((number,), 0)
        if any(value is not None for value in values):
            yield number, list(map(_text, values))
