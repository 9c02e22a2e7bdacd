r"""Compiled products with the chain's matrix, which is never formed.

From :math:`(P, X)` the next state is the sum of two independent parts.

- What is left of the :math:`P` pairs. It does not depend on :math:`X`, and adding one pair
  at a time gives it for every :math:`P` in a single sweep over the grid.
- The new pairs, and the singles that are sons or stayed single. These chances are stored,
  one *strip* for each state and number of new pairs, without their negligible ends.

A row of ``strips`` is (singles, new pairs, fewest singles added, length). The strips of the
states with :math:`P` pairs are rows ``first[P]`` to ``first[P + 1]``, and their chances
follow one another in ``chances``.
"""

import numpy as np
from numba import njit
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Strips = NDArray[np.uint16]

_u = np.uint64  # unsigned indices need no test for a negative, so their loops vectorise
_FAST = {"reassoc", "contract"}


@njit(cache=True, nogil=True, fastmath=_FAST)
def tabulate(
    living: NDArray[np.bool_],
    sons: Floats,
    fates: Floats,
    negligible: Floats,
    strips: Strips,
    chances: Floats,
) -> tuple[int, int]:
    """Fill in the strips for one number of pairs, and count the strips and chances used.

    ``sons[X, k]`` is the chance of ``k`` sons, and ``fates[X, i, j]`` that ``i`` of the
    singles pair and ``j`` stay single.
    """
    width = len(living)
    added = np.empty(width)
    count = used = 0
    for singles in range(width):
        if not living[singles]:
            continue
        least = negligible[singles]
        for mated in range(singles + 1):
            for j in range(width):
                added[j] = 0
            for alone in range(singles - mated + 1):
                chance = fates[singles, mated, alone]
                if chance > 0.01 * least:
                    for k in range(_u(width - alone)):
                        added[_u(alone) + k] += chance * sons[singles, k]
            low, high = 0, width
            while low < high and added[low] < least:
                low += 1
            while low < high and added[high - 1] < least:
                high -= 1
            if low < high:
                strips[count, 0], strips[count, 1] = singles, mated
                strips[count, 2], strips[count, 3] = low, high - low
                count += 1
                for j in range(low, high):
                    chances[used] = added[j]
                    used += 1
    return count, used


@njit(cache=True, nogil=True, fastmath=_FAST)
def look_ahead(
    values: Floats,
    fate: tuple[float, float, float],
    first: Ints,
    strips: Strips,
    chances: Floats,
) -> Floats:
    """Each state's expectation of ``values`` a year later: the matrix times a column."""
    height, width = values.shape
    whole, widowed, lost = fate
    result = np.zeros((height, width))
    # work[i, j] is the value expected if i pairs and j singles join what the pairs leave.
    work, spare = np.zeros((height + 1, width + 1)), np.zeros((height + 1, width + 1))
    for i in range(height):
        for j in range(width):
            work[i, j] = values[i, j]
    at = _u(0)
    for pairs in range(height):
        for strip in range(first[pairs], first[pairs + 1]):
            mated, low, length = strips[strip, 1], strips[strip, 2], strips[strip, 3]
            total = 0.0
            for k in range(_u(length)):
                total += chances[at + k] * work[mated, low + k]
            result[pairs, strips[strip, 0]] += total
            at += length
        for i in range(min(height, width + height - pairs)):
            for j in range(width):
                spare[i, j] = (
                    whole * work[i + 1, j]
                    + widowed * work[i, j + 1]
                    + lost * work[i, j]
                )
        work, spare = spare, work
    return result


@njit(cache=True, nogil=True, fastmath=_FAST)
def push_forward(
    shares: Floats,
    fate: tuple[float, float, float],
    first: Ints,
    strips: Strips,
    chances: Floats,
) -> Floats:
    """Where ``shares`` are a year later: a row times the matrix. It reverses ``look_ahead``."""
    height, width = shares.shape
    whole, widowed, lost = fate
    # Here the first row and column are the margin of zeros.
    work, spare = np.zeros((height + 1, width + 1)), np.zeros((height + 1, width + 1))
    at = _u(len(chances))
    for pairs in range(height - 1, -1, -1):
        for i in range(min(height, width + height - pairs)):
            for j in range(width):
                spare[i + 1, j + 1] = (
                    whole * work[i, j + 1]
                    + widowed * work[i + 1, j]
                    + lost * work[i + 1, j + 1]
                )
        work, spare = spare, work
        for strip in range(first[pairs + 1] - 1, first[pairs] - 1, -1):
            row, low = strips[strip, 1] + _u(1), strips[strip, 2] + _u(1)
            at -= strips[strip, 3]
            share = shares[pairs, strips[strip, 0]]
            for k in range(_u(strips[strip, 3])):
                work[row, low + k] += share * chances[at + k]
    return work[1:, 1:]
