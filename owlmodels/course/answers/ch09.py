"""Chapter 9: blurred thresholds."""

from dataclasses import replace

import numpy as np

from owlmodels import published, simulate_extinction
from owlmodels.course.checks import Answer

_HIGH = 0.6


def ex_1() -> Answer:
    model = published.lamberson(habitat=0.18)
    young = model.young_per_pair + np.array([0, -_HIGH, _HIGH])
    steady, bad, good = (1 - young / 2 * model.fledgling_survival) ** 10
    mistakes = [
        (
            [steady, steady],
            "All ten pairs share one year: average after taking the power.",
        ),
        (
            [steady, bad],
            "That is the chance in a bad year, and only half the years are bad.",
        ),
    ]
    return Answer([steady, (bad + good) / 2], 0.001, mistakes)


def ex_2() -> Answer:
    variance, error = 0.95 * 0.05, 0.001
    mistakes = [(variance / error, "Square the standard error.")]
    return Answer(variance / error**2, 1, mistakes)


def _lasting(spell: int, runs: int = 10_000) -> float:
    model, rng = published.lamberson(habitat=0.18), np.random.default_rng(0)
    pairs, singles = np.full(runs, 100.0), np.full(runs, 25.0)
    fewest = pairs
    for year in range(250):
        if year % spell == 0:
            young = model.young_per_pair + _HIGH * rng.choice([-1, 1], size=runs)
        pairs, singles = model.step(pairs, singles, young_per_pair=young)
        fewest = np.minimum(fewest, pairs)
    return float((fewest >= 1).mean())


def ex_3() -> Answer:
    mistakes = [(_lasting(1, 2000), "That is the chance with a fresh coin every year.")]
    return Answer(_lasting(5), 0.04, mistakes)


def ex_4() -> Answer:
    def chances(scale: int) -> list[float]:
        model = replace(
            published.lamberson(habitat=0.15),
            total_sites=1000 * scale,
            suitable_sites=150 * scale,
        )
        return [
            float(
                simulate_extinction(
                    model,
                    (100 * scale, 25 * scale),
                    replicates=5000,
                    seed=0,
                    horizon=250,
                    until=lambda pairs, singles: pairs < 1,
                    young_spread=spread,
                    process=process,
                ).survival(250)
            )
            for process, spread in [("branching", 0), ("average", _HIGH)]
        ]

    return Answer(
        chances(8), 0.04, [(chances(1), "Those are the chances on 1,000 sites.")]
    )
