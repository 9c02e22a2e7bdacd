"""One run of the cluster model, compiled. The rules are set out in ``clusters``."""

import numpy as np
from numba import njit
from numpy.typing import NDArray


@njit(cache=True, nogil=True)
def history(
    rng: np.random.Generator,
    years: int,
    start_occupancy: float,
    dispersers_per_adult: float,
    subadult_survival: float,
    adult_survival: float,
    crossings: int,
    success: NDArray[np.float64],
    arrival: NDArray[np.float64],
    neighbours: NDArray[np.int64],
) -> NDArray[np.int16]:
    """Holders of sites, shape (years + 1, clusters).

    ``success[v]`` is the chance of settling among ``v`` vacancies, and ``arrival`` the
    cumulative chance of reaching each of a cluster's ``neighbours`` alive.
    """
    clusters, suitable = len(neighbours), len(success) - 1
    held = np.zeros((years + 1, clusters), np.int16)
    adults = np.zeros(clusters, np.int64)
    subadults = np.zeros(clusters, np.int64)
    searching = np.zeros(clusters, np.int64)
    for here in range(clusters):
        adults[here] = _survivors(rng, suitable, start_occupancy)
        held[0, here] = adults[here]

    for year in range(1, years + 1):
        for here in range(clusters):
            searching[here] = rng.poisson(dispersers_per_adult * adults[here])
            adults[here] = _survivors(rng, adults[here], adult_survival)
            adults[here] += _survivors(rng, subadults[here], subadult_survival)
            subadults[here] = 0
        # All the young search at home before any immigrant arrives.
        for _ in range(crossings + 1):
            arriving = np.zeros(clusters, np.int64)
            for here in range(clusters):
                for _ in range(searching[here]):
                    if (
                        rng.random()
                        < success[suitable - adults[here] - subadults[here]]
                    ):
                        subadults[here] += 1
                        continue
                    fate = rng.random()
                    for way in range(len(arrival)):
                        if fate < arrival[way]:
                            arriving[neighbours[here, way]] += 1
                            break
            searching = arriving
        for here in range(clusters):
            held[year, here] = adults[here] + subadults[here]
    return held


@njit(cache=True, nogil=True)
def _survivors(rng: np.random.Generator, birds: int, chance: float) -> int:
    alive = 0
    for _ in range(birds):
        alive += rng.random() < chance
    return alive
