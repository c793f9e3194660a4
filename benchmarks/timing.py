"""Repeat a search on an idle machine, and keep the middle run."""

import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

REPEATS = 3
MOST_BUSY = 0.15  # cores


def busy_cores(seconds=0.5):
    """Count the cores that other processes keep busy. It needs Linux."""

    def ticks():
        lines = Path("/proc/stat").read_text().splitlines()
        times = [int(word) for word in lines[0].split()[1:9]]
        cores = sum(line.startswith("cpu") for line in lines) - 1
        return sum(times), times[3] + times[4], cores

    total, idle, cores = ticks()
    time.sleep(seconds)
    new_total, new_idle, _ = ticks()
    return cores * (1 - (new_idle - idle) / max(new_total - total, 1))


def warn_if_busy():
    if (busy := busy_cores()) > MOST_BUSY:
        print(f"Warning: other processes keep {busy:.1f} cores busy.", file=sys.stderr, flush=True)


def gap_of(result):
    """Return how far the bound is above the first unproved community, as a share of the bound."""
    if result.status == "optimal":
        return 0.0
    unproved = [c for c in result.communities if not c.proved] or result.communities[-1:]
    return 1 - unproved[0].influence / result.upper_bound if unproved else 1.0


def middle_run(search, repeats=REPEATS):
    """Rank proved runs by their time, and after them the others by their gap."""
    results = [search() for _ in range(repeats)]
    results.sort(key=lambda r: (r.status != "optimal", gap_of(r), r.seconds.search))
    return results[repeats // 2]


def in_new_process(function, *arguments):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()
