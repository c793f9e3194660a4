"""Measure the cases that have no result yet, until the budget is spent."""

import time
from functools import lru_cache, partial

import bicrest
from benchmarks.experiments import datasets
from benchmarks.experiments.plan import FIGURES, PEER, PUBLISHED, cases
from benchmarks.experiments.results import Measurement

REPEATS = 3
MOST_REPEATS = 5  # while they have taken less than so many seconds:
SECONDS_FOR_REPEATS = 0.3


def run(paths, figures, preset, seed, results, report):
    """Return whether every case is done. No run starts once the budget is spent."""
    deadline = time.perf_counter() + preset.budget
    for name, path in paths.items():
        if not (wanted := [key for key in figures if name in FIGURES[key].graphs]):
            continue
        name = datasets.label(name, path)
        report(f"{name}: reading {path}")
        graph = datasets.load(path, seed)
        sampled = lru_cache(1)(partial(datasets.sample, graph, seed=seed))
        plan = [(key, case) for key in wanted for case in cases(FIGURES[key], name, graph, preset)]
        for done, (key, case) in enumerate(plan, 1):
            measurement = results.measured.get(case)
            if fresh := measurement is None:
                if time.perf_counter() >= deadline:
                    return False
                measurement = measure(sampled(case.percent), case, preset.time_limit)
                report(f"{name} {done}/{len(plan)}: {_describe(key, case, measurement)}")
            results.add(key, case, measurement)
            if fresh:
                results.save()
    return True


def measure(graph, case, time_limit):
    """Repeat a run, and keep the one with the median time. A time-out has no time to measure."""
    runs = [_run_once(graph, case, time_limit)]
    while runs[0].status != "time_limit" and _wants_another(runs):
        runs.append(_run_once(graph, case, time_limit))
    return sorted(runs, key=lambda run: run.seconds)[(len(runs) - 1) // 2]


def _wants_another(runs):
    is_quick = sum(run.seconds for run in runs) < SECONDS_FOR_REPEATS
    return len(runs) < (MOST_REPEATS if is_quick else REPEATS)


def _run_once(graph, case, time_limit):
    query = {"alpha": case.alpha, "beta": case.beta, "r": case.r, "time_limit": time_limit}
    if case.method == PEER:
        from benchmarks.experiments import peer

        start = time.perf_counter()
        influences, status, nodes = peer.solve(graph, **query)
        seconds = round(time.perf_counter() - start, 4)
    else:
        method = case.method.removesuffix(PUBLISHED)
        result = bicrest.search(
            graph, method=method, as_published=method != case.method, threads=1, **query
        )
        if result.status == "interrupted":
            raise KeyboardInterrupt
        influences = [community.influence for community in result.communities]
        status, nodes, seconds = result.status, result.nodes, result.seconds.search
    best, total = round(max(influences, default=0.0), 9), round(sum(influences, 0.0), 9)
    return Measurement(graph.edge_count, status, seconds, nodes, len(influences), best, total)


def _describe(key, case, measurement):
    axis = FIGURES[key].axis
    took = "time-out" if measurement.status == "time_limit" else f"{measurement.seconds:g} s"
    return f"Exp {FIGURES[key].experiment}, {axis} {getattr(case, axis)}, {case.method}: {took}"
