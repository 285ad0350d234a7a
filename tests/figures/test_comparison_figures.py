import numpy as np
import plotly.graph_objects as go

from gspa_core import solve
from gspa_core.figures import support
from gspa_core.figures.convergence import convergence_figure
from gspa_core.figures.step_sizes import step_size_figure
from gspa_core.simulation.curves import by_iteration
from tests.helpers import draw


def named(figure, name):
    return next(trace for trace in go.Figure(figure.to_dict()).data if trace.name == name)


def test_an_exact_fit_stays_on_a_log_axis_and_long_runs_keep_their_end():
    curves = {"sp": by_iteration([1.0, 0.0]), "iht": by_iteration(np.linspace(2, 1, 5000))}
    figure = convergence_figure(curves)
    assert figure.data[0].y[-1] > 0
    assert (len(figure.data[1].x), figure.data[1].x[-1]) == (600, 4999)


def test_support_draws_few_rows_but_counts_every_index():
    A, b, truth = draw(N=10_000, M=200, s=150)
    result = solve(A, b, 150, solver="gspa", record="full", max_iter=30)
    figure = support.support_figure(result, truth)
    cells = np.asarray(figure.data[0].z)
    assert cells.shape == (100, 31)
    assert set(cells[:60, -1]) == {support.TRUE, support.MISSING}
    assert set(cells[60:, -1]) == {support.FALSE}
    assert figure.data[1].y[-1] == np.count_nonzero(truth[result.support])


def test_step_sizes_mark_backtracking_and_one_over_L():
    A, b, _ = draw(s=8)
    result = solve(A, b, 8, solver="gspa")
    figure = step_size_figure(result, 4.0)
    assert list(named(figure, "1/L").y) == [0.25, 0.25]
    assert list(figure.data[3].x) == list(np.flatnonzero(result.trace.backtracks)) != []
