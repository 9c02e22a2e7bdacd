"""Jung: section 2, the deterministic model."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from owlmodels.published.territories import JUNG

from .row import Row, claim, number


def rows() -> Iterator[Row]:
    gone, saddle, top = points = JUNG.equilibria()
    yield number(
        "Eq. 13: the unstable equilibrium",
        "34.0116; 13.5771",
        [saddle.pairs, saddle.singles],
        chapter=7,
        differs="Only by one unit in the last digit of the pairs.",
    )
    yield number(
        "Eq. 13: the stable equilibrium",
        "71.4424; 20.9764",
        [top.pairs, top.singles],
        chapter=7,
    )
    printed = [
        ("0.88; 0; 0.2479; 0.71", "0.88; 0.71"),
        ("0.88; 0.5291; 0.2218; 0.1669", "1.0179; 0.0290"),
        ("0.88; 0.6725; 0.1303; -0.037", "0.967; -0.125"),
    ]
    for name, point, (entries, eigenvalues) in zip("₀₁₂", points, printed, strict=True):
        matrix = JUNG.jacobian(point.pairs, point.singles).ravel().tolist()
        cut_short = "Only in that 0.67258 is cut to 0.6725, not rounded."
        yield number(
            f"Section 2: Jacobian at E{name}",
            entries,
            matrix,
            chapter=7,
            differs=cut_short if point is top else "",
        )
        values = [value.real for value in point.eigenvalues]
        yield number(
            f"Section 2: eigenvalues at E{name}", eigenvalues, values, chapter=7
        )

    ours = JUNG.jacobian(top.pairs, top.singles)[1, 1]
    unmated = 1 - JUNG.mating_success(top.singles)
    as_printed = ours + (1 - JUNG.single_survival) * unmated
    yield claim(
        "Section 2: the formula for J₂₂",
        f"Gives {as_printed:.3f} at E₂",
        f"{ours:.3f}",
        holds=bool(np.isclose(as_printed, ours)),
        test="the derivative of eq. 11",
        exact=True,
        chapter=7,
        differs="In the text we worked from, the last term lacks its factor of single "
        "survival. The paper's numbers include it.",
    )

    fold = JUNG.critical_sites()
    yield number("Section 2: sites at the bifurcation", "149", fold, chapter=7)
    counts = [len(replace(JUNG, suitable_sites=u).equilibria()) for u in (148, 150)]
    yield number(
        "Section 2: equilibria below and above it",
        "1; 3",
        [float(count) for count in counts],
        chapter=7,
    )

    singles = np.linspace(0, 40, 9)
    pairs = JUNG.basin_boundary(singles) + np.array([[-0.5], [0.5]])
    for _ in range(1500):
        pairs, singles = JUNG.step(pairs, singles)
    yield claim(
        "Figure 2: paths on either side of the boundary",
        "End at E₀ or at E₂",
        f"End at {pairs[0].max():.2f} or {pairs[1].min():.2f} pairs",
        holds=bool(np.allclose(pairs.T, [gone.pairs, top.pairs], atol=1e-3)),
        test="18 starts, half a pair from the boundary",
        chapter=7,
    )
