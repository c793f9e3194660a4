import csv
import random

import pytest
from click.testing import CliRunner
from oracle import Tiny

from benchmarks.experiments import datasets, peer, plan, plots, runner
from benchmarks.experiments.__main__ import main
from benchmarks.experiments.results import Measurement, Results


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Stand-ins for AC and BX: a biclique that is too large for `basic`, and a square."""
    monkeypatch.setitem(plan.PRESETS, "quick", plan.Preset(0.03, 600, 2, (1, 3)))
    monkeypatch.setattr(runner, "REPEATS", 1)
    monkeypatch.setattr(runner, "MOST_REPEATS", 1)
    for name, side in (("out.opsahl-collaboration", 16), ("out.bookcrossing", 2)):
        edges = "".join(f"{u + 1} {v + 1}\n" for u in range(side) for v in range(side))
        (tmp_path / name).write_text("% bip unweighted\n" + edges)
    return tmp_path


def invoke(folder, *arguments):
    return CliRunner().invoke(
        main, [str(folder), "--output", str(folder / "out"), *arguments], catch_exceptions=False
    )


def rows(folder):
    with (folder / "out/results.csv").open(newline="") as file:
        return list(csv.DictReader(file))


def test_all_six_experiments_give_rows_and_plots(folder):
    assert invoke(folder).exit_code == 0
    table = rows(folder)
    assert {row["figure"] for row in table} == set(plan.FIGURES)
    assert {row["figure"] for row in table if row["method"] == "auto"} == set(plan.FIGURES)
    assert {path.name for path in folder.glob("out/*.png")} == {
        f"exp-{key}.png" for key in plan.FIGURES
    }
    hard = [r for r in table if (r["graph"], r["method"], r["figure"]) == ("AC", "basic", "3")]
    assert hard[-1]["status"] == "time_limit"
    shares = [float(row["share"]) for row in table if row["share"]]
    assert 0 < min(shares) < max(shares) == 1


def test_an_interrupted_run_resumes_without_repeating_a_search(folder, monkeypatch):
    measure, measured = runner.measure, []

    def measure_or_interrupt(graph, case, time_limit):
        measured.append(case)
        if len(measured) == 8:
            raise KeyboardInterrupt
        return measure(graph, case, time_limit)

    monkeypatch.setattr(runner, "measure", measure_or_interrupt)
    assert invoke(folder, "--experiment", "6").exit_code == 130
    first = rows(folder)
    assert len(first) == 7
    assert "budget is spent" in invoke(folder, "--experiment", "6", "--budget", "0").output
    assert rows(folder) == first
    assert "Finished" in invoke(folder, "--experiment", "6").output
    assert len(rows(folder)) == len(set(measured)) == len(measured) - 1 == 25


def test_results_of_other_settings_are_kept_and_refused(folder):
    invoke(folder, "--experiment", "6")
    before = rows(folder)
    refused = invoke(folder, "--experiment", "6", "--seed", "1")
    assert (refused.exit_code, rows(folder)) == (2, before)
    assert "--seed 0" in refused.output


def test_a_graph_outside_the_folder_is_given_by_name(folder):
    (folder / "empty").mkdir()
    assert "--graph NAME=FILE" in invoke(folder / "empty").output
    given = f"WT={folder / 'out.bookcrossing'}"
    assert invoke(folder / "empty", "--experiment", "5", "--graph", given).exit_code == 0
    assert {row["graph"] for row in rows(folder / "empty")} == {"WT"}


def test_samples_are_nested_and_keep_their_weights(folder):
    graph = datasets.load(folder / "out.opsahl-collaboration", 0)
    small, large = (datasets.sample(graph, percent, 0) for percent in (25, 50))
    assert (small.edge_count, large.edge_count) == (64, 128)
    assert set(small.edges()) < set(large.edges())
    assert small.upper_weights().items() <= graph.upper_weights().items()


def test_the_peer_agrees_with_exhaustive_search():
    for seed in range(15):
        rng = random.Random(seed)
        edges, alpha, beta = Tiny.random(rng, 5).edges, rng.randint(1, 2), rng.randint(1, 2)
        tiny = Tiny(edges, {x: round(rng.random(), 6) for edge in edges for x in edge})
        influences, status, _ = peer.solve(tiny.graph(), alpha, beta, 3, time_limit=60)
        best = sorted(map(float, tiny.communities(alpha, beta).values()), reverse=True)[:3]
        assert (status, influences) == ("optimal", pytest.approx(best, abs=1e-5))


def test_a_synthetic_stand_in_is_found_and_marked(folder):
    (folder / "out.opsahl-collaboration").rename(folder / "out.synthetic-pa")
    assert invoke(folder, "--experiment", "5").exit_code == 0
    assert {row["graph"] for row in rows(folder)} == {"BX", "PA synthetic"}


@pytest.mark.parametrize(
    ("status", "times", "kept"),
    [
        ("optimal", [1.5, 0.5, 1], 1),
        ("optimal", [0.05, 0.01, 0.04, 0.02, 0.03], 0.03),
        ("time_limit", [2], 2),
    ],
)
def test_a_run_that_ends_in_time_is_repeated(status, times, kept, monkeypatch):
    runs = (Measurement(4, status, seconds, 0, 0, 0, 0) for seconds in times)
    monkeypatch.setattr(runner, "_run_once", lambda *_: next(runs))
    assert runner.measure(None, None, 2).seconds == kept
    assert not list(runs)


@pytest.mark.parametrize("bests", [(9, 2), (2, 9)])
def test_a_plot_shows_the_lowest_share_of_every_graph(tmp_path, bests):
    results = Results(tmp_path / "results.csv", 0, 2)
    for graph, best in zip(("AC", "BX"), bests, strict=True):
        for method, found in (("basic", best), ("auto", 10)):
            run = Measurement(100, "optimal", 1, 1, 1, found, found)
            results.add("1-alpha", plan.Case(graph, method), run)
    cases = results.figures["1-alpha"]
    picture = plots.draw(plan.FIGURES["1-alpha"], cases, results, results.shares())
    limits = [axes.get_ylim() for axes in picture.axes if axes.get_xlabel()]
    assert [low < 0.2 and high > 1 for low, high in limits] == [True, True]
