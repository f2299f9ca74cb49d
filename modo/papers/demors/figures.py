"""The figures of the DEMORS replication."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from modo.algorithms.demors.rough_sets import MERGED, atom
from modo.core.arrays import Floats
from modo.core.drawing import (
    COLOURS,
    TRUE_FRONT,
    draw_points,
    new_figure,
    panels,
    shared_legend,
    styled,
)
from modo.papers.demors.probes import on_grid
from modo.papers.demors.protocol import FIRST_PHASE, KEPT, TABLE, table_problems
from modo.papers.replication import Replication
from modo.papers.sketch import BLUE, GREEN, INK, ORANGE, plain_axes
from modo.study.comparison import Comparison
from modo.study.plots import draw_problem

FIGURE_2 = "dtlz2", "dtlz3", "dtlz4"  # the other problems are Figure 1's
FAINT = "#DDDDDD"
SKETCHED_BOXES = 16
EFFICIENT_ITEMS = [[0.3, 0.35], [0.7, 0.6]]
DOMINATED_ITEMS = [[0.12, 0.75], [0.45, 0.9], [0.55, 0.12], [0.9, 0.22]]


def _row_for_each(problems: list[str], replication: Replication) -> tuple[Figure, Any]:
    """Axes with a row for each problem, and a logarithmic x."""
    figure = new_figure(7, 0.3 * len(problems) + 1.2)
    ax = figure.add_subplot(xscale="log")
    ax.set_yticks(range(len(problems)), map(replication.comparison.title, problems))
    ax.set_ylim(len(problems) - 0.5, -0.5)
    ax.grid(axis="y", color=FAINT, lw=0.5)
    ax.xaxis.set_major_formatter("{x:g}")
    return figure, ax


@styled
def _published(replication: Replication) -> Figure:
    """Table 1's epsilon, ours beside the paper's."""
    figure, ax = _row_for_each(table_problems(replication.comparison), replication)
    for label, marker, offset in (("demors", "o", -0.14), ("nsga2", "s", 0.14)):
        cells = replication.cells(algorithm=label, metric="epsilon")
        theirs = [cell["published"] for cell in cells]
        ours = [cell["measured"] for cell in cells]
        rows = np.arange(len(cells)) + offset
        name = replication.comparison.title(label)
        style = {"marker": marker, "ls": "", "color": COLOURS[label]}
        ax.hlines(rows, theirs, ours, COLOURS[label], lw=0.8)
        ax.plot(theirs, rows, ms=8, mfc="white", label=f"{name}, published", **style)
        ax.plot(ours, rows, ms=4.5, label=f"{name}, ours", **style)
    ax.set_xlabel(r"mean $I^1_{\varepsilon+}$, the distance to the true front (lower is better)")
    shared_legend(figure)
    return figure


@styled
def _rough_sets(replication: Replication) -> Figure:
    """The hybrid's epsilon over that of Phase I alone, under both readings of ties."""
    runs = replication.comparison
    problems = table_problems(runs)
    figure, ax = _row_for_each(problems, replication)
    ax.axvline(1, color=INK, lw=0.8)
    readings = {
        "demors": {"label": "ties merged, as printed", "marker": "o", "color": COLOURS["demors"]},
        KEPT: {"label": "ties kept", "marker": "D", "color": GREEN},
    }
    for label, style in readings.items():
        ratios = [
            runs.median(problem, label, "epsilon") / runs.median(problem, FIRST_PHASE, "epsilon")
            for problem in problems
        ]
        ax.plot(
            ratios, np.arange(len(problems)) + (0.12 if label == KEPT else -0.12), ls="", **style
        )
    widest = max(ax.get_xlim()[1], 1 / ax.get_xlim()[0])
    ax.set_xticks([0.25, 0.5, 1, 2, 4])
    ax.minorticks_off()
    ax.set_xlim(1 / widest, widest)
    ax.set_xlabel(r"median $I^1_{\varepsilon+}$ with the rough sets, over that without")
    ax.set_title("← they help", loc="left")
    ax.set_title("they hurt →", loc="right")
    shared_legend(figure)
    return figure


def _draw_atoms(ax: Any, items: Floats, title: str) -> None:
    ax.vlines(items[:, 0], 0, 1, TRUE_FRONT, lw=0.6)
    ax.hlines(items[:, 1], 0, 1, TRUE_FRONT, lw=0.6)
    efficient, dominated = np.vsplit(items, [len(EFFICIENT_ITEMS)])
    for own in range(len(efficient)):
        left, right = atom(items, own, 0, 0.0, 1.0, MERGED)
        bottom, top = atom(items, own, 1, 0.0, 1.0, MERGED)
        size = right - left, top - bottom
        ax.add_patch(Rectangle((left, bottom), *size, color=ORANGE, alpha=0.25, label="atom"))
    ax.plot(*efficient.T, "o", color=ORANGE, label="efficient item", clip_on=False)
    ax.plot(*dominated.T, "s", color=BLUE, mfc="none", label="dominated item", clip_on=False)
    plain_axes(ax, title, "x")


@styled
def _atoms(_: Replication) -> Figure:
    figure, (apart, tied) = panels(2, 2, size=3.2)
    items = np.array(EFFICIENT_ITEMS + DOMINATED_ITEMS)
    _draw_atoms(apart, items, "Atoms stop halfway to the next value")
    _draw_atoms(tied, items * [1, 0], "Tied at a bound, they span the whole range")
    shared_legend(figure)
    return figure


@styled
def _grids(_: Replication) -> Figure:
    figure, axes = panels(4, 4, size=2.2)
    cases = [(p, kind) for p in (0.4, 3.0) for kind in ("uniform", "adaptive")]
    share = np.linspace(0, 1, 500)
    for ax, (p, kind) in zip(axes, cases, strict=True):
        kept, edges = on_grid(p, SKETCHED_BOXES, adaptive=kind == "adaptive")
        ax.vlines(edges, 0, 1, FAINT, lw=0.6)
        ax.hlines(edges, 0, 1, FAINT, lw=0.6)
        ax.plot(share ** (1 / p), (1 - share) ** (1 / p), color=TRUE_FRONT, label="front")
        ax.plot(*kept.T, "o", color=ORANGE, ms=4, label="kept", clip_on=False)
        plain_axes(ax, f"p = {p:g}, {kind}: {len(kept)} points")
    shared_legend(figure)
    return figure


def _draw_pair(axes: Sequence[Any], runs: Comparison, name: str) -> None:
    """Each algorithm's median run on a problem, within the wider of their limits."""
    problem = runs.tasks[name].problem
    for ax, label in zip(axes, TABLE, strict=True):
        draw_problem(ax, problem)
        draw_points(ax, runs.median_front(name, label), COLOURS[label], mew=0, ms=3.6)
        ax.set_title(f"{runs.title(name)}: {runs.title(label)}")
        if problem.n_obj == 3:
            ax.set_box_aspect(None, zoom=0.92)
            ax.xaxis.labelpad = ax.yaxis.labelpad = ax.zaxis.labelpad = -2
    for axis in "xyz"[: problem.n_obj]:
        limits = [getattr(ax, f"get_{axis}lim")() for ax in axes]
        for ax in axes:
            ax.set(**{f"{axis}lim": (np.min(limits), np.max(limits))})


@styled
def _fronts(number: int, replication: Replication) -> Figure:
    """The paper's Figure 1 or 2: each problem's median runs, in two panels with the same axes."""
    runs = replication.comparison
    problems = table_problems(runs)
    shown = [p for p in problems if (p in FIGURE_2) == (number == 2)] or problems
    if number == 1:  # a problem's panels stand side by side
        solid = [runs.tasks[problem].problem.n_obj == 3 for problem in shown for _ in TABLE]
        figure, axes = panels(len(solid), 4, solid, size=2.25)
        pairs = zip(axes[::2], axes[1::2], strict=True)
    else:  # one stands above the other
        solid = [runs.tasks[problem].problem.n_obj == 3 for _ in TABLE for problem in shown]
        figure, axes = panels(len(solid), len(shown), solid, size=3)
        pairs = zip(axes[: len(shown)], axes[len(shown) :], strict=True)
    for problem, pair in zip(shown, pairs, strict=True):
        _draw_pair(pair, runs, problem)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", markerscale=5)
    return figure


FIGURES = {
    "demors": {
        "published": _published,
        "atoms": _atoms,
        "grid": _grids,
        "figure-1": partial(_fronts, 1),
        "figure-2": partial(_fronts, 2),
        "rough-sets": _rough_sets,
    }
}
