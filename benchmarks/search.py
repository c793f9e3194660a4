"""Measure the default method on real graphs.

    python benchmarks/search.py FOLDER [proofs] [hard] [second] [threads] [memory]

With no parts named it runs them all, in about twelve minutes. FOLDER holds the files in
GRAPHS, at any depth; docs/figures/benchmarks.md gives their sources. The cases are in cases.csv.
"""

import argparse
import csv
import hashlib
import resource
from fractions import Fraction
from functools import cache, partial
from itertools import product
from pathlib import Path

from timing import REPEATS, gap_of, middle_run, warn_if_busy

import bicrest

# File, and for a table its upper, lower and value columns.
GRAPHS = {
    "airports": ("us-airports/edges.csv", "carrier", "airport", "passengers"),
    "arxiv": ("out.opsahl-collaboration*", None, None, None),
    "bookcrossing": ("out.bookcrossing*", None, None, None),
    "crime": ("out.moreno_crime_crime*", None, None, None),
    "github": ("out.github*", None, None, None),
    "languages": ("cldr/edges.csv", "territory", "language", "speakers"),
    "lastfm": ("user_artists.dat*", "userID", "artistID", "weight"),
    "marvel": ("out.marvel*", None, None, None),
    "movielens": ("ratings.csv*", "userId", "movieId", "rating"),
    "youtube": ("out.youtube-groupmemberships*", None, None, None),
}
LEVELS = {"flat": 1, "stars": 5, "percent": 100, "fine": 10**6}
SEEDS = 10


def drawn_weight(layer, vertex, levels):
    digest = hashlib.blake2b(f"1:{layer}:{vertex}".encode(), digest_size=8).hexdigest()
    return int(digest, 16) % levels + 1


@cache
def load(folder, name, upper_rule, lower_rule):
    pattern, upper, lower, value = GRAPHS[name]
    path = next(folder.rglob(pattern), None)
    if path is None:
        raise SystemExit(f"{folder} holds no {pattern}")

    def weights(layer, rule):
        if rule == "degree":
            return rule
        if rule == "sum":
            return f"sum:{value}"
        spec = {f"{layer}_weights": f"mean:{value}" if rule == "mean" else "constant"}
        graph = bicrest.read(path, upper=upper, lower=lower, **spec)
        given = getattr(graph, f"{layer}_weights")()
        if rule == "mean":
            return {vertex: round(Fraction(mean), 4) for vertex, mean in given.items()}
        return {vertex: drawn_weight(layer, vertex, LEVELS[rule]) for vertex in given}

    return bicrest.read(
        path,
        upper=upper,
        lower=lower,
        upper_weights=weights("upper", upper_rule),
        lower_weights=weights("lower", lower_rule),
    )


def run(folder, case, repeats=REPEATS, **options):
    """Search one case and print its row. Return the result, and its share of the best known."""
    graph = load(folder, case["graph"], case["upper"], case["lower"])
    query = {key: int(case[key]) for key in ("alpha", "beta", "r")}
    result = middle_run(partial(bicrest.search, graph, **query, **options), repeats)
    best = result.communities[0].exact_influence if result.communities else 0
    share = float(best / Fraction(case["best_known"]))
    name = "{graph} {upper}/{lower} ({alpha},{beta}) r={r}".format(**case)
    print(
        f"{name:44} {result.status:10} {result.seconds.search:6.2f} s  best {float(best):.8g}"
        f" = {share:.6f} of the best known  gap {gap_of(result):.2%}",
        flush=True,
    )
    return result, share


def tally(folder, cases, time_limit):
    runs = [run(folder, case, time_limit=time_limit) for case in cases]
    proved = sum(result.status == "optimal" for result, _ in runs)
    seconds = sum(result.seconds.search for result, _ in runs)
    shares = [share for _, share in runs]
    print(
        f"At {time_limit} s: {proved} of {len(runs)} proved, {seconds:.1f} s in all,"
        f" {sum(share >= 1 for share in shares)} at or above the best known,"
        f" the worst at {min(shares):.4f} of it.\n"
    )


def threads(folder, cases):
    """Sum over seeds: the time of one proof depends much on when it meets the best community."""
    for case in (case for case in cases if case["tier"] == "slow"):
        seconds = {1: 0.0, 2: 0.0}
        for seed, count in product(range(SEEDS), seconds):
            result, _ = run(folder, case, 1, time_limit=60, threads=count, seed=seed)
            seconds[count] += result.seconds.search
        print(
            f"One thread: {seconds[1] / SEEDS:.1f} s on average."
            f" Two: {seconds[1] / seconds[2]:.2f} times as fast\n"
        )


def memory(folder, cases):
    """Print the peak memory after each minute of a three-minute search. It needs Linux."""
    case = next(c for c in cases if (c["graph"], c["alpha"]) == ("bookcrossing", "10"))
    minutes = set()

    def watch(progress):
        if (minute := int(progress.seconds // 60)) not in minutes:
            minutes.add(minute)
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
            print(f"After {minute} minutes: a peak of {peak / 1000:.0f} MB", flush=True)

    run(folder, case, 1, time_limit=180, progress=watch)


def main():
    with Path(__file__).with_name("cases.csv").open(newline="") as file:
        cases = list(csv.DictReader(file))
    easy = [case for case in cases if case["tier"] == "routine"]
    hard = [case for case in cases if case["tier"] != "routine"]
    parts = {
        "proofs": lambda folder: tally(folder, easy, 10),
        "hard": lambda folder: tally(folder, hard, 10),
        "second": lambda folder: tally(folder, cases, 1),
        "threads": lambda folder: threads(folder, hard),
        "memory": lambda folder: memory(folder, hard),
    }
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    for part in options.parts or parts:
        warn_if_busy()
        parts[part](options.folder)


if __name__ == "__main__":
    main()
