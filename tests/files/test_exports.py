import io

import numpy as np
import pandas as pd
import pytest
from scipy.io import loadmat

from gspa_core import GSPA, CoSaMP, RandomProblem, solve
from gspa_core.files import exports
from gspa_core.files.snippets import scenario_snippet
from gspa_core.simulation.scenario import Scenario

PROBLEM = RandomProblem(N=80, M=40, s=6, noise_std=0.01, matrix="correlated", correlation=0.3)
SCENARIO = Scenario(problem=PROBLEM, solver_s=7, constraint=True, atol=1e-4)
SOLVERS = [GSPA(beta=0.5, step_rule="fixed"), CoSaMP(refit=True)]
INSTANCE = PROBLEM.generate()
RESULTS = [
    solve(INSTANCE.A, INSTANCE.b, 7, solver=solver, record="full", **SCENARIO.options)
    for solver in SOLVERS
]


def test_the_snippet_prints_the_same_numbers(capsys):
    exec(scenario_snippet(SCENARIO, SOLVERS), {})
    for line, result in zip(capsys.readouterr().out.splitlines(), RESULTS, strict=True):
        assert line.split()[:3] == [
            result.solver,
            str(result.iterations),
            str(result.residual_norm),
        ]


def test_traces_read_back():
    table = pd.read_csv(io.BytesIO(exports.traces_csv(RESULTS, INSTANCE.x_true)))
    rows = table[table.solver == "gspa"]
    np.testing.assert_allclose(rows.residual_norm, RESULTS[0].trace.residual_norm)
    assert rows.error.iloc[-1] == pytest.approx(np.linalg.norm(RESULTS[0].x - INSTANCE.x_true))
    assert rows.support.iloc[-1].split() == list(map(str, RESULTS[0].support))


@pytest.mark.parametrize(
    ("write", "read"), [(exports.npz_bytes, np.load), (exports.mat_bytes, loadmat)]
)
def test_arrays_read_back(write, read):
    arrays = read(io.BytesIO(write(exports.problem_arrays(INSTANCE, 7, RESULTS))))
    assert (arrays["A"] == INSTANCE.A).all()
    assert (arrays["x_cosamp"].ravel() == RESULTS[1].x).all()


def test_text_never_becomes_a_formula():
    written = exports.csv_bytes(["=a"], [["@b"], [" +c"], [-1.5]]).decode("utf-8-sig")
    assert written.split("\r\n") == ["'=a", "'@b", "' +c", "-1.5", ""]
