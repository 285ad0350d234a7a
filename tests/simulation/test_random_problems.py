from dataclasses import replace

import numpy as np
import pytest

from gspa_core import RandomProblem, solve
from gspa_core.simulation.curves import Curve, average, by_iteration
from gspa_core.simulation.scoring import noise_floor, score


@pytest.mark.parametrize(
    ("matrix", "signal", "entry", "first_value", "measurement"),
    [
        ("gaussian", "gaussian", 0.802627405292, 2.29199944964, -2.42258423614),
        ("rademacher", "equal", 1, 1, -2.92978017937),
        ("dct", "decaying", -1.22474487139, 0.5, -1.17709531788),
        ("correlated", "gaussian", 0.385313133272, 2.29199944964, 0.414654934146),
    ],
)
def test_links_draw_the_same_numbers_in_every_release(
    matrix, signal, entry, first_value, measurement
):
    described = RandomProblem(N=12, M=5, s=3, noise_std=0.1, seed=7, matrix=matrix, signal=signal)
    drawn = described.generate()
    support = np.flatnonzero(drawn.x_true)
    assert list(support) == [3, 6, 7]
    found = (drawn.A[2, 3], drawn.x_true[support[0]], drawn.b[4])
    assert found == pytest.approx((entry, first_value, measurement), rel=1e-10)


def test_noise_and_s_leave_the_rest_alone():
    described = RandomProblem(N=100, M=40, s=5)
    quiet, noisy = described.generate(), replace(described, noise_std=0.1).generate()
    fuller = replace(described, s=6).generate()
    assert (quiet.A == noisy.A).all()
    assert (quiet.x_true == noisy.x_true).all()
    assert np.count_nonzero(fuller.x_true - quiet.x_true) == 1


def test_kinds_are_what_they_say():
    def draw(**kind):
        return RandomProblem(N=400, M=300, s=4, **kind).generate()

    assert set(np.unique(draw(matrix="rademacher").A)) == {-1, 1}
    dct = draw(matrix="dct").A
    np.testing.assert_allclose(dct @ dct.T, 400 * np.eye(300), atol=1e-9)
    A = draw(matrix="correlated", correlation=0.6).A
    assert np.mean(A[:, 1:] * A[:, :-1]) == pytest.approx(0.6, abs=0.02)
    assert set(draw(signal="equal", nonnegative=True).x_true) == {0, 1}
    assert set(np.abs(draw(signal="decaying").x_true)) == {0, 1, 1 / 2, 1 / 3, 1 / 4}


@pytest.mark.parametrize(
    "bad", [{"s": 1001}, {"seed": -1}, {"matrix": "x"}, {"correlation": 1}, {"noise_std": -1}]
)
def test_bad_descriptions_name_the_field(bad):
    with pytest.raises(ValueError, match=f"^{next(iter(bad))} "):
        RandomProblem(**bad)


def test_noise_sets_the_floor_and_the_bar_for_recovery():
    instance = RandomProblem(noise_std=0.1).generate()
    result = solve(instance.A, instance.b, 50, solver="gspa")
    assert result.residual_norm == pytest.approx(noise_floor(0.1, 250, 50), rel=0.15)
    assert score(result.x, instance).recovered
    assert not score(0.9 * result.x, instance).recovered


def test_a_stopped_run_keeps_its_last_value_in_an_average():
    assert list(average([by_iteration([4.0, 2.0]), by_iteration([8.0, 4.0, 0.0])]).y) == [6, 3, 1]
    in_time = [Curve(np.array([0, t]), np.array([2.0, 0.0])) for t in (1.0, 3.0)]
    assert list(average(in_time).y) == [2, 1, 0]
