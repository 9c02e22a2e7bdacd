import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from owlmodels import StageMatrix, UndefinedError

OWL = [[0, 0, 0.33], [0.18, 0, 0], [0, 0.71, 0.94]]


def owl_with(row, column, value):
    rows = [list(each) for each in OWL]
    rows[row][column] = value
    return rows


def test_published_matrices_agree_with_high_precision_values(shared_data):
    cases = json.loads((shared_data / "published-matrices.json").read_text())
    assert len(cases) > 10
    for case in cases:
        matrix = StageMatrix(case["matrix"], case["stages"], case["fertility"])
        for key, expected in case["expected"].items():
            name = "growth_rate" if key == "lambda" else key
            if expected is None:
                with pytest.raises(UndefinedError):
                    getattr(matrix, name)
            else:
                wanted = np.array(expected, dtype=float)
                np.testing.assert_allclose(
                    getattr(matrix, name), wanted, rtol=1e-8, atol=1e-14, err_msg=name
                )


def test_textbook_owl():
    matrix = StageMatrix(OWL)
    assert matrix.growth_rate == pytest.approx(0.983593, abs=1e-6)
    assert matrix.stable_stage == pytest.approx(
        [0.240178, 0.043953, 0.715869], abs=1e-6
    )
    assert matrix.project([0, 100, 0], 2)[-1] == pytest.approx([23.43, 0, 66.74])


def test_periodic_matrix_has_a_real_growth_rate_and_no_damping():
    matrix = StageMatrix([[0, 0, 6], [0.5, 0, 0], [0, 0.5, 0]])
    assert matrix.growth_rate == pytest.approx(1.5 ** (1 / 3))
    assert matrix.elasticity[matrix.rows > 0] == pytest.approx([1 / 3] * 3)
    assert matrix.damping_ratio == pytest.approx(1)


@pytest.mark.parametrize("nudge", [0, 1e-12, -1e-9, 1e-6])
def test_generation_time_passes_smoothly_through_a_steady_population(nudge):
    matrix = StageMatrix([[0, 0, 0.4 + nudge], [0.25, 0, 0], [0, 0.8, 0.92]])
    assert matrix.generation_time == pytest.approx(14.5, abs=1e-4)


def test_a_breeding_stage_that_never_dies():
    matrix = StageMatrix([[0, 0.5], [0.3, 1]])
    assert matrix.growth_rate == pytest.approx(1.132456, abs=1e-6)
    assert matrix.net_reproductive_rate == math.inf
    with pytest.raises(UndefinedError, match="never dies"):
        _ = matrix.generation_time


def test_a_sterile_stage_that_never_dies_leaves_r0_finite():
    matrix = StageMatrix([[0, 1.5, 0], [0.4, 0, 0], [0, 0.5, 1]])
    assert matrix.net_reproductive_rate == pytest.approx(0.6)
    with pytest.raises(UndefinedError, match="never breeds"):
        _ = matrix.generation_time


def test_births_outside_the_top_row():
    births = [[0, 0, 0.3], [0, 0, 0.05], [0, 0, 0]]
    matrix = StageMatrix([[0, 0, 0.3], [0.2, 0, 0.05], [0, 0.7, 0.9]], fertility=births)
    assert matrix.net_reproductive_rate == pytest.approx(0.77)


def test_no_route_to_breeding():
    matrix = StageMatrix(owl_with(2, 1, 0))
    assert (matrix.growth_rate, matrix.net_reproductive_rate) == (0.94, 0)
    assert list(matrix.reproductive_value) == [0, 0, 1]
    with pytest.raises(UndefinedError, match="no newborn ever breeds"):
        _ = matrix.generation_time


def test_a_population_that_empties():
    matrix = StageMatrix([[0, 0, 0], [0.5, 0, 0], [0, 0.4, 0]])
    assert matrix.growth_rate == 0
    with pytest.raises(UndefinedError, match="no stable stage"):
        _ = matrix.stable_stage


def test_equal_unconnected_patches_have_no_one_stable_stage():
    births = np.kron(np.eye(2), StageMatrix(OWL).fertility)
    matrix = StageMatrix(np.kron(np.eye(2), OWL), fertility=births)
    assert matrix.growth_rate == pytest.approx(0.983593, abs=1e-6)
    with pytest.raises(UndefinedError, match="not unique"):
        _ = matrix.stable_stage


def test_a_stage_that_feeds_an_equal_one():
    matrix = StageMatrix([[0.5, 0], [0.2, 0.5]])
    assert list(matrix.stable_stage) == [0, 1]
    with pytest.raises(UndefinedError, match="repeated"):
        _ = matrix.sensitivity


@pytest.mark.parametrize("bad", [-0.1, math.nan, math.inf, None, "x"])
def test_a_bad_entry_is_refused_by_row_and_column(bad):
    with pytest.raises(ValueError, match="row 3, column 2"):
        StageMatrix(owl_with(2, 1, bad))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((owl_with(2, 2, 94),), "write 0.94"),
        (([[0, 1], [0.5]],), "row 2 .* ends at column 1"),
        (([],), "number of rows"),
        ((0.5,), "list of rows"),
        ((OWL, ["a", "a", "b"]), "3 different names"),
        ((OWL, None, [[1]]), "must match"),
        ((OWL, None, np.ones((3, 3))), "cannot exceed"),
    ],
)
def test_other_bad_input(arguments, message):
    with pytest.raises(ValueError, match=message):
        StageMatrix(*arguments)


def test_too_much_survival_earns_a_warning():
    with pytest.warns(UserWarning, match="subadult survival sums to 1.11"):
        StageMatrix(owl_with(1, 1, 0.4), ["juvenile", "subadult", "adult"])


def test_census_timing_leaves_the_growth_rate_alone():
    for rows in (
        [[0, 0.21, 0.27], [0.2, 0, 0], [0, 0.7, 0.9]],
        [[0, 0.06], [0.7, 0.9]],
    ):
        assert StageMatrix(rows).growth_rate == pytest.approx(0.944469, abs=1e-6)


def test_results_cannot_go_stale():
    rows = np.array(OWL)
    matrix = StageMatrix(rows)
    rows[2, 2] = 0
    assert matrix.rows[2, 2] == 0.94
    with pytest.raises(ValueError, match="read-only"):
        matrix.stable_stage[0] = 1


@given(arrays(float, (4, 4), elements=st.floats(0.01, 0.3)))
def test_invariants(rows):
    matrix = StageMatrix(rows)
    rate, v, w = matrix.growth_rate, matrix.reproductive_value, matrix.stable_stage
    assert rows @ w == pytest.approx(rate * w)
    assert v @ rows == pytest.approx(rate * v)
    assert matrix.elasticity.sum() == pytest.approx(1)
    assert (rate - 1) * (matrix.net_reproductive_rate - 1) >= -1e-12
