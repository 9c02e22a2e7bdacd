"""Chapter 3: characteristic polynomials."""

import sympy

from owlmodels import published
from owlmodels.course.checks import Answer
from owlmodels.demography import symbolic
from owlmodels.demography.symbolic import f, f_Y, s_A, s_J, s_S, z

_THREE = symbolic.characteristic_polynomial(symbolic.three_stage_matrix())


def ex_1() -> Answer:
    right = sympy.cancel(_THREE / z)
    mistakes = [
        (right + 2 * s_J * s_S * f, "Check the sign of the second product."),
        (_THREE, "A matrix with two rows gives a quadratic."),
    ]
    return Answer(right, mistakes=mistakes)


def ex_2() -> Answer:
    at_one = symbolic.characteristic_polynomial(symbolic.four_stage_matrix()).subs(z, 1)
    printed = s_A + s_J * s_S * f - s_J * s_S * s_A * (f - f_Y)
    mistakes = [
        (at_one, "That is the cubic at z = 1. Rearrange so that 1 stands alone."),
        (printed, "That comes from the printed cubic."),
    ]
    return Answer(1 - at_one, mistakes=mistakes)


def ex_3() -> Answer:
    matrix = sympy.Matrix([[0, 0, f], [s_J, 0, 0], [0, s_S, s_A]])
    right = symbolic.characteristic_polynomial(matrix)
    mistakes = [
        (-right, "Take the determinant of zI - L, not of L - zI."),
        (_THREE, "That is our matrix. The textbook's top row is [0, 0, f]."),
    ]
    return Answer(right, mistakes=mistakes)


def ex_4() -> Answer:
    life = published.LANDE_ROUNDED
    rates = {
        s_J: life.juvenile_survival,
        s_S: life.subadult_survival,
        s_A: life.adult_survival,
        f: life.fecundity,
    }

    def root(new_term: sympy.Expr) -> float:
        total = (new_term + symbolic.euler_lotka(2)).subs(rates)
        return float(sympy.nsolve(total - 1, z, (0.95, 2), solver="bisect"))

    mistakes = [
        (life.growth_rate, "That is λ without the one-year-olds' term."),
        (root(f / z), "A fledgling must survive a year before she can breed."),
    ]
    return Answer(root(s_J * f / z), 1e-4, mistakes)
