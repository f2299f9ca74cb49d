"""The figures of the DDE replication."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from modo.algorithms.dde.reference_set import reference_cells
from modo.core.arrays import Floats
from modo.core.drawing import COLOURS, TRUE_FRONT, label_axes, new_figure, shared_legend, styled
from modo.papers.dde.claims import TIME_SHARE, exact_seconds, objectives_of
from modo.papers.dde.protocol import TABLE, scaled
from modo.papers.dde.recorded import recorded
from modo.papers.paper import PRINTED
from modo.papers.plots import agreement
from modo.papers.replication import Replication
from modo.papers.sketch import INK
from modo.study.comparison import Comparison
from modo.study.plots import front_panels, left_out, log_scale

MARKERS = dict(zip(TABLE, "os^", strict=True))
STRANDED = "#BB5566"  # what the printed algorithm leaves behind
PALE_FRONT = "#D8D8D8"  # a true front that has points drawn on it
SIDE_VIEW = r"$\sqrt{f_1^2 + f_2^2}$", "$f_3$"


def _look(replication: Replication, label: str) -> dict[str, Any]:
    title = replication.comparison.title(label)
    return {"marker": MARKERS[label], "color": COLOURS[label], "label": title}


@styled
def reference_set(_: Replication) -> Figure:
    """Both fits of one frame, to 100 random points on DTLZ2's front at resolution 10."""
    front = np.abs(np.random.default_rng(1).standard_normal((100, 3)))
    front /= np.linalg.norm(front, axis=1, keepdims=True)
    ideal, nadir = front.min(axis=0), front.max(axis=0)
    spacing = float((nadir - ideal).mean()) / 10
    figure = new_figure(8, 3.6)
    axes = figure.subplots(1, 2, sharex=True, sharey=True)
    for ax, (title, by_cell) in zip(
        axes, {"As printed": False, "By cell": True}.items(), strict=True
    ):
        points = nadir - spacing * reference_cells(front, front, ideal, nadir, spacing, by_cell)
        far = np.abs(np.linalg.norm(points, axis=1) - 1) > 2 * spacing
        near = _from_the_side(points[~far])
        stranded = _from_the_side(points[far])
        ax.plot(*near.T, "s", ms=4, color=COLOURS["dde"], label="reference point")
        ax.plot(*stranded.T, "X", ms=8, color=STRANDED, label="over two cells from the front")
        ax.plot(*_from_the_side(front).T, "o", ms=3, color=INK, label="solution")
        ax.set(title=f"{title}: {far.sum()} of {len(points)} are stranded", aspect="equal")
        ax.set_xlabel(SIDE_VIEW[0])
    axes[0].set_ylabel(SIDE_VIEW[1])
    shared_legend(figure)
    return figure


def _draw_flattened(
    view: Callable[[Floats], Floats], ax: Any, runs: Comparison, problem: str, label: str
) -> None:
    """The median run, as `view` flattens the points."""
    true_front = view(runs.tasks[problem].problem.pareto_front(900))
    ax.plot(*true_front.T, "s", ms=4, label="true front", color=PALE_FRONT, mew=0, rasterized=True)
    points = view(runs.median_front(problem, label))
    ax.plot(*points.T, "o", ms=4, color=COLOURS[label], mec="white", mew=0.3)
    label_axes(ax, SIDE_VIEW if view is _from_the_side else ["$f_1$", "$f_2$"])
    ax.set_box_aspect(1)


def _fronts(problems: list[str], view: Callable[[Floats], Floats], paper: Replication) -> Figure:
    draw = partial(_draw_flattened, view)
    return front_panels(paper.comparison, TABLE, problems, draw, flat=True)


def _from_above(F: Floats) -> Floats:
    return F[:, :2]


def _from_the_side(F: Floats) -> Floats:
    return np.column_stack([np.hypot(F[:, 0], F[:, 1]), F[:, 2]])


@styled
def local_fronts(replication: Replication) -> Figure:
    """Each point lies on a copy of the true front that is 1 + g times as large."""
    problems = replication.comparison.among(["dtlz1", "dtlz3"])
    if not problems:
        return left_out(["DTLZ1", "DTLZ3"])
    figure = new_figure(8, 3.6)
    (axes,) = figure.subplots(1, len(problems), sharey=True, squeeze=False)
    for problem, ax in zip(problems, axes, strict=True):
        ax.axhline(1, color=TRUE_FRONT, lw=3, label="true front")
        for label in TABLE:
            F = replication.comparison.median_front(problem, label)
            size = 2 * F.sum(axis=1) if problem == "dtlz1" else np.linalg.norm(F, axis=1)
            ax.plot(F[:, 2] / F.sum(axis=1), size, ls="", ms=4, **_look(replication, label))
        ax.set(title=replication.comparison.title(problem), xlabel="$f_3 / (f_1 + f_2 + f_3)$")
    axes[0].set_ylabel("times the true front's size, $1 + g$")
    log_scale(axes[0])
    shared_legend(figure)
    return figure


@styled
def indicators(replication: Replication) -> Figure:
    figure = new_figure(8, 3.7)
    counts = objectives_of(replication)
    metrics = {"gd_sum": "summed distance to the front (lower is better)", "hv": "hypervolume"}
    for ax, (metric, name) in zip(figure.subplots(1, 2), metrics.items(), strict=True):
        looks = {label: _look(replication, label) for label in reversed(TABLE)}
        looks["sms-emoa"] |= {"label": "SMS-EMOA (an estimate above 4)", "ms": 8}
        looks["dde" + PRINTED] = {
            "marker": "x",
            "ls": ":",
            "color": STRANDED,
            "label": "DDE as printed",
        }
        for label, look in looks.items():
            ax.plot(counts, [replication.mean(scaled(m), label, metric) for m in counts], **look)
        ax.set(xlabel="objectives", title=name, xticks=counts)
    log_scale(figure.axes[0])
    shared_legend(figure)
    return figure


@styled
def times(replication: Replication) -> Figure:
    figure = new_figure(8, 3.8)
    ax = figure.add_subplot()
    rows = recorded("timings")
    counts = list(rows)
    sms: dict[str, Any] = {"marker": MARKERS["sms-emoa"], "color": COLOURS["sms-emoa"]}
    afresh = [row["afresh"] for row in rows.values()]
    ax.plot(counts, afresh, ls="--", mfc="white", label="SMS-EMOA, afresh (extrapolated)", **sms)
    incremental = [m for m in counts if exact_seconds(m) != rows[m]["afresh"]]
    name = "SMS-EMOA, incremental\n(extrapolated above 4)"
    ax.plot(incremental, list(map(exact_seconds, incremental)), label=name, **sms)
    dde = np.array([row["dde"] for row in rows.values()])
    ax.plot(counts, dde / TIME_SHARE, ":", color=COLOURS["dde"], lw=2, label="1,000 times DDE")
    for label in ("dde", "nsga2"):
        ax.plot(counts, [row[label] for row in rows.values()], **_look(replication, label))
    ax.set(xlabel="objectives", ylabel="processor seconds a run", xticks=counts, yscale="log")
    figure.legend(loc="outside right center")
    return figure


FIGURES = {
    "dde": {
        "agreement": partial(agreement, metric="delta1", algorithms=["dde"], as_printed=True),
        "reference-set": reference_set,
        "figure-1": partial(_fronts, ["dtlz7"], _from_above),
        "figure-2": partial(_fronts, ["dtlz5", "dtlz6"], _from_the_side),
        "figure-3": local_fronts,
        "figure-4": indicators,
        "figure-5": times,
    }
}
