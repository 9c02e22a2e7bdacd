"""McKelvey, Noon and Lamberson (1993): the landscape model."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ledger_rows.row import Row, claim, number, unchecked
from owlmodels.demography import LifeHistory
from owlmodels.maps import (
    HexMap,
    LandscapeRules,
    LandscapeRuns,
    reserve_map,
    simulate_landscape,
)
from owlmodels.maps.landscape_plain import Owl, Population
from owlmodels.maps.landscape_rules import ADULT, FEMALE, MALE

Sample = NDArray[Any]

_SITES = 60
_APART = "more than two standard errors apart"
_OUR_MAPS = "On our own maps of 60 sites among 40 × 40, in year 100 of 30 runs."
_RISKY = LandscapeRules(
    juvenile_survival={0: 0.2, 1: 0.29},
    subadult_survival={0: 0.8, 1: 0.935},
    adult_survival={0: 0.8, 1: 0.935},
)


def rows() -> Iterator[Row]:
    yield from _rules()
    yield from _shapes()
    yield from _sinks()


@cache
def _runs(
    shape: str, sites: int = _SITES, rules: LandscapeRules | None = None
) -> LandscapeRuns:
    return simulate_landscape(reserve_map(shape, sites), rules, seed=1)


def _final(
    shape: str, sites: int = _SITES, rules: LandscapeRules | None = None
) -> Sample:
    return _runs(shape, sites, rules).pairs[:, -1]


def _variance_of_mean(sample: Sample) -> float:
    return float(sample.var(ddof=1) / len(sample))


def _exceeds(first: Sample, second: Sample) -> bool:
    error = np.sqrt(_variance_of_mean(first) + _variance_of_mean(second))
    return bool(first.mean() - second.mean() > 2 * error)


def _means(*samples: Sample) -> str:
    return " against ".join(
        f"{s.mean():.1f} ± {_variance_of_mean(s) ** 0.5:.1f}" for s in samples
    )


def _more(
    source: str, printed: str, first: Sample, second: Sample, **words: Any
) -> Row:
    """A claim that the first sample has more pairs than the second."""
    holds = _exceeds(first, second)
    computed = _means(first, second) + " pairs"
    return claim(
        source, printed, computed, holds=holds, test=_APART, chapter=13, **words
    )


def _rules() -> Iterator[Row]:
    life = LifeHistory(
        juvenile_survival=0.29,
        subadult_survival=0.935,
        adult_survival=0.935,
        fecundity=0.335,
    )
    yield number(
        "Table 5: λ",
        "1.0",
        life.growth_rate,
        chapter=13,
        note=f"True to one decimal place. It is {life.growth_rate:.3f} before any loss to "
        "search, and the results depend on that margin.",
    )

    # A male heading east from hexagon 4, with a rival to his north-east.
    patch = HexMap(np.array([[0, 1, 1], [0, 0, 1], [0, 0, 0]]))
    world = Population(patch, seed=1, start=[[0, 0, 1], [0, 0, 0], [0, 0, 0]])
    landed = np.zeros(9)
    for _ in range(20_000):
        male = Owl(MALE, ADULT, site=4, heading=0)
        world.move(male)
        landed[male.site] += 1
    yield number(
        "Tables 4 and 5: odds of suitable to unsuitable, of occupied to unsuitable, and of "
        "straight on to a turn",
        "2.0; 1.0; 2.0",
        [landed[1] / landed[3], landed[2] / landed[3], landed[5] / landed[1]],
        within=0.15,
        because="three standard errors of a ratio from 20,000 moves",
        chapter=13,
        note="A check that our rules give the odds that the text describes.",
    )
    yield unchecked(
        "Table 4: the chance of becoming territorial, and the broods",
        "depend on habitat quality",
        why="No values are given. We take the chance to equal the quality, and broods of "
        "up to three.",
        chapter=13,
    )

    left = []
    for victim in FEMALE, MALE, None:
        world = Population(HexMap(np.ones((1, 1))), seed=1)
        if victim is None:
            world.change_habitat([[0]])
        else:
            world.die(world.owls[victim])
        left.append(sum(bird.alive and not bird.settled for bird in world.owls))
    yield claim(
        "Figures 5 to 7: owls set searching by a female's death, a male's, and loss of the site",
        "0; 1; 2",
        "; ".join(map(str, left)),
        holds=left == [0, 1, 2],
        test="the same",
        exact=True,
        chapter=13,
        note="Flow diagrams, which we know from their description in the text.",
    )

    land = HexMap(np.ones((30, 30)))
    start = np.random.default_rng(1).random(land.shape) < 0.3
    growth = []
    for steps in 4, 40:
        owls = simulate_landscape(
            land, LandscapeRules(steps=steps), years=25, start=start, seed=1
        ).owls
        growth.append((owls[:, 25] / owls[:, 5]) ** (1 / 20))
    yield claim(
        "Figure 16: poor search lowers λ by keeping owls from pairing",
        "λ falls",
        f"{growth[1].mean():.3f} with 40 steps a year, {growth[0].mean():.3f} with 4",
        holds=_exceeds(growth[1], growth[0]) and growth[1].mean() < life.growth_rate,
        test=f"{_APART}, and both below the matrix's λ",
        chapter=13,
    )


def _shapes() -> Iterator[Row]:
    yield unchecked(
        "Figures 8 to 14: the plotted values",
        "pairs over time, and occupancy maps",
        why="The text we worked from has neither the maps nor the curves, and gives no "
        "number of sites.",
        chapter=13,
    )
    block, scattered, river = _final("round"), _final("scattered"), _final("riparian")
    yield _more(
        "Figures 8 and 10: one block against scattered sites",
        "the block holds more",
        block,
        scattered,
        note=f"{_OUR_MAPS} The gap narrows as the area grows.",
    )
    yield _more(
        "Figures 9 and 10: one block against three",
        "one is more stable",
        block,
        _final("three blocks"),
        note=_OUR_MAPS,
    )
    yield _more(
        "Figures 10 and 11: a round block against an irregular one",
        "the round one is more stable",
        block,
        _final("irregular"),
        differs="Our five-lobed block costs too little to see in 30 runs. The paper's may "
        "have been more ragged.",
    )
    yield _more(
        "Figures 10 and 12: a round block against river banks",
        "the round one is more stable",
        block,
        river,
        note=_OUR_MAPS,
    )
    yield claim(
        "Figures 8 and 12: river banks against scattered sites",
        "a similar decline",
        _means(river, scattered) + " pairs",
        holds=not (_exceeds(river, scattered) or _exceeds(scattered, river)),
        test="within two standard errors",
        chapter=13,
        differs="Our river banks do about as well as three blocks. The paper's map may "
        "have been more drawn out.",
    )
    yield _more(
        "Discussion: the round block's lead over river banks, with and without risky clearcuts",
        "risk would widen it",
        _final("round", rules=_RISKY) - _final("riparian", rules=_RISKY),
        block - river,
        note="The paper predicts this without simulating it. The clearcuts' rates are ours.",
    )
    smaller = _final("round", 40)
    yield claim(
        "Conclusions: shape against size",
        "nearly as important",
        f"40 sites in a block against 60 scattered: {_means(smaller, scattered)} pairs",
        holds=abs(smaller.mean() - scattered.mean())
        < (block.mean() - smaller.mean()) / 2,
        test="scattering costs as much as losing a third of the sites, give or take half",
        chapter=13,
        note="Only while habitat is scarce.",
    )


def _sinks() -> Iterator[Row]:
    sharp = _runs("three blocks")
    reserve = sharp.land.quality == 1
    touches = reserve.ravel()[sharp.land.neighbours].any(axis=1).reshape(reserve.shape)
    fringed = replace(sharp.land, quality=np.where(reserve, 1, 0.5 * touches))
    mild, deep = (
        simulate_landscape(
            fringed, LandscapeRules(fecundity={0.5: f, 1: 0.335}), start=reserve, seed=1
        )
        for f in (0.2, 0.1)
    )
    ours = "The marginal land is ours: a fringe with a fecundity of 0.2."
    yield _more(
        "Figures 13 and 14: pairs in the reserves, without and with a sink",
        "fewer with the sink",
        sharp.pairs[:, -1],
        mild.pairs_in(reserve)[:, -1],
        note=f"{ours} It holds for every sink that we tried.",
    )
    early, late = mild.pairs[:, [10, -1]].std(axis=0, ddof=1)
    without = sharp.pairs[:, -1].std(ddof=1)
    yield claim(
        "Figure 13: variability with a sink",
        "higher, and rising with time",
        f"sd {early:.1f} in year 10 and {late:.1f} in year 100, against {without:.1f}",
        holds=late > 1.5 * max(early, without),
        test="half as large again as both",
        chapter=13,
        note=ours,
    )
    yield _more(
        "Figures 13 and 14: all pairs, with and without a sink",
        "more with the sink",
        mild.pairs[:, -1],
        sharp.pairs[:, -1],
        differs=f"{ours} A gain needs a sink with λ very near 1. At a fecundity of 0.1 the "
        f"total falls to {_means(deep.pairs[:, -1])}.",
    )
