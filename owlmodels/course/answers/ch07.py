"""Chapter 7: two sexes and the Allee effect."""

from dataclasses import replace

import numpy as np
import sympy

from owlmodels.course.checks import Answer
from owlmodels.published.territories import JUNG, lamberson


def ex_1() -> Answer:
    slips = [
        (
            replace(JUNG, count_both_sexes=False),
            "Jung's mate search counts 2X singles.",
        ),
        (replace(JUNG, young_per_pair=2 * JUNG.young_per_pair), "Only half are sons."),
        (replace(JUNG, widowing=0), "Widowers become singles too."),
    ]
    mistakes = [(model.step(10, 5), pointer) for model, pointer in slips]
    return Answer(JUNG.step(10, 5), 0.011, mistakes)


def ex_2() -> Answer:
    pairs, singles = sympy.symbols("s_P s_X")
    mistakes = [
        ([singles, pairs], "Give the pairs' eigenvalue first."),
        (
            [JUNG.pair_survival, JUNG.single_survival],
            "Those are the right values. Give them as symbols.",
        ),
    ]
    return Answer([pairs, singles], mistakes=mistakes)


def ex_3() -> Answer:
    top = JUNG.equilibria()[-1]
    matrix = JUNG.jacobian(top.pairs, top.singles)
    matrix[1, 1] += (1 - JUNG.single_survival) * (1 - JUNG.mating_success(top.singles))
    mistakes = [
        (top.eigenvalues[0], "That is the eigenvalue without the slip."),
        (matrix[1, 1], "That is the entry. Now find the matrix's eigenvalues."),
    ]
    return Answer(np.linalg.eigvals(matrix).real.max(), 0.001, mistakes)


def ex_4() -> Answer:
    models = [JUNG, replace(JUNG, suitable_sites=320)]
    edges = [model.basin_boundary(0) for model in models]
    saddles = [model.equilibria()[1].pairs for model in models]
    mistakes = [
        (np.floor(edges), "Those are the largest releases that fail."),
        (
            np.ceil(saddles),
            "The saddle has singles as well, and your release has none.",
        ),
    ]
    return Answer(np.ceil(edges), mistakes=mistakes)


def ex_5() -> Answer:
    _, saddle, top = replace(JUNG, suitable_sites=1600, total_sites=10_000).equilibria()
    mistakes = [
        (top.pairs, "That is the stable equilibrium. The saddle is the middle one."),
        (JUNG.equilibria()[1].pairs, "Scale both total_sites and suitable_sites."),
    ]
    return Answer(saddle.pairs, 0.6, mistakes)


def ex_6() -> Answer:
    top = lamberson(habitat=0.6, site_searches=40).equilibria()[-1]
    low, high = sorted(value.real for value in top.eigenvalues)
    mistakes = [(high, "That is the other eigenvalue."), (-low, "Keep its sign.")]
    return Answer(low, 0.006, mistakes)
