"""Timing for the benchmarks. Rivals are timed in one run, so their ratio is what counts."""

import os
import platform
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Timing:
    """Seconds on the clock, and seconds of processor time summed over threads."""

    wall: float
    cpu: float

    def __str__(self) -> str:
        return f"{self.wall:7.3f} s ({self.cpu:.3f} s of processor time)"


def race(
    rivals: Mapping[str, Callable[[], object]], rounds: int = 3
) -> dict[str, Timing]:
    """Each rival's fastest round. They take turns, so that a busy spell hits them alike."""
    timings: dict[str, list[Timing]] = {name: [] for name in rivals}
    for _ in range(rounds):
        for name, work in rivals.items():
            wall, cpu = time.perf_counter(), time.process_time()
            work()
            timings[name].append(
                Timing(time.perf_counter() - wall, time.process_time() - cpu)
            )
    return {name: min(runs, key=lambda run: run.wall) for name, runs in timings.items()}


# Linux carries the parent's ru_maxrss over into a child, so there the peak comes from /proc.
_FRESH = """
import pathlib, resource, time
wall, cpu = time.perf_counter(), time.process_time()
{code}
wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
if (status := pathlib.Path("/proc/self/status")).exists():
    peak = 1024 * int(status.read_text().split("VmHWM:")[1].split()[0])
else:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(wall, cpu, peak / 1e6)
"""


def in_fresh_process(code: str, **environment: str) -> tuple[Timing, float]:
    """The time that ``code`` takes in a new interpreter, and its peak memory in MB.

    Point ``NUMBA_CACHE_DIR`` at an empty folder to include the cost of compiling.
    """
    finished = subprocess.run(
        [sys.executable, "-c", _FRESH.format(code=code)],
        env={**os.environ, **environment},
        cwd=Path(__file__).parents[1],
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    wall, cpu, peak = map(float, finished.stdout.split()[-3:])
    return Timing(wall, cpu), peak


def machine() -> str:
    """One line on the hardware and the interpreter, to print above the figures."""
    from joblib import cpu_count

    processor = platform.processor() or platform.machine()
    if (cpuinfo := Path("/proc/cpuinfo")).exists():
        for line in cpuinfo.read_text().splitlines():
            if line.startswith("model name"):
                processor = line.partition(":")[2].strip()
    return f"{processor}, {cpu_count()} cores, Python {platform.python_version()}"
