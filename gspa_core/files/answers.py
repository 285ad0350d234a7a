"""Answers to a user's own problem, by column name."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from gspa_core.files.exports import csv_bytes
from gspa_core.files.reading import Dataset
from gspa_core.files.reading.model import quoted, some_of
from gspa_core.matrix import as_matrix
from gspa_core.optimality.regularity import closest_columns
from gspa_core.result import Alternative, Result

TOO_ALIKE = 0.98  # |cosine|
MOST_COMPARED = 50


def require_real_data(data: Dataset) -> None:
    """Records, charts and exports hold real coefficients only."""
    if np.iscomplexobj(data.A) or np.iscomplexobj(data.B):
        raise ValueError(
            "The data is complex, and answers can be shown only for real data. In Python, "
            "read_problem and solve take it."
        )


def look_alike_warning(data: Dataset, result: Result, intercept: bool) -> str | None:
    """A warning if a chosen column has a near twin, so that noise could swap the two."""
    A = as_matrix(data.A).centred() if intercept else as_matrix(data.A)
    chosen = result.support[:: result.support.size // MOST_COMPARED + 1]
    twins, cosines = closest_columns(A, chosen)
    pairs = {
        frozenset((chosen[k], twins[k])): f"{quoted(data.names[chosen[k]])} and "
        f"{quoted(data.names[twins[k]])} ({cosines[k]:.4f})"
        for k in np.argsort(-cosines)
        if cosines[k] >= TOO_ALIKE
    }
    if not pairs:
        return None
    return (
        "Some chosen columns are nearly parallel to others, so trust the fit more than the choice "
        f"of columns. Correlations: {some_of(list(pairs.values()), 4)}."
    )


def answer_record(
    data: Dataset, target: str, s: int, result: Result, notices: Sequence[str]
) -> dict[str, Any]:
    """Plain data, as `gspa-explorer solve --json` prints it."""

    def fit(answer: Result | Alternative, values: Any) -> dict[str, Any]:
        return {
            "support": answer.support.tolist(),
            "names": [data.names[j] for j in answer.support],
            "coefficients": values.tolist(),
            "intercept": answer.intercept,
            "residual_norm": answer.residual_norm,
        }

    return {
        "target": target,
        "solver": result.solver,
        "s": s,
        **fit(result, result.x[result.support]),
        "stop_reason": str(result.stop_reason),
        "iterations": result.iterations,
        "alternatives": [fit(each, each.values) for each in result.alternatives],
        "notices": [*notices, *result.notices],
    }


def coefficients_csv(records: Iterable[Mapping[str, Any]]) -> bytes:
    """A row for each nonzero coefficient of each `answer_record`, and one for its intercept."""
    rows = []
    for record in records:
        terms = list(zip(record["support"], record["names"], record["coefficients"], strict=True))
        if record["intercept"] or not terms:
            terms.append((None, "(intercept)", record["intercept"]))
        ending = record["residual_norm"], record["stop_reason"]
        rows += [(record["target"], record["solver"], *term, *ending) for term in terms]
    header = ("target", "solver", "index", "name", "coefficient", "residual_norm", "stop_reason")
    return csv_bytes(header, rows)


def fitted_csv(data: Dataset, target: int, result: Result) -> bytes:
    measured, fitted = data.B[:, target], data.A @ result.x + result.intercept
    columns = (data.rows, measured, fitted, measured - fitted)
    return csv_bytes(
        ("row", "measured", "fitted", "residual"), zip(*(c.tolist() for c in columns), strict=True)
    )
