"""Chapter 1: the owl and the argument."""

import math

from owlmodels import published
from owlmodels.course.checks import Answer


def ex_1() -> Answer:
    mistakes = [
        (50 / 4, "Each year's loss comes from a smaller population: use a power."),
        (math.log(0.5) / math.log(0.04), "λ is the share that remains each year."),
    ]
    return Answer(math.log(0.5) / math.log(0.96), 0.06, mistakes)


def ex_2() -> Answer:
    dollars = 1500 * 2264 * 4000
    mistakes = [
        (dollars, "That is in dollars. Divide by a billion."),
        (550 * 2264 * 4000 / 1e9, "That is for 550 pairs."),
    ]
    return Answer(dollars / 1e9, 0.06, mistakes)


def ex_3() -> Answer:
    at_two, at_three = (100 * published.LANDE.survivorship(age) for age in (2, 3))
    each = 17 * published.LANDE.fecundity
    mistakes = [
        (at_two * each, "They must also survive from two to three."),
        (at_three, "That many reach three. How many daughters do they leave?"),
    ]
    return Answer(at_three * each, 0.6, mistakes)
