"""Time `bicrest.spark.search` in local mode, beside plain Spark and the local path.

    python benchmarks/on_spark.py FOLDER --graph 20m --alpha 20 --beta 20
    python benchmarks/on_spark.py FOLDER --table ratings.csv --upper-weights count --max-edges 9000

All three read one Parquet file, which is made in FOLDER on the first run. Plain Spark drops
repeats, counts degrees, filters once and collects. It runs second in the same session, so Java's
warming up counts against the search. Shuffled bytes are the executors' own counts. Each repeat has
a Java of its own.
"""

import argparse
import logging
import math
import resource
import time
from pathlib import Path

import polars as pl
import synthetic
from pyspark.sql import functions as sql
from timing import REPEATS, in_new_process, warn_if_busy

import bicrest.spark


class Stages(logging.Handler):
    def __init__(self):
        super().__init__()
        self.start, self.rounds = time.perf_counter(), 0

    def emit(self, record):
        self.rounds += "round" in record.getMessage()
        print(f"  {time.perf_counter() - self.start:6.1f} s  {record.getMessage()}", flush=True)


def parquet(name, folder):
    path = folder / f"synthetic-{name}.parquet"
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True)
        pairs = synthetic.edges(synthetic.SHAPES[name]) + 1
        pl.DataFrame(pairs, ["upper", "lower"], orient="row").write_parquet(path)
    return path


def converted(table, folder):
    path = folder / f"{table.name}.parquet"
    folder.mkdir(parents=True, exist_ok=True)
    pl.read_csv(table, infer_schema_length=None).write_parquet(path)
    return path


def shuffled_bytes(session):
    context = session.sparkContext._jsc.sc()
    context.listenerBus().waitUntilEmpty()
    executors = context.statusStore().executorList(False)
    return sum(executors.apply(k).totalShuffleWrite() for k in range(executors.size()))


def processor_seconds(session):
    """Other work on the machine disturbs this less than it does the clock."""
    java = session._jvm.ProcessHandle.current().pid()
    stat = Path(f"/proc/{java}/stat")
    ticks = stat.read_text().rpartition(")")[2].split()[11:13] if stat.exists() else [math.nan]
    return time.process_time() + sum(map(float, ticks)) / 100


def describe(name, result, load):
    best = result.communities[0].influence if result.communities else None
    proved = sum(community.proved for community in result.communities)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    print(
        f"{name}: load {load:.1f} s, search {result.seconds.search:.1f} s, {result.status}, "
        f"{proved} proved, best {best}, bound {result.upper_bound}, Python's peak {peak:.2f} GiB"
    )
    print("  influences:", *(f"{community.influence:.9g}" for community in result.communities))


def plainly(spark, path, query):
    """Return the seconds that plain Spark takes for the least that any search must do."""
    start, before = time.perf_counter(), shuffled_bytes(spark)
    rows = spark.read.parquet(str(path))
    kept = edges = rows.select(rows.columns[:2]).toDF("upper", "lower").distinct().cache()
    for layer, need in (("upper", query["alpha"]), ("lower", query["beta"])):
        strong = edges.groupBy(layer).count().where(sql.col("count") >= need)
        kept = kept.join(strong, layer, "semi")
    count = len(kept.toArrow())
    seconds, shuffled = time.perf_counter() - start, shuffled_bytes(spark) - before
    print(f"Plain Spark: {seconds:.1f} s for {count:,} edges; shuffled: {shuffled / 1e6:,.0f} MB")
    return seconds


def on_spark(path, given, weights, query):
    """Return the seconds of the search and of plain Spark, if both ran."""
    config = {"spark.log.level": "ERROR"}
    with bicrest.spark.local_session(
        cores=given.cores, memory=given.memory, config=config
    ) as spark:
        log, stages = logging.getLogger("bicrest.spark"), Stages()
        log.addHandler(stages)
        log.setLevel(logging.INFO)
        if given.only == "plain":
            plainly(spark, path, query)
            return None
        start, before = time.perf_counter(), processor_seconds(spark)
        edges = spark.read.parquet(str(path))
        result = bicrest.spark.search(edges, max_edges=given.max_edges, **weights, **query)
        seconds, between = time.perf_counter() - start, processor_seconds(spark)
        describe("Spark", result, result.seconds.load)
        print(f"  rounds: {stages.rounds}; shuffled: {shuffled_bytes(spark) / 1e6:,.0f} MB")
        print(*(f"  {note}" for note in result.notes), sep="\n")
        if given.only != "spark":
            plain = plainly(spark, path, query)
            print(f"The whole search took {seconds:.1f} s: {seconds / plain:.2f} times as long")
            used = between - before, processor_seconds(spark) - between
            print(f"Processor time: {used[0]:.0f} s against {used[1]:.0f} s")
            return seconds, plain
    return None


def repeatedly_on_spark(path, given, weights, query):
    pairs = []
    for _ in range(given.repeats):
        warn_if_busy()
        pairs.append(in_new_process(on_spark, path, given, weights, query))
    if given.only is None:
        ours, plain = sorted(pairs, key=lambda pair: pair[0] / pair[1])[len(pairs) // 2]
        print(f"The middle ratio is {ours / plain:.2f}: {ours:.1f} s against {plain:.1f} s")


def locally(path, weights, query):
    start = time.perf_counter()
    graph = bicrest.read(path, **weights)
    load = time.perf_counter() - start
    describe("Local", bicrest.search(graph, **query), load)
    print(f"  core: {bicrest.core(graph, alpha=query['alpha'], beta=query['beta'])}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--graph", default="20m", choices=synthetic.SHAPES)
    parser.add_argument("--alpha", type=int, default=5)
    parser.add_argument("--beta", type=int, default=5)
    parser.add_argument("-r", type=int, default=10)
    parser.add_argument("--table", type=Path, help="a CSV file to search instead, ids first")
    parser.add_argument("--weights", default="degree")
    parser.add_argument("--upper-weights")
    parser.add_argument("--lower-weights")
    parser.add_argument("--normalize", default="none")
    parser.add_argument("--max-edges", type=int)
    parser.add_argument("--repeats", type=int, default=REPEATS)
    parser.add_argument("--cores", type=int)
    parser.add_argument("--memory", default="4g")
    parser.add_argument(
        "--only", choices=["spark", "plain", "local"], help="to see one path on its own"
    )
    given = parser.parse_args()
    folder = given.folder
    path = converted(given.table, folder) if given.table else parquet(given.graph, folder)
    weights = {
        "upper_weights": given.upper_weights or given.weights,
        "lower_weights": given.lower_weights or given.weights,
        "normalize": given.normalize,
    }
    query = {"alpha": given.alpha, "beta": given.beta, "r": given.r}
    if given.only != "local":
        repeatedly_on_spark(path, given, weights, query)
    if given.only in (None, "local"):
        locally(path, weights, query)


if __name__ == "__main__":
    main()
