"""Chapter 15: what happened next."""

import numpy as np
from scipy.optimize import bisect

from owlmodels import published
from owlmodels.competition import Competitor
from owlmodels.course.checks import Answer
from owlmodels.published.territories import lamberson


def ex_1() -> Answer:
    declines = np.array([0.02, 0.09])
    left = (1 - declines) ** 26
    mistakes = [
        (1 - left, "Those are the shares lost."),
        (1 - 26 * declines, "Each year's decline applies to what is left: multiply."),
        (np.exp(-26 * declines), "The steps are yearly, so use a power and not exp."),
    ]
    return Answer(left, 0.001, mistakes)


def ex_2() -> Answer:
    survival = published.MCKELVEY.adult_survival
    without, beside = (rate * (rate - survival) for rate in (0.998, 0.879))
    mistakes = [(beside / without, "That is the share that remains.")]
    return Answer(1 - beside / without, 0.001, mistakes)


def ex_3() -> Answer:
    usable = (1 - 0.7872) / 0.38
    mistakes = [
        (usable, "That is the share that must stay open."),
        (0.38 * (1 - usable), "Give it as a share of the suitable sites."),
    ]
    return Answer(1 - usable, 0.006, mistakes)


def ex_4() -> Answer:
    def largest(habitat: float, exclusion: float) -> float:
        def excess(share: float) -> float:
            rival = Competitor(share=share, exclusion=exclusion, extra_mortality=0.12)
            return rival.habitat_threshold(lamberson(habitat=habitat)) - habitat

        return float(bisect(excess, 0, 1, xtol=5e-4))

    right, no_exclusion = (
        [largest(habitat, exclusion) for habitat in (0.20, 0.38, 0.70)]
        for exclusion in (0.5, 0)
    )
    return Answer(right, 0.011, [(no_exclusion, "Include the exclusion as well.")])
