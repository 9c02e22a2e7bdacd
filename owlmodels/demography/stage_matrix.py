"""Stage matrices of any size.

The counts in each stage step forward by ``N(t + 1) = L N(t)``. The growth rate λ is
the largest eigenvalue of ``L``; its right eigenvector ``w`` is the stable stage
distribution and its left eigenvector ``v`` holds the reproductive values.

A matrix is first split into groups of stages that can all reach one another. Each
group has one real growth rate of its own, which tells us exactly when ``w`` and ``v``
are unique, and keeps rounding from turning a zero into a small number.
"""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from owlmodels import _validate
from owlmodels._display import markdown_table

_Array = NDArray[np.float64]
_MOST_STAGES = 1000


class UndefinedError(ValueError):
    """The quantity asked for does not exist for this life cycle."""


@dataclass(frozen=True, eq=False, init=False)
class StageMatrix:
    """A projection matrix, and what follows from it.

    Parameters
    ----------
    rows : (n, n) array_like
        ``rows[i][j]`` is the number in stage ``i`` next year for each individual in
        stage ``j`` now. At most 1,000 stages.
    stages : sequence of n str, optional
        The stages' names.
    fertility : (n, n) array_like, optional
        The part of each entry that is births; by default, the top row. The rest
        is survival.

    Examples
    --------
    >>> owls = StageMatrix([[0, 0, 0.33], [0.18, 0, 0], [0, 0.71, 0.94]])
    >>> print(round(owls.growth_rate, 4), owls.stable_stage.round(2))
    0.9836 [0.24 0.04 0.72]
    """

    rows: _Array
    stages: tuple[str, ...]
    fertility: _Array

    def __init__(
        self,
        rows: ArrayLike,
        stages: Sequence[str] | None = None,
        fertility: ArrayLike | None = None,
    ) -> None:
        matrix = _square("the matrix", rows)
        size = len(matrix)
        if stages is None:
            stages = [f"stage {i + 1}" for i in range(size)]
        if isinstance(stages, str) or not len(stages) == len(set(stages)) == size:
            raise ValueError(f"stages is {stages!r}; give {size} different names")
        if fertility is None:
            births = _frozen(np.vstack([matrix[0], np.zeros((size - 1, size))]))
        else:
            births = _square("fertility", fertility)
        object.__setattr__(self, "rows", matrix)
        object.__setattr__(self, "stages", tuple(map(str, stages)))
        object.__setattr__(self, "fertility", births)
        self._check_survival(births_stated=fertility is not None)

    @property
    def growth_rate(self) -> float:
        """λ, the factor by which the population eventually changes each year."""
        return max(moduli[0] for _, moduli in self._groups)

    @cached_property
    def stable_stage(self) -> _Array:
        """The share of each stage once the start is forgotten; shape (n,), sum 1."""
        w = self._eigenvector(self.rows, "stable stage distribution")
        return _frozen(w / w.sum())

    @cached_property
    def reproductive_value(self) -> _Array:
        """Each stage's worth as an ancestor; shape (n,), the first that is not 0 is 1."""
        v = self._eigenvector(self.rows.T, "reproductive value")
        return _frozen(v / v[v > 0][0])

    @property
    def sensitivity(self) -> _Array:
        """The derivative of λ by each entry, ``v[i] w[j] / (v · w)``; shape (n, n)."""
        v, w = self.reproductive_value, self.stable_stage
        if v @ w == 0:
            raise UndefinedError("sensitivity is undefined: λ is a repeated eigenvalue")
        return np.outer(v, w) / (v @ w)

    @property
    def elasticity(self) -> _Array:
        """Sensitivity to proportional changes; shape (n, n), sum 1."""
        return self.sensitivity * self.rows / self.growth_rate

    @property
    def damping_ratio(self) -> float:
        """λ over the next largest eigenvalue's size. At 1, the stages never settle."""
        if self.growth_rate == 0:
            raise UndefinedError("the damping ratio is undefined: λ is 0")
        moduli = sorted([0.0, *(m for _, group in self._groups for m in group)])
        return moduli[-1] / moduli[-2] if moduli[-2] else math.inf

    @cached_property
    def net_reproductive_rate(self) -> float:
        """R0, offspring in a lifetime. It is infinite if a breeding stage never dies."""
        rates = [0.0]
        for group, _ in self._groups:
            births = self.fertility[np.ix_(group, group)]
            survival = self.rows[np.ix_(group, group)] - births
            if not births.any():
                continue
            if _moduli(survival)[0] > 1 - 1e-12:
                return math.inf
            years_in_stage = np.linalg.inv(np.eye(len(group)) - survival)
            rates.append(_moduli(births @ years_in_stage)[0])
        return max(rates)

    @property
    def generation_time(self) -> float:
        """Years to grow by the factor R0: ``ln R0 / ln λ``, or its limit at λ = 1."""
        r0 = self.net_reproductive_rate
        if r0 in (0, math.inf):
            cause = "a breeding stage never dies" if r0 else "no newborn ever breeds"
            raise UndefinedError(
                f"generation time is undefined: R0 is {r0}, as {cause}"
            )
        if abs(log_growth := math.log(self.growth_rate)) > 1e-8:
            return math.log(r0) / log_growth
        if (births := float((self.sensitivity * self.fertility).sum())) == 0:
            raise UndefinedError(
                "generation time is undefined: λ is 1 only because a stage "
                "that never breeds never dies"
            )
        return self.growth_rate / births

    def project(self, start: ArrayLike, years: int) -> _Array:
        """Count each stage in each year from 0; shape (years + 1, n)."""
        size = len(self.rows)
        years = _validate.whole("years", years, 0, 10_000_000 // size)
        first = np.asarray(start, dtype=object)
        if first.shape != (size,):
            raise ValueError(f"start is {start!r}; give {size} counts, one a stage")
        counts = np.empty((years + 1, size))
        for i, stage in enumerate(self.stages):
            counts[0, i] = _validate.number(f"start for {stage}", first[i], 0)
        for year in range(years):
            counts[year + 1] = self.rows @ counts[year]
        return counts

    def _repr_markdown_(self) -> str:
        headers = ["", *(f"from {stage}" for stage in self.stages)]
        body = zip(self.stages, self.rows, strict=True)
        return markdown_table(headers, ([f"to {s}", *row] for s, row in body), 4)

    @cached_property
    def _groups(self) -> list[tuple[NDArray[np.intp], list[float]]]:
        """Each group of mutually reachable stages, with its eigenvalues' sizes."""
        from scipy.sparse.csgraph import connected_components

        count, labels = connected_components(self.rows > 0, connection="strong")
        groups = [np.flatnonzero(labels == label) for label in range(count)]
        return [(group, _moduli(self.rows[np.ix_(group, group)])) for group in groups]

    def _eigenvector(self, matrix: _Array, name: str) -> _Array:
        """Find the eigenvector for λ, which lives downstream of a fastest group."""
        from scipy.sparse.csgraph import breadth_first_order

        if (rate := self.growth_rate) == 0:
            raise UndefinedError(f"there is no {name}: λ is 0, and every stage empties")
        fastest = [g[0] for g, moduli in self._groups if moduli[0] > rate * (1 - 1e-12)]
        reach = [breadth_first_order(matrix.T > 0, stage)[0] for stage in fastest]
        last = [stages for stages in reach if np.isin(fastest, stages).sum() == 1]
        if len(last) > 1:
            raise UndefinedError(
                f"the {name} is not unique: {len(last)} separate groups of stages "
                "grow at the same rate, so their shares depend on the start"
            )
        values, vectors = np.linalg.eig(matrix[np.ix_(last[0], last[0])])
        vector = np.zeros(len(matrix))
        vector[last[0]] = np.abs(vectors[:, np.argmax(values.real)])
        return vector

    def _check_survival(self, births_stated: bool) -> None:
        if self.fertility.shape != self.rows.shape:
            raise ValueError(
                f"fertility has {len(self.fertility)} rows; "
                f"it must match the matrix's {len(self.rows)}"
            )
        survival = self.rows - self.fertility
        for i, j in np.argwhere(survival < -1e-12):
            raise ValueError(
                f"fertility in row {i + 1}, column {j + 1} is {self.fertility[i, j]:g}; "
                f"it cannot exceed the matrix's {self.rows[i, j]:g}"
            )
        advice = "If some of it is births, say which with fertility="
        # Plants' births often lie above the diagonal, so those earn only the warning.
        for i, j in np.argwhere((survival if births_stated else np.tril(survival)) > 1):
            name = f"survival in row {i + 1}, column {j + 1}"
            try:
                _validate.probability(name, survival[i, j])
            except ValueError as error:
                raise ValueError(f"{error}. {advice}") from None
        for stage, total in zip(self.stages, survival.sum(axis=0), strict=True):
            if total > 1 + 1e-9:
                message = f"{stage} survival sums to {total:.6g}, above 1. {advice}"
                warnings.warn(message, stacklevel=3)


def _moduli(matrix: _Array) -> list[float]:
    return sorted(np.abs(np.linalg.eigvals(matrix)).tolist(), reverse=True)


def _frozen(array: _Array) -> _Array:
    array.flags.writeable = False
    return array


def _square(name: str, rows: Any) -> _Array:
    if hasattr(rows, "__array__"):  # NumPy, pandas and SymPy alike
        rows = np.asarray(rows).tolist()
    try:
        lengths = [len(row) for row in rows]
    except TypeError:
        raise ValueError(f"{name} is {rows!r}; it must be a list of rows") from None
    size = _validate.whole(
        f"the number of rows in {name}", len(lengths), 1, _MOST_STAGES
    )
    matrix = np.empty((size, size))
    for i, row in enumerate(rows):
        if len(row) != size:
            raise ValueError(
                f"row {i + 1} of {name} ends at column {len(row)}; "
                f"with {size} rows it must have {size} columns"
            )
        for j, entry in enumerate(row):
            where = f"row {i + 1}, column {j + 1} of {name}"
            matrix[i, j] = _validate.number(where, entry, 0)
    return _frozen(matrix)
