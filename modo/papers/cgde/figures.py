"""The figures of the CGDE replication."""

from functools import partial

import numpy as np
from matplotlib.figure import Figure

from modo.core.drawing import (
    COLOURS,
    TRUE_FRONT,
    panels,
    shared_legend,
    styled,
)
from modo.papers.cgde.protocol import NO_PREVIOUS, PARTS, REAL_RIVALS, TABLE
from modo.papers.plots import Ratio, agreement, ratio_rows
from modo.papers.replication import Replication
from modo.papers.sketch import BLUE, ORANGE, arrow, name_point, plain_axes
from modo.study.plots import convergence, front_panels

SAME_SURVIVAL = ["cgde", "nsga2-de", "nsga2"]  # NSGA-II with three kinds of variation
REAL_FIRST = list(dict.fromkeys(["cgde", *REAL_RIVALS, *TABLE]))  # then the reconstructions
FRONT_PROBLEMS = ["uf7", "wfg4"]
CURVE_PROBLEMS = ["uf2", "uf7", "wfg1", "wfg4"]


@styled
def _directions(_: Replication) -> Figure:
    """The paper's Figure 1, and beside it what equation 7 makes of the idea."""
    figure, (left, right) = panels(2, 2, size=3.8)
    angle = np.linspace(0, np.pi / 2, 100)
    ray = np.column_stack([np.cos(angle), np.sin(angle)])
    for ax in (left, right):
        ax.plot(*(1 - 0.92 * ray).T, color=TRUE_FRONT, lw=2, label="true front")
    for direction, gap in zip(ray[8::14], (0.2, 0.3, 0.24, 0.33, 0.22, 0.3, 0.2), strict=True):
        left.plot(*(1 - (0.92 - gap) * direction), "o", color=ORANGE)
        arrow(left, 1 - (0.92 - gap) * direction, 1 - 0.9 * direction)
    before = 1 - 0.45 * ray[5::15]
    now = 1 - 0.66 * ray[5::15]
    right.plot(*before.T, "o", mfc="none", color=BLUE, label="generation g - 1")
    right.plot(*now.T, "o", color=ORANGE, label="generation g")
    mutant = now[3] + 0.8 * (now[3] - before[3])
    arrow(right, before[3], now[3], BLUE, linestyle="--")
    arrow(right, now[3], mutant)
    name_point(right, mutant, "mutant", offset=(8, -8))
    plain_axes(left, "Each region converges in its own direction")
    plain_axes(right, "Equation 7 continues the last move")
    shared_legend(figure)
    return figure


@styled
def _parts(replication: Replication) -> Figure:
    runs = replication.comparison
    rows = {}
    for label in [*PARTS, "nsga2-de"]:
        outcomes = runs.select(["cgde", label]).tests("igd")["outcome"]
        ratios = [
            Ratio(runs.mean(p, label, "igd") / runs.mean(p, "cgde", "igd"), outcome != "tie")
            for p, outcome in zip(runs.problems, outcomes, strict=True)
        ]
        rows[runs.title(label)] = COLOURS.get(label, COLOURS["cgde"]), ratios
    label = "mean IGD over that of CGDE as a whole (right is worse)"
    figure, _ = ratio_rows(rows, label, "a problem with a significant difference", "one with none")
    shared_legend(figure)
    return figure


def _convergence(replication: Replication) -> Figure:
    runs = replication.comparison  # if it has none of these problems, all are shown
    return convergence(runs.select([*SAME_SURVIVAL, NO_PREVIOUS], runs.among(CURVE_PROBLEMS)))


FIGURES = {
    "cgde": {
        "figure-1": _directions,
        "agreement": partial(agreement, metric="igd", algorithms=REAL_FIRST),
        "fronts": lambda paper: front_panels(paper.comparison, SAME_SURVIVAL, FRONT_PROBLEMS),
        "convergence": _convergence,
        "parts": _parts,
    }
}
