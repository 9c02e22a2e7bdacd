import numpy as np
import pytest

import owlmodels as owl
from owlmodels import published


def simulate(life=published.LANDE, **environment):
    world = owl.Environment(**environment)
    return owl.simulate_growth(life, world, years=300, replicates=400, seed=1)


def test_landes_rough_world():
    world = owl.Environment(survival_cv=0.1, fecundity_cv=5, correlation=1)
    ratio = owl.tuljapurkar(published.LANDE, world) / published.LANDE.growth_rate
    assert ratio == pytest.approx(0.98206, abs=1e-5)


@pytest.mark.parametrize(
    "life", [published.LANDE, published.MCKELVEY, published.MARCOT]
)
def test_constant_years_give_lambda(life):
    assert simulate(life).growth_rate == pytest.approx(life.growth_rate, rel=1e-12)


def test_small_fluctuations_follow_the_approximation():
    world = {"survival_cv": 0.05, "fecundity_cv": 1}
    runs = simulate(**world)
    expected = owl.tuljapurkar(published.LANDE, owl.Environment(**world))
    assert abs(runs.growth_rate - expected) < 4 * runs.standard_error
    assert published.LANDE.growth_rate - expected > 8 * runs.standard_error


def test_catastrophes_match_their_exact_cost():
    runs = simulate(catastrophe_chance=0.05, catastrophe_loss=0.8)
    exact = published.LANDE.growth_rate * 0.2**0.05
    assert abs(runs.growth_rate - exact) < 4 * runs.standard_error


def test_autocorrelation_reaches_the_yearly_growth():
    yearly = np.diff(simulate(survival_cv=0.005, autocorrelation=0.7).log_size)
    lagged = np.corrcoef(yearly[:, 1:].ravel(), yearly[:, :-1].ravel())[0, 1]
    assert lagged == pytest.approx(0.7, abs=0.03)


def test_impossible_variation_is_refused():
    with pytest.raises(ValueError, match="must be below 0.234"):
        simulate(survival_cv=0.5)
    with pytest.raises(ValueError, match="correlation is 2"):
        owl.Environment(correlation=2)
