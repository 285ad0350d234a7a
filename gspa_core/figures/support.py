"""Which indices are in the support at which iteration."""

from collections.abc import Sequence

import numpy as np

from gspa_core.basics.arrays import Indices, Vector
from gspa_core.figures import style
from gspa_core.figures.convergence import thinned
from gspa_core.figures.style import Figure, Spec
from gspa_core.result import Result
from gspa_core.simulation.scoring import significant, significant_support

MOST_TRUE_ROWS, MOST_OTHER_ROWS, MOST_ITERATIONS = 60, 40, 160
MOST_NAMED_ROWS = 20
MISSING, TRUE, FALSE = 1, 2, 3  # and 0 for out
_COLOURS = (style.CLEAR, style.translucent(style.MISSING, 0.5), style.TRUE, style.FALSE)


def support_figure(
    result: Result, x_true: Vector | None = None, names: Sequence[str] | None = None
) -> Figure:
    """A row for each index that matters and a column for each iteration.

    With `x_true`, a strip on top counts all true and false entries, drawn as rows or not.
    """
    iterations = thinned(len(result.trace.steps), MOST_ITERATIONS)
    steps = [result.trace.steps[k] for k in iterations]
    inside = np.zeros((result.x.size, len(steps)), dtype=bool)
    for column, step in enumerate(steps):
        # Users' columns come in any units, so only a known signal has negligible entries.
        held = step.support if x_true is None else significant(step.support, step.values)
        inside[held, column] = True
    edges = np.append(iterations - 0.5, iterations[-1] + 0.5)
    x_axis = style.iteration_axis(int(iterations[-1]), range=[-0.5, edges[-1]], showgrid=False)
    title = style.label(result.solver)
    if x_true is None:
        rows = _longest_held(inside, np.flatnonzero(inside.any(axis=1)), MOST_NAMED_ROWS)
        labels = [style.as_text(names[row] if names else row, 22) for row in rows]
        ticks: Spec = {"tickvals": list(range(rows.size)), "ticktext": labels}
        y_axis = style.axis("column", autorange="reversed", showgrid=False, **ticks)
        grid = _grid(inside[rows] * TRUE, edges, rows)
        return style.figure(
            [grid], x_axis, y_axis, title=title, height=max(240, 110 + 17 * rows.size)
        )

    true = significant_support(x_true)
    true = true[np.argsort(-np.abs(x_true[true]), kind="stable")]
    false = np.flatnonzero(inside.any(axis=1) & (x_true == 0))
    true_rows = _representative(true, ~inside[true, -1])
    false_rows = _longest_held(inside, false, MOST_OTHER_ROWS)
    cells = np.vstack([np.where(inside[true_rows], TRUE, MISSING), inside[false_rows] * FALSE])
    found = inside[true].sum(axis=0)
    counts = [
        ("true, found", found, style.TRUE, "solid"),
        ("true, still missing", true.size - found, style.MISSING, "solid"),
        ("false", inside[false].sum(axis=0), style.FALSE, "dot"),
    ]
    traces = [_grid(cells, edges, np.concatenate([true_rows, false_rows]))]
    for name, count, colour, dash in counts:
        look = {"color": colour, "width": 2.5, "dash": dash, "shape": "hvh"}
        traces.append(style.line(iterations, count, name, look, yaxis="y2"))
    groups = [(true_rows.size / 2, _share("true", true_rows, true))]
    if false.size:
        groups.append((true_rows.size + false_rows.size / 2, _share("false", false_rows, false)))
    ticks = {"tickvals": [at - 0.5 for at, _ in groups], "ticktext": [text for _, text in groups]}
    y_axis = style.axis("indices", autorange="reversed", domain=[0, 0.78], showgrid=False, **ticks)
    strip = style.axis("count", domain=[0.83, 1], rangemode="tozero", nticks=3)
    return style.figure(traces, x_axis, y_axis, title=title, height=390, yaxis2=strip)


def _representative(true: Indices, missing: np.ndarray) -> Indices:
    """True indices spread evenly over their sizes, with room kept for those never found."""
    lost, found = np.flatnonzero(missing), np.flatnonzero(~missing)
    lost = _evenly(lost, max(MOST_TRUE_ROWS // 2, MOST_TRUE_ROWS - found.size))
    rows: Indices = true[np.union1d(lost, _evenly(found, MOST_TRUE_ROWS - lost.size))]
    return rows


def _evenly(indices: Indices, most: int) -> Indices:
    if indices.size <= most:
        return indices
    return indices[np.linspace(0, indices.size - 1, most, dtype=np.intp)]


def _longest_held(inside: np.ndarray, candidates: Indices, most: int) -> Indices:
    """Those in the final support first, then by how long they stayed."""
    held = inside[candidates]
    return candidates[np.lexsort((-held.sum(axis=1), ~held[:, -1]))[:most]]


def _share(kind: str, shown: Indices, everything: Indices) -> str:
    count = f"{shown.size} of " if shown.size < everything.size else ""
    return f"{count}{everything.size}<br>{kind}"


def _grid(cells: np.ndarray, edges: Vector, rows: Indices) -> Spec:
    scale = [[(k + side) / 4, colour] for k, colour in enumerate(_COLOURS) for side in (0, 1)]
    return {
        "type": "heatmap",
        "z": cells.astype(np.int8),
        "x": edges,
        "customdata": np.repeat(rows[:, None], cells.shape[1], axis=1).astype(np.int32),
        "zmin": -0.5,
        "zmax": 3.5,
        "colorscale": scale,
        "showscale": False,
        "ygap": 1 if rows.size <= 50 else 0,
        "hovertemplate": "index %{customdata}, iteration %{x:.0f}<extra></extra>",
    }
