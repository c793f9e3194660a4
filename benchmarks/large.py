"""Search the large synthetic graphs at the default time limit.

    python benchmarks/large.py FOLDER [pa] [20m] [lg] [wt] [--repeats N]

Each graph is loaded once for each kind of weights, in a process of its own. Files that FOLDER
lacks are generated. Memory is read from /proc, so this needs Linux.
"""

import argparse
import os
import signal
import statistics
import threading
import time
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
import synthetic
from loading import memory
from timing import REPEATS, gap_of, in_new_process, middle_run, warn_if_busy

import bicrest
from bicrest.model.query import LAYERS

NAMES = ("pa", "20m", "lg", "wt")
TEAM = {"max_upper": 6, "max_lower": 10}
DEGREES = ((2, 4), (5, 20), (50, 1000))  # three required vertices of each layer are in each range
GREEDY = (("greedy", "uniform:0"), ("greedy-pruned", "uniform:0"), ("greedy", "constant"))
INTERRUPTS = (0.3, 1, 2, 3)  # seconds into a search


def told(result):
    if result.status == "optimal":
        return f"{result.seconds.search:.1f} s"
    return f"gap {gap_of(result):.2%}"


def measure(path, weights, repeats):
    start = time.perf_counter()
    graph = bicrest.read(path, upper_weights=weights, lower_weights=weights)
    cells = [
        f"`{path.name.split('-')[-1]}`",
        f"`{weights}`",
        f"{time.perf_counter() - start:.1f} s",
    ]
    results = []
    for need in (2, 5):
        results.append(middle_run(partial(bicrest.search, graph, alpha=need, beta=need), repeats))
        cells += [told(results[-1]), f"{memory()['peak']:.1f} GB"]
    print("|", " | ".join(cells), "|", flush=True)
    if path.name.endswith("wt"):
        results += search_around(graph, repeats)
        print(f"  Ctrl-C: at most {max(delay_after(graph, t) for t in INTERRUPTS):.2f} s late")
        print(f"  The longest search took {max(r.seconds.search for r in results):.2f} s")


def measure_greedy(path, repeats):
    graph = bicrest.read(path)
    for method, weights in GREEDY:
        graph = graph.reweigh(upper_weights=weights, lower_weights=weights)
        result = middle_run(partial(bicrest.search, graph, method=method, time_limit=60), repeats)
        sizes = [len(community._members) for community in result.communities]
        print(f"  {method}, {weights}: {result.seconds.search:.1f} s, sets of {sizes}", flush=True)


def required_vertices(graph):
    """Draw them at random, as a few chosen ones would hide the slow cases."""
    rng = np.random.default_rng(0)
    degrees = np.split(np.diff(graph._network.starts), [graph._network.uppers])
    for side, (least, most) in product((0, 1), DEGREES):
        fitting = np.flatnonzero((least <= degrees[side]) & (degrees[side] <= most))
        for vertex in graph._layers[side].ids.take(rng.choice(fitting, 3, replace=False)):
            yield {f"with_{LAYERS[side]}": [vertex]}


def search_around(graph, repeats):
    results = [
        middle_run(partial(bicrest.search, graph, **required, **TEAM), repeats)
        for required in required_vertices(graph)
    ]
    times = [result.seconds.search for result in results]
    proved = [result.seconds.search for result in results if result.status == "optimal"]
    print(
        f"  Around {len(results)} vertices: {len(proved)} proved, {sum(t < 1 for t in proved)}"
        f" within 1 s; median {statistics.median(times):.1f} s, longest {max(times):.1f} s",
        flush=True,
    )
    return results


def delay_after(graph, seconds):
    signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(seconds, os.kill, (os.getpid(), signal.SIGINT))
    start = time.perf_counter()
    timer.start()
    bicrest.search(graph, alpha=5, beta=5, r=1000)
    timer.cancel()
    return time.perf_counter() - start - seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*", help=", ".join(NAMES))
    parser.add_argument("--repeats", type=int, default=REPEATS)
    options = parser.parse_args()
    if unknown := set(options.names) - set(synthetic.SHAPES):
        parser.error(f"no such graph: {', '.join(sorted(unknown))}")
    options.folder.mkdir(parents=True, exist_ok=True)
    print("| Graph | Weights | Load | (2,2) | Peak | (5,5) | Peak |\n|" + " --- |" * 7, flush=True)
    for name in options.names or NAMES:
        if not (path := options.folder / f"out.synthetic-{name}").exists():
            in_new_process(synthetic.write, name, options.folder)
        for weights in ("uniform:0", "degree"):
            warn_if_busy()
            in_new_process(measure, path, weights, options.repeats)
        if name == "wt":
            warn_if_busy()
            in_new_process(measure_greedy, path, options.repeats)


if __name__ == "__main__":
    main()
