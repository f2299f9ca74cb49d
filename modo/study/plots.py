"""The plots of a comparison."""

from collections.abc import Callable, Iterable, Sequence
from itertools import product
from typing import Any

import moocore
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from modo.core import drawing
from modo.core.arrays import Floats
from modo.core.drawing import draw_points, label_axes, literal, panels, styled, wrapped
from modo.problems.problem import Problem
from modo.study.outcomes import Outcomes
from modo.study.scoring import curve_steps

MARKERS = drawing.MARKERS
CURVE_POINTS, SURFACE_POINTS = 1000, 400  # of a true front, enough to look solid
FEW_POINTS = 50  # a true front of fewer is drawn with larger dots
QUARTILES = 0.25, 0.75
MAX_OVERLAID = {2: 4}  # algorithms that can be told apart in one panel, by objectives; or else 2
PAGE_WIDTH, MAX_PANEL = 9, 3.6  # inches
INDENT = 0.6  # inches that an axis's labels, or a legend's key, take from the room for a name
ROW_SHARE = 0.72  # of a panel's usual height, which is enough without labels
MARGIN = 0.04  # around an attainment plot, as a share of its range
SURFACES = {"best": (0, 0.7), "median": (50, 1.6), "worst": (100, 0.7)}  # percentile, line width


def _looks(runs: Outcomes) -> dict[str, dict[str, Any]]:
    return drawing.looks_of(list(dict.fromkeys([*runs.whole, *runs.algorithms])))


def _columns_in(width: float | None, most: int) -> int:
    """How many panels fit side by side, up to `most`."""
    fitting = most if width is None else width // (drawing.MIN_PANEL * drawing.type_scale())
    return int(np.clip(fitting, 1, most))


def _true_front(problem: Problem) -> Floats:
    try:
        return problem.pareto_front(CURVE_POINTS if problem.n_obj == 2 else SURFACE_POINTS)
    except ValueError:
        return np.empty((0, problem.n_obj))


def draw_problem(ax: Any, problem: Problem, front: Floats) -> None:
    """Label the axes, and draw the true front if it is known."""
    if len(front):
        look: Any = {"ms": 1.2 if len(front) > FEW_POINTS else 5, "zorder": 0, "rasterized": True}
        draw_points(ax, front, drawing.TRUE_FRONT, "true front", **look)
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


def _draw_median_runs(ax: Any, runs: Outcomes, problem: str, *algorithms: str) -> None:
    """Over the true front. Parallel coordinates span the range of all algorithms' median runs."""
    solved, looks = runs.tasks[problem].problem, _looks(runs)
    truth = _true_front(solved)
    fronts = {a: runs.median_front(problem, a) for a in runs.present(problem)}
    among, ends = np.vstack([truth, *fronts.values()]), []
    if solved.n_obj > 3 and len(among):
        truth, ends = drawing.share_of_range(truth, among)
        fronts = {a: drawing.share_of_range(F, among)[0] for a, F in fronts.items()}
    draw_problem(ax, solved, truth)
    if ends:
        names = zip(ax.get_xticklabels(), ends, strict=True)
        ranges = [f"{name.get_text()}: {low} to {high}" for name, (low, high) in names]
        ax.set_xticks(ax.get_xticks(), ranges, rotation=90, size="small")
    for place, algorithm in enumerate(a for a in algorithms if a in fronts):
        look = looks[algorithm] | {"ms": 3.2, "mew": 0.6, "zorder": 9 - place / 9}  # first on top
        name = wrapped(runs.name(algorithm), ax.figure.get_figwidth() - INDENT)
        label = name if len(algorithms) > 1 else None
        draw_points(ax, fronts[algorithm], look.pop("color"), label, mfc="none", **look)


@styled
def median_fronts(runs: Outcomes, width: float | None, columns: int | None) -> Figure:
    """A panel for each problem. Too many algorithms to overlay get a panel each, in a row each."""
    n_obj = {problem: runs.tasks[problem].problem.n_obj for problem in runs.problems}
    is_apart = len(runs.algorithms) > MAX_OVERLAID.get(max(n_obj.values()), 2)
    if columns is None:
        columns = _columns_in(width, len(n_obj) if is_apart and len(n_obj) > 1 else 4)
    if is_apart and not columns == len(n_obj) > 1:
        return front_panels(runs, runs.algorithms, runs.problems, columns=columns, width=width)
    groups = [[a] for a in runs.algorithms] if is_apart else [runs.algorithms]
    places = list(product(groups, runs.problems))
    figure, axes = panels(len(places), columns, [n_obj[p] == 3 for _, p in places], width=width)
    for i, (ax, (group, problem)) in enumerate(zip(axes, places, strict=True)):
        _share_axes(ax, axes[i % len(n_obj)])
        _draw_median_runs(ax, runs, problem, *group)
        if i < len(n_obj):
            title = wrapped(runs.title(problem), figure.get_figwidth() / columns - INDENT / 2)
            ax.set_title(title + "\n" * is_apart)  # above the row's name
        if is_apart and i % columns == 0:
            ax.set_title(literal(runs.name(group[0])), loc="left", style="italic", pad=3)
        if group is not groups[-1]:
            _unlabel(ax)
    if is_apart:
        figure.set_figheight(figure.get_figheight() * ROW_SHARE)
    drawing.shared_legend(figure, min(len(axes) + 1, 5))
    return figure


def _unlabel(ax: Any) -> None:
    """Leave the scales to the panel at the foot of the column, but for a flat panel's y."""
    ax.set(xlabel="", ylabel="")
    ax.tick_params(labelbottom=False)
    if ax.name == "3d":
        ax.set(zlabel="")
        ax.tick_params(labelleft=False)
        ax.set_box_aspect(None, zoom=1.1)


def _share_axes(ax: Any, first: Any) -> None:
    for axis in "xyz" if ax.name == "3d" else "xy":
        getattr(ax, f"share{axis}")(first)


@styled
def front_panels(
    runs: Outcomes,
    algorithms: Sequence[str],
    problems: Sequence[str],
    draw: Callable[[Any, Any, str, str], None] = _draw_median_runs,
    *,
    columns: int | None = None,
    flat: bool = False,
    width: float | None = None,
) -> Figure:
    """A panel for each problem and algorithm. Those of one problem have the same axes.

    `draw(ax, runs, problem, algorithm)` fills a panel. With `flat`, it needs no third axis.
    """
    if not runs.among(problems):
        return left_out(map(runs.title, problems))
    runs = runs.select(algorithms, runs.among(problems))
    solid = [runs.tasks[problem].problem.n_obj == 3 and not flat for problem, _ in runs.entries]
    columns = len(algorithms) if columns is None else columns
    figure, axes = panels(len(solid), columns, solid, min(PAGE_WIDTH / columns, MAX_PANEL), width)
    room = figure.get_figwidth() / min(columns, len(axes)) - INDENT / 2
    firsts: dict[str, Any] = {}
    for ax, (problem, algorithm) in zip(axes, runs.entries, strict=True):
        _share_axes(ax, firsts.setdefault(problem, ax))
        ax.set_title(wrapped(f"{runs.title(problem)}: {runs.name(algorithm)}", room))
        draw(ax, runs, problem, algorithm)
    drawing.shared_legend(figure)
    return figure


def left_out(problems: Iterable[str]) -> Figure:
    """What stands for a figure whose problems were not run."""
    figure = drawing.new_figure(4.5, 0.6)
    figure.text(0.5, 0.5, f"These runs leave out {', '.join(problems)}.", ha="center")
    return figure


@styled
def convergence(
    comparison: Outcomes, width: float | None = None, columns: int | None = None
) -> Figure:
    looks = _looks(comparison)
    drawn = {place: entry for place, entry in comparison.entries.items() if entry.curves}
    problems = list(dict.fromkeys(problem for problem, _ in drawn))
    if not problems:
        raise ValueError("These runs have no history, so there is no convergence to plot.")
    columns = _columns_in(width, 4) if columns is None else columns
    figure, axes = panels(len(problems), columns, width=width)
    room = figure.get_figwidth() - INDENT
    for ax, problem in zip(axes, problems, strict=True):
        task = comparison.tasks[problem]
        thousands = np.array(curve_steps(task)) / 1000
        for i, algorithm in enumerate(a for a in comparison.algorithms if (problem, a) in drawn):
            curves, look = drawn[problem, algorithm].curves, looks[algorithm]
            low, high = np.quantile(curves, QUARTILES, axis=0, method="nearest")
            ax.fill_between(thousands, low, high, color=look["color"], alpha=0.12, lw=0)
            marks = {"markevery": (i * 0.03, 0.3), "ms": 4}  # staggered, so that they stay apart
            label = wrapped(comparison.name(algorithm), room)
            ax.plot(thousands, np.median(curves, axis=0), lw=1.1, label=label, **look, **marks)
        ax.set(
            title=wrapped(comparison.title(problem), room / min(columns, len(axes))),
            xlabel="thousands of evaluations",
            ylabel=comparison.title(task.main_metric),
        )
        if task.metrics[task.main_metric].better == "lower":
            log_scale(ax)
    for algorithm in dict.fromkeys(a for p, a in comparison.entries if (p, a) not in drawn):
        note = f"Left out, as it has no history: {comparison.name(algorithm)}"
        axes[-1].plot([], [], " ", label=wrapped(note, room))
    drawing.shared_legend(figure, min(len(axes) + 1, 4))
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
    # In black and white the two colours are alike, so one is hatched.
    ax.contourf(x * signs[0], y * signs[1], difference, [-2, -1e-9], colors="none", hatches=["///"])
    label = f"share of runs: {first} less {second} (hatched below 0)"
    ax.figure.colorbar(image, label=wrapped(label, 0.6 * ax.figure.get_figheight()))


@styled
def attainment(comparison: Outcomes, width: float) -> Figure:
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

    figure = drawing.new_figure(width, 0.7 * width + drawing.LEGEND_HEIGHT)
    ax = figure.add_subplot(title=wrapped(comparison.title(name), width - INDENT))
    draw_problem(ax, problem, _true_front(problem))
    levels = list(SURFACES) if len(runs) == 1 else ["median"]
    for algorithm, fronts in runs.items():
        for level in levels:
            percent, thickness = SURFACES[level]
            corners = _attainment_surface(fronts, percent, low, high) * signs
            label = wrapped(f"{comparison.name(algorithm)}, {level}", width - INDENT)
            look = _looks(comparison)[algorithm] | {"lw": thickness, "ms": 3 * thickness}
            ax.step(*corners.T, where="post", label=label, markevery=0.2, **look)
    if len(runs) == 2:
        _draw_difference(ax, runs, low, high, signs)
    limits = np.sort([low * signs, high * signs], axis=0)
    ax.set(xlim=limits[:, 0], ylim=limits[:, 1])
    drawing.shared_legend(figure)
    return figure


@styled
def critical_differences(
    runs: Outcomes, basis: str, ranks: dict[str, float], p: float, critical: float, width: float
) -> Figure:
    """Mean ranks, with a bar across each group whose ranks are within the critical difference."""
    names = [wrapped(runs.name(algorithm), width / 2) for algorithm in ranks]
    lines = max(name.count("\n") + 2 for name in names)  # of type in a row, with one as a gap
    figure = drawing.new_figure(width, (1.3 + 0.15 * lines * len(ranks)) * drawing.type_scale())
    ax = figure.add_subplot()
    means = np.array(list(ranks.values()))
    reached = 0  # the last algorithm under a bar so far
    for i, algorithm in enumerate(ranks):
        ax.plot(means[i], i, ms=7, **_looks(runs)[algorithm])
        last = int(np.flatnonzero(means - means[i] <= critical)[-1])
        if last > max(reached, i):
            ax.plot(means[[i, last]], [i, i], color="#444444", lw=2, zorder=0)
            ax.plot(means[[last, last]], [i, last], color="#444444", lw=0.6, ls=":", zorder=0)
            reached = last
    ax.set_yticks(range(len(ranks)), names)
    ax.set(xlim=(0.8, len(ranks) + 0.2), ylim=(len(ranks) - 0.5, -0.5))
    title = f"A bar spans ranks within the critical difference, {critical:.2f}"
    figure.suptitle(wrapped(f"{title} (Friedman's p = {p:.2g})", width - INDENT), size="medium")
    figure.supxlabel(wrapped(f"{basis} 1 is best.", width - INDENT), size="medium")
    return figure
