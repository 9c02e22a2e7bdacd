"""Runs of a batch of replicates, with whole birds or with fractions of them.

Each runner takes the batch's seeds, and returns the year in which each run ended and,
if asked, a record with shape ``(2, runs, horizon + 1)`` that is zero after the end.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from owlmodels._replicates import Seeds
from owlmodels.chance import _draws
from owlmodels.chance.branching import (
    Until,
    Years,
    has_ended,
    son_chance,
    step_covariance,
)
from owlmodels.territories.two_sex import Array

Runner = Callable[[Seeds], tuple[Array, Array]]

MAX_SITES = 2_000
_POINTS = 1 << 16  # straight lines between them are good to 1e-7 at the published rates
_STRETCH = 250


def whole_birds(
    years: Years, start: tuple[int, int], horizon: int, until: Until | None, keep: bool
) -> Runner:
    """Jung's branching process, compiled, with the model's chances looked up in tables."""
    model = years.model
    if max(model.suitable_sites, sum(start)) > MAX_SITES:
        raise ValueError(
            f"There are {model.suitable_sites:,g} suitable sites and {sum(start):,} held at "
            f"the start; the branching process allows {MAX_SITES:,} of each. For so many "
            "owls, process='normal' is a close approximation"
        )
    # Sons settle only while a site is vacant, and then at most double the sites held.
    counts = np.arange(max(2 * math.ceil(model.suitable_sites), sum(start)) + 1)
    ended = np.array([has_ended(until, 0 * counts + pairs, counts) for pairs in counts])
    broken = 1 - model.pair_survival
    chances = [
        np.array(model.pair_survival),
        np.array(min(model.widowing / broken, 1) if broken else 0),
        np.array([son_chance(model, counts, 0, young) for young in years.young]),
        np.array(years.survival),
        model.mating_success(counts),
    ]
    distinct = np.unique(np.concatenate([np.ravel(values) for values in chances]))
    distinct = distinct.astype(float)
    tables = _draws.alias_tables(distinct)
    whole, widowed, *others = (np.searchsorted(distinct, part) for part in chances)
    rules: tuple[Any, ...] = (ended, tables, int(whole), int(widowed), *others)

    def run(seeds: Seeds) -> tuple[Array, Array]:
        record = np.zeros((2, len(seeds), horizon + 1 if keep else 0))
        return _draws.run_branching(seeds, start, horizon, record, *rules), record

    return run


def fractional_birds(
    years: Years,
    start: tuple[float, float],
    horizon: int,
    until: Until | None,
    keep: bool,
    process: str,
) -> Runner:
    """A real-valued process, compiled, and stopped every few centuries to test ``until``."""
    model = years.model
    # Compiled code cannot call the model, so it reads D and M off finely drawn curves.
    spans = max(model.suitable_sites, 1e-9), model.total_sites
    grid = np.arange(_POINTS + 2) / _POINTS
    curves = np.array(
        [
            model.dispersal_success(grid * spans[0], 0),
            model.mating_success(grid * spans[1]),
        ]
    )
    rules: tuple[Any, ...] = (
        (float(model.pair_survival), float(model.widowing)),
        tuple(float(model._sons(years.young[kind])) for kind in (0, -1)),
        tuple(float(years.survival[kind]) for kind in (0, -1)),
        curves,
        tuple(_POINTS / span for span in spans),
        process != "average",
        _linearised(years) if process == "autoregressive" else np.empty((0, 2)),
    )

    def run(seeds: Seeds) -> tuple[Array, Array]:
        states, living = seeds.copy(), np.arange(len(seeds))
        times = np.full(len(seeds), np.inf)
        record = np.zeros((2, len(seeds), horizon + 1 if keep else 0))
        latest = np.array(start)[:, None]
        for first in range(0, max(horizon, 1), _STRETCH):
            stretch = np.empty((2, len(living), min(_STRETCH, horizon - first) + 1))
            stretch[:, :, 0] = latest
            _draws.run_fractional(states, stretch, *rules)
            if keep:
                record[:, living, first : first + _STRETCH + 1] = stretch
            ended = has_ended(until, stretch[0], stretch[1])
            over = ended.any(axis=1)
            times[living[over]] = first + ended[over].argmax(axis=1)
            living, states, latest = living[~over], states[~over], stretch[:, ~over, -1]
            if not living.size:
                break
        record[:, np.arange(record.shape[2]) > times[:, None]] = 0
        return times, record

    return run


def _linearised(years: Years) -> Array:
    """The stable equilibrium, above the Jacobian and the covariance there (Jung, eq. 22)."""
    model = years.model
    if len(years.young) + len(years.survival) > 2:
        raise ValueError(
            "The autoregressive process has fixed rates, so young_spread and "
            "survival_spread must be 0; use process='normal' to vary them"
        )
    top = model.equilibria()[-1]
    if top.pairs == 0 or not top.stable:
        raise ValueError(
            f"On {model.suitable_sites:g} suitable sites the model has no stable living "
            "equilibrium for the autoregressive process to circle; use process='normal'"
        )
    centre = top.pairs, top.singles
    return np.vstack([centre, model.jacobian(*centre), step_covariance(model, *centre)])
