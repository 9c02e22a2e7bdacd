"""The rows of the reproduction ledger, one module for each part of a paper."""

from ledger_rows import (
    biles_noon,
    jung_deterministic,
    jung_stochastic,
    lamberson_deterministic,
    lamberson_stochastic,
    lande_demography,
    lande_territories,
    mckelvey_clusters,
    mckelvey_demography,
    mckelvey_landscape,
)

PAPERS = {
    "Biles and Noon": [biles_noon],
    "Lande": [lande_demography, lande_territories],
    "Lamberson et al.": [lamberson_deterministic, lamberson_stochastic],
    "Jung": [jung_deterministic, jung_stochastic],
    "McKelvey et al.": [mckelvey_demography, mckelvey_clusters, mckelvey_landscape],
}
