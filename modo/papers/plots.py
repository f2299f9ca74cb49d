"""The figures that set our means beside the published ones, for any paper."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from modo.core.drawing import COLOURS, draw_points, literal, new_figure, shared_legend, styled
from modo.papers.replication import Replication
from modo.papers.sketch import INK
from modo.papers.verdicts import SMALL
from modo.study.plots import MARKERS

RATIOS = {f"1/{2**k}": 2.0**-k for k in range(1, 11)} | {str(2**k): 2.0**k for k in range(11)}
ROW_HEIGHT = 0.56  # over which a row's dots are spread, so that they stay apart


class Ratio(NamedTuple):
    value: float
    is_filled: bool
    name: str = ""  # written beside the dot


def dot_rows(names: Sequence[str], label: str, inches: float) -> tuple[Figure, Any]:
    """Axes with a row of this height for each name."""
    figure = new_figure(8, 1.2 + inches * len(names))
    ax = figure.add_subplot(xlabel=label, ylim=(max(len(names), 1) - 0.5, -0.5), axisbelow=True)
    ax.set_yticks(range(len(names)), map(literal, names))
    ax.set_yticks(np.arange(1, len(names)) - 0.5, minor=True)
    ax.tick_params(axis="y", which="both", length=0)
    ax.grid(axis="y", which="minor", color="0.9")
    return figure, ax


def ratio_axis(ax: Any) -> None:
    """A logarithmic x axis with a line at 1. Set it before drawing."""
    ax.set_xscale("log")
    ax.set_xticks(list(RATIOS.values()), list(RATIOS))
    ax.xaxis.set_minor_locator(NullLocator())
    ax.axvline(1, color=INK, lw=0.6)


def ratio_rows(
    rows: Mapping[str, tuple[str, list[Ratio]]], label: str, filled: str, hollow: str
) -> tuple[Figure, Any]:
    """Each row has a name, a colour and a dot for each problem. The last two explain the dots."""
    figure, ax = dot_rows(list(rows), label, inches=max(0.48, 2.8 / len(rows)))
    ratio_axis(ax)
    for row, (colour, ratios) in enumerate(rows.values()):
        heights = row + ROW_HEIGHT * np.linspace(-0.5, 0.5, len(ratios))
        dots = np.column_stack([[ratio.value for ratio in ratios], heights])
        is_filled = np.array([ratio.is_filled for ratio in ratios], bool)
        draw_points(ax, dots[~is_filled], colour, ms=4.5, mfc="white")
        draw_points(ax, dots[is_filled], colour, ms=4.5)
        for ratio, dot in zip(ratios, dots, strict=True):
            ax.annotate(ratio.name, dot, (5, -3), textcoords="offset points", fontsize=8)
    ax.plot([], [], "o", color=INK, ms=4.5, label=filled)
    ax.plot([], [], "o", color=INK, ms=4.5, mfc="white", label=hollow)
    return figure, ax


@styled
def agreement(
    replication: Replication, metric: str, algorithms: Sequence[str], as_printed: bool = False
) -> Figure:
    """Our means over the published ones, as a row of dots for each algorithm.

    Args:
        algorithms: their labels. The misses of the first are named.
        as_printed: whether each has a second row, for the paper's literal text.
    """
    runs = replication.comparison
    readings = {"default": "", "as-printed": " as printed"} if as_printed else {"default": ""}
    rows: dict[str, tuple[str, list[Ratio]]] = {}
    for algorithm in algorithms:
        for reading, remark in readings.items():
            wanted: Any = {"algorithm": algorithm, "metric": metric, "reading": reading}
            ratios = []
            for cell in replication.cells(**wanted):
                matches = cell["verdict"] == "matches"
                name = "" if matches or rows else runs.title(cell["problem"])
                ratios.append(Ratio(cell["measured"] / cell["published"], matches, name))
            name = f"{runs.name(algorithm)}{remark}: {replication.count(**wanted)}"
            rows[name] = COLOURS[algorithm], ratios
    label = f"our mean {runs.title(metric)} over the published one"
    figure, ax = ratio_rows(rows, label, "a problem that matches", "one that does not")
    ax.axvspan(1 - SMALL, 1 + SMALL, color="0.9", zorder=0, label=f"within {SMALL:.0%}")
    shared_legend(figure)
    return figure


@styled
def published_and_ours(
    replication: Replication, metric: str, label: str, algorithms: Sequence[str], scale: str
) -> Figure:
    """A row for each problem, in which each algorithm's mean is joined to the published one."""
    runs = replication.comparison
    names = [runs.title(problem) for problem in replication.problems]
    figure, ax = dot_rows(names, label, inches=0.19 * len(algorithms))
    ax.set_xscale(scale)
    ax.xaxis.set_major_formatter("{x:g}")
    offsets = np.linspace(-0.5, 0.5, len(algorithms) + 2)[1:-1]
    for algorithm, offset, marker in zip(algorithms, offsets, MARKERS, strict=False):
        cells = replication.cells(algorithm=algorithm, metric=metric)
        theirs = [cell["published"] for cell in cells]
        ours = [cell["measured"] for cell in cells]
        rows = np.arange(len(cells)) + offset
        look = {"marker": marker, "ls": "", "color": COLOURS[algorithm]}
        ax.hlines(rows, theirs, ours, COLOURS[algorithm], lw=0.8)
        ax.plot(theirs, rows, ms=8, mfc="white", label=f"{runs.name(algorithm)}, published", **look)
        ax.plot(ours, rows, ms=4.5, label=f"{runs.name(algorithm)}, ours", **look)
    shared_legend(figure, len(algorithms))
    return figure
