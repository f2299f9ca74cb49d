"""The plots of a comparison."""

import textwrap
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import moocore
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from modo.core.arrays import Floats
from modo.core.drawing import (
    TRUE_FRONT,
    colours_of,
    draw_points,
    label_axes,
    literal,
    new_figure,
    panels,
    shared_legend,
    styled,
)
from modo.problems.problem import Problem
from modo.study.outcomes import Outcomes
from modo.study.scoring import curve_steps

MARKERS = "os^vD<>P"
CURVE_POINTS, SURFACE_POINTS = 1000, 400  # of a true front, enough to look solid
FEW_POINTS = 50  # a true front of fewer is drawn with larger dots
QUARTILES = 0.25, 0.75
LABEL_WIDTH = 80  # characters
PAGE_WIDTH, MAX_PANEL = 9, 3.6  # inches
MARGIN = 0.04  # around an attainment plot, as a share of its range
SURFACES = {"best": (0, "--"), "median": (50, "-"), "worst": (100, ":")}  # percentile and line


def draw_problem(ax: Any, problem: Problem) -> None:
    """Label the axes, and draw the true front if it is known."""
    try:
        front = problem.pareto_front(CURVE_POINTS if problem.n_obj == 2 else SURFACE_POINTS)
    except ValueError:
        pass
    else:
        size = 1.2 if len(front) > FEW_POINTS else 5
        draw_points(ax, front, TRUE_FRONT, "true front", ms=size, zorder=0, rasterized=True)
    label_objectives(ax, problem)


def label_objectives(ax: Any, problem: Problem) -> None:
    names = [f"$f_{{{j + 1}}}$" for j in range(problem.n_obj)]
    for j in problem.maximize:
        names[j] += " (max)"
    label_axes(ax, names)


def log_scale(ax: Any) -> None:
    """A logarithmic y axis with plain labels, also when it spans less than a decade."""
    ax.set_yscale("log")
    low, high = ax.get_ylim()
    steps: tuple[float, ...] = (1, 1.2, 1.5, 2, 3, 4, 5, 7)
    if high > 100 * low:
        steps = (1,)
    elif high > 6 * low:
        steps = (1, 2, 5)
    ax.yaxis.set(major_locator=LogLocator(subs=steps), minor_formatter=NullFormatter())
    ax.yaxis.set_major_formatter("{x:g}")


@styled
def median_fronts(comparison: Outcomes) -> Figure:
    """A panel for each problem, with the median run of every algorithm."""
    colours = colours_of(comparison.algorithms)
    solid = [comparison.tasks[problem].problem.n_obj == 3 for problem in comparison.problems]
    figure, axes = panels(len(solid), 4, solid)
    for ax, problem in zip(axes, comparison.problems, strict=True):
        draw_problem(ax, comparison.tasks[problem].problem)
        ax.set_title(literal(comparison.title(problem)))
        for place, algorithm in enumerate(comparison.present(problem)):
            draw_points(
                ax,
                comparison.median_front(problem, algorithm),
                colours[algorithm],
                literal(comparison.name(algorithm)),
                marker=MARKERS[comparison.algorithms.index(algorithm) % len(MARKERS)],
                mew=0,
                ms=3.2,
                zorder=9 - place / 9,  # the first is on top
            )
    shared_legend(figure, min(len(axes) + 1, 5))
    return figure


def _draw_median_run(ax: Any, runs: Outcomes, problem: str, algorithm: str) -> None:
    draw_problem(ax, runs.tasks[problem].problem)
    colour = colours_of(runs.algorithms)[algorithm]
    draw_points(ax, runs.median_front(problem, algorithm), colour, ms=3.4, mew=0)


@styled
def front_panels(
    runs: Outcomes,
    algorithms: Sequence[str],
    problems: Sequence[str],
    draw: Callable[[Any, Any, str, str], None] = _draw_median_run,
    *,
    columns: int | None = None,
    flat: bool = False,
) -> Figure:
    """A panel for each problem and algorithm. Those of one problem have the same axes.

    `draw(ax, runs, problem, algorithm)` fills a panel. With `flat`, it needs no third axis.
    """
    if not runs.among(problems):
        return left_out(map(runs.title, problems))
    runs = runs.select(algorithms, runs.among(problems))
    solid = [runs.tasks[problem].problem.n_obj == 3 and not flat for problem, _ in runs.entries]
    columns = columns or len(algorithms)
    figure, axes = panels(len(solid), columns, solid, size=min(PAGE_WIDTH / columns, MAX_PANEL))
    firsts: dict[str, Any] = {}
    for ax, (problem, algorithm), is_solid in zip(axes, runs.entries, solid, strict=True):
        first = firsts.setdefault(problem, ax)
        for axis in "xyz" if is_solid else "xy":
            getattr(ax, f"share{axis}")(first)
        ax.set_title(literal(f"{runs.title(problem)}: {runs.name(algorithm)}"))
        draw(ax, runs, problem, algorithm)
    shared_legend(figure)
    return figure


def left_out(problems: Iterable[str]) -> Figure:
    """What stands for a figure whose problems were not run."""
    figure = new_figure(4.5, 0.6)
    figure.text(0.5, 0.5, f"These runs leave out {', '.join(problems)}.", ha="center")
    return figure


@styled
def convergence(comparison: Outcomes) -> Figure:
    colours = colours_of(comparison.algorithms)
    drawn = {place: entry for place, entry in comparison.entries.items() if entry.curves}
    problems = list(dict.fromkeys(problem for problem, _ in drawn))
    if not problems:
        raise ValueError("These runs have no history, so there is no convergence to plot.")
    figure, axes = panels(len(problems), 4)
    for ax, problem in zip(axes, problems, strict=True):
        task = comparison.tasks[problem]
        thousands = np.array(curve_steps(task)) / 1000
        for algorithm in (a for a in comparison.algorithms if (problem, a) in drawn):
            entry, colour = drawn[problem, algorithm], colours[algorithm]
            median = np.median(entry.curves, axis=0)
            low, high = np.quantile(entry.curves, QUARTILES, axis=0, method="nearest")
            ax.fill_between(thousands, low, high, color=colour, alpha=0.15, lw=0)
            line = "--" if entry.remark else "-"
            label = literal(comparison.name(algorithm))
            ax.plot(thousands, median, line, color=colour, lw=1.3, label=label)
        ax.set(
            title=literal(comparison.title(problem)),
            xlabel="thousands of evaluations",
            ylabel=comparison.title(task.main_metric),
        )
        if task.metrics[task.main_metric].better == "lower":
            log_scale(ax)
    shared_legend(figure, min(len(axes) + 1, 4))
    return figure


def _attainment_surface(fronts: list[Floats], percent: int, low: Floats, high: Floats) -> Floats:
    """The corners of what so many percent of the runs attain, out to the edges of the box."""
    outside = 2 * high - low
    filled = [F if len(F) else outside[None] for F in fronts]  # an empty run attains nothing
    run_of_point = np.repeat(np.arange(1, len(filled) + 1), [len(F) for F in filled])
    corners = moocore.eaf(np.vstack(filled), run_of_point, percentiles=[percent])[:, :2]
    return np.vstack([[corners[0, 0], high[1]], corners, [high[0], corners[-1, 1]]])


def _share_attaining(fronts: list[Floats], x: Floats, y: Floats) -> Floats:
    """[y, x]: the share of runs in which some point weakly dominates that place."""
    attained = []
    for F in fronts:
        left_of = F[:, 0] <= x[:, None]
        lowest = np.where(left_of, F[:, 1], np.inf).min(axis=1, initial=np.inf)
        attained.append(y[:, None] >= lowest)
    shares: Floats = np.mean(attained, axis=0)
    return shares


def _draw_difference(
    ax: Any, runs: dict[str, list[Floats]], low: Floats, high: Floats, signs: Floats
) -> None:
    x, y = np.linspace(low, high, SURFACE_POINTS).T
    first, second = runs
    difference = _share_attaining(runs[first], x, y) - _share_attaining(runs[second], x, y)
    look = {"cmap": "PuOr_r", "vmin": -1, "vmax": 1, "alpha": 0.7, "zorder": -1}
    image = ax.pcolormesh(x * signs[0], y * signs[1], difference, rasterized=True, **look)
    ax.figure.colorbar(image, label=literal(f"share of runs: {first} less {second}"))


@styled
def attainment(comparison: Outcomes) -> Figure:
    """For one problem, and one algorithm or two."""
    name = comparison.problems[0]
    problem = comparison.tasks[name].problem
    if problem.n_obj != 2:
        raise ValueError(f"Attainment surfaces need 2 objectives, and {name} has {problem.n_obj}.")
    signs = problem.signs
    runs = {
        algorithm: [F * signs for F in entry.fronts()]
        for (_, algorithm), entry in comparison.entries.items()
    }
    everything = np.vstack([F for fronts in runs.values() for F in fronts])
    if not len(everything):
        raise ValueError(f"No run found a feasible point of {name}.")
    margin = MARGIN * np.ptp(everything, axis=0)
    low, high = everything.min(axis=0) - margin, everything.max(axis=0) + margin

    figure = new_figure(6.5, 4.4)
    ax = figure.add_subplot(title=literal(comparison.title(name)))
    draw_problem(ax, problem)
    colours = colours_of(comparison.algorithms)
    levels = list(SURFACES) if len(runs) == 1 else ["median"]
    for algorithm, fronts in runs.items():
        for level in levels:
            percent, line = SURFACES[level]
            corners = _attainment_surface(fronts, percent, low, high) * signs
            label = literal(f"{comparison.name(algorithm)}, {level}")
            ax.step(*corners.T, line, where="post", color=colours[algorithm], label=label)
    if len(runs) == 2:
        _draw_difference(ax, runs, low, high, signs)
    limits = np.sort([low * signs, high * signs], axis=0)
    ax.set(xlim=limits[:, 0], ylim=limits[:, 1])
    ax.legend(loc="best")  # left unsaid, it warns on a busy machine
    return figure


@styled
def critical_differences(
    comparison: Outcomes, basis: str, ranks: dict[str, float], p: float, critical: float
) -> Figure:
    """Mean ranks, with a bar across each group whose ranks are within the critical difference."""
    figure = new_figure(6.5, 1.3 + 0.3 * len(ranks))
    ax = figure.add_subplot()
    colours = colours_of(comparison.algorithms)
    means = np.array(list(ranks.values()))
    reached = 0  # the last algorithm under a bar so far
    for i, algorithm in enumerate(ranks):
        ax.plot(means[i], i, "o", color=colours[algorithm], ms=7)
        last = int(np.flatnonzero(means - means[i] <= critical)[-1])
        if last > max(reached, i):
            ax.plot(means[[i, last]], [i, i], color="#444444", lw=2, zorder=0)
            ax.plot(means[[last, last]], [i, last], color="#444444", lw=0.6, ls=":", zorder=0)
            reached = last
    ax.set_yticks(range(len(ranks)), [literal(comparison.name(a)) for a in ranks])
    title = f"A bar spans ranks within the critical difference, {critical:.2f}"
    ax.set(
        xlim=(0.8, len(ranks) + 0.2),
        ylim=(len(ranks) - 0.5, -0.5),
        xlabel=literal(textwrap.fill(f"{basis} 1 is best.", LABEL_WIDTH)),
        title=f"{title} (Friedman's p = {p:.2g})",
    )
    return figure
