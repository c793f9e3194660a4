"""One picture for each figure: a column for each graph, with time above and influence below."""

from math import ceil

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator, PercentFormatter

from benchmarks.experiments.plan import FIGURES, PEER, PUBLISHED

STYLES = {  # the Okabe-Ito colours, which colour-blind readers can tell apart
    "basic": ("#E69F00", "s"),
    "slim-tree": ("#009E73", "^"),
    "upper-bound": ("#0072B2", "o"),
    "greedy": ("#0072B2", "o"),
    "greedy-pruned": ("#D55E00", "s"),
    "auto": ("#000000", "D"),
    PEER: ("#CC79A7", "P"),
}
AXES = {"alpha": "α", "beta": "β", "r": "r", "percent": "% of the edges"}
COLUMNS = 4
FASTEST = 1e-4  # the resolution of a search's time
TIME_OUT = 4  # where time-outs are drawn, as a multiple of the time limit


def draw_all(results, folder):
    shares = results.shares()
    for key, cases in results.figures.items():
        draw(FIGURES[key], cases, results, shares).savefig(folder / f"exp-{key}.png")


def draw(figure, cases, results, shares):
    labels = sorted({case.graph for case in cases})
    graphs = [label for name in figure.graphs for label in labels if label.split()[0] == name]
    columns, bands = min(len(graphs), COLUMNS), ceil(len(graphs) / COLUMNS)
    picture = Figure((max(7.5, 0.6 + 2.9 * columns), 0.9 + 4.7 * bands), 100, layout="constrained")
    grid = picture.subplots(
        2 * bands, columns, squeeze=False, sharey="row", height_ratios=[3, 2] * bands
    )
    legend = {}
    for place in range(bands * columns):
        band, column = divmod(place, columns)
        above, below = grid[2 * band : 2 * band + 2, column]
        if place >= len(graphs):
            above.remove()
            below.remove()
            continue
        own = [case for case in cases if case.graph == graphs[place]]
        _draw_graph(above, below, figure, own, results, shares)
        legend |= {line.get_label(): line for line in above.get_legend_handles_labels()[0]}
        if column == 0:
            above.set_ylabel("search time")
            below.set_ylabel("share of the best\nknown influence")
    for below in grid[1::2, 0]:  # last, as a limit stops the shared row from fitting later points
        below.set_ylim(min(below.get_ylim()[0], 0.95), 1.02)
    picture.suptitle(figure.title)
    picture.legend(legend.values(), legend, loc="outside lower center", ncols=3, frameon=False)
    return picture


def _draw_graph(above, below, figure, cases, results, shares):
    limit = results.settings["time_limit"]
    values = sorted({getattr(case, figure.axis) for case in cases})
    for number, method in enumerate(figure.methods):
        own = sorted(case for case in cases if case.method == method)
        runs = [results.measured[case] for case in own]
        nudge = 0.07 * (number - (len(figure.methods) - 1) / 2)  # so that equal points all show
        x = [values.index(getattr(case, figure.axis)) + nudge for case in own]
        times = [
            TIME_OUT * limit if run.status == "time_limit" else max(run.seconds, FASTEST)
            for run in runs
        ]
        above.plot(x, times, label=method, **_style(method))
        below.plot(x, [shares[case] or np.nan for case in own], **_style(method))
    fixed = [
        f"{AXES[k]} = {getattr(cases[0], k)}" for k in AXES if k not in (figure.axis, "percent")
    ]
    above.set_title(f"{cases[0].graph} ({', '.join(fixed)})", fontsize=10)
    _label_times(above, limit)
    below.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    below.set_xlabel(AXES[figure.axis])
    for axes in (above, below):
        axes.set_xticks(range(len(values)), values)
        axes.set_xlim(-0.4, len(values) - 0.6)
        axes.grid(axis="y", color="0.9")


def _label_times(axes, limit):
    axes.set_yscale("log")
    axes.axhspan(2 * limit, 2 * TIME_OUT * limit, color="0.92", zorder=0)
    ticks = [10.0**power for power in range(-4, 7) if 10.0**power <= limit]
    labels = [f"{tick:g} s" if tick >= 1 else f"{1000 * tick:g} ms" for tick in ticks]
    axes.set_yticks([*ticks, TIME_OUT * limit], [*labels, f"time-out\n({limit:g} s)"])
    axes.yaxis.set_minor_locator(NullLocator())
    axes.set_ylim(FASTEST, 2 * TIME_OUT * limit)


def _style(method):
    colour, marker = STYLES[method.removesuffix(PUBLISHED)]
    style = {"color": colour, "marker": marker, "markersize": 5, "linewidth": 1.1}
    if method.endswith(PUBLISHED):
        style |= {"linestyle": ":", "markerfacecolor": "white"}
    return style
