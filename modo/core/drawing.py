"""The one style of all figures, and the drawing of a single front."""

import io
import itertools
import math
from collections.abc import Sequence
from typing import IO, Any

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from modo.core.arrays import Floats

# From Okabe and Ito's and Paul Tol's palettes, which are safe for colour-blind readers.
COLOURS = {
    "cgde": "#D55E00",
    "eps-myde": "#CC79A7",
    "demors": "#882255",
    "dde": "#E69F00",
    "nsga2": "#0072B2",
    "nsga2-de": "#56B4E9",
    "moead": "#999933",
    "moead-de": "#009E73",
    "spea2": "#AA4499",
    "sms-emoa": "#332288",
    "eps-moea": "#117733",
    "pde": "#DDCC77",
    "ccpso": "#44AA99",
    "moegs": "#777777",
    "auto": "#000000",
}
SPARE_COLOURS = "#000000", "#EE3377", "#33BBEE", "#997700", "#004488", "#BB5566"
TRUE_FRONT = "#B0B0B0"
FILE_DPI, NOTEBOOK_DPI = 130, 85
SUMMARISED_LINES = 12
STYLE: Any = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "figure.dpi": 100,
    "pdf.fonttype": 42,
}


def literal(text: str) -> str:
    """A user's text, safe from being read as mathematics or left out of a legend."""
    if text.startswith("_"):
        text = "\N{ZERO WIDTH SPACE}" + text
    return text.replace("$", r"\$")


def colours_of(labels: Sequence[str]) -> dict[str, str]:
    """A named algorithm's own colour, and spare ones for the rest."""
    spare = itertools.cycle(SPARE_COLOURS)
    return {label: COLOURS.get(label) or next(spare) for label in labels}


def _summary(ax: Any) -> str:
    """How many points the axes' lines have, and the mean size of the first lines' values."""
    drawn = [getattr(line, "get_data_3d", line.get_data)() for line in ax.lines]
    series = [np.asarray(data[-1], dtype=float) for data in drawn if len(data[-1])]
    sizes = [np.nanmean(np.abs(values)).round(9) for values in series[:SUMMARISED_LINES]]
    listed = " ".join(f"{size:.3g}" for size in sizes)
    return f"{ax.get_title()}: {sum(map(len, series))} points; mean sizes {listed}"


class NotebookFigure(Figure):
    """A figure that shows itself in a notebook, and needs no window system or global state."""

    def write(self, file: IO[bytes], kind: str, dpi: int = FILE_DPI) -> None:
        """With no date or version in the file, so that equal figures are equal bytes."""
        blank = ("Software",) if kind == "png" else ("CreationDate", "Creator", "Producer")
        with mpl.rc_context(STYLE):
            options: Any = {"metadata": dict.fromkeys(blank), "bbox_inches": "tight"}
            self.savefig(file, format=kind, dpi=dpi, **options)

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.write(buffer, "png", dpi=NOTEBOOK_DPI)
        return buffer.getvalue()

    def __repr__(self) -> str:
        """A summary of the numbers drawn. nbval compares this, as it cannot compare images."""
        return "\n".join(map(_summary, self.axes))


styled = mpl.rc_context(STYLE)


def new_figure(width: float, height: float) -> NotebookFigure:
    return NotebookFigure(figsize=(width, height), layout="constrained")


def panels(
    count: int, columns: int, solid: Sequence[bool] = (), size: float = 2.5
) -> tuple[NotebookFigure, list[Any]]:
    """A grid of axes; those marked `solid` are three-dimensional."""
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = new_figure(max(size * columns, 4.5), size * 0.92 * rows + 0.5)
    axes = []
    for i in range(count):
        projection = "3d" if i < len(solid) and solid[i] else None
        axes.append(figure.add_subplot(rows, columns, i + 1, projection=projection))
    return figure, axes


def shared_legend(figure: Any, columns: int = 4) -> None:
    entries: dict[str, Any] = {}
    for ax in figure.axes:
        handles, labels = ax.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    legend = figure.legend(entries.values(), entries, loc="outside lower center", ncols=columns)
    for handle in legend.legend_handles:
        if isinstance(handle, Line2D):  # a true front's dots are too small to be seen alone
            handle.set_markersize(max(handle.get_markersize(), 4))


def draw_points(ax: Any, F: Floats, colour: str, label: str | None = None, **style: Any) -> None:
    """A scatter in two or three objectives; above that, a line a point."""
    if F.shape[1] <= 3:
        style = {"marker": "o", "ms": 2.5} | style
        ax.plot(*F.T, linestyle="", color=colour, label=label, **style)
    elif len(F):
        lines = ax.plot(F.T, color=colour, lw=style.get("ms", 2) / 3, alpha=style.get("alpha", 0.6))
        lines[0].set_label(label)


def label_axes(ax: Any, names: Sequence[str]) -> None:
    if len(names) > 3:
        ax.set_xticks(range(len(names)), names)
        return
    ax.set(**dict(zip(("xlabel", "ylabel", "zlabel"), names, strict=False)))
    ax.locator_params(nbins=4 if len(names) == 2 else 3)
    if len(names) == 3:
        ax.view_init(25, 40)
        ax.zaxis.set_rotate_label(False)
        ax.zaxis.label.set_rotation(90)
        ax.set_box_aspect(None, zoom=0.82)
        ax.tick_params(pad=-2, labelsize=7)
        ax.xaxis.labelpad = ax.yaxis.labelpad = ax.zaxis.labelpad = -5


def plot_front(F: Floats, labels: Sequence[str], mark: int | None, ax: Any) -> Any:
    """See `Result.plot`. It draws through pyplot, so that `plt.show()` works."""
    n_obj = F.shape[1]
    names = [literal(str(label)) for label in labels]
    if len(names) != n_obj:
        raise ValueError(f"labels must name {n_obj} objectives, not {len(names)}.")
    if ax is None:
        from matplotlib import pyplot

        with mpl.rc_context(STYLE):
            figure = pyplot.figure(figsize=(max(5.5, 0.9 * n_obj), 4), layout="constrained")
            ax = figure.add_subplot(projection="3d" if n_obj == 3 else None)
    if n_obj > 3 and len(F):
        low, high = F.min(axis=0), F.max(axis=0)
        F = (F - low) / np.where(high > low, high - low, 1)
        names = [
            f"{name}\n{a:.3g}\nto {b:.3g}" for name, a, b in zip(names, low, high, strict=True)
        ]
        ax.set_ylabel("share of each objective's range")
    draw_points(ax, F, COLOURS["nsga2"], ms=3.5)
    if mark is not None:
        draw_points(ax, F[[mark]], COLOURS["cgde"], "chosen", ms=9, alpha=1)
        ax.legend(loc="best", frameon=False)
    label_axes(ax, names)
    return ax
