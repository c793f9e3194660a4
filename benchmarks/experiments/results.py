"""The CSV of results, which is also what a later run resumes from."""

import csv
from collections import defaultdict
from typing import NamedTuple

from benchmarks.experiments.plan import Case
from bicrest import InputError


class Measurement(NamedTuple):
    edges: int
    status: str
    seconds: float
    nodes: int
    listed: int
    best: float  # 0 when nothing is listed
    total: float  # of the listed influences


class Results:
    """One row for each case of each figure. The file is rewritten whole after every run."""

    def __init__(self, path, seed, time_limit):
        self.path = path
        self.settings = {"seed": seed, "time_limit": float(time_limit)}
        self.measured = {}
        self.figures = defaultdict(list)
        if path.exists():
            with path.open(encoding="utf-8", newline="") as file:
                for row in csv.DictReader(file):
                    self._restore(row)

    def _restore(self, row):
        try:
            saved = {"seed": int(row["seed"]), "time_limit": float(row["time_limit"])}
            case, measurement = (
                kind(*(convert(row[field]) for field, convert in kind.__annotations__.items()))
                for kind in (Case, Measurement)
            )
            self.add(row["figure"], case, measurement)
        except (KeyError, TypeError, ValueError):
            raise InputError(
                f"{self.path} is not a results file of these experiments. Give another --output."
            ) from None
        if saved != self.settings:
            raise InputError(
                f"{self.path} was made with --seed {saved['seed']} and --time-limit "
                f"{saved['time_limit']:g}. Give those to resume, or give another --output."
            )

    def add(self, figure, case, measurement):
        self.measured[case] = measurement
        if case not in self.figures[figure]:
            self.figures[figure].append(case)

    def shares(self):
        """Give each case's best influence as a share of the best that any run found there."""
        known = defaultdict(float)
        for case, measurement in self.measured.items():
            known[_problem(case)] = max(known[_problem(case)], measurement.best)
        return {
            case: measurement.best / known[_problem(case)] if measurement.listed else None
            for case, measurement in self.measured.items()
        }

    def save(self):
        shares = self.shares()
        unfinished = self.path.with_suffix(".part")
        with unfinished.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(
                ["figure", *Case._fields, *Measurement._fields, "share", *self.settings]
            )
            for figure, cases in sorted(self.figures.items()):
                for case in cases:
                    share = shares[case] and round(shares[case], 6)
                    row = [figure, *case, *self.measured[case], share, *self.settings.values()]
                    writer.writerow(row)
        unfinished.replace(self.path)


def _problem(case):
    return case.graph, case.percent, case.alpha, case.beta
