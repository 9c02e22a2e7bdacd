"""The cluster model, against geometry by hand, exact chains and the matrix model."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from owlmodels.maps.clusters import ClusterModel, simulate_clusters

MODEL = ClusterModel(sites=20)


def test_clusters_cover_the_stated_share_of_the_land():
    assert math.pi * MODEL.radius_km**2 == pytest.approx(200)
    assert 200 / MODEL.spacing_km**2 == pytest.approx(0.35)


def test_flights_along_the_axes_and_diagonals():
    diagonal = math.sqrt(2) * MODEL.spacing_km - 2 * MODEL.radius_km
    assert MODEL.flight_km([0, 90, 180, 270]) == pytest.approx([MODEL.gap_km] * 4)
    assert MODEL.flight_km([45, -135]) == pytest.approx([diagonal] * 2)
    assert MODEL.flight_km(25) == math.inf


@pytest.mark.parametrize("sites", [5, 20, 45])
def test_the_chance_of_a_good_bearing_does_not_depend_on_size(sites):
    ratio = math.sqrt(0.35 / math.pi)
    exact = 4 * (math.asin(ratio) + math.asin(ratio / math.sqrt(2))) / math.pi
    safe = ClusterModel(sites=sites, risk_per_km=0)
    assert safe.crossing_success == pytest.approx(exact, abs=0.002)


def test_near_clusters_hide_far_ones():
    packed = ClusterModel(sites=20, cover=0.78, risk_per_km=0)
    assert packed.crossing_success == pytest.approx(1)


def test_crossing_success_matches_birds_flown_in_small_steps():
    angle = np.linspace(0, 2 * np.pi, 719, endpoint=False)[:, None]
    flown = np.arange(0.01, 1.5 * MODEL.spacing_km - MODEL.radius_km, 0.02)
    place = (MODEL.radius_km + flown) * np.exp(1j * angle) / MODEL.spacing_km
    inside = abs(place - place.round()) * MODEL.spacing_km < MODEL.radius_km
    alive = np.exp(-0.0354 * flown[inside.argmax(axis=1)]) * inside.any(axis=1)
    assert MODEL.crossing_success == pytest.approx(alive.mean(), abs=0.003)


def test_search_success_by_hand():
    model = replace(MODEL, site_searches=2)
    assert model.search_success([0, 10]) == pytest.approx([0, 0.75])
    with pytest.raises(ValueError, match="vacancies is 13"):
        model.search_success(13)


def test_holders_never_outnumber_the_suitable_sites():
    runs = simulate_clusters(replace(MODEL, fecundity=5), replicates=3, seed=1)
    assert (runs.females[:, 0] == 12).all()
    assert runs.females.min() >= 0 and runs.females.max() == 12


def test_without_young_the_adults_die_off_geometrically():
    runs = simulate_clusters(replace(MODEL, fecundity=0), years=20, seed=1)
    assert runs.occupancy.mean(axis=0) == pytest.approx(
        0.935 ** np.arange(21), abs=0.015
    )


def test_with_easy_search_growth_is_that_of_the_matrix():
    model = ClusterModel(
        sites=1000, suitable_share=1, site_searches=100, fledgling_survival=0.159
    )
    runs = simulate_clusters(model, years=25, seed=1, start_occupancy=0.1)
    mean = runs.occupancy.mean(axis=0)
    growth = (0.935 + math.sqrt(0.935**2 + 4 * 0.159 * 0.868 * 0.382)) / 2
    assert (mean[25] / mean[5]) ** (1 / 20) == pytest.approx(growth, abs=0.001)


def test_lone_clusters_of_one_site_follow_the_exact_chain():
    model = ClusterModel(sites=1, suitable_share=1, crossings=0, clusters_a_side=30)
    heir = 1 - stats.poisson.pmf(0, 0.382 * 0.6)
    # From and to: adult, subadult.
    chain = np.array([[0.935, 0.065 * heir], [0.868, 0]])
    exact = np.linalg.matrix_power(chain, 15)[0].sum()
    runs = simulate_clusters(model, years=15, seed=1)
    assert runs.occupancy[:, -1].mean() == pytest.approx(exact, abs=0.012)


def test_empty_clusters_are_settled_only_from_next_door_across_the_wrap_too():
    model = ClusterModel(sites=1, suitable_share=1, fecundity=5, adult_survival=1)
    runs = simulate_clusters(
        model, years=1, replicates=300, seed=1, start_occupancy=0.03
    )
    before, after = runs.females[:, 0] > 0, runs.females[:, 1] > 0
    steps = [(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1)]
    wrapped = np.any([np.roll(before, step, axis=(1, 2)) for step in steps], axis=0)
    padded = np.pad(before, [(0, 0), (1, 1), (1, 1)])
    direct = np.any([np.roll(padded, step, axis=(1, 2)) for step in steps], axis=0)
    assert not (after & ~wrapped).any()
    assert (after & ~direct[:, 1:-1, 1:-1]).any()


def test_results_depend_on_the_seed_alone():
    def run(**options):
        return simulate_clusters(MODEL, **options).females

    first = run(seed=1, replicates=60, workers=1)
    assert np.array_equal(first, run(seed=1, replicates=60, workers=2))
    assert np.array_equal(first[:3], run(seed=1, replicates=3))
    assert not np.array_equal(first[:3], run(seed=2, replicates=3))


def test_runs_display_their_final_occupancy():
    runs = simulate_clusters(MODEL, years=0, replicates=1, seed=1)
    assert "| 1 | 0 | 1.000 |  |" in runs._repr_markdown_()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"sites": 2.5}, "sites is 2.5; it must be a whole number from 1 to 1,000"),
        ({"suitable_share": 60}, "write 0.6"),
        ({"suitable_share": 0.01}, "rounds to none of 20 sites"),
        ({"cover": 0.9}, "at most 0.785"),
        ({"cover": 0}, "above 0"),
        ({"risk_per_km": -1}, "risk_per_km is -1"),
        ({"site_searches": 0}, "site_searches is 0"),
    ],
)
def test_bad_models_are_refused(change, message):
    with pytest.raises(ValueError, match=message):
        replace(MODEL, **change)


def test_oversized_requests_are_refused():
    with pytest.raises(ValueError, match="the limit is 50,000,000"):
        simulate_clusters(MODEL, replicates=10**6, seed=1)
