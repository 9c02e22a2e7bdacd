"""Lamberson et al. (1992): the runs with good and bad years.

The paper gives neither its variances nor its level of extinction. As in chapter 9, a coin
moves fecundity by 0.2 (low) or 0.6 (high), and a population is lost below one pair.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from owlmodels.chance import simulate_extinction, simulate_paths
from owlmodels.chance.samples import ExtinctionTimes
from owlmodels.published.territories import lamberson
from owlmodels.territories import TwoSexModel, logging_schedule, project_logging

from .row import Row, claim

RUNS, LOW, HIGH = 1000, 0.2, 0.6
ASSUMED = "The variances are unpublished; ours are assumed, not fitted."
HABITATS = np.arange(0.10, 0.305, 0.005)


def _runs(
    model: TwoSexModel, start: tuple[float, float], spread: float
) -> ExtinctionTimes:
    return simulate_extinction(
        model,
        start,
        replicates=RUNS if spread else 1,
        seed=1,
        horizon=250,
        until=lambda pairs, singles: pairs < 1,
        young_spread=spread,
        process="average",
    )


def _crossings(x: NDArray, curve: list[NDArray]) -> tuple[float, float]:
    """Where a survival curve reaches 0.1 and 0.9."""
    low, high = np.interp([0.1, 0.9], np.maximum.accumulate(curve), x, right=np.nan)
    return low, high


def _by_habitat(searches: int, spread: float) -> tuple[float, float]:
    models = [lamberson(habitat=h, site_searches=searches) for h in HABITATS]
    curve = [_runs(model, (100, 25), spread).survival(250) for model in models]
    return _crossings(100 * HABITATS, curve)


def rows() -> Iterator[Row]:
    yield from _starting_numbers()
    yield from _habitat()
    yield _logging()


def _starting_numbers() -> Iterator[Row]:
    model = lamberson(habitat=0.18)
    saddle = model.equilibria()[1]

    def start(pairs: float) -> tuple[float, float]:
        return pairs, pairs * saddle.singles / saddle.pairs

    starts = np.arange(6.0, 73, 2)
    step, low, high = (
        _crossings(starts, [_runs(model, start(p), s).survival(250) for p in starts])
        for s in (0, LOW, HIGH)
    )
    yield claim(
        "Figure 5: survival against starting numbers",
        "a step at the unstable equilibrium, which variance widens on both sides",
        f"saddle at {saddle.pairs:.0f} pairs; survival climbs from 0.1 to 0.9 over "
        + ", ".join(f"{a:.0f} to {b:.0f}" for a, b in (step, low, high)),
        holds=high[0] < low[0] < step[0] < saddle.pairs < step[1] < low[1] < high[1],
        test="the ranges for no, low and high variance nest around the saddle",
        chapter=9,
        note=ASSUMED,
    )

    def risen(spread: float) -> float:
        options: dict[str, Any] = {"young_spread": spread, "process": "average"}
        paths = simulate_paths(
            model, start(50), years=40, replicates=RUNS, seed=1, **options
        )
        return paths.pairs[:, -1].mean()

    rise = [risen(spread) for spread in (0, HIGH)]
    fall = [np.median(_runs(model, start(15), spread).times) for spread in (0, HIGH)]
    yield claim(
        "Text: variance and the pace of change",
        "variance slows the rise to equilibrium and hastens extinction",
        f"mean pairs 40 years from 50: {rise[0]:.0f} without variance, {rise[1]:.0f} with; "
        f"median years from 15 pairs to extinction: {fall[0]:.0f} and {fall[1]:.0f}",
        holds=bool(rise[1] < rise[0] and fall[1] < fall[0]),
        test="with the high variance, both figures are smaller",
        chapter=9,
        differs="The rise is slower on average, but we find no change in the time to "
        "extinction. The paper gives neither its starts nor its measures.",
    )


def _habitat() -> Iterator[Row]:
    step, low, high = (_by_habitat(13, spread) for spread in (0, LOW, HIGH))
    for source in ("Figure 6", "McKelvey et al. (1993), Figure 1"):
        yield claim(
            f"{source}: survival against habitat",
            "variance smooths the step, and a high chance then needs more habitat",
            "survival climbs from 0.1 to 0.9 over "
            + ", ".join(f"{a:.1f} to {b:.1f}%" for a, b in (step, low, high)),
            holds=high[0] < low[0] < step[0] < step[1] < low[1] < high[1],
            test="the ranges for no, low and high variance nest",
            chapter=9,
            note=ASSUMED,
        )
    fold = lamberson(habitat=0.2, site_searches=13).critical_sites() / 10
    yield claim(
        "Figure 6: the step without variance",
        "at the fold",
        f"between {step[0]:.1f} and {step[1]:.1f}%, with the fold at {fold:.1f}%",
        holds=abs(np.mean(step) - fold) <= 0.5,
        test="within half a point of habitat",
        chapter=9,
        differs="Just below the fold a doomed population takes over 250 years to die. "
        "The gap depends on the start and the level of extinction, both unpublished.",
    )
    better = _by_habitat(20, HIGH)
    yield claim(
        "Figure 7: adults that search 40 sites or 26",
        "two steep thresholds, far apart",
        f"survival climbs from 0.1 to 0.9 over {better[0]:.1f} to {better[1]:.1f}%, "
        f"and over {high[0]:.1f} to {high[1]:.1f}%",
        holds=better[1] < high[0],
        test="the better searchers reach 0.9 before the poorer reach 0.1",
        chapter=9,
        note=ASSUMED,
    )
    at_fold = lamberson(habitat=fold / 100, site_searches=13)
    lost = [1 - _runs(at_fold, (100, 25), s).survival(200) for s in (LOW, HIGH)]
    yield claim(
        "Text: when losses begin",
        "survival departs from 1 at roughly 200 years",
        f"at the fold, {lost[0]:.1%} are lost by then with low variance, "
        f"and {lost[1]:.1%} with high",
        holds=bool(np.max(lost) < 0.02),
        test="under 2% lost by year 200",
        chapter=9,
        differs="It holds for our low variance. The paper's variances, start and level "
        "of extinction are all unpublished.",
    )


def _logging() -> Row:
    model = lamberson(habitat=0.2)
    coins = np.random.default_rng(1).choice([-1, 1], size=(RUNS, 75))
    run = project_logging(
        model,
        logging_schedule(start=0.6, end=0.2, rate=0.04, years=75),
        young_per_pair=model.young_per_pair + HIGH * coins,
    )
    last_cut = int(run.sites.argmin())
    during, after = slice(last_cut - 10, last_cut), slice(-10, None)
    held = run.pair_occupancy[:, during].mean(), run.pair_occupancy[:, after].mean()
    young = (
        run.juvenile_survival[:, during].mean(),
        run.juvenile_survival[:, after].mean(),
    )
    return claim(
        "Figure 9: logging with good and bad years",
        "the features of Figure 8 appear again",
        f"late in the cut and at the end: occupancy by pairs {held[0]:.2f} and "
        f"{held[1]:.2f}; juvenile survival {young[0]:.2f} and {young[1]:.2f}",
        holds=bool(held[0] > held[1] and young[0] < young[1]),
        test="on average, occupancy is higher and juvenile survival lower during the cut",
        chapter=9,
        note=ASSUMED,
    )
