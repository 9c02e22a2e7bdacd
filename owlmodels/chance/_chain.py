"""The branching process as a Markov chain on a grid of pairs by singles.

The grid leaves out the states, and the moves, that are too unlikely to matter. A population
that takes one of those *leaks* out of the chain and counts as dead, so the chain can only
understate survival. The size of the grid is a guess; the callers measure what leaked, and
ask for the next size if it was too much.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.special import comb, gammainc

from owlmodels.chance import _moves
from owlmodels.chance.branching import Until, Years, has_ended, son_chance
from owlmodels.territories.two_sex import Array

MAX_STATES = 30_000
MAX_CHANCES = 35_000_000  # 280 MB

# For each try: the smallest chance kept, sites held beyond the suitable ones, and a
# factor on the typical number of singles.
_SIZES = ((1e-15, 8, 1.0), (1e-18, 20, 1.3), (1e-20, 60, 2.0))


class Chain:
    """The matrix Q of moves between living states. Vectors list the ``living`` cells."""

    def __init__(
        self, years: Years, until: Until | None, most_held: int, negligible: Array
    ) -> None:
        model = years.model
        self.pairs, self.singles = np.indices((most_held + 1, len(negligible)))
        inside = self.pairs + self.singles <= most_held
        ended = has_ended(until, self.pairs, self.singles)
        self.living = inside & ~ended
        self.size = int(self.living.sum())
        lost = max(1 - model.pair_survival - model.widowing, 0)
        fate = float(model.pair_survival), float(model.widowing), float(lost)
        self._moves = fate, *_tabulate(years, self.living, negligible)
        self.ending = self._look_ahead(ended.astype(float))
        kept = self._look_ahead((ended | inside).astype(float))
        # Rounding counts as a leak too, whichever way it goes.
        self.leak = np.abs(1 - kept) + 10 * np.finfo(float).eps

    def at(self, state: tuple[int, int]) -> Array:
        """The vector that is 1 at ``state``."""
        here = (self.pairs == state[0]) & (self.singles == state[1])
        return here[self.living].astype(float)

    def on_grid(self, vector: Array) -> Array:
        """Lay ``vector`` out by pairs and singles."""
        grid = np.zeros(self.living.shape)
        grid[self.living] = vector
        return grid

    def look_ahead(self, values: Array) -> Array:
        """Q times a column."""
        return self._look_ahead(self.on_grid(values))

    def push_forward(self, shares: Array) -> Array:
        """A row times Q."""
        return _moves.push_forward(self.on_grid(shares), *self._moves)[self.living]

    def _look_ahead(self, grid: Array) -> Array:
        return _moves.look_ahead(grid, *self._moves)[self.living]


def chains(
    years: Years, start: tuple[int, int], until: Until | None
) -> Iterator[Chain]:
    """Ever larger chains that hold ``start``. Raises ``ValueError`` when none is left."""
    years.require_one_son()
    model = years.model
    held = max(math.ceil(model.suitable_sites), sum(start))
    if held > MAX_STATES:
        raise _too_large(f"more than {held:,} states", MAX_STATES)
    typical = _typical_singles(years, start, held)
    for smallest, margin, stretch in _SIZES:
        # Singles are rarely many, and their tail is about a Poisson one. A move from a
        # state that rare may be dropped at a correspondingly larger chance.
        counts = np.arange(held + margin + 1)
        rarity = gammainc(counts + 1e-9, stretch * typical)
        negligible = smallest / rarity[rarity > 1e3 * smallest]
        width = len(negligible)
        states = (held + margin + 1) * width - width * (width - 1) // 2
        if states > MAX_STATES:
            raise _too_large(f"{states:,} states", MAX_STATES)
        yield Chain(years, until, held + margin, negligible)
    raise ValueError(
        "Too many populations leave even the largest grid of states for an exact answer "
        "to be trusted; use simulate_extinction"
    )


def _typical_singles(years: Years, start: tuple[int, int], held: int) -> float:
    """The most singles on average, from the start or in a landscape that is filling up."""
    pairs = np.array([start[0], held / 4, held / 2], dtype=float)
    singles = np.array([start[1], 0, 0], dtype=float)
    most = max(start[1], 2.0)
    best = replace(years.model, single_survival=years.survival[-1])
    for year in range(30):
        lucky = best.step(pairs, singles, young_per_pair=years.young[-1])[1]
        # The other two beginnings are made up, so they first get time to settle.
        most = max(most, lucky[0], lucky.max() if year > 5 else 0)
        pairs, singles = years.model.step(pairs, singles)
    return float(most)


def _tabulate(
    years: Years, living: NDArray[np.bool_], negligible: Array
) -> tuple[_moves.Ints, _moves.Strips, Array]:
    model, (height, width) = years.model, living.shape
    singles = np.arange(width)
    x, mated, alone = np.ix_(singles, singles, singles)
    fates = np.mean([_binomial(mated + alone, x, s) for s in years.survival], axis=0)
    fates *= _binomial(mated, mated + alone, model.mating_success(x))

    # Pages of these two arrays take memory only once they are written to.
    strips = np.empty((height * width * width, 4), np.uint16)
    chances = np.empty(min(height * width**3, MAX_CHANCES + width**3))
    first, used = np.zeros(height + 1, np.int64), 0
    young = np.array(years.young)[:, None, None]
    for pairs in range(height):
        son = son_chance(model, pairs, singles[:, None], young)
        sons = _binomial(singles, pairs, son).mean(axis=0)
        count, more = _moves.tabulate(
            living[pairs],
            sons,
            fates,
            negligible,
            strips[first[pairs] :],
            chances[used:],
        )
        first[pairs + 1], used = first[pairs] + count, used + more
        if used > MAX_CHANCES:
            raise _too_large(f"more than {used:,} stored chances", MAX_CHANCES)
    return first, strips[: first[-1]], chances[:used]


def _binomial(
    successes: NDArray, trials: NDArray | int, chance: Array | float
) -> Array:
    """The binomial formula; importing ``scipy.stats`` would take longer than the solution."""
    failures = np.maximum(trials - successes, 0)
    return comb(trials, successes) * chance**successes * (1 - chance) ** failures


def _too_large(need: str, limit: int) -> ValueError:
    return ValueError(
        f"The exact chain for this model and start needs {need}, and the limit is "
        f"{limit:,}. Use simulate_extinction, with a horizon, and read its survival curve"
    )
