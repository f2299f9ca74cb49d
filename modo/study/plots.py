"""The plots of a comparison."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import cycle, product
from typing import Any

import moocore
import numpy as np
from matplotlib import colormaps, colors
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from modo.core import drawing
from modo.core.arrays import Floats
from modo.core.checks import checked_int
from modo.core.drawing import COLOURS, draw_points, label_axes, panels, styled, wrapped
from modo.operators.staircase import is_beaten
from modo.problems.problem import Problem
from modo.study.metrics import curve_steps
from modo.study.outcomes import Outcomes

SPARE_COLOURS = "#000000", "#EE3377", "#004488", "#997700", "#225522", "#6600AA", "#007788"
MARKERS = "os^vDX*P<>p"  # 11 of these and 9 dashes, so that 99 algorithms each have their own pair
DASHES = (), (5, 2), (1, 1), (5, 1, 1, 1), (2.5, 2), (9, 2), (1, 3), (5, 1, 1, 1, 1, 1), (3, 5)
CURVE_POINTS, SURFACE_POINTS = 1000, 400  # of a true front, enough to look solid
FEW_POINTS = 50  # a true front of fewer is drawn with larger dots
PALE = "#C8C8C8"  # a true front, from which darker colours stand out in black and white
QUARTILES = 0.25, 0.75
SWEEP_SPREAD = 0.25  # of the gap between two ticks, over which lines are set apart
MAX_OVERLAID = {2: 4}  # algorithms that can be told apart in one panel, by objectives; or else 2
PAGE_WIDTH, PAGE_HEIGHT = 9, 8.5  # inches
MIN_PANEL, MAX_PANEL, MIN_ROW = 1.25, 3.6, 0.85  # inches in which a front can be read
MARGIN = 0.04  # around an attainment plot, as a share of its range
SHARES = -1, -0.7, -0.4, -0.1, 0.1, 0.4, 0.7, 1  # the bands of a difference in attainment
SURFACES = {"best": (0, 0.7), "median": (50, 1.6), "worst": (100, 0.7)}  # percentile, line width


def looks_of(labels: Sequence[str]) -> dict[str, dict[str, Any]]:
    """Each algorithm's colour, dashes and marker. A named one has its own colour."""
    shades = map(colors.to_hex, 0.75 * colormaps["turbo"](np.linspace(0, 1, len(labels)))[:, :3])
    spare = (c for c in [*SPARE_COLOURS, *shades] if c not in map(COLOURS.get, labels))
    colours = [COLOURS.get(label) or next(spare) for label in labels]
    return {
        label: {"color": colour, "linestyle": (0, dashes), "marker": marker}
        for label, colour, dashes, marker in zip(labels, colours, cycle(DASHES), cycle(MARKERS))
    }


def _columns(given: int | None, width: float | None, most: int = 4) -> int:
    """The panels in a row: as many as were asked for, or else as fit, up to `most`."""
    fitting = most if width is None else width // (MIN_PANEL * drawing.type_scale())
    return int(np.clip(fitting, 1, most)) if given is None else checked_int("columns", given, 1)


@lru_cache(maxsize=32)  # every algorithm's panel asks for it
def _true_front(problem: Problem) -> Floats:
    try:
        return problem.pareto_front(CURVE_POINTS if problem.n_obj == 2 else SURFACE_POINTS)
    except ValueError:
        return np.empty((0, problem.n_obj))


def _draw_true_front(ax: Any, front: Floats) -> None:
    if len(front):
        size = 1.2 if len(front) > FEW_POINTS else 5
        draw_points(ax, front, PALE, "true front", ms=size, zorder=0, rasterized=True)


def label_objectives(ax: Any, problem: Problem, ends: Sequence[tuple[str, str]] = ()) -> None:
    """`ends` are the least and greatest values on parallel coordinates."""
    names = [f"$f_{{{j + 1}}}$" + " (max)" * (j in problem.maximize) for j in range(problem.n_obj)]
    label_axes(ax, names)
    if ends:
        ranges = [f"{name}: {a} to {b}" for name, (a, b) in zip(names, ends, strict=True)]
        ax.set_xticks(range(len(names)), ranges, rotation=90, size="small")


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
    solved = runs.tasks[problem].problem
    fronts = [runs.median_front(problem, a) for a in runs.present(problem)]
    fronts, ends = drawing.in_common_ranges([*fronts, _true_front(solved)])
    _draw_true_front(ax, fronts.pop())
    label_objectives(ax, solved, ends)
    for place, (algorithm, F) in enumerate(zip(runs.present(problem), fronts, strict=True)):
        if algorithm in algorithms:
            look: Any = {"zorder": 9 - place / 9} | looks_of(runs.whole)[algorithm]  # first on top
            name = wrapped(runs.name(algorithm), ax.figure.get_figwidth())
            look |= {"label": name, "mfc": "none"} if len(algorithms) > 1 else {"ms": 2.6}
            draw_points(ax, F, look.pop("color"), **{"ms": 3.6, "mew": 0.6, "alpha": 1} | look)
    if ax.name == "3d":  # shared axes in three dimensions go by the last panel alone
        ax.auto_scale_xyz(*np.vstack(fronts).T, had_data=True)


@styled
def median_fronts(runs: Outcomes, width: float | None, columns: int | None) -> Figure:
    """A panel for each problem. Too many algorithms to overlay get a row of panels each."""
    n_obj = {problem: runs.tasks[problem].problem.n_obj for problem in runs.problems}
    is_apart = len(runs.algorithms) > MAX_OVERLAID.get(max(n_obj.values()), 2)
    fits_a_row = is_apart and 1 < len(n_obj) <= PAGE_WIDTH / MIN_PANEL
    columns = _columns(columns, width, len(n_obj) if fits_a_row else 4)
    if is_apart and not columns == len(n_obj) > 1:
        return front_panels(runs, runs.algorithms, runs.problems, columns=columns, width=width)
    groups = [[a] for a in runs.algorithms] if is_apart else [runs.algorithms]
    solid = [n_obj[problem] == 3 for problem in runs.problems] * len(groups)
    figure, axes = panels(len(solid), columns, solid, 1.5 if is_apart else 2.5, width)
    if is_apart:  # on one page, if the rows stay readable
        least = MIN_ROW * drawing.type_scale() * len(groups)
        figure.set_figheight(np.clip(PAGE_HEIGHT, least, figure.get_figheight()))
    for i, (ax, (group, problem)) in enumerate(zip(axes, product(groups, n_obj), strict=True)):
        _share_axes(ax, axes[i % len(n_obj)])
        _draw_median_runs(ax, runs, problem, *group)
        title = wrapped(runs.title(problem), figure.get_figwidth() / columns)
        ax.set_title(title + "\n" * is_apart if i < len(n_obj) else " ", pad=3)  # room for a name
        if is_apart and i % columns == 0:
            name = wrapped(runs.name(*group), figure.get_figwidth())
            ax.annotate(name, (0, 1.07), xycoords="axes fraction", style="italic", in_layout=False)
        if group is not groups[-1]:  # the foot of a column has its scales
            ax.tick_params(labelbottom=False, labelleft=ax.name != "3d")
            ax.update({f"{axis}label": "" for axis in ("xyz" if ax.name == "3d" else "xy")})
    drawing.shared_legend(figure, min(len(axes) + 1, 5))
    return figure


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
    room = figure.get_figwidth() / min(columns, len(axes))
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
    runs: Outcomes, width: float | None, columns: int | None, metric: str | None
) -> Figure:
    drawn = {place: entry for place, entry in runs.entries.items() if entry.curves}
    scored = (p for p, _ in drawn if metric is None or metric in runs.tasks[p].metrics)
    problems = list(dict.fromkeys(scored))
    if not problems:
        raise ValueError("These runs have no history, so there is no convergence to plot.")
    figure, axes = panels(len(problems), _columns(columns, width), width=width)
    width, panel = figure.get_figwidth(), figure.get_figwidth() / axes[0].get_gridspec().ncols
    for ax, problem in zip(axes, problems, strict=True):
        task = runs.tasks[problem]
        name = metric or task.main_metric
        thousands = np.array(curve_steps(task)) / 1000
        for i, algorithm in enumerate(a for a in runs.algorithms if (problem, a) in drawn):
            curves = drawn[problem, algorithm].curves_of(task, name)
            look = looks_of(runs.whole)[algorithm]
            low, high = np.quantile(curves, QUARTILES, axis=0, method="nearest")
            shade = min(0.15, 0.4 / len(runs.algorithms))  # many bands must not hide a line
            ax.fill_between(thousands, low, high, color=look["color"], alpha=shade, lw=0)
            gap = max(len(thousands) // 4, 1)
            marks = {"markevery": (i % gap, gap), "ms": 4}  # staggered, so that they stay apart
            label = wrapped(runs.name(algorithm), width)
            ax.plot(thousands, np.median(curves, axis=0), lw=1.1, label=label, **look, **marks)
        ax.set(
            title=wrapped(runs.title(problem), panel),
            xlabel=wrapped("thousands of evaluations", panel),
            ylabel=drawing.literal(runs.title(name)),
        )
        if task.metrics[name].better == "lower" and 0 <= ax.dataLim.ymin < ax.dataLim.ymax:
            log_scale(ax)
    for algorithm in dict.fromkeys(a for p, a in runs.entries if (p, a) not in drawn):
        note = f"Left out, as it has no history: {runs.name(algorithm)}"
        axes[-1].plot([], [], " ", label=wrapped(note, width))
    drawing.shared_legend(figure, min(len(axes) + 1, 4))
    return figure


@styled
def sweep(runs: Outcomes, metric: str, width: float | None, columns: int | None) -> Figure:
    """The first setting runs along the axis, with its values evenly spaced."""
    first, *others = runs.settings[runs.algorithms[0]]
    values = [runs.settings[algorithm][first] for algorithm in runs.algorithms]
    are_numbers = all(isinstance(value, int | float) for value in values)
    ticks = list(dict.fromkeys(map(str, sorted(values) if are_numbers else values)))
    lines: dict[str, dict[int, str]] = {}  # the algorithm at each tick
    for algorithm, value in zip(runs.algorithms, values, strict=True):
        rest = ", ".join(f"{name} = {runs.settings[algorithm][name]}" for name in others)
        lines.setdefault(rest, {})[ticks.index(str(value))] = algorithm
    figure, axes = panels(len(runs.problems), _columns(columns, width), width=width)
    panel = figure.get_figwidth() / axes[0].get_gridspec().ncols
    for ax, problem in zip(axes, runs.problems, strict=True):
        for i, (rest, look) in enumerate(looks_of(list(lines)).items()):
            places = np.array(sorted(lines[rest]))
            scores = [runs.values(problem, lines[rest][place], metric) for place in places]
            spreads = [np.percentile(s if len(s) else np.nan, [25, 50, 75]) for s in scores]
            low, median, high = np.transpose(spreads)
            x = places + SWEEP_SPREAD * ((i + 0.5) / len(lines) - 0.5)
            ax.vlines(x, low, high, color=look["color"], lw=0.7)
            ax.plot(x, median, lw=1.1, ms=4, label=wrapped(rest, figure.get_figwidth()), **look)
        is_crowded = "\n" in wrapped("  ".join(ticks), panel)
        ax.set_xticks(range(len(ticks)), map(drawing.literal, ticks), rotation=90 * is_crowded)
        ax.set(title=wrapped(runs.title(problem), panel), xlabel=drawing.literal(first))
        ax.set_ylabel(drawing.literal(runs.title(metric)))
    if others:
        drawing.shared_legend(figure, min(len(axes) + 1, 4))
    return figure


def _attainment_surface(fronts: list[Floats], percent: int, high: Floats) -> Floats:
    """The corners of what so many percent of the runs attain, out to the edges of the box."""
    run_of_point = np.repeat(np.arange(1, len(fronts) + 1), [len(F) for F in fronts])
    corners = moocore.eaf(np.vstack(fronts), run_of_point, percentiles=[percent])[:, :2]
    return np.vstack([[corners[0, 0], high[1]], corners, [high[0], corners[-1, 1]]])


def _draw_difference(ax: Any, runs: dict[str, list[Floats]], box: Floats, signs: Floats) -> None:
    """The difference in the share of runs that attain each place. Hatching shows its sign."""
    grid = np.stack(np.meshgrid(*np.linspace(box[0], box[1], SURFACE_POINTS).T), axis=-1)
    attained = ([is_beaten(grid.reshape(-1, 2), F, True) for F in runs[name]] for name in runs)
    first, second = (np.mean(flags, axis=0).reshape(grid.shape[:2]) for flags in attained)
    look = {"cmap": "PuOr_r", "alpha": 0.7, "zorder": -1, "hatches": ["///"] * 3 + [""] * 4}
    image = ax.contourf(*np.moveaxis(grid * signs, -1, 0), first - second, SHARES, **look)
    label = f"share of runs: {' less '.join(runs)}"
    ax.figure.colorbar(image, label=wrapped(label, 0.8 * ax.figure.get_figheight()))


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
    outside = 2 * high[None] - low  # stands for an empty run, which attains nothing
    runs = {a: [F if len(F) else outside for F in fronts] for a, fronts in runs.items()}

    figure = drawing.new_figure(width, 0.7 * width + drawing.LEGEND_HEIGHT)
    ax = figure.add_subplot(title=wrapped(comparison.title(name), width))
    _draw_true_front(ax, _true_front(problem))
    label_objectives(ax, problem)
    for algorithm, fronts in runs.items():
        for level in SURFACES if len(runs) == 1 else ["median"]:
            percent, thick = SURFACES[level]
            corners = _attainment_surface(fronts, percent, high) * signs
            label = wrapped(f"{comparison.name(algorithm)}, {level}", width)
            look: Any = looks_of(comparison.whole)[algorithm] | {"lw": thick, "ms": 3 * thick}
            ax.step(*corners.T, where="post", label=label, markevery=0.2, **look)
    if len(runs) == 2:
        _draw_difference(ax, runs, np.array([low, high]), signs)
    limits = np.sort([low * signs, high * signs], axis=0)
    ax.set(xlim=limits[:, 0], ylim=limits[:, 1])
    drawing.shared_legend(figure)
    return figure


@styled
def mean_ranks(
    runs: Outcomes, basis: str, ranks: dict[str, float], p: float, critical: float, width: float
) -> Figure:
    """Mean ranks, with a bar across each group whose ranks are within the critical difference."""
    names = [wrapped(runs.name(algorithm), 0.65 * width) for algorithm in ranks]
    lines = max(name.count("\n") + 2 for name in names)  # of type in a row, with one as a gap
    figure = drawing.new_figure(width, (1.3 + 0.15 * lines * len(ranks)) * drawing.type_scale())
    ax = figure.add_subplot(xlim=(0.8, len(ranks) + 0.2), ylim=(len(ranks) - 0.5, -0.5))
    means = np.array(list(ranks.values()))
    reached = 0  # the last algorithm under a bar so far
    for i, algorithm in enumerate(ranks):
        ax.plot(means[i], i, ms=7, **looks_of(runs.whole)[algorithm])
        last = int(np.flatnonzero(means - means[i] <= critical)[-1])
        if last > max(reached, i):
            ax.plot(means[[i, last]], [i, i], color="#444444", lw=2, zorder=0)
            ax.plot(means[[last, last]], [i, last], color="#444444", lw=0.6, ls=":", zorder=0)
            reached = last
    ax.set_yticks(range(len(ranks)), names)
    title = f"A bar spans ranks within the critical difference, {critical:.2f}"
    figure.suptitle(wrapped(f"{title} (Friedman's p = {p:.2g})", width), size="medium")
    figure.supxlabel(wrapped(f"{basis} 1 is best.", width), size="medium")
    return figure
