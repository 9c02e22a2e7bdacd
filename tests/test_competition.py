import math
from dataclasses import astuple, replace

import pytest

import owlmodels as owl
from owlmodels.published.territories import lamberson

MODEL = lamberson(habitat=0.4)


def test_an_absent_competitor_changes_nothing():
    rival = owl.Competitor(share=0, exclusion=1, extra_mortality=1)
    assert astuple(rival.apply(MODEL)) == pytest.approx(astuple(MODEL))


def test_extra_mortality_is_a_lower_adult_survival():
    harmed = owl.Competitor(share=0.5, extra_mortality=0.1).apply(MODEL)
    adult = 0.94 * 0.95
    assert harmed.pair_survival == pytest.approx(adult**2)
    assert harmed.widowing == pytest.approx(adult * (1 - adult))
    assert harmed.single_survival == pytest.approx(0.71 * 0.95)


def test_exclusion_divides_the_threshold():
    rival = owl.Competitor(share=0.75, exclusion=1)
    assert rival.habitat_threshold(MODEL) == pytest.approx(4 * 0.141525, abs=1e-5)


def test_the_threshold_divides_persistence_from_extinction():
    rival = owl.Competitor(share=0.4, exclusion=0.5, extra_mortality=0.05)
    sites = 1000 * rival.habitat_threshold(MODEL)
    counts = [
        len(rival.apply(replace(MODEL, suitable_sites=sites + gap)).equilibria())
        for gap in (-0.01, 0.01)
    ]
    assert counts == [1, 3]


@pytest.mark.parametrize(
    "effects",
    [
        {"share": 1, "exclusion": 1},
        {"share": 0.9, "exclusion": 1},
        {"share": 1, "extra_mortality": 0.1},
        {"share": 1, "extra_mortality": 1},
    ],
)
def test_no_forest_may_be_enough(effects):
    assert owl.Competitor(**effects).habitat_threshold(MODEL) == math.inf


def test_impossible_competitor():
    with pytest.raises(ValueError, match="extra_mortality is 12.*write 0.12"):
        owl.Competitor(share=0.5, extra_mortality=12)
