"""Each paper's parameters. The modules here give their citations."""

from owlmodels.published.demography import (
    FOREST_SERVICE,
    FOREST_SERVICE_1986,
    LANDE,
    LANDE_ROUNDED,
    LANDE_STUDY,
    MARCOT,
    MCKELVEY,
    MCKELVEY_STUDY,
)
from owlmodels.published.territories import JUNG, LANDE_SURVEY, lamberson

__all__ = [
    "FOREST_SERVICE",
    "FOREST_SERVICE_1986",
    "JUNG",
    "LANDE",
    "LANDE_ROUNDED",
    "LANDE_STUDY",
    "LANDE_SURVEY",
    "MARCOT",
    "MCKELVEY",
    "MCKELVEY_STUDY",
    "lamberson",
]
