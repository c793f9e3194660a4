"""Measure the top 10 under the minimum model.

    python benchmarks/minimum.py real FOLDER    every α and β up to 10, on the graphs of search.py
    python benchmarks/minimum.py synthetic wt   a few of them, on a graph of synthetic.py

Each graph gets each kind of weights in WEIGHTS. A line gives the median and the worst search,
each the middle one of three runs.
"""

import argparse
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import product
from pathlib import Path
from statistics import median

import numpy as np
import synthetic
from search import GRAPHS, load
from timing import middle_run, warn_if_busy

import bicrest

TOP = 10**6


def anti_correlated(network, rng):
    """Uniform upper weights. The heavier a lower vertex's neighbours are, the lighter it is."""
    weights = rng.integers(TOP, size=network.size)
    starts = network.starts[network.uppers :]
    sums = np.add.reduceat(weights[network.neighbours[starts[0] :]], starts[:-1] - starts[0])
    weights[network.uppers :] = TOP - sums // np.diff(starts)
    return weights


WEIGHTS = {
    "degree": lambda network, rng: np.diff(network.starts),
    "uniform": lambda network, rng: rng.integers(TOP, size=network.size),
    "tied": lambda network, rng: rng.integers(5, size=network.size),
    "anti-correlated": anti_correlated,
    "light hubs": lambda network, rng: (
        TOP * (TOP // np.diff(network.starts)) + rng.integers(TOP, size=network.size)
    ),
}


def measure(name, graph, values, kinds):
    for kind in kinds:
        weights = WEIGHTS[kind](graph._network, np.random.default_rng(0))
        weighed = replace(
            graph, _network=replace(graph._network, weights=weights), _unit=Fraction(1)
        )
        search = partial(bicrest.search, weighed, influence="min", time_limit=60)
        seconds, proved = {}, 0
        warn_if_busy()
        for alpha, beta in product(values, repeat=2):
            result = middle_run(partial(search, alpha=alpha, beta=beta))
            seconds[alpha, beta] = result.seconds.search
            proved += result.status == "optimal"
        worst = max(seconds, key=seconds.get)
        print(
            f"{name:13} {kind:16} {proved} of {len(seconds)} proved,"
            f" median {median(seconds.values()):.3f} s, worst {seconds[worst]:.3f} s at {worst}",
            flush=True,
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", choices=["real", "synthetic"])
    parser.add_argument("source", help="the folder of real graphs, or the synthetic graph's name")
    parser.add_argument("--values", type=int, nargs="+", help="of alpha and of beta")
    parser.add_argument("--weights", nargs="+", choices=WEIGHTS, default=list(WEIGHTS))
    options = parser.parse_args()
    if options.part == "synthetic":
        graph = synthetic.graph(options.source, weights="degree")
        measure(options.source, graph, options.values or (1, 2, 10), options.weights)
        return
    for name in GRAPHS:
        graph = load(Path(options.source), name, "degree", "degree")
        measure(name, graph, options.values or range(1, 11), options.weights)


if __name__ == "__main__":
    main()
