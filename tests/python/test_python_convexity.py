import warnings

import pytest

import redline


def test_only_a_nearly_convex_hessian_gets_a_warning():
    with pytest.warns(redline.RedlineWarning, match="not quite positive semidefinite"):
        redline.Solver([0, 0], hessian=[[1, 1.000001], [1.000001, 1]])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        redline.Solver([0, 0, 0], hessian=[[1, 2, 3], [2, 4, 6], [3, 6, 9]])
