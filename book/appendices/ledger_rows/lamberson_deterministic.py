"""Lamberson et al. (1992): Figures 1 to 4 and 8, and the claims about logging."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

import owlmodels as owl
from owlmodels.published.territories import lamberson

from .row import Row, claim, number, unchecked


def rows() -> Iterator[Row]:
    yield unchecked(
        "Figure 1: habitat on Forest Service land",
        "Falls from 1930 to 2010",
        why="It plots records and planned sales, which the text does not list.",
        chapter=8,
    )
    yield unchecked(
        "Figure 2: the life history",
        "A diagram",
        why="It holds no result. The model follows the appendix's equations.",
        chapter=7,
    )
    yield from _fixed_landscape()
    yield from _logging()


def _fixed_landscape() -> Iterator[Row]:
    def after_250_years(searches: int) -> list[float]:
        model = lamberson(habitat=0.25, site_searches=searches)
        start = np.array([5.0, 40, 200])
        run = owl.project_logging(model, [0.25] * 251, start=(start, start / 4))
        return run.pairs[:, -1].tolist()

    small, middling, large = after_250_years(30)
    yield claim(
        "Figure 3: 25% habitat and 30 searches",
        "Small populations crash; others meet at one level",
        f"5, 40 and 200 pairs end at {small:.0f}, {middling:.0f} and {large:.0f}",
        holds=small < 1 < middling and math.isclose(middling, large, rel_tol=1e-3),
        test="two fates after 250 years",
        chapter=7,
        note="We assume 1,000 sites, and one single male to four pairs at the start.",
    )
    poor = after_250_years(5)[-1]
    yield claim(
        "Text: poor searchers",
        "Even large populations crash",
        f"With 5 searches, 200 pairs end at {poor:.0f}",
        holds=poor < 1,
        test="under one pair after 250 years",
        chapter=7,
    )

    models = [lamberson(habitat=0.5, site_searches=m) for m in (10, 20, 40)]
    folds = [model.critical_sites() / 10 for model in models]
    all_female = [replace(model, mate_searches=math.inf) for model in models]
    limits = [model.least_sites() / 10 for model in all_female]
    yield claim(
        "Figure 4: thresholds for 10, 20 and 40 searches",
        "Stable and unstable curves meet at a threshold",
        f"Folds at {_list(folds)}%; without mate search, {_list(limits)}%",
        holds=folds == sorted(folds, reverse=True)
        and all(np.greater(folds, limits).tolist()),
        test="search lowers the threshold, and mate search raises it",
        chapter=7,
        note="Our copy has no figures, so the curves' heights were not compared.",
    )
    gaps = []
    for model in all_female:
        k = 1 - model.least_sites() / model.total_sites
        for h in (0.1, 0.3, 0.9):
            top = replace(model, suitable_sites=1000 * h).equilibria()[-1]
            lande = owl.equilibrium_occupancy(habitat=h, potential=k)
            gaps.append(abs((top.pairs + top.singles) / (1000 * h) - lande))
    yield claim(
        "Figure 4: the all-female curves",
        "Basically Lande's",
        f"Largest gap from his eq. 9 is {max(gaps):.6f}",
        holds=bool(max(gaps) < 1e-9),
        test="nine equilibria",
        exact=True,
        chapter=7,
    )


def _logging() -> Iterator[Row]:
    kept, lost = (
        owl.project_logging(
            lamberson(habitat=0.6),
            owl.logging_schedule(start=0.6, end=end, rate=0.04, years=400),
        )
        for end in (0.20, 0.13)
    )
    stop, later_stop = int(kept.sites.argmin()), int(lost.sites.argmin())
    held, young = kept.occupancy, kept.juvenile_survival
    reading = "The paper gives neither the equations nor the start; we begin at 60%."
    yield claim(
        "Figure 8: occupancy during the cut",
        "Virtually unchanged, then lower",
        f"{held[0]:.2f}, {held[stop]:.2f} as cutting ends, {held[75]:.2f} in year 75",
        holds=bool(held[0] - held[stop] < held[stop] - held[75]),
        test="most of the fall comes after the cutting",
        chapter=8,
        note=reading,
    )
    yield claim(
        "Figure 8: juvenile survival",
        "Low during the cut, then recovers",
        f"{young[0]:.2f} before, {young[1:stop].mean():.2f} during, {young[75]:.2f} after",
        holds=bool(young[1:stop].max() < min(young[0], young[75])),
        test="lower in every year of cutting than before or after",
        chapter=8,
    )
    yield claim(
        "Text: cutting to 20% or to 13%",
        "Persists; dies out",
        f"{kept.pairs[-1]:.0f} and {lost.pairs[-1]:.0f} pairs in year 400",
        holds=bool(kept.pairs[-1] > 1 > lost.pairs[-1]),
        test="above and below one pair",
        chapter=8,
        note="This is the evidence on which we count males alone in the mate search.",
    )
    extinct = float(lost.year_below(1))
    yield claim(
        "Conclusions: years to extinction at 13%",
        "About 250",
        f"{extinct:.0f} from the first cut, {extinct - later_stop:.0f} from the last",
        holds=extinct - later_stop <= 250 <= extinct,
        test="250 lies between the two ways of counting",
        chapter=8,
        note=f"{reading} Extinct means under one pair.",
    )
    yield number(
        "Conclusions: further years of cutting from 20% to 13%",
        "9",
        math.log(13 / 20) / math.log(0.96),
        chapter=8,
        differs=f"Nine years at 4% leave {20 * 0.96**9:.1f}%, also below the threshold.",
    )


def _list(values: list[float]) -> str:
    return ", ".join(f"{value:.1f}" for value in values)
