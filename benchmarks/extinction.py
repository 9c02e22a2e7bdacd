"""Extinction times beside the vectorised NumPy that a good student would write.

Run ``python -m benchmarks.extinction``. The task is Jung's: 5,000 populations from (71, 21)
on 160 suitable sites, each followed until it dies out. The rivals take turns in one
process, with compiled code already loaded. First calls and memory are measured in new
interpreters. The exit status is 1 if a target is missed.
"""

import sys
import tempfile

import numpy as np
from numpy.typing import NDArray

import owlmodels as owl
from benchmarks._timing import in_fresh_process, machine, race

REPLICATES, START = 5000, (71, 21)
LEAST_SPEED_UP, MOST_MEGABYTES = 10, 700


def plain_numpy(replicates: int, seed: int) -> NDArray[np.int64]:
    """Five binomial draws a year over the surviving populations, at Jung's rates."""
    rng = np.random.default_rng(seed)
    pairs, singles = np.full(replicates, START[0]), np.full(replicates, START[1])
    living, times = np.arange(replicates), np.zeros(replicates, np.int64)
    year = 0
    while living.size:
        year += 1
        found = 1 - (1 - np.maximum(160 - pairs - singles, 0) / 1000) ** 20
        mate = 1 - (1 - 2 * singles / 1000) ** 20
        males = rng.binomial(pairs, 0.88 + 0.056)
        whole = rng.binomial(males, 0.88 / (0.88 + 0.056))
        survivors = rng.binomial(singles, 0.71)
        mated = rng.binomial(survivors, mate)
        sons = rng.binomial(pairs, 0.5 * 0.66 * 0.6 * found)
        pairs, singles = whole + mated, males - whole + survivors - mated + sons
        if (gone := pairs + singles == 0).any():
            times[living[gone]] = year
            living, pairs, singles = living[~gone], pairs[~gone], singles[~gone]
    return times


def main() -> int:
    model, means = owl.TwoSexModel(), {}

    def numpy() -> None:
        means["NumPy"] = plain_numpy(REPLICATES, seed=1).mean()

    def simulate(workers: int) -> None:
        means["simulated"] = owl.simulate_extinction(
            model, START, replicates=REPLICATES, seed=1, workers=workers
        ).mean

    def exact() -> None:
        means["exact"] = owl.exact_extinction(model, START).mean

    simulate(1)
    exact()
    timings = race(
        {
            "NumPy": numpy,
            "simulate_extinction, 1 worker": lambda: simulate(1),
            "simulate_extinction, 2 workers": lambda: simulate(2),
            "exact_extinction": exact,
        }
    )
    print(machine())
    ratios = {name: timings["NumPy"].wall / t.wall for name, t in timings.items()}
    for name, timing in timings.items():
        print(f"{name:31} {timing}  {ratios[name]:5.1f} times NumPy's speed")
    print("Mean years:", ", ".join(f"{name} {m:.1f}" for name, m in means.items()))

    print("\nA first call in a new interpreter, imports included:")
    peaks = {}
    for name, options in [
        ("simulate_extinction", f"replicates={REPLICATES}, seed=1"),
        ("exact_extinction", ""),
    ]:
        code = f"import owlmodels as owl; owl.{name}(owl.TwoSexModel(), {START}, {options})"
        with tempfile.TemporaryDirectory() as cache:
            for state in ("compiling", "cached"):
                timing, peaks[name, state] = in_fresh_process(
                    code, NUMBA_CACHE_DIR=cache
                )
                print(
                    f"{f'{name}, {state}':31} {timing}  peak {peaks[name, state]:.0f} MB"
                )

    targets = {
        f"simulation on 2 workers at least {LEAST_SPEED_UP} times as fast": (
            ratios["simulate_extinction, 2 workers"] >= LEAST_SPEED_UP
        ),
        "exact solution faster than NumPy's runs": ratios["exact_extinction"] > 1,
        f"every peak under {MOST_MEGABYTES} MB": max(peaks.values()) < MOST_MEGABYTES,
    }
    print()
    for target, met in targets.items():
        print("met:   " if met else "MISSED:", target)
    return 0 if all(targets.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
