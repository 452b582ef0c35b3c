"""The Newton step of a complementarity system, against a direct solve."""

import numpy as np
import pytest
import scipy.sparse

from formulations.complementarity.newton import Tangent


@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.csr_array])
@pytest.mark.parametrize("strength", [0.0, 0.2, 0.7, 0.999])
def test_the_step_solves_the_linear_system_however_slowly_its_series_falls(form, strength):
    rng = np.random.default_rng(0)
    matrix, residual, free = rng.dirichlet(np.ones(40), 40).T, rng.normal(size=40), np.arange(40) > 0
    rows, columns = np.full(40, -strength), np.arange(40) != 7
    tangent = Tangent(form(matrix), lambda point: (point, rows, columns))
    step = tangent(tangent.target(np.zeros(40)), residual, free)
    exact = np.linalg.solve(np.eye(40) - (rows * free)[:, None] * matrix * columns, residual)
    assert step == pytest.approx(exact, abs=1e-8)
