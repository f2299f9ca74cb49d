"""The figures of both eps-MyDE replications."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle

from modo.core.arrays import Floats
from modo.core.drawing import (
    COLOURS,
    TRUE_FRONT,
    panels,
    shared_legend,
    styled,
)
from modo.papers.eps_myde.protocol import FLAT_FROM, GRIDS, TABLE
from modo.papers.plots import published_and_ours
from modo.papers.replication import Replication
from modo.papers.sketch import BLUE, GREEN, INK, ORANGE, arrow, name_point, plain_axes
from modo.problems import get_problem
from modo.study.comparison import Comparison
from modo.study.plots import front_panels, label_objectives

Draw = Callable[[Any, Comparison, str], None]  # one algorithm's panel

ANGLES = np.linspace(0.06, 0.94, 15) * np.pi / 2
ARCHIVE = 0.95 - 0.9 * np.column_stack([np.cos(ANGLES), np.sin(ANGLES)])  # of the sketches
FIRST_PARENT = ARCHIVE[7]
DIAGONAL = float(np.linalg.norm(np.ptp(ARCHIVE, axis=0)))
SHADE = "#E8E8E8"
EDGES = COLOURS | {"pde": "#997700"}  # PDE's sand is too pale for a thin line
LOCAL_G = 1.2  # Deb's g in the wide valley
GAP = 0.01  # of a front's diagonal: a longer step is a gap between its pieces


@styled
def _difference_vector(_: Replication) -> Figure:
    figure, (ax,) = panels(1, 1, size=4)
    x, y = np.meshgrid(*[np.linspace(0, 1, 60)] * 2)
    bowl = np.hypot(x - 0.6 + 0.4 * (y - 0.55), 1.3 * (y - 0.55))
    ax.contour(x, y, bowl, 7, colors=TRUE_FRONT, linewidths=0.7)
    base, plus, minus = np.array([[0.35, 0.3], [0.5, 0.9], [0.1, 0.55]])
    mutant = base + 0.5 * (plus - minus)
    for number, point in enumerate((base, plus, minus), 1):
        name_point(ax, point, f"$x_{{r{number}}}$", BLUE, (6, -9))
    arrow(ax, minus, plus, BLUE, linestyle="--")
    arrow(ax, base, mutant, ORANGE)
    name_point(ax, mutant, "$x_{r1} + F (x_{r2} - x_{r3})$", ORANGE)
    plain_axes(ax, "A mutant, with F = 0.5", "x")
    return figure


@styled
def _radius(_: Replication) -> Figure:
    figure, (ax,) = panels(1, 1, size=4)
    low, high = ARCHIVE.min(axis=0), ARCHIVE.max(axis=0)
    ax.plot(*ARCHIVE.T, "o", color=INK, ms=4, label="archive")
    ax.plot(*FIRST_PARENT, "o", color=GREEN, ms=7, label="first parent")
    ax.add_patch(Rectangle(tuple(low), *(high - low), fill=False, color=TRUE_FRONT))
    ring = partial(Circle, FIRST_PARENT, fill=False)
    ax.add_patch(ring(DIAGONAL / 4, color=ORANGE, label="conference: diagonal / 4"))
    ax.add_patch(ring(DIAGONAL / 2, color=BLUE, ls="--", label="journal: diagonal / 2"))
    plain_axes(ax, "The closeness radius, for two objectives", limits=(-0.32, 1))
    shared_legend(figure, 2)
    return figure


@styled
def _selections(_: Replication) -> Figure:
    figure, (elitist, random) = panels(2, 2, size=3.5)
    lag = np.random.default_rng(1).uniform(0.03, 0.4, (2 * len(ARCHIVE), 2))
    population = np.tile(ARCHIVE, (2, 1)) + lag
    for ax, parents in ((random, population[[2, 8, 27]]), (elitist, ARCHIVE[[7, 5, 8]])):
        ax.plot(*population.T, "o", color=TRUE_FRONT, ms=4, label="population")
        ax.plot(*ARCHIVE.T, "o", color=INK, ms=4, label="archive")
        ax.plot(*parents.T, "o", color=ORANGE, mfc="none", ms=11, mew=1.5, label="parents")
    elitist.add_patch(Circle(FIRST_PARENT, DIAGONAL / 4, fill=False, color=ORANGE, ls=":"))
    plain_axes(elitist, "Elitist selection", limits=(-0.05, 1.3))
    plain_axes(random, "Random selection", limits=(-0.05, 1.3))
    shared_legend(figure)
    return figure


def _one_case(ax: Any, title: str, child: tuple[float, float], removed: list[int]) -> None:
    """A child meets three members, in boxes of side 1. The rows `removed` go."""
    members = np.array([[0.5, 3.5], [1.75, 2.7], [3.5, 0.5]])
    for corner in np.floor(members):
        ax.add_patch(Rectangle(corner, 4, 4, color=SHADE, lw=0, zorder=0))
    ax.vlines(range(5), 0, 4, TRUE_FRONT, lw=0.6)
    ax.hlines(range(5), 0, 4, TRUE_FRONT, lw=0.6)
    ax.plot(*members.T, "o", color=BLUE, label="member")
    ax.plot(*child, "s", color=ORANGE, label="child")
    ax.plot(*members[removed].T, "x", color=INK, ms=12, label="removed")
    plain_axes(ax, title, limits=(0, 4))


@styled
def _four_cases(_: Replication) -> Figure:
    figure, (a, b, c, d) = panels(4, 4, size=2.2)
    _one_case(a, "(a) Its box is dominated:\nit is refused", (2.4, 3.3), [])
    _one_case(b, "(b) Its box dominates:\nthe member goes", (1.6, 1.5), [1])
    _one_case(c, "(c) The same box, enlarged:\nthe nearer to B stays", (1.15, 2.8), [1])
    _one_case(d, "(d) An empty box:\nit is accepted", (2.5, 1.5), [])
    c.set(xlim=(0.8, 2.2), ylim=(1.8, 3.2))
    c.plot([1.15, 1, 1.75], [2.8, 2, 2.7], ":", color=INK, zorder=1)
    name_point(c, (1, 2), "B", offset=(-11, -10))
    shared_legend(figure)
    return figure


@cache
def _front_pieces(name: str) -> list[Floats]:
    front = get_problem(name).pareto_front(1000)
    steps = np.linalg.norm(np.diff(front, axis=0), axis=1)
    gaps = np.flatnonzero(steps > GAP * np.linalg.norm(np.ptp(front, axis=0)))
    return np.split(front, gaps + 1)


def _draw_front(ax: Any, runs: Comparison) -> None:
    """The true front as a thin line over the markers, broken at its gaps."""
    for piece in _front_pieces(runs.problems[0]):
        style = "-" if len(piece) > 1 else "."
        ax.plot(*piece.T, style, color="black", lw=0.8, ms=3, zorder=3, label="true front")


def _draw_run(ax: Any, runs: Comparison, algorithm: str) -> None:
    """The true front, and the run with the median GD."""
    _draw_front(ax, runs)
    F = runs.median_front(runs.problems[0], algorithm)
    ax.plot(*F.T, "o", color=EDGES[algorithm], mfc="none", ms=6, mew=0.9)


def _draw_every_run(ax: Any, runs: Comparison, algorithm: str) -> None:
    """Deb's problem, where a run ends on one of two fronts."""
    _draw_front(ax, runs)
    f1 = np.linspace(0.1, 1, 200)
    ax.plot(f1, LOCAL_G / f1, "--", color="black", lw=0.8, zorder=3, label="local front")
    entry = runs.entries["deb", algorithm]
    F = np.vstack(entry.fronts())
    ax.plot(*F.T, "o", color=EDGES[algorithm], ms=4.5, mew=0, alpha=0.5, rasterized=True)
    trapped = int(runs.values("deb", algorithm, "trapped").sum())
    text = f"{trapped} of {len(entry.rows)} runs end\non the local front"
    ax.text(0.95, 0.8, text, transform=ax.transAxes, ha="right")
    ax.set_ylim(0, 13)


def _draw_with_flat_part(ax: Any, runs: Comparison, algorithm: str) -> None:
    """Golinski's problem, with the flat part enlarged until the boxes' height shows."""
    _draw_run(ax, runs, algorithm)
    inset = ax.inset_axes((0.3, 0.3, 0.68, 0.58))
    _draw_run(inset, runs, algorithm)
    grid = GRIDS["golinski"]
    edges = grid.origin[1] + np.arange(3) * np.array(grid.epsilon)
    for edge in edges:
        inset.axhline(edge, color=TRUE_FRONT, lw=0.6, zorder=0)
    inset.set(xlim=(FLAT_FROM - 150, 5900), ylim=(edges[0] - 0.5, edges[-1] + 0.8), yticks=edges)
    inset.set_title("the flat part; the lines are ε apart", fontsize=8)
    inset.tick_params(labelsize=8)
    inset.locator_params(axis="x", nbins=4)


def _octant_line(elevation: Floats | float, azimuth: Floats | float) -> list[Floats]:
    up, around = np.broadcast_arrays(elevation, azimuth)
    return [np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)]


def _draw_on_sphere(ax: Any, runs: Comparison, algorithm: str) -> None:
    """Tamaki's problem, whose front is an eighth of the unit sphere."""
    sweep = np.linspace(0, np.pi / 2, 40)
    for angle in np.linspace(0, np.pi / 2, 7):
        ax.plot(*_octant_line(angle, sweep), color="#888888", lw=0.6, label="true front")
        ax.plot(*_octant_line(sweep, angle), color="#888888", lw=0.6)
    F = runs.median_front("tamaki", algorithm)
    ax.plot(*F.T, "o", color=EDGES[algorithm], mec="black", mew=0.4, ms=4.5)
    ax.set(xlim=(0, 1), ylim=(0, 1), zlim=(0, 1))
    ax.grid(False)


def _fronts(name: str, draw: Draw, replication: Replication) -> Figure:
    """A panel for each algorithm, placed as in the papers."""

    def panel(ax: Any, runs: Comparison, _: str, algorithm: str) -> None:
        problem = runs.tasks[name].problem
        draw(ax, runs, algorithm)
        label_objectives(ax, problem)
        if algorithm == "nsga2":
            ax.set_title(f"{ax.get_title()} (finite boundary crowding)")
        if problem.n_obj == 3:
            ax.set_yticks([0, 0.5])  # its 1 would lie on that of f1

    return front_panels(replication.comparison, TABLE, [name], panel, columns=2)


_error_ratios = partial(
    published_and_ours, metric="er", label="mean error ratio", algorithms=TABLE, scale="linear"
)

FIGURES = {
    "eps-myde-journal": {
        "error-ratios": _error_ratios,
        "figure-1": _difference_vector,
        "figure-2": _radius,
        "figure-3": _selections,
        "figure-4": _four_cases,
        "figure-5": partial(_fronts, "kursawe", _draw_run),
        "figure-6": partial(_fronts, "deb", _draw_every_run),
        "figure-7": partial(_fronts, "kita", _draw_run),
        "figure-8": partial(_fronts, "tamaki", _draw_on_sphere),
        "figure-10": partial(_fronts, "golinski", _draw_with_flat_part),
    },
    "eps-myde-conference": {
        "error-ratios": _error_ratios,
        "figure-1": _four_cases,
        "figure-2": partial(_fronts, "kursawe", _draw_run),
        "figure-3": partial(_fronts, "kita", _draw_run),
    },
}
