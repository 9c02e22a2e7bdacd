r"""Extinction without simulation: the branching process as an absorbing Markov chain.

Let :math:`\mathbf{Q}` hold the chances of moving between living states, and let the row
:math:`\mathbf{e}` mark the start. Then the time to extinction :math:`\tau` has

.. math::
    \Pr(\tau > t) = \mathbf{e} \mathbf{Q}^t \mathbf{1}, \qquad
    \mathrm{E}\,\tau = \mathbf{e} \mathbf{u}, \qquad
    \mathrm{E}\,\tau^2 = 2 \mathbf{y} \mathbf{u} - \mathrm{E}\,\tau,

where :math:`(\mathbf{I} - \mathbf{Q}) \mathbf{u} = \mathbf{1}` gives the mean time from each
state, and :math:`\mathbf{y} (\mathbf{I} - \mathbf{Q}) = \mathbf{e}` the years spent in each.
The quasi-stationary distribution is the leading left eigenvector of :math:`\mathbf{Q}`.

The chain is cut down to the states that matter, and has room for about 280 suitable sites at
Jung's rates. Each answer is checked against the chance of leaving those states, and against
rounding. If the check fails the chain is enlarged, or the answer refused.
"""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from owlmodels._display import markdown_table
from owlmodels.chance._krylov import Projection, powers, projections
from owlmodels.chance.branching import (
    Until,
    Years,
    has_ended,
    starting_state,
    whole_years,
)
from owlmodels.territories.two_sex import Array, TwoSexModel

if TYPE_CHECKING:
    from owlmodels.chance._chain import Chain

MAX_MEAN = 1e9
MAX_YEARS = 10_000
_TOLERANCE = 1e-4  # the largest relative error ever returned; most are far smaller
_TOO_LONG = (
    f"Once established, this population lasts more than {MAX_MEAN:,.0f} years on average. "
    "So small a yearly risk is lost in the rounding of floating point. Use "
    "exact_survival(model, start, years=250) for the chance of lasting a given time"
)


@dataclass(frozen=True, eq=False, repr=False)
class ExactExtinction:
    """The distribution of the years to extinction.

    Attributes
    ----------
    mean, std
        In years.
    states
        The number of living states in the chain.
    truncation_error
        Years by which ``mean`` may be out: the chance of ever leaving the chain's states,
        times the longest mean among them, plus the solver's residual. It is always
        under a ten-thousandth of the mean.
    """

    mean: float
    std: float
    states: int
    truncation_error: float
    _matrix: Array = field(default_factory=lambda: np.zeros((1, 1)))
    _weights: Array = field(default_factory=lambda: np.zeros(1))

    def survival(self, years: ArrayLike) -> Array:
        """Chance of still being there after ``years``, a number or an array."""
        chances = powers(self._matrix, self._weights, whole_years(years, 1e18))
        return np.clip(chances, 0, 1)[()]

    def _repr_markdown_(self) -> str:
        error = 10.0 ** math.ceil(math.log10(max(self.truncation_error, 1e-3)))
        return markdown_table(
            ["Mean years", "Standard deviation", "States", "Error in the mean"],
            [(self.mean, self.std, self.states, f"under {error:g}")],
            max(-round(math.log10(error)), 0),
        )

    def __repr__(self) -> str:
        return self._repr_markdown_()


@dataclass(frozen=True, eq=False, repr=False)
class QuasiStationary:
    """Where long-surviving populations are, as ``shares[pairs, singles]``, and their risk."""

    shares: Array
    yearly_risk: float

    def _repr_markdown_(self) -> str:
        means = (np.indices(self.shares.shape) * self.shares).sum(axis=(1, 2))
        return markdown_table(
            ["Mean pairs", "Mean singles", "Yearly risk"],
            [(*means, f"{self.yearly_risk:.3g}")],
            2,
        )

    def __repr__(self) -> str:
        return self._repr_markdown_()


def exact_extinction(
    model: TwoSexModel,
    start: tuple[int, int],
    *,
    until: Until | None = None,
    young_spread: float = 0,
    survival_spread: float = 0,
) -> ExactExtinction:
    """What :func:`simulate_extinction` would give with endless replicates.

    The arguments are the same. Raises ``ValueError``, and says what to use instead, if the
    chain is too large or an established population lasts over a thousand million years.

    >>> round(exact_extinction(TwoSexModel(), start=(71, 21)).mean, 3)
    1658.873
    """
    from owlmodels.chance._chain import chains

    years = Years.of(model, young_spread, survival_spread)
    start = starting_state(start, whole=True)
    if has_ended(until, np.array(start[:1]), np.array(start[1:])).all():
        return ExactExtinction(0.0, 0.0, 0, 0.0)
    sizes = chains(years, start, until)
    while True:
        chain = next(sizes)
        here = chain.at(start)
        ahead, means, residual = _mean_times(chain)
        mean, longest = float(here @ means), float(means.max())
        for forward in projections(chain.push_forward, here):
            if (unsettled := forward.error(1)) * longest < 1e-9 * mean:
                break
        stay = forward.summed()
        leaked = float(np.abs(stay) @ chain.leak) + unsettled
        if (error := leaked * longest + residual * mean) <= _TOLERANCE * mean:
            std = math.sqrt(max(2 * float(stay @ means) - mean - mean**2, 0))
            weights = ahead.length * ahead.basis @ here
            return ExactExtinction(mean, std, chain.size, error, ahead.matrix, weights)
        del chain, ahead, forward  # or two chains would be in memory at once


def _mean_times(chain: "Chain") -> tuple[Projection, Array, float]:
    """The mean from every state, and a bound on the relative error of each."""
    too_long = 0
    for ahead in projections(chain.look_ahead, np.ones(chain.size)):
        means = ahead.summed()
        if not np.abs(means).max() <= MAX_MEAN:
            # One early projection may be wild by accident, but not two.
            too_long += 1
            if too_long == 2 or np.abs(ahead.remainder).max() < 1e-14:
                raise ValueError(_TOO_LONG)
        elif (residual := ahead.error(math.inf)) < 1e-9:
            break
    return ahead, means, residual


def exact_survival(
    model: TwoSexModel,
    start: tuple[int, int],
    *,
    years: ArrayLike,
    until: Until | None = None,
    young_spread: float = 0,
    survival_spread: float = 0,
) -> Array:
    """Chance of still being there after ``years``, to nine decimals, however long the mean.

    It steps the chain a year at a time, for up to 10,000 years. The other arguments are
    those of :func:`simulate_extinction`.

    >>> print(exact_survival(TwoSexModel(), start=(71, 21), years=100).round(6))
    0.99953
    """
    from owlmodels.chance._chain import chains

    kinds = Years.of(model, young_spread, survival_spread)
    start = starting_state(start, whole=True)
    wanted = whole_years(years, MAX_YEARS, "; exact_extinction's curve goes further")
    sizes = chains(kinds, start, until)
    while True:
        chain = next(sizes)
        shares, leaked = chain.at(start), 0.0
        curve = [shares.sum()]
        while len(curve) <= wanted.max(initial=0) and leaked < 5e-10:
            leaked += float(shares @ chain.leak)
            # Subtracting what truly ends keeps the digits of a very small risk.
            curve.append(max(curve[-1] - shares @ chain.ending, 0))
            shares = chain.push_forward(shares)
        if leaked < 5e-10:
            return np.array(curve)[wanted]
        del chain


def quasi_stationary(
    model: TwoSexModel,
    *,
    until: Until | None = None,
    young_spread: float = 0,
    survival_spread: float = 0,
) -> QuasiStationary:
    """The distribution of the populations that have lasted long enough to forget their start.

    The arguments and limits are those of :func:`exact_extinction`.

    >>> round(1 / quasi_stationary(TwoSexModel()).yearly_risk)
    1482
    """
    from scipy.sparse.linalg import ArpackError, LinearOperator, eigs

    from owlmodels.chance._chain import chains

    sizes = chains(Years.of(model, young_spread, survival_spread), (0, 0), until)
    while True:
        chain = next(sizes)
        if chain.size < 3:
            raise ValueError(
                f"until leaves {chain.size} living states; there must be at least 3"
            )
        matrix = LinearOperator((chain.size,) * 2, chain.push_forward, dtype=float)
        try:
            vector = eigs(matrix, 1, v0=np.ones(chain.size), maxiter=200)[1][:, 0].real
        except ArpackError as error:
            raise ValueError(
                "The survivors of this model settle to no one distribution that could be "
                "found; use simulate_paths to see where they are"
            ) from error
        shares = np.maximum(vector / vector.sum(), 0)
        risk, leak = float(shares @ chain.ending), float(shares @ chain.leak)
        if leak <= _TOLERANCE * risk and risk >= 1 / MAX_MEAN:
            return QuasiStationary(chain.on_grid(shares), risk)
        if risk + leak < 1 / MAX_MEAN:
            raise ValueError(_TOO_LONG)
        del chain, matrix
