"""Part I, at a distance: birth and death rates, and the growth rate that they imply."""

from owlmodels.demography.bad_years import (
    Environment,
    GrowthRuns,
    simulate_growth,
    tuljapurkar,
)
from owlmodels.demography.life_history import LifeHistory, four_stage, three_stage
from owlmodels.demography.matrix_files import read_matrix
from owlmodels.demography.stage_matrix import StageMatrix, UndefinedError
from owlmodels.demography.uncertainty import (
    Estimate,
    FieldStudy,
    GrowthError,
    bootstrap,
    delta_method,
    power,
)

__all__ = [
    "Environment",
    "Estimate",
    "FieldStudy",
    "GrowthError",
    "GrowthRuns",
    "LifeHistory",
    "StageMatrix",
    "UndefinedError",
    "bootstrap",
    "delta_method",
    "four_stage",
    "power",
    "read_matrix",
    "simulate_growth",
    "three_stage",
    "tuljapurkar",
]
