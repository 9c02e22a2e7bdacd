"""Chapter 2: three stages, one matrix."""

import numpy as np

from owlmodels import published, three_stage
from owlmodels.course.checks import Answer

_LIFE = published.LANDE_ROUNDED
_MATRIX = three_stage(_LIFE)


def ex_1() -> Answer:
    start = np.array([20, 10, 100])
    right = _MATRIX.rows @ start
    early = [_LIFE.fecundity * start[2], *right[1:]]
    adults_only = [_MATRIX.rows[0, 2] * start[2], *right[1:]]
    mistakes = [
        (early, "The mothers are next year's adults, not this year's."),
        (adults_only, "Surviving subadults breed too, as two-year-olds."),
        (start @ _MATRIX.rows, "Columns are origins, and rows are destinations."),
    ]
    return Answer(right, within=0.06, mistakes=mistakes)


def ex_2a() -> Answer:
    per_daughter = (1 - _LIFE.adult_survival) / _LIFE.fecundity
    mistakes = [(per_daughter, "A daughter must survive her subadult year as well.")]
    return Answer(per_daughter / _LIFE.subadult_survival, 0.001, mistakes)


def ex_2b() -> Answer:
    recruits = _LIFE.survivorship(2) * _LIFE.fecundity
    mistakes = [(recruits, "That is the death rate that the adults can afford.")]
    return Answer(1 - recruits, 0.001, mistakes)


def ex_3() -> Answer:
    _, subadults, adults = three_stage(published.MCKELVEY).stable_stage
    right = adults / (subadults + adults)
    mistakes = [
        (adults, "That is the share after breeding, when the fledglings are counted."),
        (1 - right, "That is the share of the younger stage."),
    ]
    return Answer(right, 0.001, mistakes)


def ex_4() -> Answer:
    worth = _MATRIX.reproductive_value[2]
    mistakes = [
        (worth, "That compares one adult with one juvenile."),
        (8 / worth, "That is the juveniles' population over the adults'."),
    ]
    return Answer(worth / 8, 0.01, mistakes)
