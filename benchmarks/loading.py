"""Measure loading and the core on synthetic graphs, each run in a process of its own.

    python benchmarks/loading.py FOLDER [ratio] [filter] [growth] [core] [interrupt]
    python benchmarks/loading.py FILE --against OTHER/src

With no parts named it runs them all. Files that FOLDER lacks are generated, 8 GB in all.
The second form loads one file in turn with this version and with another, built in place.
Memory is read from /proc, so this needs Linux.
"""

import argparse
import compileall
import json
import os
import re
import signal
import statistics
import subprocess
import sys
import time
from pathlib import Path

REPEATS = 3
PAIRS = 9  # of runs, to compare two versions
WEIGHTS = {"upper_weights": "uniform:0", "lower_weights": "uniform:0"}
FORMS = {
    "KONECT, shuffled": "out.synthetic-20m",
    "KONECT, sorted by upper id": "out.synthetic-20m-sorted",
    "CSV, numerals": "synthetic-20m-numerals.csv",
    "CSV, text ids": "synthetic-20m-text.csv",
}
ORDERS = ("synthetic-20m-orders.csv", "synthetic-20m-orders.parquet")
CONDITIONS = (
    "stars >= 4",
    "stars > 1 AND country <> 'NO'",
    "stars * price > 0.5",
    "sold >= '2024-07-01'",
)


# These run in the child process, and return their figures.


def generate(path):
    import polars as pl
    import synthetic

    name, form = re.search(r"synthetic-(\w+)-?(\w*)", path.name).groups()
    if not form:
        synthetic.write(name, path.parent)
        return {}
    frame = pl.DataFrame(
        synthetic.edges(synthetic.SHAPES[name]) + 1, ["user", "item"], orient="row"
    )
    if form == "text":
        frame = frame.select(user=pl.format("user-{}", "user"), item=pl.format("item-{}", "item"))
    if form == "orders":
        frame = frame.with_columns(order_columns(frame.height))
    with path.with_name("unfinished").open("wb") as file:
        if path.suffix == ".parquet":
            frame.write_parquet(file)
        elif form == "sorted":
            file.write(b"% bip unweighted\n")
            file.flush()
            frame.sort("user", "item").write_csv(file, include_header=False, separator=" ")
        else:
            frame.write_csv(file, datetime_format="%Y-%m-%d %H:%M:%S")
    path.with_name("unfinished").replace(path)
    return {}


def order_columns(rows):
    """Few distinct stars and countries, many prices, and times that hardly repeat."""
    import numpy as np
    import polars as pl

    draw = np.random.default_rng(0).integers
    seconds = 1_704_067_200 + draw(0, 366 * 86_400, rows)
    return [
        pl.Series("stars", draw(1, 6, rows)),
        pl.Series("price", draw(1, 20_000, rows) / 100),
        pl.Series("country", ["DE", "FR", "GB", "NO", "SE", "US"]).gather(draw(0, 6, rows)),
        pl.Series("sold", 1000 * seconds).cast(pl.Datetime("ms")),
    ]


def baseline(path):
    """Polars reads numerals as integers, which are then the indices, and text as categories."""
    import numpy as np
    import polars as pl
    import scipy.sparse

    start = time.perf_counter()
    if path.suffix == ".csv":
        frame = pl.read_csv(path)
    else:
        with path.open() as file:
            comments = sum(next(file).startswith("%") for _ in range(2))
        frame = pl.read_csv(path, separator=" ", has_header=False, skip_lines=comments)
    if frame.dtypes[0] == pl.String:
        frame = frame.select(
            pl.col(name).cast(pl.Categorical(pl.Categories(name))).to_physical()
            for name in frame.columns
        )
    ends = tuple(column.to_numpy() for column in frame)
    scipy.sparse.coo_array((np.ones(frame.height, np.int8), ends)).tocsr().tocsc()
    return {"seconds": time.perf_counter() - start}


def first_load(path):
    """What a user waits for: the imports too."""
    start = time.perf_counter()
    from bicrest import read

    edges = read(path).edge_count
    return {"seconds": time.perf_counter() - start, "cpu": time.process_time(), "edges": edges}


def load(path, where=None):
    from bicrest import read

    start = time.perf_counter()
    graph = read(path, where=where, **WEIGHTS)
    times = {"seconds": time.perf_counter() - start, "cpu": time.process_time()}
    return {**times, "edges": graph.edge_count, **memory()}


def cores(path):
    import igraph
    import numpy as np

    import bicrest

    network = bicrest.read(path)._network
    upper = np.repeat(np.arange(network.uppers), np.diff(network.starts[: network.uppers + 1]))
    peer = igraph.Graph(network.size, np.column_stack([upper, network.neighbours[: len(upper)]]))
    start = time.perf_counter()
    ours = network.core(2, 2)
    middle = time.perf_counter()
    theirs = peer.coreness()
    end = time.perf_counter()
    assert np.array_equal(ours, np.array(theirs) >= 2)
    return {"seconds": middle - start, "igraph": end - middle}


def memory():
    status = dict(re.findall(r"(Vm\w+):\s*(\d+)", Path("/proc/self/status").read_text()))
    return {"peak": int(status["VmHWM"]) * 1024 / 1e9, "held": int(status["VmRSS"]) * 1024 / 1e9}


# These run in the parent, and print a table each.


def measured(task, path, *arguments, env=None):
    if not path.exists() and task is not generate:
        measured(generate, path)
    command = [sys.executable, __file__, str(path), "--child", task.__name__, *arguments]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE, env=env).stdout)


def median(runs, key):
    return statistics.median(run[key] for run in runs)


def ratio_rows(folder):
    yield "20 million edges", "bicrest", "Polars + SciPy", "Ratio", "Peak"
    for title, name in FORMS.items():
        runs = [
            [measured(task, folder / name) for task in (load, baseline)] for _ in range(REPEATS)
        ]
        ours, theirs = (median(side, "seconds") for side in zip(*runs, strict=True))
        peak = f"{runs[0][0]['peak']:.2f} GB"
        yield title, f"{ours:.2f} s", f"{theirs:.2f} s", f"{ours / theirs:.2f}", peak


def filter_rows(folder):
    yield (
        "20 million rows",
        "Condition",
        "Edges",
        "Load",
        "Ratio",
        "Ratio of processor time",
        "Peak",
    )
    for path in (folder / name for name in ORDERS):
        cases = [(), *((where,) for where in CONDITIONS)]
        rounds = [[measured(load, path, *case) for case in cases] for _ in range(REPEATS)]
        whole = [runs[0] for runs in rounds]
        for case, runs in zip(cases, zip(*rounds, strict=True), strict=True):
            seconds = median(runs, "seconds")
            labels = path.suffix[1:], f"`{case[0]}`" if case else "none", f"{runs[0]['edges']:,}"
            peak = f"{median(runs, 'peak'):.2f} GB"
            ratios = (f"{median(runs, key) / median(whole, key):.2f}" for key in ("seconds", "cpu"))
            yield *labels, f"{seconds:.2f} s", *ratios, peak


def growth_rows(folder):
    yield "Graph", "Edges", "Load", "Per edge", "Peak", "Held after"
    for name in ("2m", "lg", "wt"):  # `ratio` has 20m
        runs = [measured(load, folder / f"out.synthetic-{name}") for _ in range(REPEATS)]
        edges, seconds = runs[0]["edges"], median(runs, "seconds")
        sizes = (f"{median(runs, key):.2f} GB" for key in ("peak", "held"))
        yield name, f"{edges:,}", f"{seconds:.2f} s", f"{1e9 * seconds / edges:.0f} ns", *sizes


def core_rows(folder):
    yield "Graph", "(2,2)-core", "igraph coreness", "Times faster"
    for name in ("2m", "pa", "20m"):
        runs = [measured(cores, folder / f"out.synthetic-{name}") for _ in range(REPEATS)]
        ours, theirs = median(runs, "seconds"), median(runs, "igraph")
        yield name, f"{ours:.3f} s", f"{theirs:.2f} s", f"{theirs / ours:.0f}"


def interrupt_rows(folder):
    yield "Ctrl-C after", "Exit after", "Status"
    path = folder / "out.synthetic-wt"
    whole = measured(load, path)["seconds"]
    for share in (0.1, 0.3, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0):
        command = [sys.executable, "-m", "bicrest", "info", str(path), "--normalize", "rank"]
        with subprocess.Popen(
            command, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler)
        ) as child:
            time.sleep(share * whole)
            start = time.perf_counter()
            child.send_signal(signal.SIGINT)
            status = child.wait()
        yield f"{share * whole:.1f} s", f"{time.perf_counter() - start:.2f} s", status


def against_rows(path, other):
    yield "File", "This version", "The other", "Ratio", "Ratio of processor time"
    sources = (Path(__file__).parents[1] / "src", other)
    for source in sources:  # as an install does; else a stale cache is timed too
        compileall.compile_dir(source, quiet=1)
    versions = [{**os.environ, "PYTHONPATH": str(source)} for source in sources]
    rounds = [[measured(first_load, path, env=env) for env in versions] for _ in range(PAIRS)]
    assert len({run["edges"] for runs in rounds for run in runs}) == 1
    ours, theirs = zip(*rounds, strict=True)
    ratios = (f"{median(ours, key) / median(theirs, key):.2f}" for key in ("seconds", "cpu"))
    yield path.name, *(f"{median(runs, 'seconds'):.2f} s" for runs in (ours, theirs)), *ratios


def print_table(rows):
    for number, row in enumerate(rows):
        print("|", " | ".join(map(str, row)), "|", flush=True)
        if number == 0:
            print("|" + " --- |" * len(row))
    print()


PARTS = {
    "ratio": ratio_rows,
    "filter": filter_rows,
    "growth": growth_rows,
    "core": core_rows,
    "interrupt": interrupt_rows,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("parts", nargs="*", metavar="part", help=", ".join(PARTS))
    parser.add_argument("--child", nargs="+", help=argparse.SUPPRESS)
    parser.add_argument("--against", type=Path, help="the src folder of another version")
    options = parser.parse_args()
    if options.child:
        print(json.dumps(globals()[options.child[0]](options.folder, *options.child[1:])))
        return
    if options.against:
        if not options.folder.is_file():
            parser.error("--against takes a file in place of the folder")
        print_table(against_rows(options.folder, options.against))
        return
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(unknown)}")
    options.folder.mkdir(parents=True, exist_ok=True)
    for part in options.parts or PARTS:
        print_table(PARTS[part](options.folder))


if __name__ == "__main__":
    main()
