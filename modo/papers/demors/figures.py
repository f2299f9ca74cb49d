"""The figures of the DEMORS replication."""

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
    panels,
    shared_legend,
    styled,
)
from modo.papers.demors.probes import ZDT, on_grid
from modo.papers.demors.protocol import FIRST_PHASE, KEPT, TABLE
from modo.papers.plots import dot_rows, published_and_ours, ratio_axis
from modo.papers.replication import Replication
from modo.papers.sketch import BLUE, GREEN, ORANGE, plain_axes
from modo.study.plots import front_panels

FIGURE_1 = *ZDT, "dtlz1"
FIGURE_2 = "dtlz2", "dtlz3", "dtlz4"
EPSILON = r"mean $I^1_{\varepsilon+}$, the distance to the true front (lower is better)"
FAINT = "#DDDDDD"
SKETCHED_BOXES = 16
EFFICIENT_ITEMS = [[0.3, 0.35], [0.7, 0.6]]
DOMINATED_ITEMS = [[0.12, 0.75], [0.45, 0.9], [0.55, 0.12], [0.9, 0.22]]


@styled
def _rough_sets(replication: Replication) -> Figure:
    """The hybrid's epsilon over that of Phase I alone, under both readings of ties."""
    runs = replication.comparison
    problems = replication.problems
    label = r"median $I^1_{\varepsilon+}$ with the rough sets, over that with more DE instead"
    figure, ax = dot_rows(list(map(runs.title, problems)), label, inches=0.3)
    ratio_axis(ax)
    readings = {
        "demors": {
            "label": "ties merged, as in the text",
            "marker": "o",
            "color": COLOURS["demors"],
        },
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
    ax.set_xlim(1 / widest, widest)
    ax.set_title("← rough sets are better", loc="left")
    ax.set_title("more DE is better →", loc="right")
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
    """The points that a uniform and an adaptive grid keep of a convex and of a concave front."""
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


FIGURES = {
    "demors": {
        "published": partial(
            published_and_ours, metric="epsilon", label=EPSILON, algorithms=TABLE, scale="log"
        ),
        "atoms": _atoms,
        "grid": _grids,
        "figure-1": lambda paper: front_panels(paper.comparison, TABLE, FIGURE_1, columns=4),
        "figure-2": lambda paper: front_panels(paper.comparison, TABLE, FIGURE_2),
        "rough-sets": _rough_sets,
    }
}
