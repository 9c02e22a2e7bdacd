"""The landscape model, compiled. ``landscape_plain`` states the same rules readably.

Three things make it fast, and none of them is an approximation.

- Residents are not visited at every step. Deaths are found by *thinning*: jump to the next
  owl that would die at the highest risk on the map, a geometric number of places along,
  and let it die with the chance (its own risk) / (that highest risk).
- A searcher is one integer, and its turn usually takes one random number, which both picks
  it from those still waiting (a Fisher-Yates shuffle) and picks its move.
- What a searcher needs to know about a hexagon is kept in ``appeal`` and ``prospects``,
  which change only when a site changes hands. So an ordinary move needs no branch on sex.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba import njit
from numpy.random import Generator
from numpy.typing import NDArray

from owlmodels.maps.landscape_rules import ADULT, FEMALE, JUVENILE, MALE

Array = NDArray[Any]

NOBODY = -1
STAY = 6  # the seventh move, and the heading of an owl that has not yet moved
MAX_SEARCHERS = 5_000_000
PAIRS, SINGLES, SEARCHERS, BIRTHS, DEATHS, EMIGRANTS = range(6)

compiled = njit(cache=True, nogil=True, error_model="numpy")
inlined = njit(inline="always")


class Tables(NamedTuple):
    """What all the runs share. A *level* is a quality in thousandths.

    Two places follow the last hexagon: one stands for a blocked move, one for the outside.
    """

    moves: Array  # (hexagon, move): where it leads
    habit: Array  # (heading, move): linear propensity and site fidelity
    level: Array  # (map, hexagon)
    suitable: Array  # (map, hexagon)
    map_of_year: Array
    start: Array  # the hexagons that begin with a pair
    column: Array  # (hexagon,): its bit in the record of pairs
    risk: Array  # (stage, level), as are the next two
    settling: Array
    good_year: Array
    brood_exceeds: Array  # (stage, level, young)
    appeal: Array  # (level,)
    territorial_aversion: float
    female_finds_male: float
    steps: int


@inlined
def _pack(site: int, heading: int, stage: int, sex: int) -> int:
    return site << 6 | heading << 3 | stage << 1 | sex


@inlined
def _unpack(owl: int) -> tuple[int, int, int, int]:
    return owl >> 6 & 0x3FFFFFF, owl >> 3 & 7, owl >> 1 & 3, owl & 1


@inlined
def _announce(moves: Array, prospects: Array, site: int, change: int) -> None:
    """Tell the females in and around ``site`` of one single male more, or one fewer."""
    for move in range(7):
        prospects[moves[site, move], FEMALE] += change


@inlined
def _gap(rng: Generator, log_safe: float) -> int:
    """How many places along the next owl at risk is, if each is safe with exp(log_safe)."""
    return 1 + int(min(rng.standard_exponential() / -log_safe, 1e15))


@compiled
def run(tables: Tables, rng: Generator, counts: Array, paired: Array) -> bool:
    """Fill in one run's ``counts`` and ``paired`` bits. False if it outgrows the limit."""
    moves, habit, risk = tables.moves, tables.habit, tables.risk
    hexagons = len(moves)
    outside = hexagons + 1
    resident = np.full((hexagons, 2), NOBODY, np.int8)  # the stage of each sex
    appeal = np.zeros((hexagons + 2, 2), np.float32)  # to each sex
    # For a male, 1 on a vacant suitable site. For a female, the single males in reach.
    prospects = np.zeros((hexagons + 2, 2), np.int8)
    held = np.zeros(hexagons, np.int32)  # the first n_held are the sites with a male
    searchers = np.zeros(0, np.int32)  # the first n are alive
    n = n_held = 0
    for site in tables.start:
        resident[site, MALE] = resident[site, FEMALE] = ADULT
        held[n_held] = site
        n_held += 1
    highest_risk = 1e-300
    for value in risk.flat:
        highest_risk = max(highest_risk, value)
    log_safe = math.log1p(-highest_risk)
    appeal[outside, MALE] = appeal[outside, FEMALE] = tables.appeal[0]

    for year in range(len(counts)):
        tally = counts[year]
        if year > 0:
            this_map = tables.map_of_year[year]
            level, suitable = tables.level[this_map], tables.suitable[this_map]

            # Make room for the largest broods, and for every resident to be displaced.
            if n > MAX_SEARCHERS:
                return False
            room = n + n_held * (2 + tables.brood_exceeds.shape[2])
            if room > len(searchers):
                larger = np.zeros(2 * room, np.int32)
                for i in range(n):
                    larger[i] = searchers[i]
                searchers = larger

            # The habitat changes, and owls leave the sites that are no longer suitable.
            if year == 1 or this_map != tables.map_of_year[year - 1]:
                for i in range(n_held - 1, -1, -1):
                    site = held[i]
                    if not suitable[site]:
                        if resident[site, FEMALE] == NOBODY:
                            _announce(moves, prospects, site, -1)
                        for sex in range(2):
                            if resident[site, sex] != NOBODY:
                                searchers[n] = _pack(
                                    site, STAY, resident[site, sex], sex
                                )
                                n += 1
                                resident[site, sex] = NOBODY
                        n_held -= 1
                        held[i] = held[n_held]
                for site in range(hexagons):
                    vacant = resident[site, MALE] == NOBODY
                    weight = tables.appeal[level[site]]
                    appeal[site, FEMALE] = weight
                    appeal[site, MALE] = weight * (
                        1 if vacant else tables.territorial_aversion
                    )
                    prospects[site, MALE] = vacant and suitable[site]

            # Pairs fledge their young.
            weather = rng.random()
            for i in range(n_held):
                site = held[i]
                stage = resident[site, FEMALE]
                if stage != NOBODY and weather < tables.good_year[stage, level[site]]:
                    luck = rng.random()
                    for young in range(tables.brood_exceeds.shape[2]):
                        if luck >= tables.brood_exceeds[stage, level[site], young]:
                            break
                        searchers[n] = _pack(
                            site, STAY, JUVENILE, int(2 * rng.random())
                        )
                        n += 1
                        tally[BIRTHS] += 1

            for _ in range(tables.steps):
                # Searchers die. Every list is walked backwards, so that the last entry,
                # which fills a gap, has had its turn.
                i = n - _gap(rng, log_safe)
                while i >= 0:
                    site, _, stage, _ = _unpack(searchers[i])
                    if rng.random() * highest_risk < risk[stage, level[site]]:
                        tally[DEATHS] += 1
                        n -= 1
                        searchers[i] = searchers[n]
                    i -= _gap(rng, log_safe)

                # Residents die. Each site has two slots, and the female's comes up first.
                slot = 2 * n_held - _gap(rng, log_safe)
                while slot >= 0:
                    site, sex = held[slot >> 1], slot & 1
                    stage = resident[site, sex]
                    if (
                        stage != NOBODY
                        and rng.random() * highest_risk < risk[stage, level[site]]
                    ):
                        tally[DEATHS] += 1
                        resident[site, sex] = NOBODY
                        if sex == FEMALE:
                            _announce(moves, prospects, site, 1)
                        else:
                            if resident[site, FEMALE] == NOBODY:
                                _announce(moves, prospects, site, -1)
                            else:
                                searchers[n] = _pack(
                                    site, STAY, resident[site, FEMALE], FEMALE
                                )
                                n += 1
                                resident[site, FEMALE] = NOBODY
                            appeal[site, MALE] = appeal[site, FEMALE]
                            prospects[site, MALE] = 1
                            n_held -= 1
                            held[slot >> 1] = held[n_held]
                    slot -= _gap(rng, log_safe)

                # Searchers take their turns in random order.
                for i in range(n - 1, -1, -1):
                    draw = rng.random() * (i + 1)
                    pick = np.uint32(draw)
                    site, heading, stage, sex = _unpack(searchers[pick])
                    searchers[pick] = searchers[i]
                    done = False
                    if prospects[site, sex]:
                        if sex == MALE:
                            if rng.random() < tables.settling[stage, level[site]]:
                                done = True
                                appeal[site, MALE] *= tables.territorial_aversion
                                prospects[site, MALE] = 0
                                held[n_held] = site
                                n_held += 1
                        elif _single(resident, site):
                            done = True
                        elif rng.random() < tables.female_finds_male:
                            done = True
                            skip = int(rng.random() * prospects[site, FEMALE])
                            for move in range(6):
                                there = moves[site, move]
                                if there < hexagons and _single(resident, there):
                                    skip -= 1
                                    if skip < 0:
                                        site = there
                                        break
                        if done:
                            resident[site, sex] = stage
                            _announce(moves, prospects, site, 1 if sex == MALE else -1)
                    if not done:
                        move = _choose(
                            moves, habit, appeal, site, heading, sex, draw - pick
                        )
                        site = moves[site, move]
                        heading = heading if move == STAY else move
                        searchers[i] = _pack(site, heading, stage, sex)
                        if site != outside:
                            continue
                        tally[EMIGRANTS] += 1
                    n -= 1
                    searchers[i] = searchers[n]

        # Everyone has a birthday, and is counted.
        for i in range(n):
            site, heading, stage, sex = _unpack(searchers[i])
            searchers[i] = _pack(site, heading, min(stage + 1, ADULT), sex)
        for i in range(n_held):
            site = held[i]
            resident[site, MALE] = min(resident[site, MALE] + 1, ADULT)
            if resident[site, FEMALE] != NOBODY:
                resident[site, FEMALE] = min(resident[site, FEMALE] + 1, ADULT)
                bit = tables.column[site]
                paired[year, bit >> 3] |= 128 >> (bit & 7)
                tally[PAIRS] += 1
        tally[SINGLES] = n_held - tally[PAIRS]
        tally[SEARCHERS] = n
        if n + n_held == 0:
            break
    return True


@inlined
def _single(resident: Array, site: int) -> bool:
    return resident[site, MALE] != NOBODY and resident[site, FEMALE] == NOBODY


@inlined
def _choose(
    moves: Array,
    habit: Array,
    appeal: Array,
    site: int,
    heading: int,
    sex: int,
    luck: float,
) -> int:
    """Pick one of the seven moves in proportion to its weight; stay if all weigh nothing."""
    w0 = habit[heading, 0] * appeal[moves[site, 0], sex]
    w1 = w0 + habit[heading, 1] * appeal[moves[site, 1], sex]
    w2 = w1 + habit[heading, 2] * appeal[moves[site, 2], sex]
    w3 = w2 + habit[heading, 3] * appeal[moves[site, 3], sex]
    w4 = w3 + habit[heading, 4] * appeal[moves[site, 4], sex]
    w5 = w4 + habit[heading, 5] * appeal[moves[site, 5], sex]
    x = luck * (w5 + habit[heading, STAY] * appeal[site, sex])
    return (x >= w0) + (x >= w1) + (x >= w2) + (x >= w3) + (x >= w4) + (x >= w5)
