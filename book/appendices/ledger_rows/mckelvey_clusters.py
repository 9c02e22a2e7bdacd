"""McKelvey, Noon and Lamberson (1993): the territory cluster model."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ledger_rows.row import Row, claim, unchecked
from owlmodels.maps.clusters import ClusterModel, simulate_clusters

_SMALL, _LARGE = 5, 25


@cache
def _history(sites: int, start: float = 1.0, **changes: Any) -> NDArray[np.float64]:
    """Mean occupancy in each year."""
    model = ClusterModel(sites=sites, **changes)
    runs = simulate_clusters(model, replicates=60, seed=1, start_occupancy=start)
    return np.asarray(runs.occupancy.mean(axis=0))


def _final(sites: int, **changes: Any) -> float:
    return float(_history(sites, **changes)[-1])


def _listed(values: Any) -> str:
    return "; ".join(f"{value:.2f}" for value in values)


def rows() -> Iterator[Row]:
    yield from _figure_3()
    yield from _figure_4()
    yield from _table_3()


def _figure_3() -> Iterator[Row]:
    ten, fifteen = _final(10), _final(15)
    yield claim(
        "Figure 3A: occupancy in clusters of 10 and of 15 sites",
        "about 0.70; about 0.85",
        _listed([ten, fifteen]),
        holds=abs(ten - 0.70) < 0.05 and abs(fifteen - 0.85) < 0.05,
        test="each within 0.05",
        chapter=12,
        note="A calibration, and so no test: the unpublished number of sites searched "
        "was set to a sixth of the cluster to fit these two.",
    )
    falls = [_history(sites)[50] - _final(sites) for sites in (5, 10, 15)]
    yield claim(
        "Figure 3A: the smallest clusters that level off",
        "10 sites",
        "fall from year 50 to 100 at 5, 10 and 15 sites: "
        + "; ".join(f"{fall:z.2f}" for fall in falls),
        holds=falls[0] > 0.02 > max(map(abs, falls[1:])),
        test="a change of over 0.02 at 5 sites only",
        chapter=12,
        note="Run for longer, our clusters of 5 sites level off too, at a low occupancy.",
    )
    sizes = (5, 10, 15, 20, 25)
    whole = [_final(sites, suitable_share=1) for sites in sizes]
    yield claim(
        "Figure 3B: every site suitable",
        "occupancy is higher than with 60%",
        _listed(whole),
        holds=all(p > _final(sites) for p, sites in zip(whole, sizes, strict=True)),
        test="higher at 5, 10, 15, 20 and 25 sites",
        chapter=12,
    )
    yield unchecked(
        "Figures 3 and 4: the plotted values",
        "curves",
        why="The text we worked from has the captions but not the figures.",
        chapter=12,
    )


def _figure_4() -> Iterator[Row]:
    sizes = (5, 10, 15, 20, 30, 45)
    curves = np.array(
        [[_final(K, suitable_share=share) for K in sizes] for share in (0.4, 0.6, 1)]
    )
    late = curves[:, -1] - curves[:, -2]
    yield claim(
        "Figure 4: occupancy by size and suitable share",
        "rises with both; little gain past 30 sites",
        f"gain from 30 to 45 sites at 40, 60 and 100%: {_listed(late)}",
        holds=bool(
            (np.diff(curves, axis=0) > 0).all()
            and (np.diff(curves, axis=1) > 0).all()
            and (late < (curves[:, -2] - curves[:, 0]) / 5).all()
        ),
        test="rises with both; that gain is under a fifth of the gain from 5 to 30",
        chapter=12,
    )
    gained = (curves[1, 2:4] - curves[1, 0]) / (curves[1, -1] - curves[1, 0])
    yield claim(
        "The rule of 15 to 20 sites, 60% suitable",
        "a stable reserve; larger clusters add little",
        f"share of the gain from 5 to 45 sites won by 15 and by 20: {_listed(gained)}",
        holds=bool(gained.min() > 2 / 3 and abs(_history(20)[50] - _final(20)) < 0.02),
        test="over two thirds, and level after year 50",
        chapter=12,
        note="It leans on the calibrated search and on an assumed adult survival of "
        f"0.935. At Table 2's 0.868, clusters of 20 are "
        f"{_final(20, adult_survival=0.868):.0%} full.",
    )


def _table_3() -> Iterator[Row]:
    def harder(sites: int) -> dict[str, NDArray[np.float64]]:
        return {
            "search within a cluster (halved)": _history(
                sites, site_searches=sites / 12
            ),
            "risk between clusters (doubled)": _history(sites, risk_per_km=2 * 0.0354),
            "search outside the natal cluster (none)": _history(sites, crossings=0),
            "starting population (halved)": _history(sites, start=0.5),
        }

    for factor in harder(_SMALL):
        small, large = (
            1 - harder(sites)[factor].mean() / _history(sites).mean()
            for sites in (_SMALL, _LARGE)
        )
        yield claim(
            f"Table 3: {factor}",
            "small clusters are far more sensitive than large",
            f"{small:.0%} of owls lost at {_SMALL} sites; {large:.0%} at {_LARGE}",
            holds=bool(small > 2 * large > 0),
            test="over twice the loss in small clusters",
            chapter=12,
            note="The table is in words; the changes are ours, and lean on our search rule.",
        )
