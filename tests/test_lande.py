import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import owlmodels as owl


def test_landes_estimates():
    k = owl.demographic_potential(habitat=0.38, occupancy=[0.44, 0.60, 0.25])
    assert k == pytest.approx([0.7872, 0.848, 0.715])


def test_error_matches_simulated_surveys():
    found = np.random.default_rng(1).binomial(138, 0.44, 20_000) / 138
    spread = owl.demographic_potential(habitat=0.38, occupancy=found).std()
    error = owl.potential_error(habitat=0.38, occupancy=0.44, surveys=138)
    assert error == pytest.approx(spread, rel=0.02)


def test_occupancy_at_the_edges():
    p = owl.equilibrium_occupancy(habitat=[0, 0.1, 0.25, 0.5, 1], potential=0.75)
    assert p.tolist() == [0, 0, 0, 0.5, 0.75]
    assert owl.equilibrium_occupancy(habitat=0, potential=1) == 0


@given(st.floats(0.01, 1), st.floats(0.01, 1))
def test_potential_and_occupancy_undo_each_other(h, p):
    k = owl.demographic_potential(habitat=h, occupancy=p)
    assert owl.equilibrium_occupancy(habitat=h, potential=k) == pytest.approx(p)


@given(st.floats(1.2, 4), st.floats(3, 50), st.floats(0, 0.2), st.floats(0.5, 1))
def test_each_female_replaces_herself(daughters, m, heirs, h):
    k = owl.potential_from_search(
        lifetime_daughters=daughters, site_searches=m, inheritance=heirs
    )
    p = owl.equilibrium_occupancy(habitat=h, potential=k)
    assert (1 - (1 - heirs) * (p * h + 1 - h) ** m) * daughters == pytest.approx(1)


@pytest.mark.parametrize(
    ("daughters", "heirs", "k"), [(0, 0, 0), (0.9, 1, 0), (2, 0.6, 1), (2, 1, 1)]
)
def test_potential_stays_a_share(daughters, heirs, k):
    assert k == owl.potential_from_search(
        lifetime_daughters=daughters, site_searches=5, inheritance=heirs
    )


@pytest.mark.parametrize(
    ("habitat", "occupancy", "message"),
    [
        (38, 0.44, "write 0.38"),
        (0.38, math.nan, "occupancy is nan"),
        (0.38, 0, "without owls"),
        (0, 0.44, "habitat is 0"),
    ],
)
def test_impossible_surveys(habitat, occupancy, message):
    with pytest.raises(ValueError, match=message):
        owl.demographic_potential(habitat=habitat, occupancy=occupancy)
