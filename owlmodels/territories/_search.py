"""Random search with replacement, and the check on numbers of owls and sites."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from owlmodels import _validate

_ALMOST_ONE = math.nextafter(1, 0)  # keeps the logarithm finite


def search_success(share: ArrayLike, searches: float) -> NDArray[np.float64]:
    """Chance that at least one of ``searches`` random sites is among ``share`` of them.

    This is ``1 - (1 - share) ** searches``, kept accurate for a tiny share. A share is
    cut off at 0 and 1, and an endless search always succeeds.
    """
    share = np.minimum(np.maximum(share, 0.0), _ALMOST_ONE)
    if searches == math.inf:
        return 1 + 0 * share
    return -np.expm1(searches * np.log1p(-share))


def search_slope(share: ArrayLike, searches: float) -> NDArray[np.float64]:
    """Derivative of :func:`search_success` with respect to ``share``."""
    share = np.asarray(share, dtype=float)
    if searches == math.inf:
        return 0 * share
    inside = (share >= 0) & (share < 1)
    return inside * searches * (1 - inside * share) ** (searches - 1)


def amounts(name: str, values: ArrayLike) -> NDArray[np.float64]:
    """Return ``values`` as a float array with every entry finite and at least 0."""
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{name} is {values!r}; it must hold numbers") from None
    if array.ndim == 0 and 0 <= float(array) < math.inf:
        return array[()]  # projections spend most of their time on single numbers
    if not (good := (array >= 0) & (array < math.inf)).all():
        _validate.number(name, array[~good][0], 0)
    return array
