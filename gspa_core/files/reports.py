"""Experiments as rows of a table, and as CSV."""

from gspa_core.experiments.results import Results
from gspa_core.experiments.summaries import samples, varied_settings
from gspa_core.experiments.trials import MEASURES
from gspa_core.files.exports import csv_bytes

ROW_COLUMNS = ("cell", "repetition", "solver", "seed", "N", "M", "s", "noise_std", "recovered")


def summary_rows(results: Results) -> list[dict[str, str]]:
    """One row for each cell and solver, with medians."""
    plan, varied = results.plan, varied_settings(results.plan)
    return [
        {name: str(plan.expanded[cell].settings.get(name, "")) for name in varied}
        | {
            "solver": solver,
            "recovered": f"{len(sample.rows) - sample.failures}/{len(sample.rows)}",
        }
        | {
            f"median {name}": f"{sample.median(name).value:.3g}"
            for name in ("relative_error", "iterations", "seconds")
        }
        for (cell, solver), sample in samples(results).items()
    ]


def rows_csv(results: Results) -> bytes:
    """Every row, with the settings that vary between cells."""
    columns = (*ROW_COLUMNS, *MEASURES, "stop_reason", "error")
    varied = [name for name in varied_settings(results.plan) if name not in columns]
    cells = results.plan.expanded
    rows = (
        [*map(row.get, columns), *map(cells[row["cell"]].settings.get, varied)]
        for row in results.rows
    )
    return csv_bytes([*columns, *varied], rows)
