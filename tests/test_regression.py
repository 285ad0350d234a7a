import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import (
    check_dataframe_column_names_consistency,
    parametrize_with_checks,
)

from gspa_core.model_selection import cross_validate, s_for_noise, solve_path
from gspa_core.regression import SparseRegressor
from tests.helpers import draw, matrix_free


@parametrize_with_checks([SparseRegressor()])
def test_estimator_checks(estimator, check):
    check(estimator)


def test_feature_names_pipelines_and_grid_search():
    check_dataframe_column_names_consistency("SparseRegressor", SparseRegressor())
    A, b, x = draw(N=12, M=60, s=3, signal="equal", noise_std=0.1)
    X = pd.DataFrame(A).add_prefix("f")
    pipeline = make_pipeline(StandardScaler().set_output(transform="pandas"), SparseRegressor())
    search = GridSearchCV(pipeline, {"sparseregressor__s": [1, 2, 3]}, cv=3).fit(X, b + 5)
    model = search.best_estimator_[-1]
    assert list(model.feature_names_in_[model.support_]) == list(X.columns[x != 0])
    assert search.score(X, b + 5) > 0.99


@pytest.mark.parametrize("noise_std", [0, 0.1])
@pytest.mark.parametrize("storage", [np.asarray, sparse.csr_array])
def test_both_rules_find_s_when_N_is_far_above_M(noise_std, storage):
    A, b, _ = draw(N=400, M=60, s=4, signal="equal", noise_std=noise_std)
    assert cross_validate(storage(A), b, range(1, 9), solver="omp").chosen_s == 4
    assert s_for_noise(solve_path(storage(A), b, range(1, 9), solver="omp"), noise_std, 60) == 4


def test_cross_validation_says_what_it_cannot_take():
    A, b, _ = draw()
    with pytest.raises(ValueError, match="no LinearOperator"):
        cross_validate(matrix_free(A), b, [1])
    with pytest.raises(ValueError, match="needs that many rows"):
        cross_validate(A[:3], b[:3], [1])
