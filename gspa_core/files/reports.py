"""Experiments as CSV."""

from gspa_core.experiments.results import Results
from gspa_core.experiments.summaries import varied_settings
from gspa_core.experiments.tables import ROW_COLUMNS
from gspa_core.files.exports import csv_bytes


def rows_csv(results: Results) -> bytes:
    """Every row, with the settings that vary between cells."""
    varied = [name for name in varied_settings(results.plan) if name not in ROW_COLUMNS]
    cells = results.plan.expanded
    rows = (
        [*map(row.get, ROW_COLUMNS), *map(cells[row["cell"]].settings.get, varied)]
        for row in results.rows
    )
    return csv_bytes([*ROW_COLUMNS, *varied], rows)
