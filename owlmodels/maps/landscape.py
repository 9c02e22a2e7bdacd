"""The two-sex individual landscape model of McKelvey, Noon and Lamberson (1993).

Every owl is born, searches a map of hexagons, may settle and pair, and dies. A year runs:

1. The habitat may change. Owls leave any site that is no longer suitable.
2. Pairs fledge their young, which start to search.
3. Forty times over, every owl risks death, and then the searchers take turns in random
   order. A male may claim a vacant site, a female may join a single male, and any other
   searcher picks one of seven hexagons to be in: its own or a neighbour.
4. Every owl grows a year older, and is counted.

``landscape_plain`` spells the rules out in ordinary Python. This module prepares a map for
the compiled version of the same rules, and gathers the results.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from owlmodels import _validate
from owlmodels._display import markdown_table
from owlmodels._replicates import Seeds, run_replicates
from owlmodels.maps.hexmap import BLOCKED, OUTSIDE, HexMap, checked_mask
from owlmodels.maps.landscape_rules import LandscapeRules

if TYPE_CHECKING:
    from owlmodels.maps._landscape_kernel import Tables

Counts = NDArray[np.int64]
Mask = NDArray[np.bool_]

MAX_YEARS = 10_000
MAX_HEXAGON_YEARS = 50_000_000
MAX_RECORD_BYTES = 200_000_000
_LEVELS = 1000  # rates are looked up by quality, to the nearest thousandth
_SITE_YEARS_A_BATCH = 1_000_000  # about a second's work


@dataclass(frozen=True, eq=False, repr=False)
class LandscapeRuns:
    """Yearly counts, each of shape (replicates, years + 1). Column 0 is the start.

    Owls are counted at the end of each year, just before the next nesting season.

    Attributes
    ----------
    land : HexMap
        The map at the start.
    pairs, singles, searchers
        Pairs, single males that hold a site, and owls of either sex without one.
    births, deaths, emigrants
        During the year. Emigrants are the owls that left over an absorbing edge.
    """

    land: HexMap
    pairs: Counts
    singles: Counts
    searchers: Counts
    births: Counts
    deaths: Counts
    emigrants: Counts
    _sites: NDArray[np.intp] = field(repr=False)  # every hexagon that is ever suitable
    _paired: NDArray[np.uint8] = field(repr=False)  # a bit for each run, year and site

    @property
    def owls(self) -> Counts:
        """All the living owls."""
        return 2 * self.pairs + self.singles + self.searchers

    @cached_property
    def occupancy(self) -> NDArray[np.float32]:
        """Share of the runs with a pair in each hexagon, shape (years + 1, rows, columns)."""
        replicates, censuses = self.pairs.shape
        share = np.zeros((censuses, self.land.quality.size), np.float32)
        for year, paired in enumerate(self._paired_by_year()):
            share[year, self._sites] = paired.sum(axis=0) / replicates
        share.flags.writeable = False
        return share.reshape(censuses, *self.land.shape)

    def pairs_in(self, region: ArrayLike) -> Counts:
        """Pairs in the hexagons where ``region`` is true, shape (replicates, years + 1)."""
        inside = checked_mask("region", region, self.land.shape).flat[self._sites]
        bits = np.packbits(inside)
        return np.array(
            [np.bitwise_count(run & bits).sum(axis=1) for run in self._paired], np.int64
        )

    def _paired_by_year(self) -> Iterator[NDArray[np.uint8]]:
        for bits in self._paired.swapaxes(0, 1):
            yield np.unpackbits(bits, axis=1, count=len(self._sites))

    def __repr__(self) -> str:
        replicates, censuses = self.pairs.shape
        return f"<LandscapeRuns: {replicates} runs of {censuses - 1} years on {self.land!r}>"

    def _repr_markdown_(self) -> str:
        replicates, censuses = self.pairs.shape
        rows = []
        for year in sorted({0, censuses // 2, censuses - 1}):
            pairs = self.pairs[:, year]
            error = pairs.std(ddof=1) / replicates**0.5 if replicates > 1 else None
            empty = f"{(pairs == 0).sum()} of {replicates}"
            rows.append([year, pairs.mean(), error, empty])
        return markdown_table(
            ["Year", "Mean pairs", "SE", "Runs with no pair"], rows, 1
        )


def simulate_landscape(
    land: HexMap,
    rules: LandscapeRules | None = None,
    *,
    years: int = 100,
    replicates: int = 30,
    seed: int,
    start: ArrayLike | None = None,
    changes: Mapping[int, HexMap | ArrayLike] | None = None,
    workers: int | None = None,
) -> LandscapeRuns:
    """Follow every owl on a map (McKelvey et al. 1993, Figs 5-7 and Table 4).

    Parameters
    ----------
    land : HexMap
    rules : LandscapeRules, optional
        By default the paper's Table 5, with sites of quality 0.5 or more suitable.
    years, replicates, seed : int
        Hexagons times (years + 1) may be up to 50 million.
    start : array_like of bool, shape (rows, columns), optional
        The sites that begin with a pair of adults. By default, every suitable one.
    changes : dict, optional
        ``{year: quality}``: the map's new qualities from the start of that year on. The
        first year is 1. Edges and barriers stay as they are.
    workers : int, optional
        Threads to use. Results do not depend on it.

    Examples
    --------
    >>> land = HexMap(np.ones((5, 6)))
    >>> felled = {3: np.zeros((5, 6))}
    >>> runs = simulate_landscape(land, years=3, replicates=2, seed=1, changes=felled)
    >>> runs.pairs[:, [0, 3]].tolist()
    [[30, 0], [30, 0]]
    """
    rules = checked_rules(land, rules)
    years = _validate.whole("years", years, 0, MAX_YEARS)
    replicates = _validate.whole("replicates", replicates, 1)
    if (years + 1) * land.quality.size > MAX_HEXAGON_YEARS:
        raise ValueError(
            f"years is {years:,}; a map of {land.quality.size:,} hexagons can be "
            f"followed for at most {MAX_HEXAGON_YEARS // land.quality.size - 1:,}"
        )
    tables, sites = _tables(land, rules, years, start, changes)
    bytes_a_run = (years + 1) * (6 * 8 + len(sites) // 8 + 1)
    if replicates * bytes_a_run > MAX_RECORD_BYTES:
        raise ValueError(
            f"replicates is {replicates:,}; the record of {len(sites):,} sites over "
            f"{years:,} years has room for {MAX_RECORD_BYTES // bytes_a_run:,}. For "
            "more, call again with another seed"
        )
    batch = min(replicates // 32, _SITE_YEARS_A_BATCH // (len(sites) * years + 1))
    batches = run_replicates(
        partial(_run_batch, tables, len(sites)),
        replicates,
        seed=seed,
        batch=max(1, batch),
        workers=workers,
        label="Following owls",
    )
    counts, paired = map(np.concatenate, zip(*batches, strict=True))
    pairs, singles, searchers, births, deaths, emigrants = np.moveaxis(counts, -1, 0)
    return LandscapeRuns(
        land, pairs, singles, searchers, births, deaths, emigrants, sites, paired
    )


def checked_rules(land: HexMap, rules: LandscapeRules | None) -> LandscapeRules:
    """The rules to use, once ``land`` is known to be a map."""
    if not isinstance(land, HexMap):
        raise ValueError(
            f"land is of type {type(land).__name__}; it must be a map, such as HexMap(quality)"
        )
    if not isinstance(rules, LandscapeRules | None):
        raise ValueError(f"rules is {rules!r}; it must be a LandscapeRules")
    return rules or LandscapeRules()


def suitable_sites(land: HexMap, rules: LandscapeRules) -> Mask:
    """Where owls can hold a site."""
    return (land.quality >= rules.nesting_quality) & ~land.barrier


def starting_sites(land: HexMap, rules: LandscapeRules, start: ArrayLike | None) -> Any:
    """The numbers of the hexagons that begin with a pair."""
    suitable = suitable_sites(land, rules)
    chosen = suitable if start is None else checked_mask("start", start, land.shape)
    if (bad := np.argwhere(chosen & ~suitable)).size:
        row, column = bad[0]
        raise ValueError(
            f"start puts a pair at row {row}, column {column}, where the quality is "
            f"{land.quality[row, column]:g}; a pair needs at least "
            f"{rules.nesting_quality:g}, and no barrier"
        )
    return np.flatnonzero(chosen)


def changed_map(land: HexMap, change: HexMap | ArrayLike) -> HexMap:
    """``land`` with the qualities of ``change``."""
    if isinstance(change, HexMap):
        if change.shape == land.shape and (change.barrier & ~land.barrier).any():
            raise ValueError("A changed map adds a barrier; only qualities can change")
        change = change.quality
    plain = HexMap(change, land.boundary)  # type: ignore[arg-type]
    if plain.shape != land.shape:
        raise ValueError(
            f"A changed map has shape {plain.shape}; it must be {land.shape}"
        )
    return replace(plain, barrier=land.barrier)


def _tables(
    land: HexMap,
    rules: LandscapeRules,
    years: int,
    start: ArrayLike | None,
    changes: Mapping[int, HexMap | ArrayLike] | None,
) -> tuple["Tables", NDArray[np.intp]]:
    """What the compiled model reads, and the hexagons that are suitable in some year."""
    from owlmodels.maps._landscape_kernel import STAY, Tables

    if not isinstance(changes, Mapping | None):
        raise ValueError("changes must be a dictionary from years to qualities")
    changes = changes or {}
    dates = sorted(_validate.whole("A year in changes", y, 1, years) for y in changes)
    hexagons = land.quality.size
    level = np.empty((len(dates) + 1, hexagons), np.uint16)
    suitable = np.empty(level.shape, bool)
    for index, date in enumerate([0, *dates]):
        now = changed_map(land, changes[date]) if date else land
        level[index] = np.rint(now.quality.ravel() * _LEVELS)
        suitable[index] = suitable_sites(now, rules).ravel()
    ever_suitable = suitable.any(axis=0)

    moves, usual = _moves(land)
    habit = np.ones((7, 7), np.float32)
    np.fill_diagonal(habit, rules.linear_propensity)
    habit[:, STAY] = rules.site_fidelity

    rates = rules.rates(np.arange(_LEVELS + 1) / _LEVELS)
    tables = Tables(
        moves=moves,
        usual=usual,
        habit=habit,
        level=level,
        suitable=suitable,
        map_of_year=np.searchsorted(dates, np.arange(years + 1), side="right"),
        start=starting_sites(land, rules, start),
        column=np.cumsum(ever_suitable) - 1,
        risk=rates.risk,
        settling=rates.settling,
        good_year=rates.good_year,
        brood_exceeds=rules.brood_exceeds(rates.beta_a),
        appeal=rates.appeal,
        territorial_aversion=rules.territorial_aversion,
        female_finds_male=rules.female_finds_male,
        steps=rules.steps,
    )
    return tables, np.flatnonzero(ever_suitable)


def _moves(land: HexMap) -> tuple[NDArray[np.int32], NDArray[np.uint8]]:
    """Where each hexagon's moves lead, and which hexagons are clear of edges and barriers."""
    hexagons, columns = land.quality.size, land.shape[1]
    site = np.arange(hexagons)
    moves = np.column_stack([land.neighbours, site])
    moves[moves == BLOCKED] = hexagons
    moves[moves == OUTSIDE] = hexagons + 1
    offsets = np.array(
        [
            [
                1,
                odd - columns,
                odd - columns - 1,
                -1,
                odd + columns - 1,
                odd + columns,
                0,
            ]
            for odd in (0, 1)
        ]
    )
    parity = site // columns % 2
    fits = (moves == site[:, None] + offsets[parity]).all(axis=1)
    return np.vstack([moves, offsets]).astype(np.int32), (fits * (1 + parity)).astype(
        np.uint8
    )


def _run_batch(
    tables: "Tables", sites: int, seeds: Seeds
) -> tuple[Counts, NDArray[np.uint8]]:
    from owlmodels.maps._landscape_kernel import MAX_SEARCHERS, run

    shape = len(seeds), len(tables.map_of_year)
    counts = np.zeros((*shape, 6), np.int64)
    paired = np.zeros((*shape, -(-sites // 8)), np.uint8)
    for index, words in enumerate(seeds):
        if not run(tables, np.random.default_rng(words), counts[index], paired[index]):
            raise ValueError(
                f"More than {MAX_SEARCHERS:,} owls are searching, which is the limit. "
                "Use a smaller map, fewer years, or lower survival or fecundity"
            )
    return counts, paired
